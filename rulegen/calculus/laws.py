"""Proofs by exhaustion of the laws that the fast kernels and the linear rules rest on."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

EMPTY, UNKNOWN = 0, 1

Witness = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class StateTables:
    """Composition, intersection and converse on numbered states.

    State EMPTY is a contradiction and absorbs everything; state UNKNOWN says nothing. Each law is
    None if it holds, and otherwise the first states that break it.
    """

    compose: NDArray[np.uint16]
    meet: NDArray[np.uint16]
    converse: NDArray[np.uint16]

    def __len__(self) -> int:
        return len(self.converse)

    @cached_property
    def not_associative(self) -> Witness | None:
        """States with (a∘b)∘c ≠ a∘(b∘c)."""
        for a in range(1, len(self)):
            row = self.compose[a]
            if found := _first(a, self.compose[row] != row[self.compose]):
                return found
        return None

    @cached_property
    def not_distributive(self) -> Witness | None:
        """States with a∘(b∩c) ≠ a∘b ∩ a∘c, though b∩c is not empty.

        The converse of this law is distributivity on the other side.
        """
        possible = self.meet != EMPTY
        for a in range(1, len(self)):
            row = self.compose[a]
            if found := _first(a, possible & (row[self.meet] != self.meet[row][:, row])):
                return found
        return None

    @property
    def paths_suffice(self) -> bool:
        """Whether a pair's label is the intersection, over paths of given edges, of compositions.

        See Li, Long, Liu, Duckham and Both, "On redundant topological constraints" (2015).
        """
        return self.not_distributive is None and self.not_associative is None

    @cached_property
    def can_conflict(self) -> bool:
        return not (self.meet[1:, 1:].all() and self.compose[1:, 1:].all())

    @cached_property
    def identity(self) -> int | None:
        neutral = np.flatnonzero((self.compose == np.arange(len(self))).all(axis=1))
        return int(neutral[0]) if len(neutral) else None

    @cached_property
    def elimination_decides(self) -> bool:
        """Whether eliminating every node without a conflict shows that the closure has none.

        A removed node's label to any other is an intersection over its neighbours. The cycle law
        makes those meet in pairs, and then Helly's property makes them all meet.
        """
        if not self.paths_suffice or self.identity is None:
            return False
        possible = self.meet != EMPTY
        below_identity = self.meet[self.identity]
        if not np.isin(below_identity, (EMPTY, self.identity)).all():
            return False
        for a in range(1, len(self)):
            forward = possible[self.compose[a]]
            backward = possible[self.compose[self.converse[a]]]
            in_pairs = possible[a][:, None] & possible[a] & possible
            if (forward != backward.T).any() or (in_pairs & ~possible[self.meet[a]]).any():
                return False
        return True


def _first(a: int, broken: NDArray[np.bool_]) -> Witness | None:
    return (a, *map(int, np.argwhere(broken)[0])) if broken.any() else None
