"""What can be told of a geometry literal without reading its coordinates."""

import re

from rulegen.geometry.terms import GEOJSON, GML, KINDS, WKT
from rulegen.logic.terms import LANG_STRING, XSD_STRING, Term, literal, literal_parts

EMPTY, UNKNOWN = -1, -2  # in place of a dimension

_DIMENSIONS = {name.lower(): dimension for name, dimension in KINDS.items()} | {"box": 2}
_CRS = re.compile(r"\s*(?:<([^<>\s]*)>|SRID=(\d+);)?\s*", re.IGNORECASE)
_STARTS_WITH_CRS = re.compile(r"\s*<(?:https?|urn):[^<>\s]*>\s*(?:[A-Za-z]|$)")
_KIND = {
    WKT: re.compile(r"\b([A-Z]{3,20}?)(?:\s*+(?:ZM|Z|M))?\s*+\(", re.IGNORECASE),
    GEOJSON: re.compile(r'"type"\s*:\s*"(\w+)"'),
    GML: re.compile(r"<(?:[\w.-]+:)?(\w+)"),
}


class ShapeError(ValueError):
    """Why a literal gives no shape, or why something cannot be done with one."""


def syntax_of(term: Term) -> tuple[str, str]:
    """A literal's text and geometry datatype. A plain string goes by how it starts."""
    text, datatype, _ = literal_parts(term)
    if datatype in (XSD_STRING, LANG_STRING):
        start = text.lstrip()[:1]
        is_xml = start == "<" and not _STARTS_WITH_CRS.match(text)
        datatype = GEOJSON if start == "{" else GML if is_xml else WKT
    return text, datatype


def split_wkt(text: str) -> tuple[str, str]:
    """The reference system that a WKT literal names, if any, and the rest."""
    found = _CRS.match(text)
    assert found
    # PostGIS writes x, y in every system, which is what this spelling means.
    named = f"EPSG:{found[2]}" if found[2] else found[1]
    return named or "", text[found.end() :]


def dimension_of(term: Term) -> int:
    """0 for points, 1 for lines, 2 for anything with an area; else EMPTY or UNKNOWN."""
    text, datatype = syntax_of(term)
    if datatype not in _KIND:
        return UNKNOWN
    if datatype == WKT:
        text = split_wkt(text)[1]
    if not text.strip() or (datatype == WKT and text.rstrip()[-5:].upper() == "EMPTY"):
        return EMPTY
    highest = UNKNOWN
    for found in _KIND[datatype].finditer(text):
        highest = max(highest, _DIMENSIONS.get(found[1].lower(), UNKNOWN))
        if highest == 2 or (datatype == WKT and highest >= 0 and not found.start()):
            break
    return highest


def point(latitude: str, longitude: str) -> Term:
    return literal(f"POINT({longitude.strip()} {latitude.strip()})", WKT)


def geo_uri(term: Term) -> Term | None:
    """The point of an IRI like `geo:50.6,4.6` (RFC 5870)."""
    numbers = term[5:-1].partition(";")[0].split(",") if term.startswith("<geo:") else []
    return point(*numbers[:2]) if len(numbers) >= 2 else None


def outline(kind: str, text: str) -> Term:
    """A schema:GeoShape's polygon, box or line, which lists latitudes before longitudes."""
    numbers = text.replace(",", " ").split()
    if kind == "box" and len(numbers) == 4:
        south, west, north, east = numbers
        numbers = [south, west, south, east, north, east, north, west, south, west]
    pairs = ", ".join(" ".join(numbers[at : at + 2][::-1]) for at in range(0, len(numbers), 2))
    return literal(f"LINESTRING({pairs})" if kind == "line" else f"POLYGON(({pairs}))", WKT)
