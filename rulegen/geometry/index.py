"""The exact relations of many shapes, found through an R-tree and computed when asked for."""

from collections.abc import Sequence
from functools import cached_property
from itertools import repeat
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from rulegen.geometry.topology import APART, BOTH_EMPTY, REGIONS_APART, relations_of, transposed
from rulegen.storage.columns import Column, Mask, column, concatenate, distinct, pack, unpack

# The matrix of a region and a point, line or region that lies in its interior.
_AROUND = np.array(["0F2FF1FF2", "102FF1FF2", "212FF1FF2"], object)
_QUERIED_AT_ONCE = 4096


def _are_regions(geometries: Any) -> Mask:
    return (shapely.get_dimensions(geometries) == 2) & ~shapely.is_empty(geometries)


def relate(first: NDArray[Any], second: NDArray[Any]) -> tuple[Column, Column]:
    """The relations (see `topology`) of each pair of valid geometries, and of its converse."""
    empty, other_empty = shapely.is_empty(first), shapely.is_empty(second)
    apart = np.where(_are_regions(first) & _are_regions(second), REGIONS_APART, APART)
    forward = np.where(empty & other_empty, BOTH_EMPTY, apart)
    backward = forward.copy()
    # Prepared tests spare most pairs the full computation.
    turned = shapely.get_num_coordinates(first) < shapely.get_num_coordinates(second)
    large, small = np.where(turned, second, first), np.where(turned, first, second)
    solid = np.flatnonzero(~empty & ~other_empty)
    shapely.prepare(large[solid])
    meeting = solid[shapely.intersects(large[solid], small[solid])]
    large, small = large[meeting], small[meeting]
    inside = _are_regions(large)
    inside[inside] = shapely.contains_properly(large[inside], small[inside])
    matrices = _AROUND[shapely.get_dimensions(small)]
    matrices[~inside] = shapely.relate(large[~inside], small[~inside])
    forward[meeting] = column(map(relations_of, matrices))
    backward[meeting] = column(map(relations_of, map(transposed, matrices)))
    return np.where(turned, backward, forward), np.where(turned, forward, backward)


class ShapeIndex:
    """Valid geometries in one frame, known by their positions. At most one of them is empty."""

    def __init__(self, geometries: Sequence[Any], frame: str) -> None:
        self.geometries = np.fromiter(geometries, object, len(geometries))
        self.frame = frame
        self.is_region = _are_regions(self.geometries)
        self._empty = np.flatnonzero(shapely.is_empty(self.geometries))
        self._bounds = np.ascontiguousarray(shapely.bounds(self.geometries).T)
        self._known: dict[int, int] = {}

    def __len__(self) -> int:
        return len(self.geometries)

    @cached_property
    def tree(self) -> Any:
        return shapely.STRtree(self.geometries)

    def apart(self, left: Column, right: Column) -> Column:
        """The relations that the pairs have unless they meet."""
        return np.where(self.is_region[left] & self.is_region[right], REGIONS_APART, APART)

    def relations(self, left: Column, right: Column) -> Column:
        west, south, east, north = self._bounds
        near = np.flatnonzero((west[left] <= east[right]) | (left == right))
        one, other = left[near], right[near]
        overlap = (west[other] <= east[one]) & (south[one] <= north[other])
        near = near[(overlap & (south[other] <= north[one])) | (one == other)]
        found = self.apart(left, right)
        found[near] = self._computed(left[near], right[near])
        return found

    def relations_from(self, geometry: Any) -> Column:
        """From any valid geometry in this frame to each shape."""
        found = np.where(self.is_region & _are_regions(geometry), REGIONS_APART, APART)
        near = np.append(self.tree.query(geometry), self._empty)
        found[near] = relate(np.full(len(near), geometry, object), self.geometries[near])[0]
        return found

    def meetings(self, shapes: Column) -> tuple[Column, Column, Column]:
        """Each shape that is not apart from `shapes[k]`: k, that shape, and their relations."""
        batches = []
        for start in range(0, len(shapes), _QUERIED_AT_ONCE):
            some = shapes[start : start + _QUERIED_AT_ONCE]
            rows, others = self.tree.query(self.geometries[some])
            if len(self._empty):
                empty = np.flatnonzero(some == self._empty[0])
                rows, others = np.append(rows, empty), np.append(others, some[empty])
            order = pack(rows, others).argsort()
            rows, others = rows[order], others[order]
            found = self._computed(some[rows], others)
            meet = (found != APART) & (found != REGIONS_APART)
            batches.append((rows[meet] + start, others[meet], found[meet]))
        rows, others, found = (concatenate([each[at] for each in batches]) for at in range(3))
        return rows, others, found

    def _computed(self, left: Column, right: Column) -> Column:
        keys = pack(left, right).tolist()
        found = column(map(self._known.get, keys, repeat(0)))
        if found.all():
            return found
        left, right = left[found == 0], right[found == 0]
        low, high = unpack(distinct(pack(np.minimum(left, right), np.maximum(left, right))))
        forward, backward = relate(self.geometries[low], self.geometries[high])
        self._known.update(zip(pack(low, high).tolist(), forward.tolist(), strict=True))
        self._known.update(zip(pack(high, low).tolist(), backward.tolist(), strict=True))
        return column(map(self._known.__getitem__, keys))
