import json
from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rulegen.cli.main import run
from tests.geometry.maps import box, features, holds, rows, save
from tests.support import inspected

shapely = pytest.importorskip("shapely")


def enriched(folder, *arguments):
    assert run(["enrich", *map(str, arguments), "-o", str(folder / "out.ttl")]) == 0
    return inspected(folder / "out.ttl")


def geojson(folder, *members, name="places.geojson", encoding="utf-8", **more):
    listed = [
        {
            "type": "Feature",
            "id": key,
            "properties": {"NAME": label},
            "geometry": shapely.from_wkt(text).__geo_interface__,
        }
        for key, label, text in members
    ]
    text = json.dumps({"type": "FeatureCollection", "features": listed, **more})
    (folder / name).write_text(text, encoding=encoding)
    return folder / name


@settings(derandomize=True, deadline=None, max_examples=12)
@given(
    st.lists(st.tuples(*[st.integers(0, 4)] * 2, *[st.integers(1, 6)] * 2), min_size=2, max_size=8)
)
def test_the_complete_network_says_all_that_the_shapes_do(tmp_path_factory, sizes):
    folder = tmp_path_factory.mktemp("map")
    shapes = {f"t{n}": box(x, y, x + w, y + h) for n, (x, y, w, h) in enumerate(sizes)}
    path = save(folder, features(**shapes))
    network, exact = enriched(folder, path, "--complete"), inspected(path)
    for pair in permutations((f"http://example.org/{name}" for name in shapes), 2):
        assert network.relation(*pair) == exact.relation(*pair)


@pytest.mark.parametrize(("name", "encoding"), [("a.geojson", "utf-8"), ("a.json", "utf-16")])
def test_geojson_points_and_lines(tmp_path, name, encoding):
    path = geojson(
        tmp_path,
        ("land", 'The "land"', box(0, 0, 9, 9)),
        ("city", "City", box(1, 1, 3, 3)),
        ("well", "Well", "POINT(2 2)"),
        ("road", "Road", "LINESTRING(2 1.5, 12 2)"),
        name=name,
        encoding=encoding,
    )
    kb = enriched(tmp_path, path, "--base", "http://example.org/")
    assert holds(kb, ":well geo:sfWithin :land . :road geo:sfCrosses :city, :land")
    assert rows(kb, "SELECT ?name { :land rdfs:label ?name }") == [('The "land"',)]
    assert (tmp_path / "out.ttl").read_text().count("ehInside") == 1


def test_a_point_on_a_border_is_not_taken_for_a_region(tmp_path):
    shapes = features(land=box(0, 0, 9, 9), path="LINESTRING(5 5, 5 0, 8 0)", post="POINT(6 0)")
    kb = enriched(tmp_path, save(tmp_path, shapes))
    assert not kb.conflicts
    assert holds(kb, ":post geo:sfIntersects :land")
    assert not holds(kb, ":post geo:rcc8ec|geo:sfWithin :land")


def test_a_place_that_contains_others_is_not_put_inside_the_region_at_its_centre(tmp_path):
    text = (
        features(city=box(0, 0, 2, 2)) + ":be schema:geo <geo:1,1> ; schema:containsPlace :city ."
    )
    assert not holds(enriched(tmp_path, save(tmp_path, text)), ":be geo:sfWithin :city")


def test_older_geojson_may_name_its_system(tmp_path):
    system = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32633"}}
    point = geojson(tmp_path, ("http://example.org/p", "P", "POINT(500000 0)"), crs=system)
    kb = enriched(tmp_path, point, save(tmp_path, features(zone=box(14, -1, 16, 1))))
    assert holds(kb, ":p geo:sfWithin :zone")


def test_link_needs_both_the_position_and_the_name(tmp_path):
    regions = geojson(
        tmp_path, ("w", "Wallonie", box(3, 49, 6, 51)), ("l", "Limburg", box(5, 51, 6, 52))
    )
    points = save(
        tmp_path,
        """:wallonia rdfs:label "Wallonië"@nl ; schema:geo <geo:50.3,5> .
        :other rdfs:label "Limburg" ; schema:geo <geo:50.4,8> .
        :museum rdfs:label "Musée Hergé" ; schema:geo <geo:50.6,4.6> .""",
    )
    kb = enriched(tmp_path, regions, points, "--link", "--base", "http://example.org/")
    query = """SELECT ?a ?b ?score { ?link rdf:subject ?a ; rdf:object ?b ;
        <urn:rulegen:link:score> ?score FILTER(?a = :w && ?b != :w) }"""
    assert rows(kb, query) == [("w", "wallonia", "1.0000")]
    assert holds(kb, ":museum geo:sfWithin :wallonia")
    assert not holds(kb, ":other owl:sameAs :l")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"type": "Feature",\n "geometry": }', "bad.geojson:2:14"),
        ('{"type": "FeatureCollection", "features": 3}', "no GeoJSON"),
        ('{"type": "FeatureCollection", "features": []}', "no shapes"),
        ('{"type": "FeatureCollection", "features": [{"id": 1}, {"id": 1}]}', "own id"),
    ],
)
def test_bad_geojson(tmp_path, capsys, text, message):
    (tmp_path / "bad.geojson").write_text(text)
    assert run(["enrich", str(tmp_path / "bad.geojson")]) == 2
    assert message in capsys.readouterr().err
