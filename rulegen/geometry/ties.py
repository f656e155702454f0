"""What the statements say between things without a shape and the shapes next to them.

A path from a thing without a shape reaches a first shape, and from there nothing can say more
than the geometry does. So it is enough to close the statements that lead up to shapes, and to
compose those labels, the ties, with exact relations. No pair of shapes enters any network.
"""

from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rulegen.calculus.closure import compose_all
from rulegen.calculus.constraints import Constraints
from rulegen.calculus.load import load_calculus
from rulegen.geometry.atlas import Atlas
from rulegen.geometry.topology import LABEL
from rulegen.qualitative.closure.edges import Edges, converses
from rulegen.qualitative.closure.rows import Closure, Labelled, Solver
from rulegen.storage.columns import NO_ROWS, Column, column, concatenate, pack, positions, unpack
from rulegen.storage.columns import starts_of_runs as starts
from rulegen.storage.union_find import component_roots


@cache
def tables() -> tuple[NDArray[Any], NDArray[Any]]:
    """RCC-8's composition and converse, for all labels."""
    calculus, masks = load_calculus("rcc8"), np.arange(LABEL + 1)
    composed = compose_all(calculus, masks, masks)
    return composed.astype(np.uint8), converses(calculus, masks).astype(np.uint8)


class Ties:
    """Things with the same ties form a group, and are alike to every shape.

    The ties of group g are rows `starts[g]` to `starts[g + 1]` of `anchors`, `shapes` and `masks`.
    """

    def __init__(self) -> None:
        self.things = self.groups = NO_ROWS  # sorted things without a shape, and the group of each
        self.starts = column([0])
        self.anchors = self.shapes = self.masks = NO_ROWS
        self._loose = NO_ROWS  # the first nodes of `_closure`: all things without a shape
        self._closure: Closure | None = None

    def __len__(self) -> int:
        return len(self.starts) - 1

    @classmethod
    def of(cls, atlas: Atlas, things: Column, edges: Edges, solver: Solver) -> "Ties":
        ties, shaped = cls(), atlas.shapes_of(things) >= 0
        turned = shaped[edges.left]
        left = np.where(turned, edges.right, edges.left)
        right = np.where(turned, edges.left, edges.right)
        labels = np.where(turned, tables()[1][edges.labels], edges.labels).astype(np.int64)
        inner, border = ~shaped[right], ~shaped[left] & shaped[right]
        if not border.any():
            return ties
        ties._loose = things[~shaped]
        size, number = len(ties._loose), (~shaped).cumsum() - 1
        left, ends = number[left], number[right]
        roots = component_roots(size, left[inner], ends[inner])
        # Each component gets its own copy of a shaped thing, which keeps the components apart.
        copies, at = np.unique(pack(roots[left[border]], right[border]), return_inverse=True)
        ends[border] = size + at
        kept = inner | border
        given = Constraints(
            edges.calculus, size + len(copies), left[kept], ends[kept], labels[kept]
        )
        ties._closure = solver(Edges.of(given))
        anchors = things[unpack(copies)[1]]
        keys, masks = [], []
        sources = np.flatnonzero(np.isin(roots, unpack(copies)[0]))
        for rows, others, found in ties._closure.match(sources):
            is_copy = others >= size
            keys.append(pack(ties._loose[sources[rows[is_copy]]], anchors[others[is_copy] - size]))
            masks.append(found[is_copy].astype(np.int64))
        ties._group(concatenate(keys), concatenate(masks), atlas)
        return ties

    def _group(self, keys: Column, masks: Column, atlas: Atlas) -> None:
        order = keys.argsort()
        owners, anchors = unpack(keys[order])
        rows = pack(anchors, masks[order])
        firsts = np.flatnonzero(starts(owners))
        numbers: dict[bytes, int] = {}
        self.things = owners[firsts]
        self.groups = column(
            numbers.setdefault(rows[start:end].tobytes(), len(numbers))
            for start, end in pairwise([*firsts.tolist(), len(rows)])
        )
        self.starts = column([0, *(len(each) // rows.itemsize for each in numbers)]).cumsum()
        self.anchors, self.masks = unpack(np.frombuffer(b"".join(numbers), np.int64))
        self.shapes = atlas.shapes_of(self.anchors)

    def rows_of(self, group: int) -> slice:
        return slice(self.starts[group], self.starts[group + 1])

    def links(self, ids: Column) -> Labelled:
        """The labels from tied things to other tied things, by paths that avoid shapes."""
        asked = np.flatnonzero(positions(self.things, ids) >= 0)
        if self._closure is None or not len(asked):
            return
        for rows, others, masks in self._closure.match(self._loose.searchsorted(ids[asked])):
            loose = np.flatnonzero(others < len(self._loose))
            tied = loose[positions(self.things, self._loose[others[loose]]) >= 0]
            yield asked[rows[tied]], self._loose[others[tied]], masks[tied]
