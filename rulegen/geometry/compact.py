"""A small network of statements from which the relations of many shapes follow.

Each region has a parent: the smallest region around it. A pair is left out if its relation is the
composition of one's relation to its parent and the parent's relation to the other. That step
always leads to a larger region, so what is left out rests on statements in the end.
"""

from collections.abc import Iterator

import numpy as np
import shapely

from rulegen.geometry.index import ShapeIndex
from rulegen.geometry.terms import geo
from rulegen.geometry.ties import tables
from rulegen.geometry.topology import BITS, DC, EQ, LABEL, NTPP, NTPPI, RCC8, TPP, TPPI
from rulegen.logic.terms import Term
from rulegen.qualitative.closure.rows import CELLS
from rulegen.storage.columns import Column, Mask, starts_of_runs

# Up to this many outermost regions, it is stated which of them are apart.
MAX_ROOTS = 300

Statements = Iterator[tuple[Column, Term, Column]]

# The first that holds is stated of a pair with a point or a line.
_OF_ANY_SHAPE = ("ehInside", "sfWithin", "sfCrosses", "sfTouches", "sfIntersects")


class CompactNetwork:
    """Of some things, each given by the position of its shape in an index. None is empty."""

    def __init__(self, index: ShapeIndex, shapes: Column) -> None:
        self._index = index
        used, firsts = np.unique(shapes, return_index=True)
        rows, right, found = index.meetings(used)
        wanted = np.isin(right, used)
        left, right, found = used[rows[wanted]], right[wanted], found[wanted]
        # Of equal shapes, the first stands for all.
        leaders = np.arange(len(index))
        equal = found & LABEL == EQ
        np.minimum.at(leaders, left[equal], right[equal])
        self._thing = np.full(len(index), -1)
        self._thing[used] = firsts
        self._leaders = self._thing[leaders[shapes]]
        self._is_region = index.is_region[shapes]
        kept = (leaders[left] == left) & (leaders[right] == right) & ~equal
        self._left, self._right, self._found = left[kept], right[kept], found[kept]
        self._regions = used[(leaders[used] == used) & index.is_region[used]]
        self._parent, self._to_parent = self._parents()
        self.roots = self._regions[self._parent[self._regions] < 0]

    def statements(self, complete: bool) -> Statements:
        """With `complete`, DC follows of all regions that are apart."""
        things = np.arange(len(self._leaders))
        for name, kind in (("rcc8eq", self._is_region), ("sfEquals", ~self._is_region)):
            copies = kind & (self._leaders != things)
            yield things[copies], geo(name)[0], self._leaders[copies]
        labels = self._found & LABEL
        is_part = (labels == TPP) | (labels == NTPP)
        is_whole = (labels == TPPI) | (labels == NTPPI)
        # No label gives sfCrosses, so its converse does not follow.
        crosses = self._found & BITS["sfCrosses"] != 0
        once = is_part | crosses | (~is_whole & (self._left < self._right))
        left, right, found = self._left[once], self._right[once], self._found[once]
        needed = ~self._follows(left, right, found & LABEL)
        left, right, found = self._thing[left[needed]], self._thing[right[needed]], found[needed]
        for name in (*RCC8, *_OF_ANY_SHAPE):
            chosen = found & BITS[name] != 0
            yield left[chosen], geo(name)[0], right[chosen]
            found = np.where(chosen, 0, found)
        if complete or len(self.roots) <= MAX_ROOTS:
            yield from self._apart(self._regions if complete else self.roots)

    def _parents(self) -> tuple[Column, Column]:
        labels = self._found & LABEL
        inside = np.flatnonzero((labels == TPP) | (labels == NTPP))
        areas = shapely.area(self._index.geometries)
        inside = inside[np.lexsort((areas[self._right[inside]], self._left[inside]))]
        inside = inside[starts_of_runs(self._left[inside])]
        parent, to_parent = np.full(len(self._index), -1), np.full(len(self._index), LABEL)
        parent[self._left[inside]] = self._right[inside]
        to_parent[self._left[inside]] = labels[inside]
        return parent, to_parent

    def _follows(self, left: Column, right: Column, labels: Column) -> Mask:
        compose, converse = tables()
        follows = np.zeros(len(left), np.bool_)
        for one, other, wanted in ((left, right, labels), (right, left, converse[labels])):
            rows = np.flatnonzero((self._parent[one] >= 0) & (self._parent[one] != other))
            onward = self._index.relations(self._parent[one[rows]], other[rows]) & LABEL
            follows[rows] |= compose[self._to_parent[one[rows]], onward] == wanted[rows]
        # Labels say less of points and lines than their relations do, unless they lie inside.
        regions = self._index.is_region[left] & self._index.is_region[right]
        return follows & (regions | (labels == NTPP))

    def _apart(self, regions: Column) -> Statements:
        step = max(1, CELLS // (len(regions) + 1))
        for start in range(0, len(regions), step):
            rows, columns = np.nonzero(regions[start : start + step, None] < regions)
            left, right = regions[rows + start], regions[columns]
            apart = self._index.relations(left, right) & LABEL == DC
            left, right = left[apart], right[apart]
            needed = ~self._follows(left, right, np.full(len(left), DC))
            yield self._thing[left[needed]], geo("rcc8dc")[0], self._thing[right[needed]]
