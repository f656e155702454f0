"""The geof: functions that measure shapes, describe them or make new ones."""

from collections.abc import Callable
from functools import partial
from typing import Any

import shapely

from rulegen.geometry import measure
from rulegen.geometry.crs import WGS84, convert, frame_of
from rulegen.geometry.shape import Shape, read_shape
from rulegen.geometry.terms import GEOJSON, GML, WKT
from rulegen.logic.terms import XSD, Term, literal
from rulegen.query.functions import ExpressionError
from rulegen.query.geo.arguments import (
    World,
    boolean,
    define,
    double,
    integer,
    number_of,
    text_of,
)
from rulegen.query.geo.units import DEGREES, METRES, SQUARE_METRES, size_of, unit_name


def _like(shape: Shape, geometry: Any) -> Term:
    """A result has the syntax and the reference system of the first argument."""
    return shape._replace(geometry=geometry).as_literal()


def _unary(operation: Callable[[Any], Any], world: World, term: Term) -> Term:
    shape = world.shape(term)
    return _like(shape, operation(shape.geometry))


def _binary(operation: Callable[[Any, Any], Any], world: World, one: Term, other: Term) -> Term:
    shape = world.shape(one)
    return _like(shape, operation(shape.geometry, world.shape(other).within_frame(shape.frame)))


def _boundary(geometry: Any) -> Any:
    if geometry.geom_type == "GeometryCollection":
        return shapely.GeometryCollection([_boundary(part) for part in geometry.geoms])
    return geometry.boundary


def _concave_hull(world: World, term: Term, ratio: Term | None = None) -> Term:
    return _unary(
        partial(shapely.concave_hull, ratio=number_of(ratio) if ratio else 0.5), world, term
    )


def _distance(world: World, one: Term, other: Term, unit: Term | None = None) -> Term:
    first, second = world.shape(one), world.shape(other)
    if unit and unit_name(unit) in DEGREES:
        degrees = shapely.distance(first.within_frame(WGS84), second.within_frame(WGS84))
        return double(degrees / size_of(unit, DEGREES))
    return double(measure.distance(first, second) / size_of(unit, METRES))


def _buffer(world: World, term: Term, radius: Term, unit: Term | None = None) -> Term:
    shape = world.shape(term)
    if unit and unit_name(unit) in DEGREES:
        grown = shape.within_frame(WGS84).buffer(number_of(radius) * size_of(unit, DEGREES))
        return _like(shape, convert(grown, WGS84, shape.frame))
    return _like(shape, measure.buffer(shape, number_of(radius) * size_of(unit, METRES)))


def _length(world: World, term: Term, unit: Term | None = None) -> Term:
    shape = world.shape(term)
    if unit and unit_name(unit) in DEGREES:
        return double(shape.within_frame(WGS84).length / size_of(unit, DEGREES))
    return double(measure.length(shape) / size_of(unit, METRES))


def _area(world: World, term: Term, unit: Term | None = None) -> Term:
    return double(measure.area(world.shape(term)) / size_of(unit, SQUARE_METRES))


def _transform(world: World, term: Term, system: Term) -> Term:
    shape, name = world.shape(term), text_of(system)
    if not name or not set(name).isdisjoint("<> \t\r\n"):
        raise ExpressionError
    datatype = WKT if shape.datatype == GEOJSON else shape.datatype
    return Shape(shape.within_frame(frame_of(name)[0]), name, datatype).as_literal()


def _in_syntax(datatype: str, world: World, term: Term, _profile: Term | None = None) -> Term:
    return world.shape(term)._replace(datatype=datatype).as_literal()


def _as_written(world: World, term: Term) -> Shape:
    """A shape that may be invalid, with its parts as they are."""
    source = world.literal_of(term, or_position=True)
    if source is None:
        raise ExpressionError
    return read_shape(source)


def _describe(answer: Callable[[Shape], Term], world: World, term: Term) -> Term:
    return answer(_as_written(world, term))


def _part(world: World, term: Term, number: Term) -> Term:
    shape, position = _as_written(world, term), number_of(number)
    parts = shapely.get_parts(shape.geometry)
    if not position.is_integer() or not 1 <= position <= len(parts):
        raise ExpressionError
    return _like(shape, parts[int(position) - 1])


def _extreme(axis: int, pick: Callable[[Any], float], shape: Shape) -> Term:
    if shape.geometry.is_empty:
        raise ExpressionError
    return double(pick(shapely.get_coordinates(shape.as_stated(), include_z=True)[:, axis]))


def _uri(text: str) -> Term:
    return literal(text, f"{XSD}anyURI")


def _has_measures(shape: Shape) -> bool:
    return bool(getattr(shape.geometry, "has_m", False))


_UNARY = {
    "boundary": _boundary,
    "boundingCircle": shapely.minimum_bounding_circle,
    "centroid": shapely.centroid,
    "convexHull": shapely.convex_hull,
    "envelope": shapely.envelope,
}
_BINARY = {
    "difference": shapely.difference,
    "intersection": shapely.intersection,
    "symDifference": shapely.symmetric_difference,
    "union": shapely.union,
}
_DESCRIPTIONS: dict[str, Callable[[Shape], Term]] = {
    "coordinateDimension": lambda shape: integer(2 + shape.geometry.has_z + _has_measures(shape)),
    "dimension": lambda shape: integer(shapely.get_dimensions(shape.geometry)),
    "geometryType": lambda shape: _uri(f"http://www.opengis.net/ont/sf#{shape.geometry.geom_type}"),
    "getSRID": lambda shape: _uri(shape.system),
    "is3D": lambda shape: boolean(shape.geometry.has_z),
    "isEmpty": lambda shape: boolean(shape.geometry.is_empty),
    "isMeasured": lambda shape: boolean(_has_measures(shape)),
    "isSimple": lambda shape: boolean(shape.geometry.is_simple),
    "isValid": lambda shape: boolean(shape.geometry.is_valid),
    "numGeometries": lambda shape: integer(shapely.get_num_geometries(shape.geometry)),
    "spatialDimension": lambda shape: integer(2 + shape.geometry.has_z),
    **{
        f"{pick.__name__}{name}": partial(_extreme, axis, pick)
        for axis, name in enumerate("XYZ")
        for pick in (min, max)
    },
}
# The fewest arguments of each. It takes a unit as well, and has a metric twin that takes none.
_MEASURES: dict[str, tuple[Callable[..., Term], int]] = {
    "area": (_area, 1),
    "buffer": (_buffer, 2),
    "distance": (_distance, 2),
    "length": (_length, 1),
    "perimeter": (_length, 1),
}


def _define_all() -> None:
    for name, operation in _UNARY.items():
        define(name, partial(_unary, operation), (1, 1))
    for name, operation in _BINARY.items():
        define(name, partial(_binary, operation), (2, 2))
    for name, answer in _DESCRIPTIONS.items():
        define(name, partial(_describe, answer), (1, 1))
    for name, (function, count) in _MEASURES.items():
        define(name, function, (count, count + 1))
        define(f"metric{name.title()}", function, (count, count))
    for name, datatype in (("asWKT", WKT), ("asGeoJSON", GEOJSON), ("asGML", GML)):
        define(name, partial(_in_syntax, datatype), (1, 1 + (datatype == GML)))
    define("concaveHull", _concave_hull, (1, 2))
    define("geometryN", _part, (2, 2))
    define("transform", _transform, (2, 2))


_define_all()
