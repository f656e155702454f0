"""Networks that an index knows to have no conflict: a few rows of them need no elimination."""

from collections.abc import Callable, Sequence
from functools import cached_property
from hashlib import sha256
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rulegen.calculus.constraints import Constraints
from rulegen.calculus.model import Calculus
from rulegen.qualitative.closure.edges import Edges, converses, mask_type
from rulegen.qualitative.closure.rows import FEW_ROWS, Closure, Labelled, Part, Solver, cells
from rulegen.storage.columns import Column, distinct, groups

# A pass looks at every edge. After this many, sorting the edges for the kernels is worth it.
MAX_PASSES = 96


def fingerprint(given: Constraints) -> str:
    calculus = given.calculus
    table = calculus.identity, calculus.converses, calculus.table, given.size
    digest = sha256(repr(table).encode())
    for ends in (given.left, given.right):
        digest.update(ends.astype("<i4").data)
    digest.update(given.labels.astype(mask_type(calculus).newbyteorder("<")).data)
    return digest.hexdigest()


def recaller(checked: set[str], solver: Solver) -> Callable[[Constraints], Closure | None]:
    """`checked` has the fingerprints of networks in which elimination found no conflict."""
    return lambda given: _Recalled(given, solver) if fingerprint(given) in checked else None


class _Recalled(Closure):
    """It walks single rows in NumPy, and turns to the solver only when asked for more."""

    def __init__(self, given: Constraints, solver: Solver) -> None:
        self.method = "eliminate"
        self.conflict = None
        self._given = given
        self._solver = solver
        self._rows: dict[int, NDArray[Any]] = {}
        self._passes = 0

    @cached_property
    def edges(self) -> Edges:  # type: ignore[override]
        return Edges.of(self._given)

    @cached_property
    def parts(self) -> list[Part]:
        self._passes = MAX_PASSES
        return self._solver(self.edges).parts

    def few_rows(self, sources: Column, wanted: int | None) -> Labelled:
        rows = self._walked(sources)
        if rows is None:
            yield from super().few_rows(sources, wanted)
        elif rows:
            yield cells(np.stack(rows), wanted, self._given.calculus.universal)

    def labels(self, subjects: Column, objects: Column) -> Column:
        for flipped, (near, far) in enumerate([(subjects, objects), (objects, subjects)]):
            sources = distinct(near)
            if 0 < len(sources) < FEW_ROWS and (rows := self._walked(sources)):
                found = np.stack(rows)[sources.searchsorted(near), far].astype(np.int64)
                return converses(self._given.calculus, found) if flipped else found
        return super().labels(subjects, objects)

    def _walked(self, sources: Column) -> list[NDArray[Any]] | None:
        for source in sources.tolist():
            if source not in self._rows:
                row = self._walk(source)
                if row is None:
                    return None
                self._rows[source] = row
        return [self._rows[source] for source in sources.tolist()]

    @cached_property
    def _by_label(self) -> Sequence[tuple[int, Column, Column]]:
        """Each label with its edges' starts and ends, in both directions."""
        given, steps = self._given, []
        for mask, at in groups(given.labels):
            together = at[-1] - at[0] == len(at) - 1
            edges = slice(at[0], at[-1] + 1) if together else at
            left, right = given.left[edges], given.right[edges]
            steps += [(mask, left, right), (given.calculus.converse(mask), right, left)]
        return steps

    def _walk(self, source: int) -> NDArray[Any] | None:
        """The meet, over all paths from `source`, of the composition along the path."""
        if self._passes >= MAX_PASSES:
            return None
        calculus = self._given.calculus
        unknown = calculus.universal
        row = np.full(self._given.size, unknown, mask_type(calculus))
        row[source] = calculus.identity or unknown
        earlier = row.copy()
        for mask, starts, ends in self._by_label:
            row[ends[starts == source]] &= mask
        while len(narrowed := np.flatnonzero(row != earlier)):
            self._passes += 1
            if self._passes > MAX_PASSES:
                return None
            earlier = row.copy()
            for label in np.flatnonzero(np.bincount(earlier[narrowed])).tolist():
                self._step(calculus, row, label, narrowed[earlier[narrowed] == label])
        return row

    def _step(self, calculus: Calculus, row: NDArray[Any], label: int, nodes: Column) -> None:
        """Narrow the neighbours of some nodes that all have one label."""
        is_start = np.zeros(len(row), np.bool_)
        is_start[nodes] = True
        for mask, starts, ends in self._by_label:
            composed = calculus.compose(label, mask)
            if composed != calculus.universal:
                row[ends[is_start.take(starts)]] &= composed
