"""The axioms of DL-Lite(RCC8), as the readers of OWL and of rule text collect them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rulegen.logic.terms import NOTHING, RDF, THING, XSD, Term
from rulegen.rewrite.model import INVENTED, Atom, Axiom, Implication, Query, Role
from rulegen.rewrite.relations import converse, spatial_property

# From a thing to a region: its own location (None), or that of something at the end of a role.
Path = Role | None


class OutsideLogic(Exception):
    """An axiom, or a part of it, cannot be used. The argument says why."""


class Related(NamedTuple):
    """Whatever `thing` matches `body` has two paths to regions in one of the relations."""

    body: tuple[Atom, ...]
    thing: Term
    paths: tuple[Path, Path]
    relations: int
    axiom: Axiom


@dataclass
class TBox:
    location: Term
    rules: list[Implication] = field(default_factory=list)
    related: list[Related] = field(default_factory=list)
    denials: list[Query] = field(default_factory=list)  # each matches only a contradiction
    functional: dict[Role, Axiom] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def leave_out(self, axiom: Axiom, reason: object) -> None:
        warning = f"not used in full, as it is outside DL-Lite(RCC8): {axiom}: {reason}"
        if warning not in self.warnings[-1:]:
            self.warnings.append(warning)

    def include(self, body: Sequence[Atom], head: Atom, axiom: Axiom) -> None:
        """A basic concept or a conjunction of them implies a class, or a role implies a role."""
        if head[0] == NOTHING:
            self.deny(body, axiom)
        elif head[0] != THING and not _calculus_entails(body, head):
            _require_thematic(body)
            self.rules.append(Implication(tuple(body), (head,), axiom))

    def invent(
        self, body: Sequence[Atom], thing: Term, role: Role, classes: list[Term], axiom: Axiom
    ) -> None:
        """`thing` has the role to something that is in all the classes."""
        if NOTHING in classes:
            self.deny(body, axiom)
            return
        new = f"{INVENTED}new"
        head = (role.atom(thing, new), *((name, new) for name in classes if name != THING))
        _require_thematic((*body, *head))
        self.rules.append(Implication(tuple(body), head, axiom))

    def relate(self, related: Related) -> None:
        roles = [path.atom("?x", "?y") for path in related.paths if path]
        _require_thematic((*related.body, *roles))
        self.related.append(related)

    def deny(self, body: Sequence[Atom], axiom: Axiom) -> None:
        _require_thematic(body)
        self.denials.append(Query((), tuple(dict.fromkeys(body)), axioms=(axiom,)))

    def make_functional(self, role: Role, axiom: Axiom) -> None:
        _require_thematic([role.atom("?x", "?y")])
        self.functional.setdefault(role, axiom)


def is_datatype(term: Term) -> bool:
    return term.startswith((XSD, f"{RDF}langString", f"{RDF}PlainLiteral"), 1)


def _require_thematic(atoms: Sequence[Atom]) -> None:
    if not atoms or any(atom[0] == THING for atom in atoms):
        raise OutsideLogic("owl:Thing cannot be a condition")
    if any(len(atom) == 3 and spatial_property(atom[0]) for atom in atoms):
        raise OutsideLogic("a spatial relation can only follow from a property, or from related")


def _calculus_entails(body: Sequence[Atom], head: Atom) -> bool:
    if len(body) != 1 or len(body[0]) != 3 or len(head) != 3:
        return False
    given, implied = spatial_property(body[0][0]), spatial_property(head[0])
    if not given or not implied or not given.asserts or not implied.follows:
        return False
    mask = given.mask if body[0][1] == head[1] else converse(given.mask)
    return not mask & ~implied.mask
