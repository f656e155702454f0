"""Real networks: the US counties, the geologic timescale and GQR's examples."""

import csv
import json
from collections import Counter

import numpy as np
import pytest

from tests.shared import DATA, needs_shared
from tests.support import cli, inspected

pytestmark = needs_shared

US = DATA / "us-admin"
VERDICTS = DATA / "networks" / "path-consistency.json"
# From the data's SOURCE.txt.
US_COUNTS = {"DC": 10_235_618, "EC": 21_578, "PO": 18, "EQ": 4} | {
    name + inverse: count
    for name, count in (("TPP", 1493), ("NTPP", 1733))
    for inverse in ("", "i")
}


def test_us_closure_has_the_published_counts_and_the_true_relations():
    knowledge = inspected(US / "relations.ttl")
    network = knowledge.reasoner.run.networks["rcc8"]
    calculus, size = network.calculus, len(knowledge.reasoner.inputs.dictionary)
    assert network.closure.method == "eliminate"
    truth = np.full((size, size), calculus.mask(["DC"]), np.uint8)
    with open(US / "truth.csv") as rows:
        for row in csv.DictReader(rows):
            a, b = (
                knowledge.reasoner.run.workspace.id(knowledge.reasoner.term(f"us:{row[end]}"))
                for end in "ab"
            )
            truth[a, b] = calculus.mask([row["relation"]])
            truth[b, a] = calculus.converse(int(truth[a, b]))
    counts = np.zeros(256, np.int64)
    for subjects, objects, masks in network.labelled():
        apart = subjects != objects
        assert (masks & truth[subjects, objects])[apart].all()
        counts += np.bincount(masks[apart], minlength=256)
    assert counts.sum() == 10_704_546
    assert {name: counts[calculus.mask([name])] for name in calculus.relations} == US_COUNTS


def test_us_output_leaves_out_what_is_omitted(tmp_path):
    out = tmp_path / "us.nt"
    assert cli("reason", US / "relations.ttl", "--omit", "geo:rcc8dc", "-o", out).status == 0
    counts = Counter(line.split()[1].partition("#rcc8")[2][:-1] for line in out.open())
    del counts[""]
    assert counts == {name.lower(): count for name, count in US_COUNTS.items() if name != "DC"}


def test_the_geologic_timescale_is_inconsistent():
    ran = cli("check", DATA / "owl-time" / "isc2020.ttl", "--json")
    assert (ran.status, ran.json["verdict"]) == (1, "inconsistent")
    statements = ran.json["conflicts"][0]["statements"]
    assert 2 <= len(statements) <= 6
    assert all("ischart/" in each and "time#interval" in each for each in statements)


@pytest.mark.parametrize(
    ("name", "expected"), json.loads(VERDICTS.read_text()).items() if VERDICTS.exists() else []
)
def test_gqr_networks_get_their_verdicts(name, expected):
    calculus = name.split("/")[1].replace("cd", "cardinal")
    ran = cli("check", DATA / "networks" / name, "--calculus", calculus, "--json")
    assert [verdict != "inconsistent" for verdict in ran.json["networks"]] == expected
    assert ran.status == (not all(expected))


@pytest.mark.parametrize(
    ("ontology", "calculus", "data"),
    [
        ("owl-time/time.ttl", "allen", ":i{} time:intervalMeets :i{} ."),
        ("geosparql/geo.ttl", "rcc8", ":i{} geo:rcc8ntpp :i{} ."),
    ],
)
def test_a_vocabularys_own_ontology_keeps_the_fast_path(ontology, calculus, data, tmp_path):
    from tests.support import write

    size = 300
    path = write(tmp_path, "data.ttl", "\n".join(data.format(i, i + 1) for i in range(size)))
    knowledge = inspected(path, DATA / ontology)
    assert knowledge.verdict == "consistent" or "outside OWL 2 RL" in knowledge.doubts[0]
    assert knowledge.reasoner.run.networks[calculus].closure.method == "eliminate"
    assert len(knowledge.reasoner.run.workspace.store) < size * size / 4
    assert knowledge.relation(":i0", ":i200", calculus) == {"b" if calculus == "allen" else "NTPP"}
