"""ParQR-QE's four kinds of query, and enrich, against the true geometry of the United States."""

import csv
import gzip
import re

import pytest

from rulegen.reasoner.enrich import enrich
from tests.geometry.maps import box, rows, save, select, wkt
from tests.shared import DATA, needs_shared
from tests.support import inspected

shapely = pytest.importorskip("shapely")
pytestmark = needs_shared

GEOMETRY, RELATIONS = DATA / "us-admin" / "geometry.ttl.gz", DATA / "us-admin" / "relations.ttl"
US = "http://example.org/us/"
TEXAS, COUNTY, STATE = f"<{US}Texas>", f"<{US}County>", f"<{US}State>"


@pytest.fixture(scope="module")
def shapes():
    text = gzip.decompress(GEOMETRY.read_bytes()).decode()
    return {n: shapely.from_wkt(t) for n, t in re.findall(r'us:(\S+)-shape geo:asWKT "(.*)"', text)}


@pytest.fixture(scope="module")
def counties(shapes):
    return {name: shape for name, shape in shapes.items() if name[1].isdigit()}


@pytest.fixture(scope="module")
def kb(tmp_path_factory):
    museums = f":alamo geo:sfWithin <{US}c48029> ; a :Museum . :met geo:sfWithin <{US}c36061> ."
    extra = save(tmp_path_factory.mktemp("us"), museums + ":met a :Museum .")
    return inspected(RELATIONS, GEOMETRY, extra)


def test_the_statements_agree_with_the_shapes(kb):
    assert not kb.conflicts
    assert not kb.warnings


def test_containment(kb, shapes, counties):
    found = select(kb, f"?x a {COUNTY} ; geo:sfWithin {TEXAS}")
    assert len(found) == 254
    assert found == {name for name, shape in counties.items() if shape.within(shapes["Texas"])}


def test_adjacency(kb, shapes, counties):
    found = select(kb, f"?x a {COUNTY} ; geo:sfTouches {TEXAS}")
    assert found == {name for name, shape in counties.items() if shape.touches(shapes["Texas"])}
    (name,) = select(kb, f"?x a {STATE} ; geo:sfTouches {TEXAS} ; cone9:NW {TEXAS}")
    assert re.sub("[^A-Za-z]", "", name) == "NewMexico"


def test_join(kb, shapes, counties):
    query = f"""SELECT ?c ?s {{
        ?s a {STATE} ; geo:sfTouches {TEXAS} . ?c a {COUNTY} ; geo:sfWithin ?s }}"""
    states = [n for n in shapes.keys() - counties.keys() if shapes[n].touches(shapes["Texas"])]
    expected = [(c, s) for s in states for c in counties if counties[c].within(shapes[s])]
    assert sorted(rows(kb, query)) == sorted(expected)


def test_range(kb, counties):
    area = box(-104, 28, -94, 37)
    within = f"FILTER(geof:sfWithin(?x, {wkt(area)}))"
    expected = {name for name, shape in counties.items() if shape.within(shapely.from_wkt(area))}
    assert len(expected) > 100
    assert select(kb, f"?x a {COUNTY} {within}") == expected
    assert select(kb, f"?x a :Museum {within}") == {"alamo"}


@pytest.mark.parametrize("complete", [False, True])
def test_reasoning_on_the_enriched_network_gives_the_truth(tmp_path, shapes, complete):
    size = enrich([str(GEOMETRY)], complete=complete).write(str(tmp_path / "network.nt"))
    assert size < len(shapes) ** 2 / (30 if complete else 500)
    network = inspected(tmp_path / "network.nt")
    with (DATA / "us-admin" / "truth.csv").open() as file:
        truth = {(a, relation.lower(), b) for a, relation, b in list(csv.reader(file))[1:]}
    converse = {"tpp": "tppi", "tppi": "tpp", "ntpp": "ntppi", "ntppi": "ntpp"}
    truth |= {(b, converse.get(name, name), a) for a, name, b in truth}
    found = {
        (a, name, b)
        for name in ("ec", "po", "eq", *converse)
        for a, b in rows(network, f"SELECT ?a ?b {{ ?a geo:rcc8{name} ?b }}")
    }
    assert found == truth
    if complete:
        ((apart,),) = rows(network, "SELECT (COUNT(*) AS ?n) { ?a geo:rcc8dc ?b }")
        assert int(apart) == len(shapes) * (len(shapes) - 1) - len(truth)
