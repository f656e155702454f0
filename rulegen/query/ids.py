"""The ids of one query: the dictionary's, and its own for terms that the data does not have."""

from collections.abc import Hashable
from itertools import count
from typing import Protocol

import numpy as np

from rulegen.datatypes import value_key
from rulegen.engine.join import Facts
from rulegen.logic.terms import Term, is_literal
from rulegen.storage.columns import Column, Mask, column, distinct
from rulegen.storage.dictionary import LITERAL
from rulegen.storage.relation import Relation
from rulegen.storage.store import Key

UNBOUND = -1  # also the value of an expression that has an error
# A query's own ids start here. They never enter the dictionary, which would grow with each query.
OWN_IDS = 1 << 40


class Graph(Facts, Protocol):
    """What a query reads."""

    def find(self, term: Term) -> int | None: ...

    def gradual(self, key: Key) -> Relation:
        """Like `relation`, with a scan that computes no more than is read."""

    def are_nodes(self, ids: Column) -> Mask:
        """Which are the subject or object of some triple."""

    def with_synonyms(self, ids: Column) -> Column:
        """Those ids and all that are the same things, sorted."""


class Ids:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._dictionary = graph.dictionary
        self._own: list[Term] = []
        self._ids: dict[Term, int] = {}
        self._first_with_value: dict[Hashable, int] = {}
        self._blanks = count()

    def of(self, term: Term | None) -> int:
        if term is None:
            return UNBOUND
        number = self._ids.get(term) or self._graph.find(term)
        if number is None:
            number = self._ids[term] = OWN_IDS + len(self._own)
            self._own.append(term)
        return number

    def new_blank(self) -> int:
        labels = (f"_:new{number}" for number in self._blanks)
        return self.of(next(label for label in labels if label not in self._dictionary))

    def term(self, number: int) -> Term:
        return self._own[number - OWN_IDS] if number >= OWN_IDS else self._dictionary.terms[number]

    def spell(self, ids: Column) -> list[Term | None]:
        if are_stored(ids):
            return list(map(self._dictionary.terms.__getitem__, ids.tolist()))
        return [None if number == UNBOUND else self.term(number) for number in ids.tolist()]

    def are_literals(self, ids: Column) -> Mask:
        own = ids >= OWN_IDS
        found = (self._dictionary.kinds().take(ids, mode="clip") == LITERAL) & (ids != UNBOUND)
        found[own] = [is_literal(self.term(number)) for number in ids[own].tolist()]
        return found

    def by_value(self, ids: Column) -> Column:
        """One id for all spellings of a value, as in the engine: a stored one if there is one."""
        if are_stored(ids):
            return self._dictionary.by_value(ids)
        known = distinct(ids)
        return column(map(self.value_id, known.tolist()))[known.searchsorted(ids)]

    def value_id(self, number: int) -> int:
        if number == UNBOUND:
            return number
        term = self.term(number)
        key = value_key(term)
        if key is None:
            return number
        if isinstance(key, str) and key.startswith('"'):
            return self.of(key)
        stored = self._dictionary.find_value(key)
        return self._first_with_value.setdefault(key, number) if stored is None else stored


def are_stored(ids: Column) -> bool:
    # As an unsigned number, UNBOUND is the largest of all.
    return not len(ids) or bool(ids.view(np.uint64).max() < OWN_IDS)
