"""A calculus's operations on whole sets, precomputed for each byte of a mask."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rulegen.calculus.model import Calculus
from rulegen.kernel import Cube, Label, Matrix

Masks = NDArray[Any]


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
def lookups(calculus: Calculus) -> tuple[Masks, Masks]:
    """The tables that `composed` and `reversed_label` take."""
    tables, dtype = byte_tables(calculus), mask_type(calculus)
    compose = by_byte(np.moveaxis(tables.with_base, 2, 0)).transpose(2, 0, 3, 1)
    return compose.astype(dtype, order="C").reshape(len(compose), -1, 256), tables.converse.astype(
        dtype
    )


def composed(table: Cube[Label], left: int, right: int) -> int:
    """table[g, 256 * h + a, b] composes the set whose byte g is a with that whose byte h is b."""
    # The width of a label is known when a kernel is compiled, so that these loops unroll.
    groups, result = table.itemsize if table.itemsize <= 2 else len(table), 0
    for g in range(groups):
        for h in range(groups):
            result |= int(table[g, 256 * h + (left >> 8 * g & 255), right >> 8 * h & 255])
    return result


def reversed_label(table: Matrix[Label], mask: int) -> int:
    result = 0
    for g in range(table.itemsize if table.itemsize <= 2 else len(table)):
        result |= int(table[g, mask >> 8 * g & 255])
    return result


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
