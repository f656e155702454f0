"""Terms as small integers."""

from collections.abc import Hashable, Sequence
from itertools import compress, islice
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from rulegen.logic.terms import AUX, Term
from rulegen.storage.columns import NO_ROWS, Column, column

if TYPE_CHECKING:
    from rulegen.datatypes.dates import Moment

# The kinds of term, in the order in which they are preferred to stand for a set of equal ones.
LITERAL, IRI, BLANK, AUXILIARY = range(4)

_KIND_BY_FIRST_LETTER = {'"': LITERAL, "<": IRI, "_": BLANK}
_AUXILIARY_START = f"<{AUX}"


class Dictionary:
    """Ids count from 0 in order of first use. Two spellings of one value have two ids."""

    def __init__(self) -> None:
        self.terms: list[Term] = []
        self.ill_typed: list[Term] = []  # among the literals whose values have been read
        self._ids: dict[Term, int] = {}
        self._kinds = np.empty(0, np.uint8)  # as long as the terms were when last asked for
        self._valued = 0  # terms up to here have had their values read
        self._first_with_value: dict[Hashable, int] = {}
        self._respellings: dict[int, int] = {}
        self._value_ids = NO_ROWS
        self._moments: dict[object, list[Moment]] = {}
        self._moments_seen = 0

    def __len__(self) -> int:
        return len(self.terms)

    def __contains__(self, term: Term) -> bool:
        return term in self._ids

    def find(self, term: Term) -> int | None:
        return self._ids.get(term)

    def find_value(self, key: Hashable) -> int | None:
        """The first literal with this `value_key`."""
        self.read_values()
        return self._ids.get(key) if isinstance(key, str) else self._first_with_value.get(key)

    def intern(self, term: Term) -> int:
        number = self._ids.setdefault(term, len(self.terms))
        if number == len(self.terms):
            self.terms.append(term)
        return number

    def intern_distinct(self, terms: Sequence[Term]) -> Column:
        """The ids of many terms, no two of which are the same."""
        start = len(self.terms)
        if len(terms) <= start:
            return column(map(self.intern, terms))
        is_new = ~np.fromiter(map(self._ids.__contains__, terms), np.bool_, len(terms))
        ids = is_new.cumsum() + (start - 1)
        ids[~is_new] = column(self._ids[terms[k]] for k in np.flatnonzero(~is_new).tolist())
        self.terms.extend(compress(terms, is_new.tolist()))
        self._ids.update(zip(self.terms[start:], range(start, len(self.terms)), strict=True))
        return ids

    def kinds(self) -> NDArray[np.uint8]:
        """Each term's kind, by id."""
        if len(self._kinds) < len(self.terms):
            new = bytes(
                AUXILIARY if term.startswith(_AUXILIARY_START) else _KIND_BY_FIRST_LETTER[term[0]]
                for term in self.terms[len(self._kinds) :]
            )
            self._kinds = np.concatenate([self._kinds, np.frombuffer(new, np.uint8)])
        return self._kinds

    def has_respellings(self) -> bool:
        self.read_values()
        return bool(self._respellings)

    def by_value(self, ids: Column) -> Column:
        """Replace each literal by the first one with its value. Often that is `ids` itself."""
        if self._valued < len(self.terms):
            self.read_values()
        if not self._respellings:
            return ids
        if len(self._value_ids) < len(self.terms):
            self._value_ids = np.arange(2 * len(self.terms))
            self._value_ids[column(self._respellings)] = column(self._respellings.values())
        return self._value_ids[ids]

    def moments_like(self, moment: "Moment") -> "list[Moment]":
        """The known dates or times that begin when this one does, in whatever time zone."""
        from rulegen.datatypes.dates import Moment

        self.read_values()
        new = len(self._first_with_value) - self._moments_seen
        for key in islice(reversed(self._first_with_value), new):
            if isinstance(key, Moment):
                self._moments.setdefault((key.kind, key.start), []).append(key)
        self._moments_seen += new
        return self._moments.get((moment.kind, moment.start), [])

    def read_values(self) -> None:
        """Note which of the new literals spell a value that is already known."""
        start, self._valued = self._valued, len(self.terms)
        typed = [term for term in self.terms[start:] if term[0] == '"' and term[-1] == ">"]
        if not typed:
            return
        from rulegen.datatypes import is_ill_typed, value_key

        for term in typed:
            key, number = value_key(term), self._ids[term]
            if key is None:
                if is_ill_typed(term):
                    self.ill_typed.append(term)
                continue
            is_string = isinstance(key, str) and key.startswith('"')
            first = (
                self.intern(str(key))
                if is_string
                else self._first_with_value.setdefault(key, number)
            )
            if first != number:
                self._respellings[number] = first
                self._value_ids[number : number + 1] = first
