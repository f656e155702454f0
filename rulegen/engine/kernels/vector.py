"""The one vector operation: intersect a row with the composition of a label and another row."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rulegen.jit import lowered_by

# Rows are padded to a whole number of vectors of this many bytes.
VECTOR_BYTES = 64


def padded(width: int, dtype: np.dtype[Any]) -> int:
    lanes = VECTOR_BYTES // dtype.itemsize
    return -(-width // lanes) * lanes


@lowered_by("rulegen.engine.kernels.vector_llvm")
def narrow(rows: NDArray[Any], target: int, source: int, by_bit: NDArray[Any], which: int) -> None:
    """rows[target] &= the union of by_bit[which, b] over the bits b of rows[source].

    The caller ensures that both arrays are contiguous and of one unsigned type, that `rows` is
    padded, and that `by_bit` has a column for every bit of that type.
    """
    chosen = (rows[source][:, None] >> np.arange(by_bit.shape[1], dtype=rows.dtype)) & 1
    rows[target] &= np.bitwise_or.reduce(chosen * by_bit[which], axis=1)
