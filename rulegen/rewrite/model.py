"""Conjunctive queries and existential rules, in the form that the rewriting works on."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from rulegen.errors import Span
from rulegen.logic.terms import AUX, Term

# (class, term) or (property, subject, object).
Atom = tuple[Term, ...]
# A predicate and the length of its atoms: one IRI may name both a class and a property.
Key = tuple[Term, int]

# The class of whatever is a location or stands in a spatial relation.
REGION = f"<{AUX}Region>"
# How the variables start that the user did not write. No parser gives such a name.
GENERATED = "?·"
# How a rule's existential terms start. They unify like constants.
INVENTED = "!"


class Link(NamedTuple):
    """Two regions stand in one of a set of RCC-8 relations."""

    left: Term
    right: Term
    relations: int


class Axiom(NamedTuple):
    """An axiom as messages name it."""

    text: str
    span: Span | None = None

    def __str__(self) -> str:
        return f"{self.text} ({self.span})" if self.span else self.text


class Query(NamedTuple):
    """A conjunctive query. Each term of a link also occurs in an atom."""

    head: tuple[Term, ...]
    atoms: tuple[Atom, ...]
    links: tuple[Link, ...] = ()
    axioms: tuple[Axiom, ...] = ()  # those that the rewriting used to get here


class Implication(NamedTuple):
    """`body -> head`, where the head may invent things and place one new region by a link."""

    body: tuple[Atom, ...]
    head: tuple[Atom, ...]
    axiom: Axiom
    link: Link | None = None  # its left end is invented


class Role(NamedTuple):
    name: Term
    inverse: bool = False

    def atom(self, start: Term, end: Term) -> Atom:
        return (self.name, end, start) if self.inverse else (self.name, start, end)

    def inverted(self) -> "Role":
        return Role(self.name, not self.inverse)


def key(atom: Atom) -> Key:
    return atom[0], len(atom)


def is_invented(term: Term) -> bool:
    return term[0] == INVENTED


def terms_of(atoms: Iterable[Atom]) -> list[Term]:
    """The terms of some atoms, in order of first use."""
    return list(dict.fromkeys(term for atom in atoms for term in atom[1:]))


def substitute(atom: Atom, values: Mapping[Term, Term]) -> Atom:
    return (atom[0], *[values.get(term, term) for term in atom[1:]])
