"""Damaged mappings, calculi, networks, queries and shapes are read or refused, and never crash."""

import json
import re
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rulegen.calculus.load import load_calculus
from rulegen.calculus.toml_format import read_toml
from rulegen.errors import InputError
from rulegen.geometry.geojson import read_geojson
from rulegen.geometry.literals import ShapeError
from rulegen.geometry.shape import read_shape, valid
from rulegen.io.csp import read_networks
from rulegen.logic.terms import GEO, WELL_KNOWN_PREFIXES, literal
from rulegen.resources import ONTOLOGIES, RULES
from rulegen.rewrite.mapping import read_mapping
from rulegen.rewrite.queries import parse_question

PREFIXES = WELL_KNOWN_PREFIXES | {"ex": "http://example.org/"}
ODD = r"""[] {} [[]] "" "x" "{" "\u0000" "\ud800" null true 0 -1 1.5 1e999 nan NaN 1979-05-27 é"""
WORDS = ["", "\n", *'[]{}()<>=,:."/', *ODD.split(), "9" * 5000, "0x" + "f" * 5000]
RING = [[0, 0], [4, 0], [4, 4], [0, 0]]
GEOMETRIES = [
    {"type": "MultiPolygon", "coordinates": [[RING]]},
    {"type": "GeometryCollection", "geometries": [{"type": "LineString", "coordinates": RING}]},
]
FEATURE = {"type": "Feature", "id": 1, "properties": {"name": "A"}, "geometry": GEOMETRIES[0]}
COLLECTION = {
    "type": "FeatureCollection",
    "crs": {"properties": {"name": "urn:ogc:def:crs:EPSG::3857"}},
    "features": [FEATURE],
}
SHAPES = {
    "wkt": [
        "SRID=4326;POLYGON ((0 0, 4 0, 4 4, 0 0))",
        "<http://www.opengis.net/def/crs/EPSG/0/4326> GEOMETRYCOLLECTION (POINT Z (1 2 3))",
    ],
    "geoJSON": [*map(json.dumps, [*GEOMETRIES, FEATURE])],
    "gml": [
        '<gml:Polygon srsName="EPSG:4326"><gml:exterior><gml:LinearRing><gml:posList '
        'srsDimension="2">0 0 4 0 4 4 0 0</gml:posList></gml:LinearRing></gml:exterior>'
        "</gml:Polygon>",
        '<MultiPoint><pointMember><Point><coordinates cs="," ts=" " decimal=".">1,2</coordinates>'
        "</Point></pointMember></MultiPoint>",
        "<Envelope><lowerCorner>0 0</lowerCorner><upperCorner>1 1</upperCorner></Envelope>",
    ],
}
fuzz = settings(derandomize=True, deadline=None, max_examples=300)


@st.composite
def damaged(draw, *texts):
    """A text with a few of its tokens replaced: by odd ones, or by others of its own."""
    tokens = re.findall(r'"[^"\n]*"|\w+|\s+|.', draw(st.sampled_from(texts)))
    places = [at for at, token in enumerate(tokens) if token.strip()]
    words = st.sampled_from(WORDS) | st.sampled_from(tuple(tokens))
    for at, word in draw(
        st.lists(st.tuples(st.sampled_from(places), words), min_size=1, max_size=2)
    ):
        tokens[at] = word
    return "".join(tokens)


def without_comments(path):
    return re.sub(r"(?m)^#.*\n", "", path.read_text(encoding="utf-8"))


def read_or_placed(name, read, *arguments):
    try:
        return read(*arguments)
    except InputError as error:
        assert error.span.file == name


@fuzz
@given(text=damaged(without_comments(ONTOLOGIES / "examples" / "park-mapping.toml")))
def test_mapping(tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / "fuzzed.toml"
    path.write_text(text, encoding="utf-8")
    read_or_placed(str(path), read_mapping, str(path), PREFIXES)


@fuzz
@given(damaged(without_comments(RULES / "calculi" / "point.toml")))
def test_calculus(text):
    read_or_placed("c", read_toml, text, "c")


@fuzz
@given(damaged("2 # a\n0 1 ( < m )\n1 2 ( d )\n.\n1\n0 1 ( = )\n.\n"))
def test_network(text):
    read_or_placed("n", read_networks, text, "n", load_calculus("allen"))


@fuzz
@given(
    damaged(
        'SELECT ?x { { ?x ex:p / ^ ex:q "a" } UNION { ?x a ex:A ; geo:sfWithin [ ] } }',
        "ex:A(?x) ^ related(?x, ex:p/loc, loc, TPP|EC) -> answer(?x)",
    )
)
def test_query_to_rewrite(text):
    read_or_placed("q", parse_question, text, "q", PREFIXES, f"<{GEO}hasGeometry>")


@fuzz
@given(damaged(json.dumps(COLLECTION)))
def test_geojson_file(text):
    for triple in read_or_placed("g", lambda: list(read_geojson(text, "g", "http://e/"))) or ():
        assert " ".join(triple).encode().startswith(b"<")


@pytest.mark.filterwarnings("error")
@settings(fuzz, max_examples=900)
@given(st.one_of(st.tuples(damaged(*texts), st.just(kind)) for kind, texts in SHAPES.items()))
def test_shape(case):
    text, kind = case
    with suppress(ShapeError):
        assert valid(read_shape(literal(text, f"{GEO}{kind}Literal")).geometry).is_valid
