"""From what is stated to a picture: links, dates and disjunctions narrow each other in turns."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from rulegen.engine.workspace import Violation
from rulegen.logic.proof import Step
from rulegen.qualitative.calculus_network import CalculusNetwork
from rulegen.qualitative.closure.rows import Solver
from rulegen.qualitative.network import NOTHING_STATED
from rulegen.storage.columns import Column, unpack
from rulegen.time import meanings, names
from rulegen.time.core import MAX_CORE, close_core, members_for
from rulegen.time.durations import carried_dates, length_links
from rulegen.time.entities import Entities, Said
from rulegen.time.givens import Proofs
from rulegen.time.literals import read_dates, read_lengths
from rulegen.time.order import Order, Points
from rulegen.time.paths import shortest_refutation
from rulegen.time.picture import Disjunctions, Picture
from rulegen.time.windows import Window

# Durations that do not add up can narrow coarse dates without end. They leave a doubt anyway.
_MAX_CARRIES = 16


class Solution:
    """With no `solver`, the path-consistency backend orders the points."""

    def __init__(
        self,
        entities: Entities,
        windows: dict[int, Window | None],
        allen: CalculusNetwork | None,
        solver: Solver | None,
    ) -> None:
        self._entities, self._allen, self._solver = entities, allen, solver
        self._lengths = read_lengths(entities)
        self._dates = list(read_dates(entities, windows))
        self._links = [*entities.links(), *length_links(entities, self._lengths)]
        self._disjunctions = Disjunctions(entities)
        self._is_proper = np.zeros(entities.count, np.bool_)
        self._is_proper[entities.declared_proper] = True
        self._of_intervals: list[Said] = []
        self._carries = 0
        self.doubts: list[str] = []
        self.conflict: Violation | None = None
        for said in entities.said:
            if not said.meaning.arrangements & ~meanings.BOTH_PROPER:
                self._is_proper[said.first] = self._is_proper[said.second] = True
                self._of_intervals.append(said)
                if not solver:
                    continue
            self._links += entities.projections(said)
        self.picture = self._draw()
        while self._narrow():
            self.picture = self._draw()

    def _draw(self) -> Picture:
        entities = self._entities
        points = Points(2 * entities.count, entities.point_term, self._links, self._dates)
        if self._solver:
            ordered = Order(points, self._solver)
            return Picture(entities, ordered, self._disjunctions, self._is_proper)
        from rulegen.time.crossed import CrossedOrder

        while True:
            proper = np.flatnonzero(self._is_proper)
            order = CrossedOrder(points, entities, proper, self._of_intervals)
            picture = Picture(entities, order, self._disjunctions, self._is_proper, order.core)
            if len(order.culprits) or (picture.is_proper == self._is_proper).all():
                return picture
            self._is_proper = picture.is_proper

    def _narrow(self) -> bool:
        """Add what the picture implies and does not show. False at the end, or at a conflict."""
        picture, order = self.picture, self.picture.order
        if self._allen:
            self._allen.close(NOTHING_STATED)
        if len(order.culprits):
            return self._violate("point disjoint", lambda _: shortest_refutation(order))
        if self._lengths and self._carries < _MAX_CARRIES:
            carried = carried_dates(self._entities, self._lengths, order, self._dates)
            if len(carried.points):
                self._dates.append(carried)
                self._carries += 1
                return True
        first, second = unpack(self._disjunctions.keys)
        if not len(first):
            return False
        if len(empty := np.flatnonzero(picture.possible(first, second) == 0)):
            why = partial(picture.reasons, int(first[empty[0]]), int(second[empty[0]]), 0)
            return self._violate(names.BRIDGE, lambda p: Step(None, names.BRIDGE, why(p)))
        if news := list(picture.news(first, second)):
            self._links += news
            return True
        return self._narrow_by_allen(first, second)

    def _narrow_by_allen(self, first: Column, second: Column) -> bool:
        picture, stated = self.picture, self._disjunctions.labels
        allowed = picture.by_endpoints(first, second)
        unsettled = allowed & ~stated != 0
        of_intervals = unsettled & picture.is_proper[first] & picture.is_proper[second]
        members = None
        if self._allen and of_intervals.any():
            members = members_for(picture, first[of_intervals])
            if members is None:
                self._entities.workspace.warn(
                    f"more than {MAX_CORE:,} intervals have relations that the order of their ends "
                    "leaves open, such as time:intervalDisjoint: these are not composed"
                )
        if self._allen and members is not None:
            core = close_core(picture, members, self._allen)
            if core.closure.conflict and (prove := core.prove):
                one, other = core.members[list(core.closure.conflict)].tolist()
                return self._violate("allen disjoint", lambda p: prove(one, other, 0, p))
            picture = self.picture = replace(picture, core=picture.core or core)
            pairs = (members[side] for side in np.triu_indices(len(members), 1))
            if news := list(picture.news(next(pairs), next(pairs))):
                self._links += news
                return True
            unsettled &= ~of_intervals
        if unsettled.any():
            # A label that only keeps points apart holds in the solution where the fewest coincide.
            rows = np.flatnonzero(meanings.generic(allowed) & ~stated)[:1000]
            term = self._entities.term
            self.doubts = [
                f"what is stated of {x} and {y} can hold in several orders, which were not tried"
                for x, y in sorted((term(first[row]), term(second[row])) for row in rows)[:1]
            ]
        return False

    def _violate(self, rule: str, refute: Callable[[Proofs], Step]) -> bool:
        def prove(_: int) -> Step:
            proofs = Proofs()
            return proofs.finish(refute(proofs))

        self.conflict = Violation(rule, prove)
        return False

    def has_loose_durations(self) -> bool:
        """Whether a duration says more than the order of points has taken from it."""
        entities, classes = self._entities, self.picture.order.classes
        is_dated = np.zeros(2 * len(classes), np.bool_)
        for dates in self._dates:
            exact = np.fromiter((each.low == each.high for each in dates.windows), np.bool_)
            is_dated[classes[dates.points[exact]]] = True
        owners = [each.entity for each in self._lengths if any(each.duration[:2])]
        return not all(is_dated[classes[side[owners]]].all() for side in entities.ends)
