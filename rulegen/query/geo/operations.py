"""The geof: functions that measure shapes, describe them or make new ones."""

from collections.abc import Callable
from functools import partial
from typing import Any

import shapely

from rulegen.datatypes.values import ANY_URI, Token
from rulegen.geometry import measure
from rulegen.geometry.crs import WGS84, convert, frame_of
from rulegen.geometry.shape import Shape, read_shape
from rulegen.geometry.terms import GEOJSON, GML, WKT
from rulegen.logic.terms import WELL_KNOWN_PREFIXES, Term
from rulegen.query.functions import ExpressionError
from rulegen.query.geo.arguments import Result, World, define, number_of
from rulegen.query.geo.units import DEGREES, METRES, SQUARE_METRES, size_of, unit_name
from rulegen.query.operators.kinds import lexical_form


def _construct(operation: Callable[..., Any], world: World, term: Term, *others: Term) -> Shape:
    """A result has the syntax and the reference system of the first argument."""
    shape = world.shape(term)
    operands = (world.shape(other).within_frame(shape.frame) for other in others)
    return shape._replace(geometry=operation(shape.geometry, *operands))


def _boundary(geometry: Any) -> Any:
    if geometry.geom_type == "GeometryCollection":
        return shapely.GeometryCollection([_boundary(part) for part in geometry.geoms])
    return geometry.boundary


def _concave_hull(world: World, term: Term, ratio: Term | None = None) -> Shape:
    hull = partial(shapely.concave_hull, ratio=number_of(ratio) if ratio else 0.5)
    return _construct(hull, world, term)


def _distance(world: World, one: Term, other: Term, unit: Term | None = None) -> float:
    first, second = world.shape(one), world.shape(other)
    if unit and unit_name(unit) in DEGREES:
        degrees = shapely.distance(first.within_frame(WGS84), second.within_frame(WGS84))
        return degrees / size_of(unit, DEGREES)
    return measure.distance(first, second) / size_of(unit, METRES)


def _buffer(world: World, term: Term, radius: Term, unit: Term | None = None) -> Shape:
    shape = world.shape(term)
    if unit and unit_name(unit) in DEGREES:
        grown = shape.within_frame(WGS84).buffer(number_of(radius) * size_of(unit, DEGREES))
        return shape._replace(geometry=convert(grown, WGS84, shape.frame))
    return shape._replace(geometry=measure.buffer(shape, number_of(radius) * size_of(unit, METRES)))


def _length(world: World, term: Term, unit: Term | None = None) -> float:
    shape = world.shape(term)
    if unit and unit_name(unit) in DEGREES:
        return shape.within_frame(WGS84).length / size_of(unit, DEGREES)
    return measure.length(shape) / size_of(unit, METRES)


def _area(world: World, term: Term, unit: Term | None = None) -> float:
    return measure.area(world.shape(term)) / size_of(unit, SQUARE_METRES)


def _transform(world: World, term: Term, system: Term) -> Shape:
    shape, name = world.shape(term), lexical_form(system)
    if not name or not set(name).isdisjoint("<> \t\r\n"):
        raise ExpressionError
    datatype = WKT if shape.datatype == GEOJSON else shape.datatype
    return Shape(shape.within_frame(frame_of(name)[0]), name, datatype)


def _in_syntax(datatype: str, world: World, term: Term, _profile: Term | None = None) -> Shape:
    return world.shape(term)._replace(datatype=datatype)


def _as_written(world: World, term: Term) -> Shape:
    """A shape that may be invalid, with its parts as they are."""
    source = world.literal_of(term, or_position=True)
    if source is None:
        raise ExpressionError
    return read_shape(source)


def _describe(answer: Callable[[Shape], Result], world: World, term: Term) -> Result:
    return answer(_as_written(world, term))


def _part(world: World, term: Term, number: Term) -> Shape:
    shape, position = _as_written(world, term), number_of(number)
    parts = shapely.get_parts(shape.geometry)
    if not position.is_integer() or not 1 <= position <= len(parts):
        raise ExpressionError
    return shape._replace(geometry=parts[int(position) - 1])


def _extreme(axis: int, pick: Callable[[Any], float], shape: Shape) -> float:
    if shape.geometry.is_empty:
        raise ExpressionError
    return pick(shapely.get_coordinates(shape.as_stated(), include_z=True)[:, axis])


def _has_measures(shape: Shape) -> bool:
    return bool(getattr(shape.geometry, "has_m", False))


_SF = WELL_KNOWN_PREFIXES["sf"]
# Each with its number of arguments.
_CONSTRUCTIONS = {
    "boundary": (_boundary, 1),
    "boundingCircle": (shapely.minimum_bounding_circle, 1),
    "centroid": (shapely.centroid, 1),
    "convexHull": (shapely.convex_hull, 1),
    "envelope": (shapely.envelope, 1),
    "difference": (shapely.difference, 2),
    "intersection": (shapely.intersection, 2),
    "symDifference": (shapely.symmetric_difference, 2),
    "union": (shapely.union, 2),
}
_DESCRIPTIONS: dict[str, Callable[[Shape], Result]] = {
    "coordinateDimension": lambda shape: 2 + shape.geometry.has_z + _has_measures(shape),
    "dimension": lambda shape: shapely.get_dimensions(shape.geometry),
    "geometryType": lambda shape: Token(_SF + shape.geometry.geom_type, ANY_URI),
    "getSRID": lambda shape: Token(shape.system, ANY_URI),
    "is3D": lambda shape: shape.geometry.has_z,
    "isEmpty": lambda shape: shape.geometry.is_empty,
    "isMeasured": _has_measures,
    "isSimple": lambda shape: shape.geometry.is_simple,
    "isValid": lambda shape: shape.geometry.is_valid,
    "numGeometries": lambda shape: shapely.get_num_geometries(shape.geometry),
    "spatialDimension": lambda shape: 2 + shape.geometry.has_z,
    **{
        f"{pick.__name__}{name}": partial(_extreme, axis, pick)
        for axis, name in enumerate("XYZ")
        for pick in (min, max)
    },
}
# The fewest arguments of each. It takes a unit as well, and has a metric twin that takes none.
_MEASURES: dict[str, tuple[Callable[..., Result], int]] = {
    "area": (_area, 1),
    "buffer": (_buffer, 2),
    "distance": (_distance, 2),
    "length": (_length, 1),
    "perimeter": (_length, 1),
}


def _define_all() -> None:
    for name, (operation, count) in _CONSTRUCTIONS.items():
        define(name, partial(_construct, operation), (count, count))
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
