"""The operator that joins dates, instants and intervals."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from rulegen.calculus.vocabulary import Property
from rulegen.engine.operator import Operator
from rulegen.engine.view import View
from rulegen.engine.workspace import Workspace
from rulegen.logic.pairs import pair_rule
from rulegen.logic.proof import Step
from rulegen.logic.rules import Rule
from rulegen.logic.terms import TYPE, Term
from rulegen.qualitative.calculus_network import CalculusNetwork
from rulegen.qualitative.closure.rows import Solver
from rulegen.qualitative.network import NOTHING_STATED
from rulegen.storage.columns import Column, among, concatenate, distinct, pack
from rulegen.storage.store import Key
from rulegen.time import meanings, names
from rulegen.time.core import ALL_TAKE_PART
from rulegen.time.entities import Entities
from rulegen.time.givens import Proofs
from rulegen.time.meanings import GT, LT
from rulegen.time.pairs import Pairs
from rulegen.time.picture import Picture
from rulegen.time.solve import Solution
from rulegen.time.views import RelationView, State, meaning_in
from rulegen.time.windows import Window

_LOOSE_DURATIONS = (
    "a duration only carries a date from one end of an interval to the other, and some interval "
    "with a duration has no exact date"
)


def shown_by(calculus: str, points: Iterable[Property]) -> Iterator[Property]:
    """What a calculus's own network can tell of the timeline's other properties."""
    if calculus == "point":
        yield Property(names.DISJOINT, LT | GT, asserts=False)
    if calculus == "allen":
        others = {each.iri: meanings.of_point(each.mask) for each in points}
        for name, meaning in (others | meanings.OF_ENTITIES).items():
            if mask := int(meanings.to_allen(np.array([meaning.arrangements]))[0]):
                yield Property(name, mask, asserts=False)


class Timeline(Operator):
    """While one calculus has all that is stated, it is inactive, and only updates the networks.

    With no `solver`, the path-consistency backend does the work. `asked` has those of
    `names.ON_REQUEST` that the input or a query names.
    """

    name = "the timeline"
    parts: Sequence[CalculusNetwork]

    def __init__(
        self,
        workspace: Workspace,
        networks: Mapping[str, CalculusNetwork],
        solver: Solver | None,
        *,
        bridged: bool,
        asked: Collection[Term],
    ) -> None:
        super().__init__(workspace)
        self._allen = networks.get("allen") if bridged else None
        self._point = networks.get("point")
        self.parts = [each for each in (self._allen, self._point) if each]
        self._solver, self._bridged, self._asked = solver, bridged, asked
        self._classifies = bridged and names.PROPER_INTERVAL in asked
        self._meanings = dict(meanings.OF_ENTITIES)
        properties = [(network, e) for network in self.parts for e in network.properties.values()]
        for network, each in sorted(properties, key=lambda pair: not pair[1].asserts):
            self._meanings.setdefault(each.iri, meaning_in(network, each))
        self.state = State()
        self._views = {
            name: RelationView(self.state, name, e) for name, e in self._meanings.items()
        }
        self._is_active = False
        self._solution: Solution | None = None
        self._windows: dict[int, Window | None] = {}
        self._seen: object = None

    def reads(self) -> list[Key]:
        classes = names.INSTANT, names.PROPER_INTERVAL
        return self._tables() + [self.workspace.class_key(each) for each in classes]

    def _tables(self) -> list[Key]:
        predicates = [*names.BEYOND_ALLEN, *self._meanings]
        predicates += [names.AMOUNT, names.UNIT, *names.DURATION_PARTS]
        return [self.workspace.key(each) for each in dict.fromkeys(predicates)]

    def writes(self) -> list[Key]:
        if not self._classifies:
            return []
        same = [self._identity(self._allen)] if self._allen else []
        return [self.workspace.class_key(names.PROPER_INTERVAL), *map(self.workspace.key, same)]

    @staticmethod
    def _identity(network: CalculusNetwork) -> Term:
        return network.calculus.iri(network.calculus.identity)

    def views(self) -> Mapping[Term, Sequence[View]]:
        of_networks = super().views()
        return {name: [*of_networks.get(name, ()), view] for name, view in self._views.items()}

    def entails(self, rule: Rule) -> bool:
        pair = pair_rule(rule)
        return super().entails(rule) or (
            pair is not None and meanings.entails(self._meanings, pair)
        )

    def doubts(self) -> list[str]:
        if not self._solution:
            return []
        return self._solution.doubts + [_LOOSE_DURATIONS] * self._solution.has_loose_durations()

    def domain(self) -> Column:
        return Entities(self.workspace, self._meanings, self._bridged).things

    def start_over(self) -> None:
        super().start_over()
        self._seen, self._is_active, self._solution = None, False, None
        self.state.show(None)

    def update(self) -> None:
        self._is_active = self._is_active or self._needs_endpoints()
        if self._is_active:
            self._order_endpoints()
            return
        if self._classifies and self._allen:
            self._classify_related(self._allen)
        for network in self.parts:
            network.refresh()

    def _order_endpoints(self) -> None:
        workspace, pairs = self.workspace, self.state.pairs
        positions = [workspace.store.table(key).settle() for key in self._tables()]
        seen, self._seen = self._seen, (positions, workspace.same.merged)
        if seen == self._seen and pairs and self._knows_classes(pairs.picture):
            return
        if workspace.trace is not None and self._is_refuted_by_allen():
            return
        entities = Entities(workspace, self._meanings, self._bridged)
        self._solution = Solution(entities, self._windows, self._allen, self._solver)
        if self._solution.conflict:
            self.refute(self._solution.conflict.rule, self._solution.conflict.prove)
        self._close_points()
        if self.is_refuted or any(network.is_refuted for network in self.parts):
            self.state.show(None)
            return
        self.state.show(Pairs(self._solution.picture), keep=workspace.trace is not None)
        if self._classifies:
            self._classify(self._solution.picture)

    def _any_rows(self, keys: Iterable[Key]) -> bool:
        return any(self.workspace.store.table(key).size() for key in keys)

    def _needs_endpoints(self) -> bool:
        """One network alone is faster where all is Allen's, or all is before and after."""
        workspace, orders = self.workspace, self._point.masks if self._point else {}
        instants = workspace.class_key(names.INSTANT)
        plain = {instants, *(workspace.key(n) for n, mask in orders.items() if mask in (LT, GT))}
        if names.EQUALS in self._asked or names.NOT_DISJOINT in self._asked:
            plain = set()  # The point network does not know that these hold of a thing and itself.
        beyond_allen = [instants, *map(workspace.key, (*names.BEYOND_ALLEN, *orders))]
        return self._any_rows(beyond_allen) and self._any_rows(set(self.reads()) - plain)

    def _is_refuted_by_allen(self) -> bool:
        """Proofs are shorter without endpoints, so a small network is also closed as stated."""
        if not self._allen:
            return False
        stated = self._allen.stated()
        if len(distinct(concatenate([stated.subjects, stated.objects]))) <= ALL_TAKE_PART:
            self._allen.update()
        return self._allen.is_refuted

    def _knows_classes(self, picture: Picture) -> bool:
        things, members = picture.entities.things, self.workspace.members
        if not among(things[picture.entities.is_instant], members(names.INSTANT)).all():
            return False
        proper = members(names.PROPER_INTERVAL)
        return not self._bridged or bool(among(things[picture.is_proper], proper).all())

    def _close_points(self) -> None:
        """An order cannot pass on that two instants differ, so then their own network runs too."""
        if point := self._point:
            if (point.stated().masks == LT | GT).any():
                point.update()
            else:
                point.close(NOTHING_STATED)

    def _classify(self, picture: Picture) -> None:
        entities, key = picture.entities, self.workspace.class_key(names.PROPER_INTERVAL)
        proper = np.flatnonzero(picture.is_proper)

        def cause(row: int, _: int) -> Step:
            entity, proofs = int(proper[row]), Proofs()
            premises = picture.length_reasons(entity, proofs)
            fact = entities.term(entity), TYPE, self.workspace.term(key.class_)
            return proofs.finish(Step(fact, names.BRIDGE, premises))

        self.workspace.add(key, pack(entities.things[proper], key.class_), cause)

    def _classify_related(self, allen: CalculusNetwork) -> None:
        """What has an Allen relation is proper, and what is proper has one, if only to itself."""
        workspace, key = self.workspace, self.workspace.class_key(names.PROPER_INTERVAL)
        same, stated = workspace.key(self._identity(allen)), allen.stated()

        def proper(ends: Column, row: int, moment: int) -> Step:
            predicate, subject, object_, _ = (each[row] for each in stated)
            premise = workspace.goal(subject, predicate, object_, moment)
            return replace(workspace.goal(ends[row], *key, 0), by=names.BRIDGE, premises=[premise])

        def equal(row: int, moment: int) -> Step:
            step = workspace.goal(alone[row], same.predicate, alone[row], 0)
            return replace(
                step, by=names.BRIDGE, premises=[workspace.goal(alone[row], *key, moment)]
            )

        related = [stated.subjects, stated.objects]
        alone = workspace.members(names.PROPER_INTERVAL)
        alone = alone[~np.isin(alone, concatenate(related))]
        workspace.add(same, pack(alone, alone), equal)
        for ends in related:
            workspace.add(key, pack(ends, key.class_), partial(proper, ends))
