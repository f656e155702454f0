"""The simple features of GML 2 and 3."""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, ParseError, fromstring
from xml.sax.saxutils import quoteattr

import numpy as np
import shapely

from rulegen.geometry.literals import ShapeError

_LINES = ("LineString", "LinearRing", "LineStringSegment")
_POLYGONS = ("Polygon", "PolygonPatch", "Triangle", "Rectangle")
_COLLECTIONS = {
    "MultiPoint": shapely.MultiPoint,
    **dict.fromkeys(("MultiCurve", "MultiLineString"), shapely.MultiLineString),
    **dict.fromkeys(("MultiSurface", "MultiPolygon"), shapely.MultiPolygon),
}
_JOINED = ("Curve", "CompositeCurve", "Ring", "Surface", "CompositeSurface")
_NOTES = ("name", "description", "identifier", "metaDataProperty")
_WRITTEN = {
    "MultiPoint": ("MultiPoint", "pointMember"),
    "MultiLineString": ("MultiCurve", "curveMember"),
    "MultiPolygon": ("MultiSurface", "surfaceMember"),
    "GeometryCollection": ("MultiGeometry", "geometryMember"),
}


def read_gml(text: str) -> tuple[Any, str]:
    """A geometry, and the reference system that it names."""
    if "<!DOCTYPE" in text:
        raise ShapeError("a GML literal may not have a DOCTYPE")
    try:
        root = fromstring(text.strip())
    except ParseError as error:
        if "unbound prefix" not in str(error):
            raise ShapeError(f"it is not XML: {error}") from None
        # Literals cut out of a larger document often lack the declaration.
        return read_gml(_declared(text))
    systems = {name for each in root.iter() if (name := each.get("srsName"))}
    if len(systems) > 1:
        raise ShapeError("its parts are in different reference systems")
    return _geometry(root, 2), next(iter(systems), "")


def _declared(text: str) -> str:
    plain = text.replace("<gml:", "<").replace("</gml:", "</").replace(" gml:", " ")
    if plain == text:
        raise ShapeError("it uses an XML prefix that it does not declare")
    return plain


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _members(element: Element, width: int, *roles: str) -> Iterator[Any]:
    for role in element:
        if _name(role) in roles or (not roles and _name(role) not in _NOTES):
            yield from (_geometry(member, width) for member in role)


def _geometry(element: Element, width: int) -> Any:
    name, width = _name(element), int(element.get("srsDimension", width))
    if name == "Point":
        return shapely.Point(*_positions(element, width))
    if name in _LINES:
        return shapely.LineString(_positions(element, width))
    if name in ("Envelope", "Box"):
        low, high = _positions(element, width)
        return shapely.box(*low[:2], *high[:2])
    if name in _POLYGONS:
        shells = [ring.coords for ring in _members(element, width, "exterior", "outerBoundaryIs")]
        holes = [ring.coords for ring in _members(element, width, "interior", "innerBoundaryIs")]
        return shapely.Polygon(shells[0], holes) if shells else shapely.Polygon()
    if name in _COLLECTIONS:
        return _COLLECTIONS[name](list(shapely.get_parts(list(_members(element, width)) or None)))
    if name == "MultiGeometry":
        return shapely.GeometryCollection(list(_members(element, width)))
    if name in _JOINED:
        parts = list(_members(element, width))
        if "Surface" in name:
            return parts[0] if len(parts) == 1 else shapely.union_all(parts)
        return shapely.LineString([point for part in parts for point in part.coords])
    raise ShapeError(f"the GML element {name} is not supported")


def _positions(element: Element, width: int) -> list[list[float]]:
    positions: list[list[float]] = []
    for child in element.iter():
        name, text = _name(child), (child.text or "").strip()
        if name == "posList":
            size = int(child.get("srsDimension", width))
            positions += np.array(text.split(), float).reshape(-1, size).tolist()
        elif name in ("pos", "lowerCorner", "upperCorner") and text:
            positions.append([float(number) for number in text.split()])
        elif name == "coord":
            positions.append([float(axis.text or "") for axis in child])
        elif name == "coordinates":
            tuples = text.split(child.get("ts", " ").strip() or None)
            mark, comma = child.get("decimal", "."), child.get("cs", ",")
            positions += (
                [float(number.replace(mark, ".")) for number in each.split(comma)]
                for each in tuples
            )
    return positions


def write_gml(geometry: Any, system: str) -> str:
    namespace = 'xmlns:gml="http://www.opengis.net/gml/3.2"'
    return _element(geometry, f" {namespace} srsName={quoteattr(system)}")


def _element(geometry: Any, attributes: str = "") -> str:
    name = geometry.geom_type
    if name in _WRITTEN:
        name, role = _WRITTEN[name]
        content = "".join(_tag(role, _element(part)) for part in geometry.geoms)
    elif name == "Polygon":
        rings = [] if geometry.is_empty else [geometry.exterior, *geometry.interiors]
        content = "".join(
            _tag("interior" if number else "exterior", _element(ring))
            for number, ring in enumerate(rings)
        )
    else:
        numbers = " ".join(repr(number) for point in geometry.coords for number in point)
        width = ' srsDimension="3"' if geometry.has_z else ""
        content = _tag("pos" if name == "Point" else "posList", numbers, width)
    return _tag(name, content, attributes)


def _tag(name: str, content: str, attributes: str = "") -> str:
    return f"<gml:{name}{attributes}>{content}</gml:{name}>"
