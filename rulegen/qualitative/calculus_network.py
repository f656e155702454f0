"""A calculus in the fixpoint: its vocabularies state labels, and read them back."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial, reduce
from operator import and_

import numpy as np

from rulegen.calculus.model import Calculus
from rulegen.calculus.vocabulary import Property
from rulegen.engine.workspace import Workspace
from rulegen.logic.pairs import Edge, pair_rule
from rulegen.logic.proof import Step
from rulegen.logic.rules import Rule
from rulegen.logic.terms import AUX, Term
from rulegen.qualitative.closure.rows import Solver
from rulegen.qualitative.label_proof import LabelProver, Snapshot
from rulegen.qualitative.network import LabelView, Network, Stated
from rulegen.storage.columns import NO_ROWS, Column, Mask, among
from rulegen.storage.relation import Batches, View
from rulegen.storage.store import Key

# The class of things that are known to be points or lines.
NOT_REGION = f"<{AUX}NotRegion>"


class CalculusNetwork(Network):
    def __init__(
        self,
        workspace: Workspace,
        calculus: Calculus,
        properties: Iterable[Property],
        solver: Solver,
    ) -> None:
        super().__init__(workspace, calculus, {}, solver)
        self.properties: dict[Term, Property] = {}
        self.not_regions = NO_ROWS
        self._history: list[Snapshot] = []
        # Set by a component that knows more of the pairs: it closes the network and shows labels.
        self.shown_by: Callable[[Property], View] | None = None
        self.closes_itself = False  # even if it is shown by another, which then only follows it
        self.has_open_pairs = False  # whether that component leaves some pair's relation open
        for each in properties:
            self.include(each)

    def include(self, meaning: Property) -> None:
        """Read and show one more property from now on."""
        if meaning.iri not in self.properties:
            self.properties[meaning.iri] = meaning
            if meaning.asserts:
                self.masks[meaning.iri] = meaning.mask
            if meaning.follows:
                self.show(meaning.iri, PropertyView(self, meaning))
            self.workspace.program_changed = True

    def reads(self) -> list[Key]:
        shapes = [self.workspace.class_key(NOT_REGION)] if self.calculus.name == "rcc8" else []
        return super().reads() + shapes

    def stated(self) -> Iterator[Stated]:
        for rows in super().stated():
            meaning = self.properties[rows.predicate]
            if meaning.otherwise is not None and len(self.not_regions):
                weaker = ~self.applies(meaning, rows.subjects, rows.objects)
                rows.masks[weaker] = meaning.otherwise
            yield rows

    def applies(self, meaning: Property, subjects: Column, objects: Column) -> Mask:
        """For which pairs the property means what it means of regions."""
        ends = {"subject": [subjects], "object": [objects]}.get(
            meaning.whole or "", [subjects, objects]
        )
        return ~np.any([among(self.not_regions, ids) for ids in ends], axis=0)

    def update(self) -> None:
        if self.closes_itself or not self.shown_by:
            self.close_stated()

    def close_stated(self) -> None:
        workspace = self.workspace
        if self.calculus.name == "rcc8":
            self.not_regions = workspace.members(NOT_REGION)
        stated = list(self.stated())
        self.close(stated)
        if workspace.trace is not None:
            self._history.append(
                Snapshot(workspace.tick(), self.things, self.closure.edges, stated)
            )
        if self.closure.conflict:
            pair = self.things[list(self.closure.conflict)].tolist()
            workspace.violate(
                f"{self.calculus.name} disjoint", partial(self._prove_conflict, *pair)
            )

    def _prove_conflict(self, subject: int, object_: int, before: int) -> Step:
        found = self.prove(subject, object_, 0, before)
        return found or Step(None, f"{self.calculus.name} disjoint")

    def prove(self, subject: int, object_: int, mask: int, before: int) -> Step | None:
        """A proof that the pair's label lay within `mask`. Its fact is in our own vocabulary."""
        found = self.prove_by_edges(subject, object_, mask, before)
        if found or not (mask and self.shown_by):
            return found
        view = self.shown_by(Property(self.calculus.iri(mask), mask))
        return view.explain(subject, object_, before)

    def prove_by_edges(self, subject: int, object_: int, mask: int, before: int) -> Step | None:
        earlier = [snapshot for snapshot in self._history if snapshot.moment < before]
        if not earlier:
            return None
        return LabelProver(self.workspace, earlier[-1]).prove(subject, object_, mask)

    def entails(self, rule: Rule) -> bool:
        shape = pair_rule(rule)
        if not shape or any(name not in self.properties for name in shape.predicates):
            return False
        stated = [self.properties[edge.predicate] for edge in shape.body]
        concluded = [self.properties[edge.predicate] for edge in shape.head]
        if not all(each.asserts for each in stated) or not all(each.follows for each in concluded):
            return False
        body = [self._mask(edge) for edge in shape.body]
        label = self.calculus.compose(*body) if shape.is_chain else reduce(and_, body)
        if all(not label & ~self._mask(edge) for edge in shape.head) if shape.head else not label:
            return True
        if shape.is_chain and shape.head:
            self.workspace.warn(
                f"{rule.origin.label} on {shape.head[0].predicate} says more than "
                f"{self.calculus.name} does, where the two steps give only "
                f"{self.calculus.describe(label)}; it is used as stated"
            )
        return False

    def _mask(self, edge: Edge) -> int:
        mask = self.properties[edge.predicate].mask
        return self.calculus.converse(mask) if edge.flipped else mask


class PropertyView(LabelView):
    """The pairs that have a property, but for points and lines of which that would be unsound."""

    network: CalculusNetwork

    def __init__(self, network: CalculusNetwork, meaning: Property) -> None:
        super().__init__(network, meaning.mask)
        self.meaning = meaning

    @property
    def _filters(self) -> bool:
        return not self.meaning.any_shape and len(self.network.not_regions) > 0

    def scan(self) -> Batches:
        for subjects, objects in super().scan():
            sound = (
                self.network.applies(self.meaning, subjects, objects)
                if self._filters
                else slice(None)
            )
            yield subjects[sound], objects[sound]

    def match(self, ids: Column, by_object: bool = False) -> Batches:
        for rows, others in super().match(ids, by_object):
            if self._filters:
                pair = (others, ids[rows]) if by_object else (ids[rows], others)
                sound = self.network.applies(self.meaning, *pair)
                rows, others = rows[sound], others[sound]
            yield rows, others

    def contains(self, subjects: Column, objects: Column) -> Mask:
        found = super().contains(subjects, objects)
        return (
            found & self.network.applies(self.meaning, subjects, objects)
            if self._filters
            else found
        )

    def flipped(self) -> View:
        meaning = self.meaning
        whole = {"subject": "object", "object": "subject"}.get(meaning.whole or "")
        mask = self.network.calculus.converse(meaning.mask)
        return PropertyView(
            self.network, Property(meaning.iri, mask, whole=whole, any_shape=meaning.any_shape)
        )

    def explain(self, subject: int, object_: int, before: int) -> Step | None:
        label = self.network.prove_by_edges(subject, object_, self.mask, before)
        terms = self.network.workspace.dictionary.terms
        fact = terms[subject], self.meaning.iri, terms[object_]
        if label is None or label.fact == fact:
            return label
        return Step(fact, f"{self.network.calculus.name} vocabulary", [label])
