"""Verdicts, conflicts and scenarios of `check`."""

import json
import random
from itertools import combinations

import pytest
from rdflib import Graph

from rulegen.bench.workloads import random_network
from rulegen.calculus.load import load_calculus
from rulegen.io.csp import read_networks
from rulegen.reasoner.decide import Decided
from rulegen.reasoner.inputs import read_inputs
from rulegen.reasoner.options import Options
from tests.explain.proof_checker import check_proof
from tests.explain.replay import replay_conflicts
from tests.pc.networks import PAIRS_OF_FOUR, solutions
from tests.shared import DATA, needs_shared
from tests.support import EX, TIME, cli, inspected, turtle, write

# Figure 5 of Allen (1983): path-consistent, but without a solution.
ALLENS = [
    (3, 0, "s m"), (3, 1, "o"), (3, 2, "s m"), (1, 0, "d di"), (1, 2, "d di"), (0, 2, "f fi"),
]  # fmt: skip
SOLVABLE = ALLENS[1:]


def csp(folder, *networks, size=4):
    path = folder / "networks.csp"
    texts = ("".join(f"{i} {j} ( {names} )\n" for i, j, names in each) for each in networks)
    path.write_text("".join(f"{size - 1} # test\n{text}.\n" for text in texts))
    return path, "--calculus", "allen"


def as_turtle(edges, name="allen"):
    return "".join(f":n{i} {name}:{r.replace(' ', '_')} :n{j} .\n" for i, j, r in edges)


def decided(text, **options):
    chosen = Options(**options)
    return Decided(read_inputs([turtle(text)], chosen), chosen)


def test_allens_network_needs_search(tmp_path):
    network = csp(tmp_path, ALLENS)
    plain = cli("check", *network, "--json")
    assert (plain.status, plain.json["verdict"]) == (0, "no-conflict-found")
    assert plain.json["reason"]
    searched = cli("check", *network, "--decide", "--json")
    assert (searched.status, searched.json["verdict"]) == (1, "inconsistent")
    (conflict,) = searched.json["conflicts"]
    assert conflict["minimal"] and len(conflict["statements"]) == 6


def test_a_refutation_is_traced_through_owl_and_is_minimal():
    detour = ":p rdfs:subPropertyOf time:intervalOverlaps . :n3 :p :n1 . :n0 allen:b_o :n7 . "
    noise = ":n7 allen:d_oi :n2 . :n3 allen:o_d :n1 ."
    kb = decided(as_turtle(ALLENS[:1] + ALLENS[2:]) + detour + noise)
    (conflict,) = kb.conflicts
    assert conflict.minimal and conflict.rule == "allen search"
    check_proof(conflict.proof, None, set(conflict.triples))
    for dropped in conflict.statements:
        assert not decided("\n".join(set(conflict.statements) - {dropped})).conflicts


@pytest.mark.parametrize("name", ["allen", "rcc8"])
def test_it_equals_brute_force(name):
    rng, calculus, verdicts = random.Random(5), load_calculus(name), set()
    for _ in range(25):
        labels = [sum(rng.sample(calculus.bases, rng.randint(2, 4))) for _ in PAIRS_OF_FOUR]
        edges = [
            (*pair, " ".join(calculus.names(mask)))
            for pair, mask in zip(PAIRS_OF_FOUR, labels, strict=True)
        ]
        expected = "consistent" if len(solutions(name, labels)) else "inconsistent"
        assert decided(as_turtle(edges, name), profile="none").verdict == expected
        verdicts.add(expected)
    assert len(verdicts) == 2


def test_each_network_of_a_file_is_judged_and_reported(tmp_path):
    clash = [(0, 1, "<"), (1, 0, "<")]
    networks = csp(tmp_path, ALLENS, SOLVABLE, clash)
    ran = cli("check", *networks, "--decide", "--json", "--report", tmp_path / "report.json")
    assert ran.status == 1
    assert ran.json["networks"] == ["inconsistent", "consistent", "inconsistent"]
    saved = json.loads((tmp_path / "report.json").read_text())
    assert [conflict["network"] for conflict in saved["conflicts"]] == [1, 3]
    cli("check", *networks, "--decide", "--report", tmp_path / "report.txt")
    text = (tmp_path / "report.txt").read_text()
    assert text.count("conflict (") == 2 and "network 2: consistent" in text


def test_a_scenario_gives_every_pair_one_relation_that_real_intervals_have(tmp_path):
    out, allen = tmp_path / "out.csp", load_calculus("allen")
    assert cli("check", *csp(tmp_path, SOLVABLE, size=5), "--decide", "--scenario", out).status == 0
    (found,) = read_networks(out.read_text(), "out", allen)
    pairs = zip(found.left.tolist(), found.right.tolist(), strict=True)
    labels = dict(zip(pairs, found.labels.tolist(), strict=True))
    assert list(labels) == list(combinations(range(5), 2))
    assert all(mask in allen.bases for mask in labels.values())
    assert len(solutions("allen", [labels[pair] for pair in PAIRS_OF_FOUR])) == 1
    for i, j, names in SOLVABLE:
        chosen = labels[i, j] if i < j else allen.converse(labels[j, i])
        assert chosen & allen.mask(names.split())


def test_a_scenario_in_rdf_speaks_the_inputs_vocabulary(tmp_path):
    data = ":a time:intervalIn :b . :b time:intervalDisjoint :c . :c time:intervalIn :d ."
    path, out = write(tmp_path, "in.ttl", data), tmp_path / "out.ttl"
    assert cli("check", path, "--decide", "--scenario", out).status == 0
    scenario = Graph().parse(out)
    assert len(scenario) == 6 and all(p.startswith(TIME) for p in scenario.predicates())
    together = inspected(path, out)
    assert not together.conflicts and len(together.relation(EX.a, EX.d, "allen")) == 1


DATED = """
:a time:hasEnd :x . :x time:inXSDDate "2020-01-01"^^xsd:date .
:b time:hasBeginning :y . :y time:inXSDDate "2021-01-01"^^xsd:date .
:c time:intervalDuring :b; time:hasBeginning :z; time:hasEnd :w . :d time:intervalIn :c .
:e time:intervalIn :b; time:intervalDisjoint :d; time:hasBeginning :u; time:hasEnd :v .
"""
BRIDGED = """@prefix csd9: <urn:rulegen:csd9#> .
:a csd9:N_O :b . :b rcc8:EC_TPP :c . :c csd9:E :d . :a rcc8:DC_NTPP :d ."""


@pytest.mark.parametrize(
    ("text", "pairs"), [(DATED, 6 + 15), (BRIDGED, 6 + 6)], ids=["time", "space"]
)
def test_one_scenario_fits_calculi_that_constrain_each_other(tmp_path, text, pairs):
    path, out = write(tmp_path, "in.ttl", text), tmp_path / "out.ttl"
    assert cli("check", path, "--scenario", out).status == 0
    assert len(Graph().parse(out)) == pairs and not inspected(path, out).conflicts


def test_search_goes_on_beside_dates():
    assert decided(DATED).verdict == "consistent"
    (conflict,) = decided(DATED + as_turtle(ALLENS)).conflicts
    assert len(conflict.triples) == 6
    check_proof(conflict.proof, None, set(conflict.triples))


def test_no_scenario_replaces_a_file_if_there_is_none(tmp_path):
    out = tmp_path / "out.csp"
    out.write_text("earlier")
    ran = cli("check", *csp(tmp_path, ALLENS), "--decide", "--scenario", out)
    assert ran.status == 1 and "no scenario" in ran.err and out.read_text() == "earlier"


def test_running_out_of_time_decides_nothing(tmp_path):
    random_network(150, 11, 6.5).write_csp(tmp_path / "hard.csp")
    flags = ("--calculus", "allen", "--decide", "--timeout", "0", "--json")
    ran = cli("check", tmp_path / "hard.csp", *flags)
    assert (ran.status, ran.json["verdict"]) == (0, "no-conflict-found")
    assert "time" in ran.json["reason"]


def test_other_doubts_remain():
    outside = ":C rdfs:subClassOf [owl:unionOf (:D :E)] ."
    assert decided(as_turtle(SOLVABLE)).verdict == "consistent"
    assert decided(as_turtle(SOLVABLE) + outside).verdict == "no-conflict-found"
    cones = ":a <urn:rulegen:cone9#N> :b, :c . :b <urn:rulegen:cone9#N_E> :c ."
    assert decided(cones).verdict == "no-conflict-found"


def test_keep_going_sets_refutations_aside():
    twice = ALLENS + [(i + 4, j + 4, names) for i, j, names in ALLENS]
    assert [len(each.triples) for each in decided(as_turtle(twice), keep_going=True).conflicts] == [
        6,
        6,
    ]


@pytest.mark.parametrize(
    "flags", [["--timeout", "-1"], ["--scenario", "out.xyz"], ["--scenario", "out.csp"]]
)
def test_bad_usage(tmp_path, flags):
    assert cli("check", *csp(tmp_path, ALLENS, SOLVABLE), "--decide", *flags).status == 2


@needs_shared
def test_the_geologic_timescale():
    kb = inspected(DATA / "owl-time" / "isc2020.ttl", keep_going=True)
    replay_conflicts(kb)
    assert max(len(conflict.triples) for conflict in kb.conflicts) <= 6
    chart = "http://resource.geosciml.org/classifier/ics/ischart/"
    wrong = f"<{chart}Permian> <{TIME}intervalMetBy> <{chart}UpperMississippian> ."
    assert [len(each.triples) for each in kb.conflicts if wrong in each.statements] == [3]
    assert not kb.reasoner.run.is_inconsistent
