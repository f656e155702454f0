"""What the explorer calls a term, and finding things by those names."""

import unicodedata
from collections.abc import Iterator
from functools import cached_property
from heapq import nsmallest
from itertools import chain, islice
from typing import Any

import numpy as np

from rulegen.errors import InputError
from rulegen.explain.wording import Wording
from rulegen.logic.terms import (
    RDFS,
    TYPE,
    WELL_KNOWN_PREFIXES,
    Term,
    is_iri,
    is_literal,
    literal_parts,
    split_iri,
)
from rulegen.reasoner.reasoner import Reasoner
from rulegen.storage.columns import Column, column
from rulegen.storage.dictionary import IRI
from rulegen.storage.store import StoredStatements

# In order of preference.
LABELS = (
    f"<{RDFS}label>",
    "<http://www.w3.org/2004/02/skos/core#prefLabel>",
    "<http://schema.org/name>",
    "<https://schema.org/name>",
    "<http://xmlns.com/foaf/0.1/name>",
    "<http://purl.org/dc/terms/title>",
)
_LONGEST_TEXT = 300
_MOST_FOUND = 20

Json = dict[str, Any]


class Names:
    def __init__(self, reasoner: Reasoner) -> None:
        self._inputs = reasoner.inputs
        self._workspace = reasoner.run.workspace
        own = self._inputs.prefixes
        self.short = Wording({**own, **WELL_KNOWN_PREFIXES, **own}).term  # The input's come first.

    def label(self, term: Term) -> str:
        if is_literal(term):
            return _cut(literal_parts(term)[0])
        if stated := self._labels.get(term):
            return _cut(literal_parts(stated)[0])
        return (split_iri(term)[1] or term[1:-1]) if is_iri(term) else term

    def order(self, term: Term) -> tuple[bool, str]:
        """Things without a label are mostly geometries and the like, so they come last."""
        return term not in self._labels, self.label(term).casefold()

    def thing_of(self, term: Term) -> Term | None:
        """The term itself or, for a literal, the thing that alone has it as its label."""
        return self._labelled.get(term) if is_literal(term) else term

    def of(self, term: Term) -> Json:
        """A literal has no page, and may be megabytes of coordinates: it goes without its term."""
        if is_literal(term):
            _, datatype, language = literal_parts(term)
            kind = f"@{language}" if language else self.short(f"<{datatype}>")
            return {"label": self.label(term), "short": kind}
        return {"term": term, "label": self.label(term), "short": self.short(term)}

    def of_leader(self, number: int) -> Json:
        """One of the engine's things, by its most used name, and with all its names."""
        terms = self._workspace.dictionary.terms
        numbers = self._workspace.same.names(column([number])).tolist()
        best = max(numbers, key=lambda each: self.degrees[each] if each < len(self.degrees) else 0)
        return self.of(terms[best]) | {"terms": [terms[each] for each in numbers]}

    @cached_property
    def degrees(self) -> Column:
        """By id, the number of given statements that a term is an end of, but for its members'."""
        given = self._inputs.given
        counts = np.zeros(len(given.dictionary), np.int64)
        for key, table in given.tables.items():
            for subjects, objects in table.scan():
                ends = subjects if key.predicate == given.type else [subjects, objects]
                np.add.at(counts, ends, 1)
        return counts

    def busiest(self, count: int, among: Column | None = None) -> list[int]:
        """The ids of the IRIs in most statements."""
        is_named = self._inputs.dictionary.kinds()[: len(self.degrees)] == IRI
        ids = np.flatnonzero(is_named & (self.degrees > 0))
        if among is not None:
            ids = ids[np.isin(ids, among)]
        return list(ids[np.argsort(-self.degrees[ids], kind="stable")[:count]].tolist())

    def search(self, text: str) -> list[Json]:
        """Whole labels first, then those that start with the text, then any with all its words."""
        wanted = _folded(text).strip()
        words = wanted.split()
        if not words:
            return []
        ranked = (
            (label != wanted, not label.startswith(wanted), len(label), label, term)
            for term, label, everything in self.index
            if words[0] in everything and all(word in everything for word in words)
        )
        terms = [*self._spelt_out(text.strip()), *(r[-1] for r in nsmallest(_MOST_FOUND, ranked))]
        return [self.of(term) for term in islice(dict.fromkeys(terms), _MOST_FOUND)]

    @cached_property
    def index(self) -> list[tuple[Term, str, str]]:
        """Each IRI with its folded label, and with all that it can be found by."""
        others: dict[Term, list[str]] = {}
        for subject, value in self._stated_labels():
            others.setdefault(subject, []).append(literal_parts(value)[0])
        index = []
        for term in self._inputs.stated_terms():
            if is_iri(term) and term != TYPE:
                everything = " ".join([split_iri(term)[1], *others.get(term, ())])
                index.append((term, _folded(self.label(term)), _folded(everything)))
        return index

    def _spelt_out(self, text: str) -> list[Term]:
        try:
            term = self._inputs.term(text) if ":" in text else ""
        except InputError:
            return []
        return [term] if term in self._inputs.dictionary and not is_literal(term) else []

    @cached_property
    def _labels(self) -> dict[Term, Term]:
        labels: dict[Term, Term] = {}
        for subject, value in self._stated_labels():
            if subject not in labels or (_is_english(value) and not _is_english(labels[subject])):
                labels[subject] = value
        return labels

    @cached_property
    def _labelled(self) -> dict[Term, Term | None]:
        things: dict[Term, Term | None] = {}
        for thing, label in self._labels.items():
            things[label] = None if label in things else thing
        return things

    def _stated_labels(self) -> Iterator[tuple[Term, Term]]:
        statements = StoredStatements(self._inputs.given)
        for subject, value in chain.from_iterable(map(statements.pairs, LABELS)):
            if is_literal(value) and not value.startswith('""'):
                yield subject, value


def _is_english(label: Term) -> bool:
    return label.rpartition('"')[2].partition("-")[0] in ("", "@en")


def _folded(text: str) -> str:
    """Without case and accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(each for each in letters if not unicodedata.combining(each))


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}…"
