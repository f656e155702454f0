"""Path consistency on the whole matrix of labels."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rulegen import memory
from rulegen.calculus.constraints import Constraints
from rulegen.clock import progress
from rulegen.jit import helper, kernel
from rulegen.pc.slices import check
from rulegen.pc.tables import Masks, byte_tables, image, mask_type

# Labels revised between two returns to Python: a fraction of a second.
_SLICE = 400_000_000


def close(constraints: Constraints, deadline: float | None = None) -> "Network":
    """The path-consistent label of every pair, or the first pair that is left with none."""
    network = Network(constraints)
    network.propagate(deadline)
    return network


class Network:
    """A matrix of labels that can be narrowed and made path-consistent again, in turns.

    After a conflict, that pair's label is empty and the others are as far as work had got.
    """

    def __init__(self, constraints: Constraints) -> None:
        calculus, size = constraints.calculus, constraints.size
        dtype = mask_type(calculus)
        memory.require(
            size * size * (dtype.itemsize + 1),
            f"path consistency on {size:,} {calculus.name} nodes",
            hint="split the data, or use the native engine, which needs no matrix",
        )
        self.calculus = calculus
        self.conflict: tuple[int, int] | None = None
        self.labels = np.full((size, size), calculus.universal, dtype)
        np.fill_diagonal(self.labels, calculus.identity)
        # pending[i, j]: row i has not been revised through j since that pair's label changed.
        self._pending = np.zeros((size, size), np.bool_)
        self._queued = np.zeros(size, np.bool_)  # the rows with something pending
        self.narrow(constraints.left, constraints.right, constraints.labels)

    def narrow(self, left: NDArray[np.int64], right: NDArray[np.int64], masks: Masks) -> bool:
        """Intersect these pairs' labels with `masks`, and say whether any changed."""
        masks = masks.astype(self.labels.dtype)
        news = np.flatnonzero(self.labels[left, right] & ~masks)
        left, right, masks = left[news], right[news], masks[news]
        converses = image(byte_tables(self.calculus).converse, masks).astype(masks.dtype)
        for rows, columns, allowed in ((left, right, masks), (right, left, converses)):
            np.bitwise_and.at(self.labels, (rows, columns), allowed)
            self._pending[rows, columns] = True
            self._queued[rows] = True
        empty = np.flatnonzero(self.labels[left, right] == 0)
        if len(empty) and self.conflict is None:
            self.conflict = int(left[empty[0]]), int(right[empty[0]])
        return len(news) > 0

    def propagate(self, deadline: float | None = None) -> None:
        """Raises TimeoutError after `deadline`."""
        tables, size = byte_tables(self.calculus), len(self.labels)
        # Numba mixes unsigned with signed 64-bit numbers into floats.
        labels = self.labels.view(np.int64) if self.labels.itemsize == 8 else self.labels
        probes = (1 << np.arange(tables.with_base.shape[2])).astype(labels.dtype)
        arguments = (labels, self._pending, self._queued, tables.with_base, tables.converse, probes)
        work = 3 * len(tables.converse) * size**3
        row = 0
        while self.conflict is None and self._queued.any():
            row, empty = _revise_rows(*arguments, self.calculus.universal, row, _SLICE, work=work)
            if empty >= 0:
                self.conflict = min(row, int(empty)), max(row, int(empty))
            progress("path consistency", size - int(self._queued.sum()), size)
            if self.conflict is None and self._queued.any():
                check(deadline)


@kernel
def _revise_rows(
    labels: Masks,
    pending: NDArray[np.bool_],
    queued: NDArray[np.bool_],
    with_base: NDArray[np.int64],
    converse: NDArray[np.int64],
    probes: Masks,
    universal: int,
    i: int,
    budget: int,
) -> tuple[int, int]:
    """Serve the queued rows in turn from row i, until none is left or the budget is spent.

    Gives the row to go on from and -1, or a pair whose label became empty. Rows suffice: what
    a changed (i, j) does to column j is the converse of what (j, i) does to row j.
    """
    size = len(labels)
    results = np.zeros_like(probes)
    allowed = np.zeros_like(labels[0])
    results_for = 0
    idle = 0
    while idle < size and budget > 0:
        idle += 1
        if queued[i]:
            idle = 0
            queued[i] = False
            row = labels[i]
            for j in range(size):
                if not pending[i, j]:
                    continue
                pending[i, j] = False
                label = int(row[j])
                if label == universal:
                    continue
                if label != results_for:
                    results_for = label
                    results[:] = 0
                    for group in range(len(with_base)):
                        entry = with_base[group, (label >> 8 * group) & 255]
                        for base in range(len(results)):
                            results[base] |= entry[base]
                budget -= size
                if not _narrows(row, labels[j], probes, results, allowed):
                    continue
                for k in range(size):
                    if row[k] & ~allowed[k]:
                        row[k] &= allowed[k]
                        narrowed, reverse = int(row[k]), 0
                        for group in range(len(converse)):
                            reverse |= converse[group, (narrowed >> 8 * group) & 255]
                        labels[k, i] &= reverse
                        if labels[k, i] == 0:
                            return i, k
                        pending[i, k] = pending[k, i] = True
                        queued[i] = queued[k] = True
            budget -= size
        if not queued[i]:
            i = (i + 1) % size
    return i, -1


@helper
def _narrows(row: Masks, through: Masks, probes: Masks, results: Masks, allowed: Masks) -> Any:
    """Compose one label with the row `through` into `allowed`; say if `row` goes beyond that.

    `results[b]` is the label followed by base b. Unrolled selects on locals make vector loops.
    """
    none = probes[0] ^ probes[0]
    allowed[:] = none
    for at in range(0, len(probes), 8):
        p0, p1, p2, p3 = probes[at], probes[at + 1], probes[at + 2], probes[at + 3]
        p4, p5, p6, p7 = probes[at + 4], probes[at + 5], probes[at + 6], probes[at + 7]
        r0, r1, r2, r3 = results[at], results[at + 1], results[at + 2], results[at + 3]
        r4, r5, r6, r7 = results[at + 4], results[at + 5], results[at + 6], results[at + 7]
        for k in range(len(row)):
            mask = through[k]
            allowed[k] |= (
                (r0 if mask & p0 else none)
                | (r1 if mask & p1 else none)
                | (r2 if mask & p2 else none)
                | (r3 if mask & p3 else none)
                | (r4 if mask & p4 else none)
                | (r5 if mask & p5 else none)
                | (r6 if mask & p6 else none)
                | (r7 if mask & p7 else none)
            )
    beyond = False
    for k in range(len(row)):
        beyond |= (row[k] & ~allowed[k]) != 0
    return beyond
