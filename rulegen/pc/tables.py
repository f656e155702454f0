"""A calculus's operations on whole sets, precomputed for each byte of a mask."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rulegen.calculus.model import Calculus

Masks = NDArray[Any]
# Composition [g, h, byte g of one set, byte h of the next], converse [g, byte], and each g.
# A tuple's length is known when a kernel is compiled, so that loops over it unroll.
Lookups = tuple[Masks, Masks, tuple[int, ...]]


@dataclass(frozen=True, eq=False)
class ByteTables:
    """A set's result is the union, over the bytes `g` of its mask, of the entries `[g, byte]`."""

    converse: NDArray[np.int64]  # [g, byte]
    with_base: NDArray[np.int64]  # [g, byte, b]: followed by base b, padded to whole bytes


@lru_cache(maxsize=16)
def byte_tables(calculus: Calculus) -> ByteTables:
    count = len(calculus.relations)
    table = np.pad(np.array(calculus.table, np.int64), (0, -count % 8))
    return ByteTables(by_byte(np.array(calculus.converses)), by_byte(table))


@lru_cache(maxsize=4)
def lookups(calculus: Calculus) -> Lookups:
    """Compact tables for kernels that compose single labels."""
    tables, dtype = byte_tables(calculus), mask_type(calculus)
    # Numba mixes unsigned with signed 64-bit numbers into floats.
    dtype = np.dtype(np.int64) if dtype.itemsize == 8 else dtype
    compose = by_byte(np.moveaxis(tables.with_base, 2, 0)).transpose(2, 0, 3, 1)
    groups = tuple(range(len(compose)))
    return compose.astype(dtype, order="C"), tables.converse.astype(dtype), groups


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
