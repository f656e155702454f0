"""The timeline as the engine reads it: a view for each property, and labels for each calculus."""

import numpy as np

from rulegen.calculus.model import Calculus
from rulegen.calculus.vocabulary import Property
from rulegen.engine.view import View
from rulegen.logic.proof import Step
from rulegen.logic.terms import Term
from rulegen.qualitative.calculus_network import CalculusNetwork
from rulegen.qualitative.closure.rows import Labelled
from rulegen.storage.columns import NO_ROWS, Column, Mask, positions
from rulegen.storage.relation import Batches
from rulegen.time import meanings, names
from rulegen.time.givens import Proofs
from rulegen.time.meanings import ANY, EVERY, GT, LT, Meaning
from rulegen.time.pairs import Pairs
from rulegen.time.picture import Picture


class State:
    """What the timeline has found: `pairs`, or None while it is inactive or after a conflict."""

    def __init__(self) -> None:
        self.pairs: Pairs | None = None
        self.version = 0
        self._history: list[Pairs] = []

    def show(self, pairs: Pairs | None, keep: bool = False) -> None:
        self.pairs = pairs
        self.version += 1
        if pairs and keep:
            self._history.append(pairs)

    def pairs_before(self, moment: int) -> Pairs | None:
        earlier = (e for e in reversed(self._history) if e.picture.entities.moment < moment)
        return next(earlier, None)


def meaning_in(network: CalculusNetwork, meaning: Property) -> Meaning:
    is_allen = network.calculus.name == "allen"
    return meanings.of_allen(meaning.mask) if is_allen else meanings.of_point(meaning.mask)


class RelationView(View):
    def __init__(self, state: State, predicate: Term, meaning: Meaning) -> None:
        self._state = state
        self._predicate = predicate
        self._meaning = meaning

    def version(self) -> int:
        return self._state.version

    def things(self) -> Column:
        if not (pairs := self._state.pairs):
            return NO_ROWS
        subjects, objects = (pairs.eligible(self._meaning, side) for side in (0, 1))
        return pairs.picture.entities.things[subjects | objects]

    def size(self) -> int:
        return self._state.pairs.picture.entities.count**2 if self._state.pairs else 0

    def scan(self) -> Batches:
        if pairs := self._state.pairs:
            things = pairs.picture.entities.things
            for first, second in pairs.scan(self._meaning):
                yield things[first], things[second]

    def match(self, ids: Column, by_object: bool = False) -> Batches:
        if (pairs := self._state.pairs) and len(ids):
            things = pairs.picture.entities.things
            sources = positions(things, ids)
            inside = np.flatnonzero(sources >= 0)
            meaning = self._meaning.converse() if by_object else self._meaning
            for rows, others in pairs.match(sources[inside], meaning):
                yield inside[rows], things[others]

    def contains(self, subjects: Column, objects: Column) -> Mask:
        pairs = self._state.pairs
        return self._holds(pairs, subjects, objects) if pairs else np.zeros(len(subjects), np.bool_)

    def _holds(self, pairs: Pairs, subjects: Column, objects: Column) -> Mask:
        picture = pairs.picture
        rows, first, second = _known(picture, subjects, objects)
        found = np.zeros(len(subjects), np.bool_)
        found[rows[picture.within(first, second, self._meaning.arrangements)]] = True
        for side, must_be_instant in zip((first, second), self._meaning.instants, strict=True):
            if must_be_instant:
                found[rows] &= picture.entities.is_instant[side]
        return found

    def within(self, other: View) -> bool:
        return isinstance(other, RelationView) and self._meaning.implies(other._meaning)

    def explain(self, subject: int, object_: int, before: int) -> Step | None:
        pairs, ids = self._state.pairs_before(before), np.array([subject, object_])
        if not pairs or not self._holds(pairs, ids[:1], ids[1:])[0]:
            return None
        picture, entities, proofs = pairs.picture, pairs.picture.entities, Proofs()
        first, second = entities.position[ids].tolist()
        premises = picture.reasons(first, second, self._meaning.arrangements, proofs)
        fact = entities.term(first), self._predicate, entities.term(second)
        return proofs.finish(Step(fact, names.BRIDGE, premises))


def _known(picture: Picture, subjects: Column, objects: Column) -> tuple[Column, Column, Column]:
    """The rows in which both are entities, and those entities."""
    first, second = (positions(picture.entities.things, ids) for ids in (subjects, objects))
    rows = np.flatnonzero((first >= 0) & (second >= 0))
    return rows, first[rows], second[rows]


class TimelineLabels:
    """Allen's labels of proper intervals, or the point labels of all other entities."""

    def __init__(self, state: State, network: CalculusNetwork) -> None:
        self._state = state
        self._network = network
        self._of_intervals = network.calculus.name == "allen"

    @property
    def calculus(self) -> Calculus:
        return self._network.calculus

    @property
    def things(self) -> Column:
        if not (pairs := self._state.pairs):
            return self._network.things
        return pairs.picture.entities.things[pairs.picture.is_proper == self._of_intervals]

    def labels(self, subjects: Column, objects: Column) -> Column:
        found = self._network.labels(subjects, objects)
        if pairs := self._state.pairs:
            rows, first, second = _known(pairs.picture, subjects, objects)
            found[rows] &= self._masks(pairs.picture, first, second)
        return found

    def labelled(self) -> Labelled:
        if not (pairs := self._state.pairs):
            yield from self._network.labelled()
            return
        things = pairs.picture.entities.things
        for first, second in pairs.scan(
            Meaning(meanings.BOTH_PROPER if self._of_intervals else EVERY)
        ):
            masks = self.labels(things[first], things[second])
            kept = masks != self.calculus.universal
            yield things[first[kept]], things[second[kept]], masks[kept]

    def view_of(self, meaning: Property) -> View:
        return RelationView(self._state, meaning.iri, meaning_in(self._network, meaning))

    @property
    def has_open_pairs(self) -> bool:
        """Whether the relation of some pair is not settled by dates."""
        picture = self._state.pairs and self._state.pairs.picture
        return bool(
            picture and not all(picture.order.is_exact[e].all() for e in picture.entities.ends)
        )

    def _masks(self, picture: Picture, first: Column, second: Column) -> Column:
        is_ours = picture.is_proper == self._of_intervals
        rows = np.flatnonzero(is_ours[first] & is_ours[second])
        masks = np.full(len(first), self.calculus.universal)
        first, second = first[rows], second[rows]
        possible = picture.possible(first, second)
        if self._of_intervals:
            masks[rows] = meanings.to_allen(possible)
            return masks
        is_instant = picture.entities.is_instant
        labels = np.where(
            is_instant[first] & is_instant[second], meanings.labels_at(0, possible), ANY
        )
        for label in (LT, GT):
            labels[possible & ~meanings.of_point(label).arrangements == 0] = label
        masks[rows] = labels
        return masks
