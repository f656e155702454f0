"""A stored relation: sorted runs of packed pairs, and a log of what came when."""

from collections.abc import Iterator
from copy import copy
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rulegen.storage.columns import (
    BATCH,
    Column,
    Mask,
    among,
    concatenate,
    distinct,
    flip,
    pack,
    spans,
    unpack,
)
from rulegen.storage.relation import Batches, ByValue, Relation

_MAX_WAITING = 8 * BATCH
_FANOUT_SAMPLE = 64


class _Index(NamedTuple):
    keys: Column  # sorted, the searched end first, literals by value
    spelt: Column  # the same rows with literals as they were spelt


class Run:
    """Sorted, distinct keys that never change, and the indexes built on them so far."""

    __slots__ = ("_indexes", "keys")

    def __init__(self, keys: Column) -> None:
        self.keys = keys
        self._indexes: list[_Index | None] = [None, None]

    def index(self, by_object: bool, by_value: ByValue) -> _Index:
        index = self._indexes[by_object]
        if index is None:
            spelt = flip(self.keys) if by_object else self.keys
            first, second = unpack(spelt)
            valued = by_value(first)
            keys = spelt if valued is first else pack(valued, by_value(second))
            if keys is spelt or np.array_equal(keys, spelt):
                keys = spelt = np.sort(spelt) if by_object else spelt
            else:
                order = keys.argsort(kind="stable")
                keys, spelt = keys[order], spelt[order]
            index = self._indexes[by_object] = _Index(keys, spelt)
        return index

    def without(self, keys: Column) -> "Run":
        """A copy that lacks some sorted keys. It inherits the index by object, which is dear."""
        rest = Run(_without(self.keys, keys))
        if (index := self._indexes[True]) and index.keys is index.spelt:
            flipped = _without(index.keys, np.sort(flip(keys)))
            rest._indexes[True] = _Index(flipped, flipped)
        return rest


def _without(ordered: Column, keys: Column) -> Column:
    at = ordered.searchsorted(keys[among(ordered, keys)])
    if len(at) > 64:
        return np.delete(ordered, at)
    # Copying whole stretches is several times faster than np.delete's mask.
    cuts = pairwise([-1, *at.tolist(), len(ordered)])
    return np.concatenate([ordered[before + 1 : after] for before, after in cuts])


class Table(Relation):
    """Rows wait in `to_add`, unsorted and perhaps known, until `settle` takes them in.

    Each run of `stable` is over twice as long as the next, and no key is in two. `recent` is a log
    of the batches that were new, so that each rule can read on from where it last stopped.
    """

    def __init__(self, by_value: ByValue) -> None:
        self._by_value = by_value
        self.stable: list[Run] = []
        self.recent: list[Column] = []
        self.to_add: list[Column] = []
        self._waiting = 0
        self._forgotten = 0  # batches that have left `recent`
        self._size = 0

    def copy(self) -> "Table":
        """Runs never change, so this is cheap."""
        self.settle()
        other = copy(self)
        other.stable, other.recent, other.to_add = list(self.stable), list(self.recent), []
        return other

    def add(self, keys: Column) -> None:
        self.to_add.append(keys)
        self._waiting += len(keys)
        if self._waiting > _MAX_WAITING:
            self.settle()

    def add_run(self, run: Run) -> None:
        """Add keys that are already sorted. An empty table shares them."""
        if self.stable or self.to_add:
            self.add(run.keys)
        else:
            self._append(run)

    def settle(self) -> int:
        """Take in the waiting rows. Gives the position at the end of the log."""
        if self.to_add:
            waiting, self.to_add, self._waiting = concatenate(self.to_add), [], 0
            new = self.unknown(distinct(waiting))
            if len(new):
                self._append(Run(new))
        return self._forgotten + len(self.recent)

    def _append(self, run: Run) -> None:
        self.recent.append(run.keys)
        self._size += len(run.keys)
        merged = [run.keys]
        while self.stable and len(self.stable[-1].keys) <= 2 * sum(map(len, merged)):
            merged.append(self.stable.pop().keys)
        self.stable.append(Run(np.sort(concatenate(merged))) if len(merged) > 1 else run)

    def unknown(self, keys: Column) -> Column:
        """Those of `keys` that are not stored under that very spelling."""
        for run in self.stable:
            keys = keys[~among(run.keys, keys)]
        return keys

    def has(self, keys: Column) -> Mask:
        """Which of `keys` are stored under that very spelling."""
        self.settle()
        found = np.zeros(len(keys), np.bool_)
        for run in self.stable:
            found |= among(run.keys, keys)
        return found

    def spellings(self, keys: Column) -> Column:
        """The stored rows that have the values of some of `keys`."""
        self.settle()
        values = pack(*map(self._by_value, unpack(keys)))
        found: list[Column] = []
        for run in self.stable:
            index = run.index(False, self._by_value)
            ends = index.keys.searchsorted(values), index.keys.searchsorted(values, "right")
            found += (index.spelt[at] for _, at in spans(*ends))
        return concatenate(found)

    def since(self, position: int) -> Column:
        # A reader that only removals have passed by was not woken, and may be behind the log.
        return concatenate(self.recent[max(0, position - self._forgotten) :])

    def forget_log(self) -> None:
        """Call when no reader needs the rows that have come so far."""
        self._forgotten = self.settle()
        self.recent = []

    def remove(self, keys: Column) -> None:
        """Take out sorted keys. They may stay in the log, which counts this as a change."""
        self.settle()
        runs = [run.without(keys) if among(run.keys, keys).any() else run for run in self.stable]
        self.stable = [run for run in runs if len(run.keys)]
        self._size = sum(len(run.keys) for run in self.stable)
        self.recent.append(keys[:0])

    def keys(self) -> Column:
        """All rows, in no particular order."""
        if self.to_add:
            self.settle()
        runs = self.stable
        return runs[0].keys if len(runs) == 1 else concatenate([run.keys for run in runs])

    def size(self) -> int:
        self.settle()
        return self._size

    def scan(self) -> Batches:
        self.settle()
        for run in tuple(self.stable):
            for start in range(0, len(run.keys), BATCH):
                yield unpack(run.keys[start : start + BATCH])

    def match(self, ids: Column, by_object: bool = False) -> Batches:
        for index, starts, ends in self._ranges(ids, by_object):
            for rows, at in spans(starts, ends):
                yield rows, index.spelt[at] & 0xFFFFFFFF

    def match_some(self, ids: Column, by_object: bool = False) -> Batches:
        """Like `match`, but only the first pair of each run, so old and new rows each give one."""
        for index, starts, ends in self._ranges(ids, by_object):
            rows = np.flatnonzero(ends > starts)
            yield rows, index.spelt[starts[rows]] & 0xFFFFFFFF

    def fanout(self, ids: Column, by_object: bool = False) -> float:
        sample = ids[:: max(1, len(ids) // _FANOUT_SAMPLE)]
        ranges = self._ranges(sample, by_object)
        return sum(int((ends - starts).sum()) for _, starts, ends in ranges) / len(sample)

    def contains(self, subjects: Column, objects: Column) -> Mask:
        self.settle()
        keys = pack(self._by_value(subjects), self._by_value(objects))
        found = [among(run.index(False, self._by_value).keys, keys) for run in self.stable]
        return found[0] if len(found) == 1 else np.any([np.zeros(len(keys), bool), *found], axis=0)

    def _ranges(self, ids: Column, by_object: bool) -> Iterator[tuple[_Index, Column, Column]]:
        self.settle()
        lowest = self._by_value(ids) << 32
        for run in tuple(self.stable):
            index = run.index(by_object, self._by_value)
            yield (
                index,
                index.keys.searchsorted(lowest),
                index.keys.searchsorted(lowest + (1 << 32)),
            )
