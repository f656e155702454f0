"""Coordinate reference systems. pyproj is imported only for those other than WGS 84."""

import re
from functools import lru_cache
from typing import Any

import numpy as np
import shapely

from rulegen.geometry.literals import ShapeError
from rulegen.geometry.terms import CRS84

# A frame is a system with its axes in the order x, y: an authority's code, or an unknown IRI.
WGS84 = "EPSG:4326"

_EPSG = re.compile(r"EPSG(?:/[\d.]+/|:[\d.]*:|:|\.xml#)(\d+)/?$", re.IGNORECASE)
_CRS84 = re.compile(r"[/:]CRS:?84h?/?$", re.IGNORECASE)


@lru_cache(maxsize=1024)
def frame_of(name: str) -> tuple[str, bool]:
    """A system's frame, and whether the system lists north before east."""
    if _CRS84.search(name or CRS84):
        return WGS84, False
    found = _EPSG.search(name)
    if not found:
        return name, False
    frame = f"EPSG:{found[1]}"
    # GML 2's two spellings have always meant x, y.
    if ".xml#" in name or name.upper().startswith("EPSG:"):
        return frame, False
    if frame == WGS84:
        return frame, True
    try:
        first, second = (axis.direction for axis in system(frame).axis_info[:2])
    except ValueError:
        return name, False
    return frame, first in ("north", "south") and second in ("east", "west")


@lru_cache(maxsize=64)
def system(frame: str) -> Any:
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        if re.fullmatch(r"EPSG:\d+", frame) and len((found := CRS(frame)).axis_info) > 1:
            return found
    except CRSError:
        pass
    raise ShapeError(f"the reference system {frame} is unknown")


def swap_axes(geometry: Any) -> Any:
    def swapped(points: Any) -> Any:
        return points[:, [1, 0, 2][: points.shape[1]]]

    return shapely.transform(geometry, swapped, include_z=bool(shapely.has_z(geometry)))


def convert(geometry: Any, source: str, target: str) -> Any:
    """The same geometry in another frame."""
    if source == target:
        return geometry
    project = _transformer(source, target).transform
    moved = shapely.transform(geometry, lambda points: np.column_stack(project(*points.T)))
    if not np.isfinite(shapely.get_coordinates(moved)).all():
        raise ShapeError(f"it has coordinates that cannot be converted from {source} to {target}")
    return moved


@lru_cache(maxsize=64)
def _transformer(source: str, target: str) -> Any:
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        return Transformer.from_crs(system(source), system(target), always_xy=True)
    except ProjError:
        raise ShapeError(f"there is no conversion from {source} to {target}") from None
