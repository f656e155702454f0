"""What a join reads: a set of pairs of ids, stored or computed."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from rulegen.storage.columns import Column, Mask

Batches = Iterator[tuple[Column, Column]]
ByValue = Callable[[Column], Column]

_SAMPLE = 4


class Relation(ABC):
    @abstractmethod
    def size(self) -> int:
        """The number of pairs, or a cheap upper bound. Only an empty relation may say 0."""

    @abstractmethod
    def scan(self) -> Batches:
        """Every pair once, as subjects and objects."""

    @abstractmethod
    def match(self, ids: Column, by_object: bool = False) -> Batches:
        """The pairs with `ids[k]` as subject (or object): each `k`, and the other end."""

    @abstractmethod
    def contains(self, subjects: Column, objects: Column) -> Mask: ...

    def fanout(self, ids: Column, by_object: bool = False) -> float:
        """About how many pairs `match` gives for each id."""
        sample = ids[:: max(1, len(ids) // _SAMPLE)]
        return sum(len(rows) for rows, _ in self.match(sample, by_object)) / len(sample)


class Union(Relation):
    """The pairs of several relations, each pair once. Put the cheapest to test first.

    The parts are asked by value, whichever way a literal is spelt.
    """

    def __init__(self, parts: Sequence[Relation], by_value: ByValue) -> None:
        self._parts = parts
        self._by_value = by_value

    def size(self) -> int:
        return sum(part.size() for part in self._parts)

    def scan(self) -> Batches:
        for number, part in enumerate(self._parts):
            for subjects, objects in part.scan():
                new = self._in_none(self._parts[:number], subjects, objects)
                yield (subjects, objects) if new.all() else (subjects[new], objects[new])

    def match(self, ids: Column, by_object: bool = False) -> Batches:
        ids = self._by_value(ids)
        for number, part in enumerate(self._parts):
            for rows, others in part.match(ids, by_object):
                pair = (others, ids[rows]) if by_object else (ids[rows], others)
                new = self._in_none(self._parts[:number], *pair)
                yield rows[new], others[new]

    def contains(self, subjects: Column, objects: Column) -> Mask:
        return ~self._in_none(self._parts, subjects, objects)

    def fanout(self, ids: Column, by_object: bool = False) -> float:
        return sum(part.fanout(self._by_value(ids), by_object) for part in self._parts)

    def _in_none(self, parts: Sequence[Relation], subjects: Column, objects: Column) -> Mask:
        missing = np.ones(len(subjects), np.bool_)
        for part in parts:
            if not part.size() or not missing.any():
                continue
            rows = slice(None) if missing.all() else np.flatnonzero(missing)
            ends = self._by_value(subjects[rows]), self._by_value(objects[rows])
            missing[rows] = ~part.contains(*ends)
        return missing
