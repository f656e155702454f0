import subprocess
import sys
from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rulegen.geometry import terms
from tests.geometry.maps import box, features, holds, load, rows, save, select, short, wkt
from tests.shared import DATA, needs_shared
from tests.support import inspected

shapely = pytest.importorskip("shapely")

TOWN = features(
    land=box(0, 0, 10, 10),
    city=box(2, 2, 4, 4),
    coast=box(8, 0, 10, 10),
    sea=box(10, 0, 20, 10),
    island=box(30, 0, 31, 1),
    well="POINT(3 3)",
    buoy="POINT(10 5)",
    road="LINESTRING(3 3, 15 3)",
)


@pytest.mark.parametrize("calculus", [(), "none"])
def test_points_lines_and_regions_get_the_relations_of_de9im(tmp_path, calculus):
    kb = load(tmp_path, TOWN, calculus=calculus)
    assert select(kb, "?x geo:sfWithin :land") == {"land", "city", "coast", "well"}
    assert select(kb, "?x geo:ehInside :land") == {"city", "well"}
    assert select(kb, "?x geo:rcc8ntpp :land") == {"city"}
    assert select(kb, ":land geo:sfTouches ?x") == {"sea", "buoy"}
    assert select(kb, ":land geo:rcc8ec ?x") == {"sea"}
    assert select(kb, ":road geo:sfCrosses ?x") == {"land", "city", "coast", "sea"}
    assert select(kb, ":sea geo:sfDisjoint ?x") == {"city", "island", "well"}
    assert select(kb, ":sea geo:rcc8dc ?x") == {"city", "island"}
    assert holds(kb, ":city_shape geo:rcc8ntpp :land . :city geo:sfEquals :city_shape")


def test_no_geometry_takes_no_relations(tmp_path):
    assert not select(load(tmp_path, TOWN, geometry=False), "?x geo:sfIntersects ?y")


corners = st.integers(0, 5)
boxes = st.tuples(corners, corners, st.integers(1, 4), st.integers(1, 4)).map(
    lambda b: (b[0], b[1], b[0] + b[2], b[1] + b[3])
)
any_shapes = st.one_of(
    boxes.map(lambda b: box(*b)),
    boxes.map(lambda b: f"LINESTRING({b[0]} {b[1]}, {b[2]} {b[3]})"),
    boxes.map(lambda b: f"LINESTRING({b[0]} {b[1]}, {b[2]} {b[1]})"),
    boxes.map(lambda b: f"POINT({b[0]} {b[1]})"),
)
SIMPLE = (
    "Equals",
    "Disjoint",
    "Intersects",
    "Touches",
    "Within",
    "Contains",
    "Overlaps",
    "Crosses",
)


@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.lists(any_shapes, min_size=2, max_size=6), st.data())
def test_simple_features_are_shapelys_and_true_statements_never_conflict(
    tmp_path_factory, texts, data
):
    shapes = {f"t{number}": text for number, text in enumerate(texts)}
    true = {
        (a, name, b)
        for a, b in permutations(shapes, 2)
        for name in SIMPLE
        if getattr(shapely, name.lower())(*shapely.from_wkt([shapes[a], shapes[b]]))
    }
    # The last loses its shape, and is known only by its class and some of its relations.
    last = f"t{len(texts) - 1}"
    kind = shapely.from_wkt(shapes.pop(last)).geom_type
    stated = data.draw(st.lists(st.sampled_from(sorted(true)), max_size=12))
    text = features(**shapes) + f":{last} a sf:{kind} ."
    text += "".join(f":{a} geo:sf{name} :{b} ." for a, name, b in stated)
    kb = load(tmp_path_factory.mktemp("map"), text)
    assert not kb.conflicts
    found = {
        (a, name[2:], b)
        for a, name, b in rows(kb, "SELECT ?a ?p ?b { ?a ?p ?b }")
        if name.startswith("sf") and a != b and "shape" not in a + b
    }
    assert found <= true
    assert found >= {fact for fact in true if last not in fact}


def relation_of(one, other):
    a, b = shapely.box(*one), shapely.box(*other)
    rim = a.boundary.intersects(b.boundary)
    tests = {"dc": a.disjoint(b), "ec": a.touches(b), "eq": a.equals(b)}
    tests |= {"tpp" if rim else "ntpp": a.within(b), "tppi" if rim else "ntppi": b.within(a)}
    return next((name for name, is_true in tests.items() if is_true), "po")


@pytest.mark.parametrize("few_ties", [0, 8])
@settings(derandomize=True, deadline=None, max_examples=15)
@given(st.lists(boxes, min_size=2, max_size=4), st.lists(boxes, min_size=1, max_size=4), st.data())
def test_things_without_shapes_get_what_the_whole_network_gives(
    tmp_path_factory, few_ties, shaped, loose, data
):
    """The peer is the path-consistency backend, given every pair of shapes as a statement."""
    everything = {f"t{number}": each for number, each in enumerate(shaped + loose)}
    names = list(everything)
    drawn, pairs = names[: len(shaped)], list(permutations(names, 2))

    def true(a, b):
        return f":{a} geo:rcc8{relation_of(everything[a], everything[b])} :{b} ."

    text = "".join(true(*pair) for pair in data.draw(st.lists(st.sampled_from(pairs), max_size=9)))
    guess = data.draw(st.sampled_from(["sfWithin", "rcc8ec", "rcc8dc", "rcc8ntpp"]))
    text += ":{} geo:{guess} :{} .".format(*data.draw(st.sampled_from(pairs)), guess=guess)
    folder = tmp_path_factory.mktemp("map")
    peer = load(folder, text + "".join(true(*p) for p in permutations(drawn, 2)), engine="pc")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("rulegen.geometry.situation._FEW_TIES", few_ties)
        kb = load(folder, text + features(**{name: box(*everything[name]) for name in drawn}))
        assert bool(kb.conflicts) == bool(peer.conflicts)
        if kb.conflicts:
            assert kb.conflicts[0].minimal
            return
        for a, b in pairs:
            assert kb.relation(f":{a}", f":{b}") == peer.relation(f":{a}", f":{b}")
        for name in ("sfWithin", "sfIntersects", "rcc8dc", "rcc8ec"):
            query = f"SELECT ?a ?b {{ ?a geo:{name} ?b FILTER(?a != ?b) }}"
            ours = sorted(row for row in rows(kb, query) if "shape" not in "".join(row))
            assert ours == sorted(rows(peer, query))
            for a, b in ours[:3]:
                fact = f"<http://example.org/{a}>", terms.geo(name)[0], f"<http://example.org/{b}>"
                assert kb.reasoner.traced_run.prover().prove(fact).support()


def test_a_thing_in_a_city_is_related_to_every_shape(tmp_path):
    kb = load(tmp_path, TOWN + ":museum geo:sfWithin :city . :hall geo:sfWithin :museum .")
    assert select(kb, ":hall geo:rcc8ntpp ?x") == {"land"}
    assert select(kb, "?x geo:sfDisjoint :hall") == {"coast", "sea", "island", "buoy"}
    assert holds(kb, ":hall rcc8:DC_EC :sea")


def test_a_false_statement_is_a_conflict_with_just_the_two_shapes(tmp_path):
    (conflict,) = load(tmp_path, TOWN + ":well geo:sfWithin :sea , :land .").conflicts
    assert conflict.rule == "geometry"
    assert short(conflict.triples) == {
        *("well sfWithin", "well hasGeometry", "well_shape asWKT"),
        *("sea hasGeometry", "sea_shape asWKT"),
    }


@pytest.mark.parametrize(
    "statements",
    [
        ":road geo:sfWithin :land .",
        ":road geo:sfTouches :land .",
        ":city geo:sfCrosses :land .",
        ":in rdfs:subPropertyOf schema:containedInPlace . :sea :in :land .",
        ":museum geo:sfWithin :city , :sea .",
        ":a geo:sfWithin :city . :a geo:rcc8ec :b . :b geo:sfWithin :island .",
    ],
)
def test_what_shapes_rule_out_is_a_conflict(tmp_path, statements):
    assert load(tmp_path, TOWN + statements).conflicts[0].minimal
    assert not load(tmp_path, TOWN + statements, geometry=False).conflicts


def test_without_a_calculus_a_false_statement_is_a_warning(tmp_path):
    kb = load(tmp_path, TOWN + ":well geo:sfWithin :sea .", calculus="none")
    assert not kb.conflicts
    assert "contradict <http://example.org/well>" in kb.warnings[0]


@needs_shared
def test_the_ontologys_equivalences_are_kept_to_regions(tmp_path):
    ontology = DATA / "geosparql" / "geo.ttl"
    kb = load(tmp_path, TOWN + ":buoy geo:sfTouches :land , :sea .", ontology)
    assert not kb.conflicts
    assert select(kb, "?x geo:rcc8ec :sea") == {"land", "coast"}
    assert load(tmp_path, TOWN + ":city geo:sfTouches :land .", ontology).conflicts
    assert inspected(ontology).reasoner.run.labels["rcc8"].__class__.__name__ == "CalculusNetwork"


def test_rules_and_axioms_feed_shapes_and_read_them(tmp_path):
    rules = tmp_path / "rules.swrl"
    rules.write_text("geo:sfTouches(?x, :sea) -> :Coastal(?x)\n")
    text = TOWN + ":outline rdfs:subPropertyOf geo:asWKT ."
    kb = load(tmp_path, text + f':pier :outline "{box(9, 1, 10, 2)}" .', rules)
    assert select(kb, "?x a :Coastal") == {"land", "coast", "buoy", "pier"}


def test_which_geometry_is_a_features_shape(tmp_path):
    text = f"""
        :park geo:hasGeometry [ geo:asWKT {wkt("POINT(6 6)")} ],
            [ geo:asWKT {wkt(box(5, 5, 7, 7))} ] .
        :farm geo:hasDefaultGeometry [ geo:asWKT {wkt(box(5, 1, 6, 2))} ] ;
            geo:hasGeometry [ geo:asWKT {wkt(box(0, 0, 40, 40))} ] .
        :fog geo:hasBoundingBox :fog_shape ; geo:hasGeometry :fog_shape .
        :fog_shape geo:asWKT {wkt(box(5, 8, 6, 9))} ."""
    kb = load(tmp_path, TOWN + text)
    assert holds(kb, ":park geo:rcc8ntpp :land . :farm geo:rcc8ntpp :land")
    assert not holds(kb, ":fog geo:sfWithin :land")
    assert not kb.warnings


@pytest.mark.parametrize(
    "position",
    ['[ schema:latitude 3.5 ; schema:longitude "9" ]', "<geo:3.5,9>", '[ schema:box "3 8.5 4 9" ]'],
)
def test_schema_org_positions(tmp_path, position):
    assert holds(load(tmp_path, TOWN + f":inn schema:geo {position} ."), ":inn geo:sfWithin :coast")


def test_a_place_that_contains_another_is_more_than_its_position(tmp_path):
    text = ":inn schema:geo <geo:1,1> ; schema:containedInPlace :be . :be schema:geo <geo:2,2> ."
    kb = load(tmp_path, text)
    assert not kb.conflicts
    assert holds(kb, ":inn geo:sfWithin :be")


@pytest.mark.parametrize(
    "text",
    [
        "POLYGON((0 0, 2 2, 2 0, 0 2, 0 0))",
        "POLYGON((0 0, 1",
        "POINT(nan 1)",
        box(-1e308, -1e308, 1e308, 1e308),
        "<urn:x> POINT(1 1)",
    ],
)
def test_an_invalid_shape_is_named_and_the_rest_are_used(tmp_path, text):
    kb = load(tmp_path, TOWN + features(blot=text))
    assert "<http://example.org/blot_shape> is invalid" in kb.warnings[0]
    assert not select(kb, "?x geo:sfIntersects :blot")
    assert holds(kb, ":city geo:sfWithin :land")


@pytest.mark.parametrize(
    "known",
    [
        features(post="POINT(1 1)"),
        features(post="LINESTRING(1 1, 1 2)"),
        ":post a sf:Point .",
        ":post geo:hasGeometry [ a <http://www.opengis.net/ont/gml#LineString> ] .",
        ":post geo:hasGeometry [ geo:dimension 0 ] .",
        ":Mark rdfs:subClassOf sf:Point . :post a :Mark .",
    ],
)
def test_what_no_region_could_do_is_fine_for_a_point_or_a_line(tmp_path, known):
    """What lies on the lawn's border both touches it and is covered by it."""
    text = ":post geo:sfTouches :lawn ; schema:geoCoveredBy :lawn ."
    assert load(tmp_path, text).conflicts
    kb = load(tmp_path, text + known, geometry=False)
    assert not kb.conflicts
    assert not holds(kb, ":post geo:rcc8ec :lawn")


def test_without_the_extra_shapes_get_a_warning(tmp_path, monkeypatch):
    monkeypatch.setattr(terms, "has_libraries", lambda: False)
    kb = load(tmp_path, TOWN + ":buoy geo:sfTouches :sea .")
    assert "rulegen[geo]" in kb.warnings[0]
    assert not holds(kb, ":city geo:sfWithin :land")
    assert not holds(kb, ":buoy geo:rcc8ec :sea")


@pytest.mark.parametrize(("text", "geometry"), [(":a geo:sfWithin :b .", True), (TOWN, False)])
def test_shapely_is_imported_only_for_shapes(tmp_path, text, geometry):
    path = str(save(tmp_path, text))
    code = f"import rulegen, sys; rulegen.reason({path!r}, geometry={geometry});"
    subprocess.run([sys.executable, "-c", code + "assert 'shapely' not in sys.modules"], check=True)


def test_updates_replace_shapes_and_what_followed_from_them(tmp_path):
    rules = tmp_path / "rules.swrl"
    rules.write_text("geo:sfWithin(?x, :sea) -> :Wet(?x)\n")
    kb = load(tmp_path, TOWN + features(boat="POINT(15 5)"), rules)
    assert holds(kb, ":boat a :Wet")
    moved = [(":boat", "geo:hasDefaultGeometry", ":well_shape")]
    kb.add(moved)
    assert not holds(kb, ":boat a :Wet")
    kb.remove(moved)
    kb.add([(":mast", "geo:sfWithin", ":sea")])
    assert holds(kb, ":boat a :Wet . :mast geo:sfDisjoint :city")


def test_things_that_are_the_same_share_a_shape(tmp_path):
    kb = load(tmp_path, TOWN + ":town owl:sameAs :city . :town geo:sfTouches :sea .")
    assert "town sameAs" in short(kb.conflicts[0].triples)


def test_a_point_that_is_found_to_be_a_region_too_is_a_region(tmp_path):
    text = TOWN + features(dot="POINT(7 7)") + ":code a owl:InverseFunctionalProperty ."
    kb = load(tmp_path, text + ":dot :code 1 . :land :code 1 . :city geo:sfWithin :dot .")
    assert not kb.conflicts
    assert holds(kb, ":city geo:rcc8ntpp :dot")
