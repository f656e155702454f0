"""Path consistency on the whole matrix of labels."""

import numpy as np
from numpy.typing import NDArray

from rulegen import memory
from rulegen.calculus.constraints import Constraints
from rulegen.clock import progress
from rulegen.kernel import Cube, Flags, Label, Matrix, Vector, intrinsic, kernel, limit_vectors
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
        arguments = (self.labels, self._pending, self._queued, tables.with_base, tables.converse)
        row = 0
        while self.conflict is None and self._queued.any():
            row, empty = _revise_rows(*arguments, self.calculus.universal, row, _SLICE)
            if empty >= 0:
                self.conflict = min(row, int(empty)), max(row, int(empty))
            progress("path consistency", size - int(self._queued.sum()), size)
            if self.conflict is None and self._queued.any():
                check(deadline)


@kernel
def _revise_rows(
    labels: Matrix[Label],
    pending: Matrix[np.bool_],
    queued: Flags,
    with_base: Cube[np.int64],
    converse: Matrix[np.int64],
    universal: int,
    i: int,
    budget: int,
) -> tuple[int, int]:
    """Serve the queued rows in turn from row i, until none is left or the budget is spent.

    Gives the row to go on from and -1, or a pair whose label became empty. Rows suffice: what
    a changed (i, j) does to column j is the converse of what (j, i) does to row j.
    """
    size = len(labels)
    results = np.empty(with_base.shape[2], labels.dtype)
    allowed = np.zeros(size, labels.dtype)
    results_for = 0
    idle = 0
    while idle < size and budget > 0:
        idle += 1
        if queued[i]:
            idle = 0
            queued[i] = False
            for j in range(size):
                if not pending[i, j]:
                    continue
                pending[i, j] = False
                label = int(labels[i, j])
                if label == universal:
                    continue
                if label != results_for:
                    results_for = label
                    for base in range(len(results)):
                        results[base] = with_base[0, label & 255, base]
                    for group in range(1, len(with_base)):
                        for base in range(len(results)):
                            results[base] |= int(with_base[group, label >> 8 * group & 255, base])
                budget -= size
                if not compose_row(allowed, labels, i, j, results):
                    continue
                for k in range(size):
                    if labels[i, k] & ~allowed[k]:
                        labels[i, k] &= allowed[k]
                        narrowed, reverse = int(labels[i, k]), 0
                        for group in range(len(converse)):
                            reverse |= int(converse[group, narrowed >> 8 * group & 255])
                        labels[k, i] &= reverse
                        if labels[k, i] == 0:
                            return i, k
                        pending[i, k] = pending[k, i] = True
                        queued[i] = queued[k] = True
            budget -= size
        if not queued[i]:
            i = (i + 1) % size
    return i, -1


@intrinsic
def compose_row(
    allowed: Vector[Label], labels: Matrix[Label], i: int, j: int, results: Vector[Label]
) -> bool:
    """Compose one label with row j into `allowed`, and say if row i goes beyond that.

    `results[b]` is the label followed by base b.
    """
    has_base = labels[j, :, None] >> np.arange(len(results), dtype=labels.dtype) & 1
    allowed[:] = np.bitwise_or.reduce(has_base * results, axis=1)
    return bool((labels[i] & ~allowed).any())


@kernel
def use_vectors(bits: int) -> int:
    return limit_vectors(bits)
