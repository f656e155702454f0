"""What a join reads: a set of pairs of ids, stored or computed."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

import numpy as np

from rulegen.logic.proof import Step
from rulegen.storage.columns import Column, Mask

Batches = Iterator[tuple[Column, Column]]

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


class View(Relation):
    """A relation that a component computes when it is read, and that is never stored as rows."""

    @abstractmethod
    def version(self) -> int:
        """A number that grows whenever the pairs may have changed."""

    @abstractmethod
    def things(self) -> Column:
        """The sorted ids that may occur in a pair."""

    @abstractmethod
    def explain(self, subject: int, object_: int, before: int) -> Step | None:
        """A proof of the pair from what was stored before that moment, if there is one."""

    def flipped(self) -> "View":
        return _Flipped(self)

    def within(self, other: "View") -> bool:
        """Whether it is known, without looking at pairs, that `other` has all of these."""
        return self is other


class _Flipped(View):
    def __init__(self, view: View) -> None:
        self._view = view

    def size(self) -> int:
        return self._view.size()

    def scan(self) -> Batches:
        return ((objects, subjects) for subjects, objects in self._view.scan())

    def match(self, ids: Column, by_object: bool = False) -> Batches:
        return self._view.match(ids, not by_object)

    def contains(self, subjects: Column, objects: Column) -> Mask:
        return self._view.contains(objects, subjects)

    def version(self) -> int:
        return self._view.version()

    def things(self) -> Column:
        return self._view.things()

    def explain(self, subject: int, object_: int, before: int) -> Step | None:
        return self._view.explain(object_, subject, before)

    def flipped(self) -> View:
        return self._view

    def within(self, other: View) -> bool:
        return isinstance(other, _Flipped) and self._view.within(other._view)


class Union(Relation):
    """The pairs of several relations, each pair once. Put the cheapest to test first."""

    def __init__(self, parts: Sequence[Relation]) -> None:
        self._parts = parts

    def size(self) -> int:
        return sum(part.size() for part in self._parts)

    def scan(self) -> Batches:
        for number, part in enumerate(self._parts):
            for subjects, objects in part.scan():
                new = self._in_none(self._parts[:number], subjects, objects)
                yield (subjects, objects) if new.all() else (subjects[new], objects[new])

    def match(self, ids: Column, by_object: bool = False) -> Batches:
        for number, part in enumerate(self._parts):
            for rows, others in part.match(ids, by_object):
                pair = (others, ids[rows]) if by_object else (ids[rows], others)
                new = self._in_none(self._parts[:number], *pair)
                yield rows[new], others[new]

    def contains(self, subjects: Column, objects: Column) -> Mask:
        return ~self._in_none(self._parts, subjects, objects)

    def fanout(self, ids: Column, by_object: bool = False) -> float:
        return sum(part.fanout(ids, by_object) for part in self._parts)

    @staticmethod
    def _in_none(parts: Sequence[Relation], subjects: Column, objects: Column) -> Mask:
        missing = np.ones(len(subjects), np.bool_)
        for part in parts:
            if not part.size() or not missing.any():
                continue
            if missing.all():
                missing = ~part.contains(subjects, objects)
            else:
                missing[missing] = ~part.contains(subjects[missing], objects[missing])
        return missing
