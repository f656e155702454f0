"""What the rewriting adds to rules: invented things, links between regions, and queries.

A rule's head may have invented terms, and may end with a link whose left end is one of them.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import NamedTuple

from rulegen.logic.rules import (
    RELATED,
    Atom,
    Call,
    Origin,
    Predicate,
    arguments,
    name_of,
    predicate_of,
)
from rulegen.logic.terms import AUX, Term
from rulegen.rewrite.relations import named_set, set_text

# The class of whatever is a location or stands in a spatial relation.
REGION = f"<{AUX}Region>"
# How the variables start that the user did not write. No parser gives such a name.
GENERATED = "?·"
# How a rule's existential terms start. They unify like constants.
INVENTED = "!"


class Link(NamedTuple):
    """Two regions stand in one of a set of RCC-8 relations: `related(?g, ?h, DC|EC)`."""

    left: Term
    right: Term
    relations: int

    @classmethod
    def of(cls, call: Call) -> "Link":
        left, right, names = call.terms
        return cls(left, right, named_set(names.split("|")))

    def call(self) -> Call:
        return Call(RELATED, (self.left, self.right, set_text(self.relations)))


class Query(NamedTuple):
    """A conjunctive query. Each term of a link also occurs in an atom."""

    head: tuple[Term, ...]
    atoms: tuple[Atom, ...]
    links: tuple[Link, ...] = ()
    axioms: tuple[Origin, ...] = ()  # those that the rewriting used to get here

    def substitute(self, values: Mapping[Term, Term]) -> "Query":
        if not values:
            return self._replace(atoms=tuple(dict.fromkeys(self.atoms)))
        return Query(
            tuple(values.get(term, term) for term in self.head),
            tuple(dict.fromkeys(atom.substitute(values) for atom in self.atoms)),
            tuple(Link(values.get(a, a), values.get(b, b), label) for a, b, label in self.links),
            self.axioms,
        )

    def linked(self) -> list[Term]:
        """The ends of the links."""
        return [end for link in self.links for end in (link.left, link.right)]

    def uses(self) -> Counter[Term]:
        """How often the atoms and links use each term."""
        return Counter([*chain.from_iterable(map(arguments, self.atoms)), *self.linked()])

    def needed_atoms(self) -> tuple[Atom, ...]:
        """The atoms, without those that only say of a link's end that it is a region."""
        linked = self.linked()
        return tuple(a for a in self.atoms if name_of(a) != REGION or a.subject not in linked)


def is_invented(term: Term) -> bool:
    return term[0] == INVENTED


def terms_of(atoms: Iterable[Atom]) -> list[Term]:
    """The arguments of some atoms, in order of first use."""
    return list(dict.fromkeys(chain.from_iterable(map(arguments, atoms))))


def by_predicate(atoms: Iterable[Atom]) -> dict[Predicate, list[Atom]]:
    groups: dict[Predicate, list[Atom]] = {}
    for atom in atoms:
        groups.setdefault(predicate_of(atom), []).append(atom)
    return groups
