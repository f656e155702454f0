"""The statements of one source, with each term spelt once."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from rulegen.logic.terms import Term, Triple


@dataclass(frozen=True, eq=False)
class Document:
    name: str
    terms: list[Term] = field(repr=False)  # distinct and canonical
    triples: np.ndarray = field(repr=False)  # int32[n, 3], indexes into terms; rows may repeat
    prefixes: dict[str, str] = field(default_factory=dict, repr=False)

    @classmethod
    def from_triples(
        cls, name: str, triples: Iterable[Triple], prefixes: Mapping[str, str] | None = None
    ) -> "Document":
        """Number the terms in the order in which they first appear."""
        numbers = _Numbers()
        flat = np.fromiter(map(numbers.__getitem__, chain.from_iterable(triples)), np.int32)
        return cls(name, list(numbers), flat.reshape(-1, 3), dict(prefixes or {}))

    def __iter__(self) -> Iterator[Triple]:
        terms = self.terms
        for start in range(0, len(self.triples), 1 << 16):
            for s, p, o in self.triples[start : start + (1 << 16)].tolist():
                yield terms[s], terms[p], terms[o]

    def pairs(self, predicate: Term) -> list[tuple[Term, Term]]:
        """The subject and object of each statement with this predicate."""
        try:
            number = self.terms.index(predicate)
        except ValueError:
            return []
        rows = self.triples[self.triples[:, 1] == number].tolist()
        return [(self.terms[s], self.terms[o]) for s, _, o in rows]

    def respelt(self, spellings: Mapping[int, Term]) -> "Document":
        """Give some terms, by index, a new spelling. Terms that become equal are merged."""
        if not spellings:
            return self
        terms = self.terms.copy()
        for index, term in spellings.items():
            terms[index] = term
        if len(set(terms)) == len(terms):
            return Document(self.name, terms, self.triples, self.prefixes)
        numbers = _Numbers()
        merged = np.fromiter(map(numbers.__getitem__, terms), np.int32)
        return Document(self.name, list(numbers), merged[self.triples], self.prefixes)


class _Numbers(dict[Term, int]):
    def __missing__(self, term: Term) -> int:
        number = self[term] = len(self)
        return number
