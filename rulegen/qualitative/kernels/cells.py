"""Listing some cells of a matrix of labels."""

import numpy as np

from rulegen.kernel import Integers, Label, Matrix, Vector, kernel


@kernel
def list_cells(labels: Matrix[Label], chosen: Integers) -> tuple[Integers, Integers, Vector[Label]]:
    """Rows, columns and labels, for sorted positions in reading order. They become the columns."""
    rows = np.empty(len(chosen), np.int64)
    masks = np.empty(len(chosen), labels.dtype)
    row = row_start = 0
    for at in range(len(chosen)):
        while chosen[at] >= row_start + labels.shape[1]:
            row, row_start = row + 1, row_start + labels.shape[1]
        column = chosen[at] - row_start
        rows[at], chosen[at], masks[at] = row, column, labels[row, column]
    return rows, chosen, masks
