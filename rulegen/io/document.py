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

    def pairs(self, predicate: Term, value: Term | None = None) -> list[tuple[Term, Term]]:
        """The subject and object of each statement with this predicate, and this object if any."""
        try:
            rows = self.triples[self.triples[:, 1] == self.terms.index(predicate)]
            if value is not None:
                rows = rows[rows[:, 2] == self.terms.index(value)]
        except ValueError:
            return []
        return [(self.terms[s], self.terms[o]) for s, _, o in rows.tolist()]

    def merged(self) -> "Document":
        """The same statements, where terms may have come to repeat, with each term once."""
        if len(set(self.terms)) == len(self.terms):
            return self
        numbers = _Numbers()
        renumbered = np.fromiter(map(numbers.__getitem__, self.terms), np.int32)
        return Document(self.name, list(numbers), renumbered[self.triples], self.prefixes)


class _Numbers(dict[Term, int]):
    def __missing__(self, term: Term) -> int:
        number = self[term] = len(self)
        return number
