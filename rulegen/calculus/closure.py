"""The sets of base relations that reasoning can reach from those that are asserted."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from rulegen.calculus.laws import StateTables
from rulegen.calculus.model import Calculus
from rulegen.errors import InputError
from rulegen.prepared import prepared

# A closure has about this number squared in chain rules.
MAX_SETS = 400

Masks = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class RelationSets:
    """Sets that are closed under converse, composition and intersection."""

    calculus: Calculus
    sets: tuple[int, ...]  # the empty set, the universal one, then the rest by size

    @classmethod
    def of(cls, calculus: Calculus, masks: set[int]) -> "RelationSets":
        rest = sorted(masks - {0, calculus.universal}, key=lambda mask: (mask.bit_count(), mask))
        return cls(calculus, (0, calculus.universal, *rest))

    @property
    def informative(self) -> tuple[int, ...]:
        return self.sets[2:]

    def states(self, masks: Masks) -> NDArray[np.uint16]:
        """The position in `sets` of each mask. The caller ensures that all are there."""
        sets = np.array(self.sets)
        order = np.argsort(sets)
        return order.astype(np.uint16)[np.searchsorted(sets[order], masks)]

    @cached_property
    def tables(self) -> StateTables:
        """The operations on states."""
        sets = np.array(self.sets)
        return StateTables(
            self.states(compose_all(self.calculus, sets, sets)),
            self.states(sets[:, None] & sets),
            self.states(np.array([self.calculus.converse(mask) for mask in self.sets])),
        )

    @cached_property
    def irreducible(self) -> tuple[int, ...]:
        """The sets that are no intersection of larger ones."""
        sets, meet = self.informative, self.calculus.meet
        return tuple(s for s in sets if s != meet(t for t in sets if t != s and s & t == s))

    def why_not_linear(self) -> str | None:
        """The reason that linear rules would be incomplete here, if there is one."""
        if witness := self.tables.not_distributive:
            a, b, c = (self.calculus.describe(self.sets[state]) for state in witness)
            return f"composition with {a} does not distribute over {b} ∩ {c}"
        if witness := self.tables.not_associative:
            a, b, c = (self.calculus.describe(self.sets[state]) for state in witness)
            return f"the composition {a} ∘ {b} ∘ {c} is not associative"
        return None


def compose_all(calculus: Calculus, lefts: Masks, rights: Masks) -> Masks:
    """The composition of each of `lefts` with each of `rights`."""
    positions = np.arange(len(calculus.relations))
    in_left = (lefts[:, None] >> positions) & 1
    in_right = (rights[:, None] >> positions) & 1
    with_bases = np.bitwise_or.reduce(in_left[:, :, None] * np.array(calculus.table), axis=1)
    return np.bitwise_or.reduce(with_bases[:, None, :] * in_right, axis=2)


def try_close(
    calculus: Calculus, asserted: Iterable[int] = (), limit: int = MAX_SETS
) -> RelationSets | None:
    """Close the base relations and `asserted`, or give None if that makes over `limit` sets."""
    wanted = frozenset(map(int, asserted))
    of_bases = close_only(calculus, frozenset(calculus.bases), limit)
    if of_bases is None or wanted.issubset(of_bases.sets):
        return of_bases
    return close_only(calculus, wanted.difference(of_bases.sets).union(calculus.bases), limit)


def close(calculus: Calculus, asserted: Iterable[int] = ()) -> RelationSets:
    closed = try_close(calculus, asserted)
    if closed is None:
        raise InputError(
            f"these {calculus.name} relations close to more than {MAX_SETS} sets, "
            "which is the limit for a rule per pair of sets",
            hint="allow fewer disjunctions",
        )
    return closed


@prepared
def close_only(calculus: Calculus, masks: frozenset[int], limit: int) -> RelationSets | None:
    """Close just these sets, without the base relations that they do not lead to."""
    found = {0, calculus.universal, *masks}
    while len(found) - 1 <= limit:
        sets = np.array(list(found))
        found.update(map(calculus.converse, sets.tolist()))
        found.update(compose_all(calculus, sets, sets).ravel().tolist())
        found.update((sets[:, None] & sets).ravel().tolist())
        if len(found) == len(sets):
            return RelationSets.of(calculus, found)
    return None
