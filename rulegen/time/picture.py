"""All that is known of pairs of entities: their endpoints' order, and what that cannot express."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial, reduce
from operator import and_
from typing import NamedTuple

import numpy as np

from rulegen.logic.minimal import shrink
from rulegen.logic.proof import Step
from rulegen.qualitative.closure.rows import Closure
from rulegen.storage.columns import Column, Mask, concatenate, pack, positions, starts_of_runs
from rulegen.time import meanings, names
from rulegen.time.entities import Entities
from rulegen.time.givens import Links, Proofs
from rulegen.time.meanings import ALLOWS, ANY, CORNERS, EQ, EVERY, GE, GT, LE, LT
from rulegen.time.order import Order
from rulegen.time.paths import PathProver

# Some arrangements, and the premises which show that a pair has one of them.
_Reason = tuple[int, Callable[[], list[Step]]]


class Core(NamedTuple):
    """Some proper intervals, sorted, and their path-consistent Allen labels."""

    members: Column
    closure: Closure
    prove: Callable[[int, int, int, Proofs], Step] | None


class Disjunctions:
    """The stated labels that endpoints cannot express, for each pair in both directions."""

    def __init__(self, entities: Entities) -> None:
        self.said = [e for e in entities.said if not meanings.is_convex(e.meaning.arrangements)]
        keys, labels = [], []
        for _, meaning, first, second in self.said:
            keys += [pack(first, second), pack(second, first)]
            labels += [np.full(len(first), e.arrangements) for e in (meaning, meaning.converse())]
        order = concatenate(keys).argsort()
        ordered = concatenate(keys)[order]
        starts = np.flatnonzero(starts_of_runs(ordered))
        self.keys = ordered[starts]
        self.labels = np.bitwise_and.reduceat(concatenate(labels)[order], starts)


@dataclass(frozen=True, eq=False)
class Picture:
    entities: Entities
    order: Order
    disjunctions: Disjunctions
    is_stated_proper: Mask
    core: Core | None = None

    @cached_property
    def lengths(self) -> Column:
        """The label of each entity's beginning to its end."""
        lengths = np.full(self.entities.count, LT)
        others = np.flatnonzero(~self.is_stated_proper)
        lengths[others] = self.order.labels(*self.entities.corner(4, others, others))
        return lengths

    @cached_property
    def is_proper(self) -> Mask:
        return self.lengths == LT

    def corner(self, number: int, first: Column, second: Column) -> Column:
        if number >= 4:
            return self.lengths[(first, second)[number - 4]]
        return self.order.labels(*self.entities.corner(number, first, second))

    def by_endpoints(self, first: Column, second: Column) -> Column:
        found = np.full(len(first), EVERY)
        for number in range(len(CORNERS)):
            found &= ALLOWS[number][self.corner(number, first, second)]
        return found

    def possible(self, first: Column, second: Column) -> Column:
        """The arrangements that each pair may have."""
        found = self.by_endpoints(first, second)
        if len(self.disjunctions.keys):
            at = positions(self.disjunctions.keys, pack(first, second))
            found[at >= 0] &= self.disjunctions.labels[at[at >= 0]]
        if self.core:
            left, right = (positions(self.core.members, side) for side in (first, second))
            inside = (left >= 0) & (right >= 0)
            labels = self.core.closure.labels(left[inside], right[inside])
            found[inside] &= meanings.from_allen(labels)
        return found

    def within(self, first: Column, second: Column, arrangements: int) -> Column:
        """The positions of the pairs that can have no other arrangement."""
        if not meanings.is_convex(arrangements):
            return np.flatnonzero(self.possible(first, second) & ~arrangements == 0)
        rows = np.arange(len(first))
        for number, label in meanings.essentials(arrangements).items():
            kept = self.corner(number, first, second) & ~label == 0
            if not kept.all():
                rows, first, second = rows[kept], first[kept], second[kept]
        return rows

    def news(self, first: Column, second: Column) -> Iterator[Links]:
        """What the pairs' arrangements say of their endpoints, and the order does not."""

        def why(number: int, label: int, rows: Column, row: int, proofs: Proofs) -> list[Step]:
            pair = int(first[rows[row]]), int(second[rows[row]])
            premises = self.reasons(*pair, int(ALLOWS[number, label]), proofs)
            return _each_once(premises + self.entities.corner_reasons(number, *pair))

        possible = self.possible(first, second)
        for number in range(len(CORNERS)):
            labels = meanings.labels_at(number, possible)
            is_new = self.corner(number, first, second) & ~labels != 0
            for label in (LT, EQ, GT, LE, GE):
                rows = np.flatnonzero(is_new & (labels == label))
                if len(rows):
                    points = self.entities.corner(number, first[rows], second[rows])
                    yield Links(*points, label, names.BRIDGE, partial(why, number, label, rows))

    def reasons(self, first: int, second: int, arrangements: int, proofs: Proofs) -> list[Step]:
        """Premises, none to spare, which leave the pair only these arrangements."""

        def enough(some: list[_Reason]) -> bool:
            return not reduce(and_, (allowed for allowed, _ in some), EVERY) & ~arrangements

        needed = shrink(list(self._known_of(first, second, proofs)), enough)
        return _each_once([step for _, premises in needed for step in premises()])

    def length_reasons(self, entity: int, proofs: Proofs) -> list[Step]:
        """Why an entity is a proper interval."""
        begin, end = (int(side[entity]) for side in self.entities.ends)
        step = PathProver(self.order, proofs).prove(begin, end, LT)
        return [*self.entities.corner_reasons(4, entity, entity), step]

    def _known_of(self, first: int, second: int, proofs: Proofs) -> Iterator[_Reason]:
        """Those that are costly to prove come first, and so are dropped first."""
        entities, pair = self.entities, (np.array([first]), np.array([second]))
        if self.core and self.core.prove:
            at, prove = positions(self.core.members, np.append(*pair)), self.core.prove
            if (at >= 0).all():
                mask = int(self.core.closure.labels(at[:1], at[1:])[0])
                allowed = meanings.of_allen(mask).arrangements
                if allowed != meanings.BOTH_PROPER:
                    yield allowed, lambda: [prove(first, second, mask, proofs)]

        def ordered(number: int, label: int) -> list[Step]:
            left, right = (int(side[0]) for side in entities.corner(number, *pair))
            step = PathProver(self.order, proofs).prove(left, right, label)
            return [*entities.corner_reasons(number, first, second), step]

        for number in range(len(CORNERS)):
            label = int(self.corner(number, *pair)[0])
            if label not in (ANY, LT | GT):
                yield int(ALLOWS[number, label]), partial(ordered, number, label)
        for rows, meaning, subjects, objects in self.disjunctions.said:
            for one, other, said in ((first, second, meaning), (second, first, meaning.converse())):
                for row in np.flatnonzero((subjects == one) & (objects == other)).tolist():
                    yield said.arrangements, [entities.statement(rows, row)].copy


def _each_once(steps: list[Step]) -> list[Step]:
    return list({step.fact: step for step in steps}.values())
