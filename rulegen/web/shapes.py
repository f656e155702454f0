"""The things that have shapes, as GeoJSON for the map."""

import json
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rulegen.engine.workspace import Workspace
from rulegen.geometry.choice import ShapeChoice
from rulegen.geometry.literals import ShapeError
from rulegen.geometry.terms import INSTALL, has_libraries
from rulegen.logic.terms import Term
from rulegen.web.names import Names

MOST_SHAPES = 20_000
_MOST_POINTS = 400_000


@dataclass
class Shapes:
    ids: list[int] = field(default_factory=list)
    features: list[dict[str, Any]] = field(default_factory=list)  # the largest first
    is_planar: bool = False  # if not, coordinates are longitude and latitude
    notes: list[str] = field(default_factory=list)


def find_shapes(workspace: Workspace, names: Names) -> Shapes:
    chosen = ShapeChoice(workspace)
    literals = {
        thing: entry.literal
        for thing, entry in (chosen.entries | chosen.positions).items()
        if entry.literal and thing not in chosen.geometry_nodes
    }
    if not literals:
        return Shapes()
    if not has_libraries():
        return Shapes(notes=[f"the map needs shapely and pyproj: {INSTALL}"])
    import shapely

    shapes = Shapes()
    if len(literals) > MOST_SHAPES:
        shapes.notes.append(f"the map shows the first {MOST_SHAPES:,} of {len(literals):,} shapes")
    found = _read(dict(sorted(literals.items())[:MOST_SHAPES]), shapes, names)
    if not found:
        return shapes
    geometries = np.array(list(found.values()), object)
    points = shapely.get_coordinates(geometries)
    shapes.is_planar |= bool((np.abs(points) > (360, 90)).any())
    # Alaska and Fiji lie on both sides of the antimeridian.
    if not shapes.is_planar and np.ptp(points[:, 0] % 360) < min(np.ptp(points[:, 0]) - 1, 300):
        points[:, 0] = points[:, 0] % 360 - 360
        geometries = shapely.set_coordinates(geometries, points)
    if len(points) > _MOST_POINTS:
        west, south, east, north = shapely.bounds(geometries).T
        geometries = shapely.simplify(geometries, np.maximum(east - west, north - south) / 300)
        shapes.notes.append("the map's outlines are simplified")
    things = list(found)
    for at in np.argsort(-shapely.area(geometries), kind="stable").tolist():
        shapes.ids.append(things[at])
        name, geometry = names.of_leader(things[at]), json.loads(shapely.to_geojson(geometries[at]))
        shapes.features.append({"type": "Feature", "properties": name, "geometry": geometry})
    return shapes


def _read(literals: dict[int, Term], shapes: Shapes, names: Names) -> dict[int, Any]:
    """Those on the Earth or, if there are none, those in the first system that is unknown."""
    import shapely

    from rulegen.geometry.crs import WGS84
    from rulegen.geometry.shape import read_shape

    frames: dict[str, dict[int, Any]] = {}
    for thing, literal in literals.items():
        try:
            shape = read_shape(literal)
        except ShapeError:
            continue
        points = shapely.get_coordinates(shape.geometry)
        if shape.geometry.is_empty or not np.isfinite(points).all():
            continue
        try:
            frame, geometry = WGS84, shape.within_frame(WGS84)
        except ShapeError:
            frame, geometry = shape.frame, shape.geometry
        frames.setdefault(frame, {})[thing] = shapely.force_2d(geometry)
    shapes.is_planar = WGS84 not in frames
    found = frames.get(WGS84) or next(iter(frames.values()), {})
    if missing := [thing for thing in literals if thing not in found]:
        shapes.notes.append(
            f"{len(missing):,} shape(s) are empty, unreadable or in an unknown reference system, "
            f"and not on the map; the first is that of {names.of_leader(missing[0])['short']}"
        )
    return found
