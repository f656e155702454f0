import pytest

from rulegen.geometry.literals import EMPTY, ShapeError, dimension_of
from rulegen.geometry.terms import GEOJSON, GML, WKT
from rulegen.logic.terms import literal

shapely = pytest.importorskip("shapely")

from rulegen.geometry.crs import WGS84  # noqa: E402
from rulegen.geometry.shape import Shape, read_shape  # noqa: E402

EPSG = "http://www.opengis.net/def/crs/EPSG/0/"


@pytest.mark.parametrize(
    ("text", "datatype"),
    [
        (" point (15 0) ", WKT),
        (f"<{EPSG}4326> POINT(0 15)", WKT),
        (f"<{EPSG}4258>POINT(0 15)", WKT),
        # The central meridian of UTM zone 33 is 15° east, and has the easting 500 km.
        (f"<{EPSG}32633> POINT(500000 0)", WKT),
        ("SRID=4326;POINT(15 0)", WKT),
        ("POINT Z (15 0 7)", WKT),
        ('{"type": "Point", "coordinates": [15, 0]}', GEOJSON),
        (
            '<gml:Point srsName="urn:ogc:def:crs:EPSG::4326"><gml:pos>0 15</gml:pos></gml:Point>',
            GML,
        ),
        ('<Point srsName="EPSG:4326"><coordinates>15,0</coordinates></Point>', GML),
    ],
)
def test_one_point_in_many_spellings(text, datatype):
    for term in (literal(text, datatype), literal(text)):
        point = read_shape(term).within_frame(WGS84)
        assert (point.x, point.y) == pytest.approx((15, 0), abs=1e-7)
        assert dimension_of(term) == 0


@pytest.mark.parametrize("datatype", [WKT, GEOJSON, GML])
@pytest.mark.parametrize(
    "text",
    [
        "MULTIPOINT(1 2, 3 4)",
        "LINESTRING Z(0.1 0.2 1, 3 4 2)",
        "MULTILINESTRING((0 0, 1 1), (2 2, 3 4))",
        "MULTIPOLYGON(((0 0, 9 0, 9 8, 0 0), (5 1, 6 1, 6 2, 5 1)), ((20 0, 21 0, 21 1, 20 0)))",
        "GEOMETRYCOLLECTION(POINT(7 8), POLYGON((0 0, 1 0, 1 1, 0 0)))",
    ],
)
def test_what_is_written_is_read_back(text, datatype):
    geometry = shapely.from_wkt(text)
    term = Shape(geometry, f"{EPSG}4326", datatype).as_literal()
    assert read_shape(term).geometry == geometry
    assert dimension_of(term) == shapely.get_dimensions(geometry)


@pytest.mark.parametrize(("text", "datatype"), [("", WKT), ("POINT EMPTY", WKT), (" ", GML)])
def test_empty_literals(text, datatype):
    assert read_shape(literal(text, datatype)).geometry.is_empty
    assert dimension_of(literal(text, datatype)) == EMPTY


@pytest.mark.parametrize(
    ("text", "datatype"),
    [
        ("POINT(1)", WKT),
        ("POINT(1 1)\0 and more", WKT),
        ("CIRCULARSTRING(0 0, 1 1, 2 0)", WKT),
        ("GEOMETRYCOLLECTION(" * 100 + "POINT(1 1)" + ")" * 100, WKT),
        ('{"type": "Polygon", "coordinates": 3}', GEOJSON),
        ("[1]", GEOJSON),
        ("<Point><pos>1 x</pos></Point>", GML),
        ("<Solid/>", GML),
        ("<Point", GML),
        ("<Point/>", "http://www.opengis.net/ont/geosparql#kmlLiteral"),
    ],
)
def test_what_is_no_shape_is_refused(text, datatype):
    with pytest.raises(ShapeError):
        read_shape(literal(text, datatype))
