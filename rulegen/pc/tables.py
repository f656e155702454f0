"""A calculus's operations on whole sets, precomputed for each byte of a mask."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rulegen.calculus.model import Calculus

Masks = NDArray[Any]


@dataclass(frozen=True, eq=False)
class ByteTables:
    """A set's result is the union, over the bytes `g` of its mask, of the entries `[g, byte]`."""

    converse: NDArray[np.int64]  # [g, byte]
    with_base: NDArray[np.int64]  # [g, byte, b]: followed by base b, padded to whole bytes
    compose: NDArray[np.int64]  # [g, h, byte, byte]: followed by byte h of another set


@lru_cache(maxsize=16)
def byte_tables(calculus: Calculus) -> ByteTables:
    count = len(calculus.relations)
    table = np.pad(np.array(calculus.table, np.int64), (0, -count % 8))
    with_base = by_byte(table)
    compose = by_byte(np.moveaxis(with_base, 2, 0)).transpose(2, 0, 3, 1)
    return ByteTables(by_byte(np.array(calculus.converses)), with_base, compose.copy())


def by_byte(of_bases: Masks) -> NDArray[np.int64]:
    """Turn results for base relations, along the first axis, into results `[g, byte]`."""
    result = np.zeros((-(-len(of_bases) // 8), 256, *of_bases.shape[1:]), np.int64)
    for base, value in enumerate(of_bases):
        group, bit = base // 8, 1 << base % 8
        result[group, bit : 2 * bit] = result[group, :bit] | value
    return result


def image(table: NDArray[np.int64], masks: Masks) -> NDArray[np.int64]:
    """Look each of `masks` up in a table made by `by_byte`."""
    result = table[0][masks & 255]
    for group in range(1, len(table)):
        result |= table[group][(masks >> 8 * group) & 255]
    return result


def mask_type(calculus: Calculus) -> np.dtype[Any]:
    """The smallest unsigned type that holds every set."""
    return np.min_scalar_type(calculus.universal)
