import pytest

import rulegen
from rulegen.reasoner.queries import answer
from tests.geometry.maps import PREFIXES, box, features, load, rows, select, wkt

shapely = pytest.importorskip("shapely")

MAP = (
    features(city=box(2, 2, 4, 4), town=box(7, 7, 12, 9), well="POINT(3 3)", far=box(20, 0, 21, 1))
    + ":museum geo:sfWithin :city . :hall geo:sfWithin :museum ."
    + ":inn geo:sfWithin :town . :hut geo:sfWithin :far ."
)
RANGE = wkt(box(0, 0, 10, 10))
EPSG = "http://www.opengis.net/def/crs/EPSG/0/"


@pytest.fixture(scope="module", params=[True, False], ids=["geometry", "no-geometry"])
def kb(request, tmp_path_factory):
    return load(tmp_path_factory.mktemp("map"), MAP, geometry=request.param)


def value(kb, expression):
    return rows(kb, f"SELECT ({expression} AS ?x) {{}}")[0][0]


@pytest.mark.parametrize("test", ["FILTER({})", "BIND({} AS ?holds) FILTER(?holds)"])
@pytest.mark.parametrize(
    ("call", "expected"),
    [
        (f"geof:sfWithin(?x, {RANGE})", "city well museum hall"),
        (f"geof:sfContains({RANGE}, ?x)", "city well museum hall"),
        (f"geof:rcc8ntpp(?x, {RANGE})", "city museum hall"),
        (f"geof:sfDisjoint(?x, {RANGE})", "far hut"),
        (f"!geof:sfWithin(?x, {RANGE})", "town far hut"),
        (f"geof:sfDisjoint(?x, {wkt('POINT(3 3)')})", "town far inn hut"),
        ("geof:sfDisjoint(?x, :inn)", "city well far museum hall hut"),
    ],
)
def test_things_without_shapes_are_found_where_that_is_certain(kb, test, call, expected):
    things = "?x ?p ?o FILTER(?p IN (geo:hasGeometry, geo:sfWithin))"
    assert select(kb, f"{things} {test.format(call)}") == set(expected.split())


def test_possible_answers_include_what_may_lie_in_the_range(kb):
    found = select(
        kb, f"VALUES ?x {{ :inn :hut }} FILTER(geof:sfWithin(?x, {RANGE}))", possible=True
    )
    assert found == {"inn"}


def test_literals_are_tested_wherever_they_come_from(kb):
    within = f"FILTER(geof:sfWithin(?w, {RANGE}))"
    assert select(kb, f"?x geo:hasGeometry/geo:asWKT ?w {within}") == {"city", "well"}
    assert select(kb, f"VALUES (?x ?w) {{ (:new {wkt('POINT(1 1)')}) }} {within}") == {"new"}


def test_the_nearest_come_first(kb):
    query = f"""SELECT ?x {{ ?x geo:hasGeometry [] }}
        ORDER BY geof:distance(?x, {wkt("POINT(19 1)")}, uom:metre) LIMIT 3"""
    assert rows(kb, query) == [("far",), ("town",), ("city",)]


# WGS 84: a degree of the equator, and the first degree of a meridian.
EAST, NORTH = 111_319.491, 110_574.389


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ('geof:distance("POINT(0 0)", "POINT(1 0)", uom:metre)', EAST),
        ('geof:distance("POINT(179.5 0)", "POINT(-179.5 0)", uom:kilometre)', EAST / 1000),
        ('geof:metricDistance("POINT(5 1)", "LINESTRING(0 0, 10 0)")', NORTH),
        (f'geof:metricDistance("POINT(179.5 0)", "{box(-179.5, -1, -170, 1)}")', EAST),
        ('geof:distance("POINT(0 0)", "POINT(3 4)", uom:degree)', 5),
        ("geof:distance(:well, :city, uom:metre)", 0),
        (f'geof:metricDistance("<{EPSG}32633> POINT(0 0)", "<{EPSG}32633> POINT(3 4)")', 5),
        ('geof:length("LINESTRING(0 0, 1 0, 1 1)", uom:metre)', EAST + NORTH),
        (f'geof:metricArea("{box(0, 0, 0.01, 0.01)}")', EAST * NORTH / 1e4),
        (
            f'geof:area("{box(0, 0, 0.01, 0.01)}", <http://qudt.org/vocab/unit/HA>)',
            EAST * NORTH / 1e8,
        ),
        ('geof:maxX(geof:buffer("POINT(0 0)", 1, uom:kilometre))', 1000 / EAST),
        ('geof:metricArea(geof:metricBuffer("POINT(180 60)", 1000))', 3_136_548),  # a 64-gon
        (f'geof:minX(geof:transform("POINT(15 0)", <{EPSG}32633>))', 500_000),
        (f'geof:minX(geof:transform("POINT(15 1)", <{EPSG}4326>))', 1),
        ("geof:dimension(:city)", 2),
        ('geof:numGeometries("MULTIPOINT(0 0, 1 1)")', 2),
    ],
)
def test_measures(kb, expression, expected):
    assert float(value(kb, expression)) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (f"geof:intersection(:town, {RANGE})", box(7, 7, 10, 9)),
        (f"geof:difference(:town, {RANGE})", box(10, 7, 12, 9)),
        (f"geof:union(:city, {RANGE})", box(0, 0, 10, 10)),
        ("geof:centroid(:city)", "POINT(3 3)"),
        ('geof:envelope("LINESTRING(0 0, 1 2)")', box(0, 0, 1, 2)),
        ('geof:boundary("LINESTRING(0 0, 1 2)")', "MULTIPOINT(0 0, 1 2)"),
        ('geof:geometryN("MULTIPOINT(0 0, 1 2)", 2)', "POINT(1 2)"),
        ("geof:asWKT(geof:asGML(geof:asGeoJSON(:city)))", box(2, 2, 4, 4)),
    ],
)
def test_new_shapes(kb, expression, expected):
    assert shapely.equals(*shapely.from_wkt([value(kb, expression), expected]))


@pytest.mark.parametrize(
    ("expression", "warning"),
    [
        ('geof:sfWithin("POINT(1", :city)', "invalid"),
        ('geof:relate(:city, :well, "TT")', "DE-9IM"),
        ('geof:metricBuffer("POINT(0 89)", 500000)', "pole"),
    ],
)
def test_what_cannot_be_computed_is_unbound_and_named(kb, expression, warning):
    found = answer(kb.reasoner, f"{PREFIXES} SELECT ({expression} AS ?x) {{}}")
    assert found.rows == [(None,)]
    assert warning in found.warnings[0]


def test_an_unknown_unit_is_an_error(kb):
    with pytest.raises(rulegen.InputError, match="did you mean"):
        value(kb, "geof:distance(:city, :far, uom:metres)")
