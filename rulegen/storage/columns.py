"""Operations on columns of term ids. A pair of ids packs into one key, which sorts by subject."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

Column = NDArray[np.int64]
Mask = NDArray[np.bool_]

NO_ROWS: Column = np.empty(0, np.int64)
# Joins and scans hand on this many rows at a time, which bounds their memory.
BATCH = 1 << 20

_LOW = 0xFFFFFFFF


def column(values: Iterable[int]) -> Column:
    return np.fromiter(values, np.int64)


def pack(subjects: Column, objects: Column | int) -> Column:
    return subjects << 32 | objects


def unpack(keys: Column) -> tuple[Column, Column]:
    return keys >> 32, keys & _LOW


def flip(keys: Column) -> Column:
    return keys << 32 | keys >> 32


def concatenate(columns: list[Column]) -> Column:
    return columns[0] if len(columns) == 1 else np.concatenate(columns or [NO_ROWS])


def starts_of_runs(ordered: NDArray[Any]) -> Mask:
    """Where a sorted column takes a new value."""
    starts = np.empty(len(ordered), np.bool_)
    starts[:1] = True
    np.not_equal(ordered[1:], ordered[:-1], out=starts[1:])
    return starts


def distinct(values: Column) -> Column:
    """Sorted, without repeats. Faster than np.unique, which hashes before it sorts."""
    ordered = np.sort(values)
    return ordered[starts_of_runs(ordered)]


def positions(ordered: Column, values: Column) -> Column:
    """Where each value is in a sorted column, or -1."""
    if not len(ordered):
        return np.full(len(values), -1)
    at = np.minimum(ordered.searchsorted(values), len(ordered) - 1)
    return np.where(ordered[at] == values, at, -1)


def among(ordered: Column, values: Column) -> Mask:
    if not len(ordered):
        return np.zeros(len(values), np.bool_)
    return ordered.take(ordered.searchsorted(values), mode="clip") == values


def spans(starts: Column, ends: Column) -> Iterator[tuple[Column, Column]]:
    """Each `(k, i)` with `starts[k] <= i < ends[k]`, as two columns, about BATCH at a time."""
    counts = ends - starts
    totals = counts.cumsum()
    first = done = 0
    while len(totals) and done < totals[-1]:
        last = max(first + 1, int(totals.searchsorted(done + BATCH, "right")))
        owners = np.arange(first, last).repeat(counts[first:last])
        offsets = (ends[first:last] - totals[first:last]).repeat(counts[first:last])
        yield owners, offsets + np.arange(done, totals[last - 1])
        first, done = last, int(totals[last - 1])


def groups(values: NDArray[Any]) -> Iterator[tuple[int, Column]]:
    """Each distinct value, and the positions that have it."""
    if not len(values):
        return
    narrow = values.min() >= 0 and values.max() < 1 << 16  # NumPy sorts these by radix
    order = (values.astype(np.uint16) if narrow else values).argsort(kind="stable")
    ordered = values[order]
    bounds = [*np.flatnonzero(starts_of_runs(ordered)).tolist(), len(values)]
    for start, end in pairwise(bounds):
        yield int(ordered[start]), order[start:end]


def spread(counts: Column, groups: Column) -> tuple[Column, Column]:
    """Pair each row with every item of its group. Items are numbered group by group."""
    starts = np.cumsum(counts) - counts
    per_row = counts[groups]
    if counts.max(initial=0) <= 1:
        rows = np.flatnonzero(per_row)
        return rows, starts[groups[rows]]
    rows = np.repeat(np.arange(len(groups)), per_row)
    within = np.arange(len(rows)) - (np.cumsum(per_row) - per_row)[rows]
    return rows, starts[groups[rows]] + within


def with_room(array: np.ndarray, size: int) -> np.ndarray:
    """The array itself if it has `size` items, or else a copy at least twice as long."""
    if size <= len(array):
        return array
    larger = np.zeros((max(size, 2 * len(array)), *array.shape[1:]), array.dtype)
    larger[: len(array)] = array
    return larger
