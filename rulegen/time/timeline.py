"""The component that joins dates, instants and intervals."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial

import numpy as np

from rulegen.calculus.vocabulary import Property
from rulegen.engine.operator import Operator
from rulegen.engine.workspace import Workspace
from rulegen.logic.pairs import pair_rule
from rulegen.logic.proof import Step
from rulegen.logic.rules import Rule
from rulegen.logic.terms import TYPE, Term
from rulegen.qualitative.calculus_network import CalculusNetwork
from rulegen.qualitative.closure.rows import Solver
from rulegen.storage.columns import among, concatenate, distinct, pack
from rulegen.storage.relation import View
from rulegen.storage.store import Key
from rulegen.time import meanings, names
from rulegen.time.core import ALL_TAKE_PART
from rulegen.time.entities import Entities
from rulegen.time.givens import Proofs
from rulegen.time.meanings import GT, LT, Meaning
from rulegen.time.pairs import Pairs
from rulegen.time.picture import Picture
from rulegen.time.solve import Solution
from rulegen.time.views import RelationView
from rulegen.time.windows import Window

_LOOSE_DURATIONS = (
    "a duration only carries a date from one end of an interval to the other, and some interval "
    "with a duration has no exact date"
)


class Timeline(Operator):
    """It sleeps while one calculus has all that is stated. Awake, it stands in for both networks.

    With no `solver`, the path-consistency backend does the work. With `classifies`, it also says
    which entities are proper intervals.
    """

    def __init__(
        self,
        workspace: Workspace,
        networks: Mapping[str, CalculusNetwork],
        solver: Solver | None,
        *,
        bridged: bool,
        classifies: bool,
    ) -> None:
        super().__init__(workspace)
        allen = networks.get("allen")
        self._allen = allen if bridged else None
        self._point = networks.get("point")
        self.networks = [each for each in (self._allen, self._point) if each]
        self._solver, self._bridged, self._classifies = solver, bridged, classifies and bridged
        self._meanings = dict(meanings.OF_ENTITIES)
        for network in self.networks:
            network.follows.append(self)
            for name, each in network.properties.items():
                self._meanings.setdefault(name, _meaning(network, each))
        self._views = {name: [RelationView(self, name, e)] for name, e in self._meanings.items()}
        for name, meaning in meanings.OF_ENTITIES.items():
            mask = int(meanings.to_allen(np.array([meaning.arrangements]))[0])
            if allen and mask:
                allen.include(Property(name, mask, asserts=False))
        if self._point:
            self._point.include(Property(names.DISJOINT, LT | GT, asserts=False))
        self.pairs: Pairs | None = None
        self.drawn = 0
        self._is_alert = False  # whether anything but Allen's relations is stated
        self._is_awake = False
        self._solution: Solution | None = None
        self._history: list[Pairs] = []
        self._windows: dict[int, Window | None] = {}
        self._seen: list[int] = []

    def reads(self) -> list[Key]:
        classes = [names.INSTANT, names.PROPER_INTERVAL][: 1 + self._is_alert]
        return self._tables() + [self.workspace.class_key(each) for each in classes]

    def _tables(self) -> list[Key]:
        predicates = [*names.BEYOND_ALLEN, *(self._point.masks if self._point else ())]
        if self._is_alert:
            predicates += [*self._meanings, names.AMOUNT, names.UNIT, *names.DURATION_PARTS]
        return [self.workspace.key(each) for each in dict.fromkeys(predicates)]

    def writes(self) -> list[Key]:
        is_writing = self._classifies and self._is_awake
        return [self.workspace.class_key(names.PROPER_INTERVAL)] if is_writing else []

    def views(self) -> Mapping[Term, Sequence[View]]:
        return self._views

    def entails(self, rule: Rule) -> bool:
        shape = pair_rule(rule)
        return shape is not None and meanings.entails(self._meanings, shape)

    def doubts(self) -> list[str]:
        if not self._solution:
            return []
        return self._solution.doubts + [_LOOSE_DURATIONS] * self._solution.has_loose_durations()

    def pairs_before(self, moment: int) -> Pairs | None:
        earlier = (e for e in reversed(self._history) if e.picture.entities.moment < moment)
        return next(earlier, None)

    def update(self) -> None:
        workspace = self.workspace
        if not self._is_awake:
            if not self._is_alert and self._any_rows(self.reads()):
                self._is_alert = workspace.program_changed = True
            if not (self._is_alert and self._needs_endpoints()):
                return
            self._is_awake = workspace.program_changed = True
            for network in self.networks:
                network.shown_by = partial(self._view_of, network)
        seen, self._seen = self._seen, [workspace.store.table(k).settle() for k in self._tables()]
        if seen == self._seen and self.pairs and self._knows_classes(self.pairs.picture):
            return
        if workspace.trace is not None and self._is_refuted_by_allen():
            return
        entities = Entities(workspace, self._meanings, self._bridged)
        self._solution = Solution(entities, self._windows, self._allen, self._solver)
        self._close_points()
        self.drawn += 1
        if workspace.violation:
            self.pairs = None
            return
        picture = self._solution.picture
        self.pairs = Pairs(picture)
        for network in self.networks:
            network.has_open_pairs = not all(picture.order.is_exact[e].all() for e in entities.ends)
        if workspace.trace is not None:
            self._history.append(self.pairs)
        if self._classifies:
            self._classify(picture)

    def _any_rows(self, keys: Iterable[Key]) -> bool:
        return any(self.workspace.store.table(key).size() for key in keys)

    def _needs_endpoints(self) -> bool:
        """The point network alone is faster where all that is said is before and after."""
        orders = self._point.masks.items() if self._point else ()
        plain = {self.workspace.key(name) for name, mask in orders if mask in (LT, GT)}
        plain.add(self.workspace.class_key(names.INSTANT))
        return self._any_rows(key for key in self.reads() if key not in plain)

    def _is_refuted_by_allen(self) -> bool:
        """Proofs are shorter without endpoints, so a small network is also closed as stated."""
        if not self._allen:
            return False
        ends = [ids for rows in self._allen.stated() for ids in (rows.subjects, rows.objects)]
        if len(distinct(concatenate(ends))) <= ALL_TAKE_PART:
            self._allen.close_stated()
        return self.workspace.violation is not None

    def _view_of(self, network: CalculusNetwork, meaning: Property) -> View:
        return RelationView(self, meaning.iri, _meaning(network, meaning))

    def _knows_classes(self, picture: Picture) -> bool:
        things, members = picture.entities.things, self.workspace.members
        if not among(things[picture.entities.is_instant], members(names.INSTANT)).all():
            return False
        proper = members(names.PROPER_INTERVAL)
        return not self._bridged or bool(among(things[picture.is_proper], proper).all())

    def _close_points(self) -> None:
        """An order cannot pass on that two instants differ, so then their own network runs too."""
        if point := self._point:
            stated = list(point.stated())
            if any(point.masks[rows.predicate] == LT | GT for rows in stated):
                point.close_stated()
            else:
                point.close([])

    def _classify(self, picture: Picture) -> None:
        entities, key = picture.entities, self.workspace.class_key(names.PROPER_INTERVAL)
        proper = np.flatnonzero(picture.is_proper)

        def cause(row: int, _: int) -> Step:
            entity, proofs = int(proper[row]), Proofs()
            premises = picture.length_reasons(entity, proofs)
            fact = entities.term(entity), TYPE, self.workspace.term(key.class_)
            return proofs.finish(Step(fact, names.BRIDGE, premises))

        self.workspace.add(key, pack(entities.things[proper], key.class_), cause)


def _meaning(network: CalculusNetwork, meaning: Property) -> Meaning:
    is_allen = network.calculus.name == "allen"
    return meanings.of_allen(meaning.mask) if is_allen else meanings.of_point(meaning.mask)
