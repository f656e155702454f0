"""Shapes in the fixpoint: their relations are views, and statements must agree with them."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from rulegen.calculus.closure import try_close
from rulegen.calculus.load import load_calculus
from rulegen.calculus.model import Calculus
from rulegen.calculus.vocabulary import Property
from rulegen.engine.operator import Operator
from rulegen.engine.view import View
from rulegen.geometry.atlas import Atlas, Shapes
from rulegen.geometry.catalogue import BY_GEOMETRY, Catalogue
from rulegen.geometry.proofs import ShapeProver
from rulegen.geometry.reading import Reading
from rulegen.geometry.situation import Situation
from rulegen.geometry.ties import Ties
from rulegen.geometry.topology import LABEL, PROPERTIES, RCC8
from rulegen.logic.proof import Step
from rulegen.logic.terms import GEO, Term, statement
from rulegen.qualitative.calculus_network import CalculusNetwork
from rulegen.qualitative.closure.rows import Labelled, Solver
from rulegen.storage.columns import NO_ROWS, Column, Mask, among, column, distinct, groups
from rulegen.storage.relation import Batches


def situation_of(atlas: Atlas, network: CalculusNetwork | None, solver: Solver) -> Situation:
    if network is None or network.closure.conflict:
        return Situation(atlas, Ties())
    return Situation(atlas, Ties.of(atlas, network.things, network.closure.edges, solver))


class ShapeRelations(Operator):
    """Without a network, it gives the relations of shapes to each other and finds no conflict."""

    name = "the relations of shapes"
    has_open_pairs = False

    def __init__(
        self, catalogue: Catalogue, shapes: Shapes, network: CalculusNetwork | None, solver: Solver
    ) -> None:
        super().__init__(catalogue.workspace)
        self.catalogue, self.shapes, self.network, self._solver = catalogue, shapes, network, solver
        self.follows = [catalogue, *filter(None, [network])]
        self.situation = Situation(Atlas({}, shapes), Ties())
        self._history: list[tuple[int, Situation]] = []
        readings = (
            {name: Reading.of(meaning) for name, meaning in network.properties.items()}
            if network
            else {name: Reading(bit) for name, bit in PROPERTIES.items() if GEO in name}
        )
        self._views = {
            name: [ShapeView(self, name, reading)]
            for name, reading in readings.items()
            if reading.bit or reading.mask
        }

    def views(self) -> Mapping[Term, Sequence[View]]:
        return self._views

    def domain(self) -> Column:
        return self.things

    def update(self) -> None:
        workspace, atlas = self.workspace, self.situation.atlas
        if atlas.entries is not self.catalogue.entries:
            atlas = Atlas(self.catalogue.entries, self.shapes)
            for warning in (*atlas.warnings(workspace.term), *self.catalogue.best.warnings()):
                workspace.warn(warning)
        self.situation = situation_of(atlas, self.network, self._solver)
        if workspace.trace is not None:
            self._history.append((workspace.tick(), self.situation))
        for predicate, subject, object_ in self._contradicted():
            fact = workspace.term(subject), predicate, workspace.term(object_)
            if self.network:
                self.refute(BY_GEOMETRY, partial(self._refute, subject, predicate, object_))
            else:
                workspace.warn(f"the shapes contradict {statement(fact)} It is kept as stated")
            return
        if pair := self.situation.contradiction():
            self.refute(BY_GEOMETRY, lambda now: self.prover(now).label(*pair, 0)[1])

    def doubts(self) -> list[str]:
        reasons = []
        if self.situation.atlas.faults:
            reasons.append("some shapes are invalid, and were not used")
        if self.network and (np.diff(self.situation.ties.starts) > 1).any():
            sets = try_close(self.calculus, self.network.closure.edges.masks)
            if not sets or not sets.tables.paths_suffice:
                reasons.append(
                    "things without a shape are checked against shapes only along paths, "
                    "which does not decide these disjunctions"
                )
        return reasons

    def prover(self, before: int) -> ShapeProver:
        situation = self.situation_before(before)
        assert situation
        return ShapeProver(self.catalogue, self.network, situation, before)

    def situation_before(self, before: int) -> Situation | None:
        return next((each for moment, each in self._history[::-1] if moment < before), None)

    # The protocol Labels.

    @property
    def calculus(self) -> Calculus:
        return self.network.calculus if self.network else load_calculus("rcc8")

    @property
    def things(self) -> Column:
        stated = self.network.things if self.network else NO_ROWS
        return distinct(np.concatenate([self.situation.things, stated]))

    def labels(self, subjects: Column, objects: Column) -> Column:
        return self.relations(subjects, objects) & LABEL

    def labelled(self) -> Labelled:
        situation = self.situation
        for rows, others, found in situation.match(situation.things, lambda each: each != LABEL):
            subjects = situation.things[rows]
            yield subjects, others, self._narrowed(subjects, others, found) & LABEL
        for subjects, objects, masks in self.network.labelled() if self.network else ():
            rest = situation.relations(subjects, objects) == LABEL
            yield subjects[rest], objects[rest], masks[rest]

    def view_of(self, meaning: Property) -> View:
        return ShapeView(self, meaning.iri, Reading.of(meaning))

    def relations(self, subjects: Column, objects: Column) -> Column:
        return self._narrowed(subjects, objects, self.situation.relations(subjects, objects))

    def _narrowed(self, subjects: Column, objects: Column, found: Column) -> Column:
        inexact = np.flatnonzero(found <= LABEL)
        if self.network and len(inexact):
            found[inexact] &= self.network.labels(subjects[inexact], objects[inexact])
        return found

    def _stated(self) -> Iterator[tuple[Term, Column, Column, Column]]:
        if self.network:
            stated = self.network.stated()
            for predicate, rows in groups(stated.predicates):
                yield self.workspace.term(predicate), *stated.take(rows)[1:]
        for name in () if self.network else self.views():
            subjects, objects = self.workspace.pairs(name)
            yield name, subjects, objects, np.full(len(subjects), LABEL)

    def _contradicted(self) -> Iterator[tuple[Term, int, int]]:
        atlas = self.situation.atlas
        for predicate, subjects, objects, masks in self._stated():
            left, right = atlas.shapes_of(subjects), atlas.shapes_of(objects)
            rows = np.flatnonzero((left >= 0) & (right >= 0))
            found = atlas.index.relations(left[rows], right[rows])
            # RCC-8 is about regions, but data uses it of points too. Those go by their labels.
            bit = 0 if predicate.startswith(f"<{GEO}rcc8") else PROPERTIES.get(predicate, 0)
            allowed = bit or (masks[rows] if self.network else RCC8[predicate[len(GEO) + 1 : -1]])
            for row in rows[found & allowed == 0][:1]:
                yield predicate, int(subjects[row]), int(objects[row])

    def _refute(self, subject: int, predicate: Term, object_: int, now: int) -> Step:
        term = self.workspace.term
        stated = Step((term(subject), predicate, term(object_)), before=now)
        return Step(None, BY_GEOMETRY, [stated, self.prover(now).label(subject, object_, 0)[1]])


class ShapeView(View):
    def __init__(self, owner: ShapeRelations, name: Term, reading: Reading) -> None:
        self._owner = owner
        self._name = name
        self._reading = reading

    def version(self) -> int:
        return self._owner.version

    def things(self) -> Column:
        return self._owner.situation.things

    def size(self) -> int:
        return len(self.things()) ** 2

    def scan(self) -> Batches:
        things = self.things()
        return ((things[rows], others) for rows, others in self.match(things))

    def match(self, ids: Column, by_object: bool = False) -> Batches:
        reading = self._reading.converse() if by_object else self._reading
        situation = self._owner.situation
        for rows, others, found in situation.match(ids, reading.holds):
            sound = self._sound(reading, ids[rows], others, found)
            yield rows[sound], others[sound]
        # Two things without shapes may need both their paths through shapes and their others.
        for rows, others, masks in situation.ties.links(ids):
            found = situation.relations(ids[rows], others)
            new = reading.holds(found & masks) & ~reading.holds(found)
            new &= self._sound(reading, ids[rows], others, found)
            yield rows[new], others[new]

    def contains(self, subjects: Column, objects: Column) -> Mask:
        things = self.things()
        holds = among(things, subjects) & among(things, objects)
        subjects, objects = subjects[holds], objects[holds]
        found = self._owner.relations(subjects, objects)
        reading = self._reading
        holds[holds] = reading.holds(found) & self._sound(reading, subjects, objects, found)
        return holds

    def _sound(self, reading: Reading, subjects: Column, objects: Column, found: Column) -> Mask:
        network, sound = self._owner.network, np.ones(len(found), np.bool_)
        if network and len(network.not_regions):
            by_label = reading.goes_by_label(found)
            for ids, is_needed in zip((subjects, objects), reading.needs_regions, strict=True):
                if is_needed:
                    sound[by_label] &= ~among(network.not_regions, ids[by_label])
        return sound

    def explain(self, subject: int, object_: int, before: int) -> Step | None:
        owner, reading = self._owner, self._reading
        situation = owner.situation_before(before)
        pair = column([subject]), column([object_])
        if situation is None or (situation.places_of(np.concatenate(pair)) < 0).any():
            return None
        found, prover = situation.relations(*pair), owner.prover(before)
        if not self._sound(reading, *pair, found)[0]:
            return None
        if found[0] > LABEL:
            return prover.exact(subject, self._name, object_) if reading.holds(found)[0] else None
        if found[0] == LABEL or not reading.mask:
            return None
        known = prover.label(subject, object_, reading.mask)
        if lacking := known[0] & ~reading.mask:
            assert owner.network
            rest = owner.network.prove(subject, object_, LABEL ^ lacking, before)
            if rest is None:
                return None
            mask = int(owner.network.labels(*pair)[0])
            known = prover.meet(subject, object_, known, (mask, rest))
        fact = owner.workspace.term(subject), self._name, owner.workspace.term(object_)
        return known[1] if known[1].fact == fact else Step(fact, "rcc8 vocabulary", [known[1]])
