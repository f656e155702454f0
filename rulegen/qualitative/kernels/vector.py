"""The one vector operation: intersect a row with the composition of a label and another row."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rulegen.kernel import Label, Matrix, intrinsic, kernel, limit_vectors

# Rows are padded to a whole number of vectors of this many bytes.
VECTOR_BYTES = 64
_HUGE_PAGE = 2 << 20


def padded(width: int, dtype: np.dtype[Any]) -> int:
    lanes = VECTOR_BYTES // dtype.itemsize
    return -(-width // lanes) * lanes


def aligned(shape: tuple[int, ...], dtype: np.dtype[Any]) -> NDArray[Any]:
    """An empty array that starts on a vector, so that no load straddles two cache lines.

    A large one lies in whole huge pages, which spares a fault for each small page at its ends.
    """
    size = math.prod(shape) * dtype.itemsize
    unit = _HUGE_PAGE if size >= _HUGE_PAGE else VECTOR_BYTES
    raw = np.empty(size + 2 * unit, np.uint8)
    start = -raw.__array_interface__["data"][0] % unit
    return raw[start : start + size].view(dtype).reshape(shape)


@kernel
def use_vectors(bits: int) -> int:
    return limit_vectors(bits)


@intrinsic
def narrow(
    rows: Matrix[Label], target: int, source: int, by_bit: Matrix[Label], which: int
) -> None:
    """rows[target] &= the union of by_bit[which, b] over the bits b of rows[source].

    The caller ensures that `rows` is padded, and that `by_bit` has a column for every bit.
    """
    chosen = (rows[source][:, None] >> np.arange(by_bit.shape[1], dtype=rows.dtype)) & 1
    rows[target] &= np.bitwise_or.reduce(chosen * by_bit[which], axis=1)
