"""A run's facts as one query reads them: the certain ones, or all that are not ruled out."""

from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np

from rulegen.calculus.vocabulary import Property, own_property
from rulegen.errors import InputError, Span
from rulegen.logic.terms import GEO, OWN, Term, iri, is_iri, shorten
from rulegen.qualitative.calculus_network import CalculusNetwork
from rulegen.qualitative.network import Labels
from rulegen.reasoner.entailed import Entailed, Trivial
from rulegen.reasoner.near_misses import meant_property
from rulegen.reasoner.run import Run
from rulegen.storage.columns import BATCH, Column, Mask, among, distinct
from rulegen.storage.dictionary import BLANK, IRI
from rulegen.storage.relation import Batches, Relation, Union
from rulegen.storage.store import NO_CLASS, Key

# Each hint searches the input's terms, and a VALUES block may name thousands of unknown ones.
_MAX_HINTS = 3
_MAX_SEARCHED_TERMS = 50_000


class Queried(Entailed):
    def __init__(self, run: Run, possible: bool = False) -> None:
        super().__init__(run)
        self._possible = possible
        self._relations: dict[Key, Relation] = {}
        self._keys: dict[int | None, list[Key]] = {}

    def find(self, term: Term) -> int | None:
        """A term's id. A property of an active calculus has one even if nothing has used it yet."""
        number = self.dictionary.find(term)
        if number is None and term.startswith(OWN, 1):
            try:
                return self.dictionary.intern(term) if self._meaning(term) else None
            except InputError:
                return None
        return number

    def unknown_names(
        self, names: Mapping[Term, Span], prefixes: Mapping[str, str]
    ) -> Iterator[str]:
        """A warning for each name that cannot match. A misspelt base relation is an error."""
        missing = ((term, span) for term, span in names.items() if self.find(term) is None)
        for number, (term, span) in enumerate(missing):
            self._meaning(term, span)
            hint = self._nearest(term, prefixes) if number < _MAX_HINTS and is_iri(term) else None
            warning = f"{span}: {shorten(term, prefixes)} occurs nowhere in the input"
            yield f"{warning}; {hint}" if hint else warning

    def _nearest(self, term: Term, prefixes: Mapping[str, str]) -> str | None:
        if meant := meant_property(term):
            return f"did you mean {shorten(iri(meant), prefixes)}?"
        inputs = self.run.inputs
        return inputs.nearest(term) if len(inputs.dictionary) <= _MAX_SEARCHED_TERMS else None

    def keys(self, predicate: int | None) -> list[Key]:
        if predicate not in self._keys:
            self._keys[predicate] = super().keys(predicate)
        return self._keys[predicate]

    def relation(self, key: Key) -> Relation:
        if key not in self._relations:
            facts = super().relation(key)
            if self._possible and (found := self._meaning(self.workspace.term(key.predicate))):
                network, meaning = found
                open_pairs = _NotRuledOut(self.run.labels[network.calculus.name], network, meaning)
                facts = Union([facts, self.visible(key, open_pairs)], self.dictionary.by_value)
            self._relations[key] = facts
        return self._relations[key]

    def gradual(self, key: Key) -> Relation:
        if key.class_ != NO_CLASS or not self._is_computed(key):
            return self.relation(key)
        return _RowByRow(self.relation(key), self)

    def are_nodes(self, ids: Column) -> Mask:
        return among(self._nodes, ids)

    def with_synonyms(self, ids: Column) -> Column:
        return distinct(self.workspace.same.names(ids))

    @cached_property
    def _nodes(self) -> Column:
        # A computed relation holds only between things that some stored triple names.
        stored = [self.relation(key) for key in self.keys(None) if not self._is_computed(key)]
        used = np.zeros(len(self.dictionary), np.bool_)
        for relation in (*stored, *self.workspace.given.tables.values()):
            for subjects, objects in relation.scan():
                used[subjects] = used[objects] = True
        return np.flatnonzero(used)

    def trivial(self, key: Key) -> Trivial | None:
        """GeoSPARQL's query rewrite relates a thing with a shape to itself as well."""
        trivial = super().trivial(key)
        if trivial is None or not self.workspace.term(key.predicate).startswith(GEO, 1):
            return trivial
        shaped = self.run.shaped_things()
        if not len(shaped):
            return trivial
        find = self.workspace.same.find
        return lambda subjects, objects: trivial(subjects, objects) & ~among(shaped, find(subjects))

    def _is_computed(self, key: Key) -> bool:
        name = self.workspace.term(key.predicate)
        return bool(self.workspace.views.get(key)) or name.startswith(OWN, 1)

    def _meaning(
        self, term: Term, span: Span | None = None
    ) -> tuple[CalculusNetwork, Property] | None:
        for network in self.run.networks.values():
            if meaning := network.properties.get(term) or own_property(
                network.calculus, term, span
            ):
                return network, meaning
        return None


class _RowByRow(Relation):
    """Scans by asking for a few subjects at a time, where a plain scan would close the network."""

    def __init__(self, facts: Relation, graph: Queried) -> None:
        self._facts = facts
        self._dictionary = graph.dictionary

    def size(self) -> int:
        return self._facts.size()

    def fanout(self, ids: Column, by_object: bool = False) -> float:
        return self._facts.fanout(ids, by_object)

    def match(self, ids: Column, by_object: bool = False) -> Batches:
        return self._facts.match(ids, by_object)

    def contains(self, subjects: Column, objects: Column) -> Mask:
        return self._facts.contains(subjects, objects)

    def scan(self) -> Batches:
        kinds = self._dictionary.kinds()
        things = np.flatnonzero((kinds == IRI) | (kinds == BLANK))
        start, step = 0, 4
        while start < len(things):
            some = things[start : start + step]
            for rows, others in self._facts.match(some):
                yield some[rows], others
            start, step = start + step, 4 * step


class _NotRuledOut(Relation):
    """The pairs of a calculus's things whose label leaves room for a property."""

    def __init__(self, labels: Labels, network: CalculusNetwork, meaning: Property) -> None:
        self._labels = labels
        self._network = network
        self._meaning = meaning
        self._things = labels.things

    def size(self) -> int:
        return len(self._things) ** 2

    def fanout(self, ids: Column, by_object: bool = False) -> float:
        return len(self._things)

    def scan(self) -> Batches:
        return ((self._things[rows], others) for rows, others in self.match(self._things))

    def match(self, ids: Column, by_object: bool = False) -> Batches:
        things = self._things
        inside = np.flatnonzero(among(things, ids))
        start, step = 0, 1
        while start < len(inside):
            some = inside[start : start + step]
            rows, others = some.repeat(len(things)), np.tile(things, len(some))
            kept = self._allows(*((others, ids[rows]) if by_object else (ids[rows], others)))
            yield rows[kept], others[kept]
            start, step = start + step, min(8 * step, 1 + BATCH // len(things))

    def contains(self, subjects: Column, objects: Column) -> Mask:
        found = among(self._things, subjects) & among(self._things, objects)
        found[found] = self._allows(subjects[found], objects[found])
        return found

    def _allows(self, subjects: Column, objects: Column) -> Mask:
        meaning = self._meaning
        masks = np.full(len(subjects), meaning.mask)
        if meaning.otherwise is not None:
            masks[~self._network.applies(meaning, subjects, objects)] = meaning.otherwise
        return (self._labels.labels(subjects, objects) & masks != 0) & (subjects != objects)
