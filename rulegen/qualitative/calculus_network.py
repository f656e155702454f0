"""A calculus in the fixpoint: its vocabularies state labels, and read them back."""

from collections.abc import Callable, Iterable
from functools import partial, reduce
from operator import and_

import numpy as np

from rulegen.calculus.constraints import Constraints
from rulegen.calculus.model import Calculus
from rulegen.calculus.vocabulary import Property
from rulegen.engine.view import View
from rulegen.engine.workspace import Workspace
from rulegen.logic.pairs import Edge, pair_rule
from rulegen.logic.proof import Step
from rulegen.logic.rules import Rule
from rulegen.logic.terms import AUX, OWL, Term
from rulegen.qualitative.closure.rows import Closure, Solver
from rulegen.qualitative.label_proof import LabelProver, Snapshot
from rulegen.qualitative.network import LabelView, Network, Stated
from rulegen.storage.columns import NO_ROWS, Column, Mask, among, groups
from rulegen.storage.relation import Batches
from rulegen.storage.store import Key

# The class of things that are known to be points or lines.
NOT_REGION = f"<{AUX}NotRegion>"
_EQUIVALENT = f"<{OWL}equivalentProperty>"


class CalculusNetwork(Network):
    """With `has_points`, a thing is a region unless it is in the class NOT_REGION.

    `recall` gives the closure of a network that an index knows to have no conflict.
    """

    has_open_pairs = False

    def __init__(
        self,
        workspace: Workspace,
        calculus: Calculus,
        properties: Iterable[Property],
        solver: Solver,
        *,
        has_points: bool = False,
        recall: Callable[[Constraints], Closure | None] | None = None,
    ) -> None:
        self.properties = {each.iri: each for each in properties}
        masks = {name: each.mask for name, each in self.properties.items() if each.asserts}
        super().__init__(workspace, calculus, masks, solver)
        self.has_points = has_points
        self.not_regions = NO_ROWS
        self._recall = recall
        self._history: list[Snapshot] = []
        for name, meaning in self.properties.items():
            if meaning.follows:
                self.show(name, PropertyView(self, meaning))

    def negates(self) -> list[Key]:
        return [self.workspace.class_key(NOT_REGION)] if self.has_points else []

    def view_of(self, meaning: Property) -> None:
        return None

    def closure_of(self, given: Constraints) -> Closure:
        return (self._recall and self._recall(given)) or super().closure_of(given)

    def stated(self) -> Stated:
        stated = super().stated()
        for predicate, rows in groups(stated.predicates) if len(self.not_regions) else ():
            meaning = self.properties[self.workspace.term(predicate)]
            if meaning.otherwise is not None:
                applies = self.applies(meaning, stated.subjects[rows], stated.objects[rows])
                stated.masks[rows[~applies]] = meaning.otherwise
        return stated

    def applies(self, meaning: Property, subjects: Column, objects: Column) -> Mask:
        """For which pairs the property means what it means of regions."""
        applies = np.ones(len(subjects), np.bool_)
        for end in meaning.regions:
            applies &= ~among(self.not_regions, subjects if end == "subject" else objects)
        return applies

    def update(self) -> None:
        workspace = self.workspace
        if self.has_points:
            self.not_regions = workspace.assumed_members(NOT_REGION)
        stated = self.stated()
        self.close(stated)
        if workspace.trace is not None:
            self._history.append(
                Snapshot(workspace.tick(), self.things, self.closure.edges, stated)
            )
        if self.closure.conflict:
            pair = self.things[list(self.closure.conflict)].tolist()
            self.refute(f"{self.calculus.name} disjoint", partial(self._prove_conflict, *pair))

    def _prove_conflict(self, subject: int, object_: int, before: int) -> Step:
        found = self.prove(subject, object_, 0, before)
        return found or Step(None, f"{self.calculus.name} disjoint")

    def prove(self, subject: int, object_: int, mask: int, before: int) -> Step | None:
        """A proof that the pair's label lay within `mask`. Its fact is in our own vocabulary."""
        earlier = [snapshot for snapshot in self._history if snapshot.moment < before]
        if not earlier:
            return None
        return LabelProver(self.workspace, earlier[-1]).prove(subject, object_, mask)

    def entails(self, rule: Rule) -> bool:
        pair = pair_rule(rule)
        if not pair or any(name not in self.properties for name in pair.predicates):
            return False
        stated = [self.properties[edge.predicate] for edge in pair.body]
        concluded = [self.properties[edge.predicate] for edge in pair.head]
        if not all(each.asserts for each in stated) or not all(each.follows for each in concluded):
            return False
        body = [self._mask(edge) for edge in pair.body]
        label = self.calculus.compose(*body) if pair.is_chain else reduce(and_, body)
        if all(not label & ~self._mask(edge) for edge in pair.head) if pair.head else not label:
            return True
        if pair.is_chain and pair.head:
            self.workspace.warn(
                f"{rule.origin.label} on {pair.head[0].predicate} says more than "
                f"{self.calculus.name} does, where the two steps give only "
                f"{self.calculus.describe(label)}; it is used as stated"
            )
        return False

    def exceptions(self, rule: Rule) -> Term | None:
        """GeoSPARQL's ontology equates properties that agree only on regions, and means those."""
        is_equivalence = any(axiom[1] == _EQUIVALENT for axiom in rule.origin.axioms)
        meanings = (self.properties[atom.predicate] for atom in rule.atoms + rule.conclusions)
        differs = self.has_points and any(each.regions for each in meanings)
        return NOT_REGION if differs and not is_equivalence else None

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

    def within(self, other: View) -> bool:
        if not (isinstance(other, PropertyView) and super().within(other)):
            return False
        return not self.network.has_points or other.meaning.regions <= self.meaning.regions

    def explain(self, subject: int, object_: int, before: int) -> Step | None:
        label = self.network.prove(subject, object_, self.mask, before)
        terms = self.network.workspace.dictionary.terms
        fact = terms[subject], self.meaning.iri, terms[object_]
        if label is None or label.fact == fact:
            return label
        return Step(fact, f"{self.network.calculus.name} vocabulary", [label])
