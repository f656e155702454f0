"""The relations of all things that have a shape or a tie to one."""

from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rulegen.geometry.atlas import Atlas
from rulegen.geometry.index import relate
from rulegen.geometry.ties import Ties, tables
from rulegen.geometry.topology import APART, DC, LABEL, REGIONS_APART
from rulegen.qualitative.closure.rows import CELLS
from rulegen.storage.columns import Column, Mask, column, distinct, groups, positions, spans

# Which relations are wanted. Those of two shapes have bits above the label, and no others do.
Test = Callable[[NDArray[Any]], Mask]
Related = Iterator[tuple[Column, Column, NDArray[Any]]]

# A group with more ties than this is asked for its whole row, and not pair by pair.
_FEW_TIES = 8


class Situation:
    """Work is done for places: first the shapes of the index, then the groups of the ties."""

    def __init__(self, atlas: Atlas, ties: Ties) -> None:
        self.atlas, self.index, self.ties = atlas, atlas.index, ties
        things = np.concatenate([atlas.things, ties.things])
        places = np.concatenate([atlas.shapes, ties.groups + len(self.index)])
        order = things.argsort()
        self.things, self._places = things[order], places[order]
        order = places.argsort(kind="stable")
        self._members = things[order]
        self._firsts = places[order].searchsorted(np.arange(len(self.index) + len(ties) + 1))
        self._anchors = distinct(ties.shapes)
        self._anchor_of_tie = self._anchors.searchsorted(ties.shapes)
        self._towards_shapes = lru_cache(16 * CELLS // (len(self.index) + 1) + 1)(self._shape_row)

    def places_of(self, ids: Column) -> Column:
        at = positions(self.things, ids)
        at[at >= 0] = self._places[at[at >= 0]]
        return at

    def relations(self, subjects: Column, objects: Column) -> Column:
        """Of pairs of things. The universal label where nothing follows."""
        left, right = self.places_of(subjects), self.places_of(objects)
        inside = (left >= 0) & (right >= 0)
        found = np.full(len(left), LABEL)
        found[inside] = self.between(left[inside], right[inside])
        return found

    def between(self, left: Column, right: Column) -> Column:
        """The relations of pairs of places."""
        shapes = len(self.index)
        if not len(self.ties):
            return self.index.relations(left, right)
        found = np.empty(len(left), np.int64)
        from_group = left >= shapes
        to_group = ~from_group & (right >= shapes)
        exact = ~from_group & ~to_group
        found[exact] = self.index.relations(left[exact], right[exact])
        found[from_group] = self._from_groups(left[from_group] - shapes, right[from_group])
        found[to_group] = tables()[1][self._from_groups(right[to_group] - shapes, left[to_group])]
        return found

    def match(self, ids: Column, test: Test) -> Related:
        """The things to which `ids[k]` has relations that pass: k, those things, the relations."""
        places = self.places_of(ids)
        asked = np.flatnonzero(places >= 0)
        asked = asked[places[asked].argsort(kind="stable")]
        sources, firsts = np.unique(places[asked], return_index=True)
        lasts = np.append(firsts[1:], len(asked))
        for rows, others, found in self._rows(sources, test):
            for pairs, at in spans(firsts[rows], lasts[rows]):
                ends = others[pairs]
                for some, members in spans(self._firsts[ends], self._firsts[ends + 1]):
                    yield asked[at[some]], self._members[members], found[pairs[some]]

    def labels_from(self, geometry: Any) -> NDArray[Any]:
        """The label from any valid geometry in the index's frame to each group."""
        if not len(self.ties):
            return np.empty(0, np.uint8)
        anchors = self.index.geometries[self._anchors]
        exact = relate(np.full(len(anchors), geometry, object), anchors)[0]
        return self._towards_groups((exact & LABEL)[None])[0]

    def contradiction(self) -> tuple[int, int] | None:
        """A thing without a shape and one of its anchors, if the geometry leaves them no label."""
        ties = self.ties
        counts = np.diff(ties.starts)
        owners = np.arange(len(ties)).repeat(counts)
        rows = np.flatnonzero(counts[owners] > 1)
        for row in rows[self._from_groups(owners[rows], ties.shapes[rows]) == 0][:1]:
            return int(ties.things[(ties.groups == owners[row]).argmax()]), int(ties.anchors[row])
        return None

    def _rows(self, sources: Column, test: Test) -> Related:
        shapes, first_group = len(self.index), int(sources.searchsorted(len(self.index)))
        is_dense = bool(test(column([APART, REGIONS_APART])).any())
        step = max(1, CELLS // max(shapes if is_dense else 64, len(self.ties.shapes), 1))
        for start in range(0, first_group, step):
            block = sources[start : min(start + step, first_group)]
            rows, others, found = self.index.meetings(block)
            if is_dense:
                matrix = self.index.apart(block[:, None], np.arange(shapes))
                matrix[rows, others] = found
                yield _passing(matrix, test, start, 0)
            else:
                passes = test(found)
                yield rows[passes] + start, others[passes], found[passes]
            if len(self.ties):
                at = positions(self._anchors, others)
                labels = np.full((len(block), len(self._anchors)), DC, np.uint8)
                labels[rows[at >= 0], at[at >= 0]] = found[at >= 0] & LABEL
                yield _passing(self._towards_groups(labels), test, start, shapes)
        step = max(1, CELLS // (shapes + len(self.ties) + 1))
        for start in range(first_group, len(sources), step):
            block = sources[start : start + step] - shapes
            yield _passing(np.array(list(map(self._row, block.tolist()))), test, start, 0)

    def _from_groups(self, left: Column, places: Column) -> Column:
        ties, found = self.ties, np.full(len(left), LABEL)
        starts, ends = ties.starts[left], ties.starts[left + 1]
        many = np.flatnonzero(ends - starts > _FEW_TIES)
        for group, rows in groups(left[many]):
            wanted = places[many[rows]]
            row = self._towards_shapes if wanted.max() < len(self.index) else self._row
            found[many[rows]] = row(group)[wanted]
        ends[many] = starts[many]
        for rows, at in spans(starts, ends):
            onward = self.between(ties.shapes[at], places[rows]) & LABEL
            np.bitwise_and.at(found, rows, tables()[0][ties.masks[at], onward].astype(np.int64))
        return found

    def _row(self, group: int) -> NDArray[Any]:
        row = self._towards_shapes(group)
        return np.concatenate([row, self._towards_groups(row[None, self._anchors])[0]])

    @cached_property
    def _around_anchors(self) -> tuple[Column, Column, Column]:
        """The shapes that each anchor meets: where its rows start, those shapes, the labels."""
        rows, others, found = self.index.meetings(self._anchors)
        return rows.searchsorted(np.arange(len(self._anchors) + 1)), others, found & LABEL

    def _shape_row(self, group: int) -> NDArray[Any]:
        """A group's label to every shape. Anchors are DC from all but the few that they meet."""
        compose, mine = tables()[0], self.ties.rows_of(group)
        starts, neighbours, labels = self._around_anchors
        row = np.full(len(self.index), LABEL, np.uint8)
        for mask, rows in groups(self.ties.masks[mine]):
            anchors, met = self._anchor_of_tie[mine][rows], np.zeros(len(row), np.int64)
            for _, at in spans(starts[anchors], starts[anchors + 1]):
                np.bitwise_and.at(row, neighbours[at], compose[mask, labels[at]])
                met += np.bincount(neighbours[at], minlength=len(row))
            row[met < len(anchors)] &= compose[mask, DC]
        return row

    def _towards_groups(self, to_anchors: NDArray[Any]) -> NDArray[Any]:
        compose, converse = tables()
        paths = compose[to_anchors[:, self._anchor_of_tie], converse[self.ties.masks]]
        return np.bitwise_and.reduceat(paths, self.ties.starts[:-1], axis=1)


def _passing(
    matrix: NDArray[Any], test: Test, first_row: int, first_column: int
) -> tuple[Column, Column, NDArray[Any]]:
    chosen = np.flatnonzero(test(matrix))
    rows, columns = np.divmod(chosen, matrix.shape[1])
    return rows + first_row, columns + first_column, matrix.ravel()[chosen].astype(np.int64)
