"""Distances, sizes and buffers in metres: on the WGS 84 ellipsoid, or in a projection's plane."""

from functools import cache
from typing import Any

import numpy as np
import shapely

from rulegen.geometry.crs import WGS84, convert, system
from rulegen.geometry.literals import ShapeError
from rulegen.geometry.shape import Shape

# An edge is straight in longitude and latitude, so it is measured in pieces of this many degrees.
_PIECE = 0.05
_QUARTER_OF_EQUATOR = 10_000_000


@cache
def _earth() -> Any:
    from pyproj import Geod

    return Geod(ellps="WGS84")


def _metres_per_unit(frame: str) -> float | None:
    """None where the plane does not keep lengths: in degrees, and in the Mercator projection."""
    if frame == WGS84 or (crs := system(frame)).is_geographic:
        return None
    is_mercator = "Mercator" in crs.name and "Pseudo" in crs.name
    return None if is_mercator else float(crs.axis_info[0].unit_conversion_factor)


def _on_earth(shape: Shape) -> Any:
    geometry = shape.within_frame(WGS84)
    west, south, east, north = geometry.bounds
    if max(-south, north) > 90 or max(-west, east) > 540:
        raise ShapeError("its coordinates are no longitudes and latitudes")
    is_fine = geometry.is_empty or shapely.get_dimensions(geometry) == 0
    return geometry if is_fine else shapely.segmentize(geometry, _PIECE)


def _around(centre: Any, geometry: Any) -> Any:
    """In the plane that keeps distances and bearings from a centre."""

    def project(points: Any) -> Any:
        bearings, _, metres = _earth().inv(*np.broadcast_to(centre, points.shape).T, *points.T)
        return (metres * [np.sin(np.radians(bearings)), np.cos(np.radians(bearings))]).T

    return shapely.transform(geometry, project)


def _back(centre: Any, points: Any) -> Any:
    bearings, metres = np.degrees(np.arctan2(*points.T)), np.hypot(*points.T)
    east, north, _ = _earth().fwd(*np.broadcast_to(centre, points.shape).T, bearings, metres)
    return np.column_stack([(east - centre[0] + 180) % 360 - 180 + centre[0], north])


def _nearest(centre: Any, geometry: Any) -> Any:
    outline = geometry.boundary if geometry.geom_type.endswith("Polygon") else geometry
    line = shapely.shortest_line(_around(centre, outline), shapely.Point(0, 0))
    return _back(centre, shapely.get_coordinates(line))[0]


def distance(one: Shape, other: Shape) -> float:
    if one.geometry.is_empty or other.geometry.is_empty:
        raise ShapeError("an empty shape has no distance")
    if one.frame == other.frame and (unit := _metres_per_unit(one.frame)):
        return float(one.geometry.distance(other.geometry)) * unit
    first, second = _on_earth(one), _on_earth(other)
    start, end = shapely.get_coordinates(shapely.shortest_line(first, second))
    if (start == end).all():
        return 0.0
    is_point = [each.geom_type == "Point" for each in (first, second)]
    # The nearest points in degrees are a first guess. Each is then moved to suit the other.
    for _ in range(1 if any(is_point) else 3):
        end = end if is_point[1] else _nearest(start, second)
        start = start if is_point[0] else _nearest(end, first)
    return float(_earth().inv(*start, *end)[2])


def _parts(geometry: Any) -> list[Any]:
    if not hasattr(geometry, "geoms"):
        return [] if geometry.is_empty else [geometry]
    return [part for member in geometry.geoms for part in _parts(member)]


def length(shape: Shape) -> float:
    """Of lines, and of the boundaries of polygons."""
    if unit := _metres_per_unit(shape.frame):
        return float(shape.geometry.length) * unit
    parts = _parts(_on_earth(shape))
    lines = [*shapely.get_rings(parts or None), *(p for p in parts if "Line" in p.geom_type)]
    return float(sum(_earth().line_length(*shapely.get_coordinates(line).T) for line in lines))


def area(shape: Shape) -> float:
    if unit := _metres_per_unit(shape.frame):
        return float(shape.geometry.area) * unit**2
    total = 0.0
    for part in _parts(_on_earth(shape)):
        for number, ring in enumerate(shapely.get_rings(part)):
            size = abs(_earth().polygon_area_perimeter(*shapely.get_coordinates(ring).T)[0])
            total += -size if number else size
    return total


def buffer(shape: Shape, metres: float) -> Any:
    if unit := _metres_per_unit(shape.frame):
        return shape.geometry.buffer(metres / unit)
    if shape.geometry.is_empty:
        return shapely.Polygon()
    geometry = _on_earth(shape)
    centre = shapely.get_coordinates(geometry.centroid)[0]
    grown = _around(centre, geometry).buffer(metres)
    poles = _around(centre, shapely.MultiPoint([(0, 90), (0, -90)]))
    if metres > _QUARTER_OF_EQUATOR or grown.intersects(poles):
        raise ShapeError("a buffer in longitude and latitude cannot reach a pole")
    if grown.is_empty:
        return grown
    result = shapely.transform(grown, lambda points: _back(centre, points))
    if max(-result.bounds[0], result.bounds[2]) > 180:
        turns = [
            shapely.transform(result, lambda p, by=by: np.add(p, (by, 0))) for by in (-360, 0, 360)
        ]
        result = shapely.union_all(shapely.intersection(turns, shapely.box(-180, -90, 180, 90)))
    return convert(result, WGS84, shape.frame)
