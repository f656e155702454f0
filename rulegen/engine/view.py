"""Relations that operators compute when they are read."""

from abc import abstractmethod

import numpy as np

from rulegen.logic.proof import Step
from rulegen.storage.columns import Column, Mask, among, spans
from rulegen.storage.relation import Batches, Relation


class View(Relation):
    """It is never stored as rows, and is asked only about canonical ids."""

    @abstractmethod
    def version(self) -> int:
        """A number that grows whenever the pairs may have changed."""

    @abstractmethod
    def things(self) -> Column:
        """The sorted ids that may occur in a pair."""

    def explain(self, subject: int, object_: int, before: int) -> Step | None:
        """A proof of the pair from what was stored before that moment, if there is one."""
        return None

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


class Everything(View):
    """All pairs of some things, which is what follows from a contradiction."""

    def __init__(self, things: Column) -> None:
        self._things = things

    def version(self) -> int:
        return 0

    def things(self) -> Column:
        return self._things

    def size(self) -> int:
        return len(self.things()) ** 2

    def scan(self) -> Batches:
        things = self.things()
        return ((things[rows], others) for rows, others in self.match(things))

    def match(self, ids: Column, by_object: bool = False) -> Batches:
        things = self.things()
        counts = among(things, ids) * len(things)
        return ((rows, things[at]) for rows, at in spans(np.zeros_like(counts), counts))

    def contains(self, subjects: Column, objects: Column) -> Mask:
        return among(self.things(), subjects) & among(self.things(), objects)

    def flipped(self) -> View:
        return self
