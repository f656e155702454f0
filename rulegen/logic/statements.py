"""Triples as the compilers read them: a predicate at a time."""

from collections.abc import Sequence
from typing import Protocol

from rulegen.logic.terms import Term


class Statements(Protocol):
    """A set of triples. Asking costs only as much as the answer is long."""

    def pairs(self, predicate: Term) -> Sequence[tuple[Term, Term]]:
        """The subjects and objects of a predicate, in a fixed order."""

    def objects(self, subject: Term, predicate: Term) -> Sequence[Term]: ...

    def instances(self, class_: Term) -> Sequence[Term]:
        """The things that have this rdf:type."""
