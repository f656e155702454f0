"""Byte arrays for kernels that work eight bytes at a time."""

import numpy as np


def words_of(data: np.ndarray | bytearray) -> np.ndarray:
    """A view of a byte array whose item i is the bytes i to i + 7, lowest first."""
    return np.ndarray((len(data) - 7,), "<u8", data, strides=(1,))


def with_room(array: np.ndarray, size: int) -> np.ndarray:
    """The array itself if it has `size` items, or else a copy at least twice as long."""
    if size <= len(array):
        return array
    larger = np.zeros(max(size, 2 * len(array)), array.dtype)
    larger[: len(array)] = array
    return larger


def among(members: bytes) -> np.ndarray:
    """A table that says of each byte whether it is one of these."""
    table = np.zeros(256, np.bool_)
    table[list(members)] = True
    return table
