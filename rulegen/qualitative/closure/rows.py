"""What every solver gives back: the labels of all pairs, in parts that share no node."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rulegen.calculus.model import Calculus
from rulegen.clock import progress
from rulegen.qualitative.closure.edges import Edges, converses
from rulegen.qualitative.kernels.cells import list_cells
from rulegen.storage.columns import Column, distinct, groups, pack, positions, spans

# Subjects, objects and their masks.
Labelled = Iterator[tuple[Column, Column, NDArray[Any]]]

# Dense labels are filtered this many at a time, so that they stay in the cache.
CELLS = 1 << 16
# Fewer rows than this come in one order, however they are computed.
FEW_ROWS = 8


def select(labels: NDArray[Any], wanted: int | None, universal: int) -> NDArray[np.bool_]:
    """Which labels lie within `wanted`, or with None, which are informative."""
    return labels != universal if wanted is None else labels & (universal ^ wanted) == 0


def cells(
    labels: NDArray[Any], wanted: int | None, universal: int
) -> tuple[Column, Column, NDArray[Any]]:
    """The rows, columns and labels of the selected cells of a matrix."""
    labels = np.ascontiguousarray(labels)
    return list_cells(labels, np.flatnonzero(select(labels, wanted, universal)))


class Part(ABC):
    """The closure of some whole components. Its own methods speak of positions in `nodes`."""

    def __init__(self, calculus: Calculus, nodes: Column) -> None:
        self.calculus = calculus
        self.nodes = nodes

    @abstractmethod
    def rows(self, sources: Column, wanted: int | None) -> Labelled:
        """The selected pairs from sorted, distinct sources, by position there and in `nodes`."""

    def scan(self, wanted: int | None) -> Labelled:
        return self.rows(np.arange(len(self.nodes)), wanted)

    def keep(self) -> None:  # noqa: B027
        """Compute all rows now and hold on to them, as far as memory allows."""

    def labels(self, subjects: Column, objects: Column) -> Column:
        sources = distinct(subjects)
        if len(distinct(objects)) < len(sources):
            return converses(self.calculus, self.labels(objects, subjects))
        asked = pack(sources.searchsorted(subjects), objects)
        keys = distinct(asked)
        found = np.full(len(keys), self.calculus.universal)
        for rows, others, masks in self.rows(sources, None):
            at = positions(keys, pack(rows, others))
            found[at[at >= 0]] = masks[at >= 0]
        return found[keys.searchsorted(asked)]


class Matrix(Part):
    """All labels, stored. Columns past the last node are padding."""

    def __init__(self, calculus: Calculus, nodes: Column, matrix: NDArray[Any]) -> None:
        super().__init__(calculus, nodes)
        self._matrix = matrix[:, : len(nodes)]

    def rows(self, sources: Column, wanted: int | None) -> Labelled:
        step = max(1, CELLS // len(self.nodes))
        for start in range(0, len(sources), step):
            block = self._matrix[sources[start : start + step]]
            rows, others, masks = cells(block, wanted, self.calculus.universal)
            yield rows + start, others, masks

    def labels(self, subjects: Column, objects: Column) -> Column:
        return self._matrix[subjects, objects].astype(np.int64)


@dataclass(eq=False)
class Closure:
    """The path-consistent labels of a network, or a pair whose label became empty."""

    edges: Edges
    method: str
    conflict: tuple[int, int] | None = None
    make_parts: Callable[[], list[Part]] = field(default=list)

    @cached_property
    def parts(self) -> list[Part]:
        return self.make_parts()

    @cached_property
    def _places(self) -> tuple[Column, Column]:
        """Each node's part and its position there. After a conflict there are no parts."""
        part_of, position = np.full(self.edges.size, -1), np.zeros(self.edges.size, np.int64)
        for number, part in enumerate(self.parts):
            part_of[part.nodes], position[part.nodes] = number, np.arange(len(part.nodes))
        return part_of, position

    def keep(self) -> None:
        for part in self.parts:
            part.keep()

    def scan(self, wanted: int | None = None) -> Labelled:
        """The pairs whose label lies within `wanted`, or with None all informative pairs."""
        self.keep()
        for number, part in enumerate(self.parts):
            nodes, is_whole = part.nodes, len(part.nodes) == self.edges.size
            for rows, others, masks in part.scan(wanted):
                yield (rows, others, masks) if is_whole else (nodes[rows], nodes[others], masks)
            progress("components", number + 1, len(self.parts))

    def match(self, sources: Column, wanted: int | None = None) -> Labelled:
        """Like `scan`, for some subjects only, which are given back as positions in `sources`."""
        part_of, position = self._places
        for number, asked in groups(part_of[sources]):
            if number < 0:
                continue
            part = self.parts[number]
            asked = asked[sources[asked].argsort(kind="stable")]
            inside, firsts = np.unique(sources[asked], return_index=True)
            lasts = np.append(firsts[1:], len(asked))
            for rows, others, masks in part.rows(position[inside], wanted):
                if len(inside) == len(asked):
                    yield asked[rows], part.nodes[others], masks
                    continue
                for pairs, at in spans(firsts[rows], lasts[rows]):
                    yield asked[at], part.nodes[others[pairs]], masks[pairs]

    def few_rows(self, sources: Column, wanted: int | None) -> Labelled:
        """Like `match`, in one batch that is sorted by source and then by object."""
        if batches := list(self.match(sources, wanted)):
            rows, others, masks = map(np.concatenate, zip(*batches, strict=True))
            order = pack(rows, others).argsort()
            yield rows[order], others[order], masks[order]

    def labels(self, subjects: Column, objects: Column) -> Column:
        part_of, position = self._places
        found = np.full(len(subjects), self.edges.calculus.universal)
        together = np.where(part_of[subjects] == part_of[objects], part_of[subjects], -1)
        for number, asked in groups(together):
            if number >= 0:
                found[asked] = self.parts[number].labels(
                    position[subjects[asked]], position[objects[asked]]
                )
        return found


Solver = Callable[[Edges], Closure]
