"""The axioms of DL-Lite(RCC8), as the readers of OWL and of rule text collect them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rulegen.logic.rules import Atom, Origin, Rule, atom_of, name_of
from rulegen.logic.terms import NOTHING, THING, TYPE, Term
from rulegen.owl.axioms import Role
from rulegen.rewrite.model import INVENTED, Query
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
    axiom: Origin

    @property
    def steps(self) -> tuple[Atom, ...]:
        """The roles of its paths, each from ?x to ?y."""
        return tuple(path.atom("?x", "?y") for path in self.paths if path)


@dataclass
class TBox:
    location: Term
    rules: list[Rule] = field(default_factory=list)
    related: list[Related] = field(default_factory=list)
    denials: list[Query] = field(default_factory=list)  # each matches only a contradiction
    functional: dict[Role, Origin] = field(default_factory=dict)
    warnings: dict[str, None] = field(default_factory=dict)

    def leave_out(self, axiom: Origin, reason: object) -> None:
        self.warnings[f"not used in full, as it is outside DL-Lite(RCC8): {axiom}: {reason}"] = None

    def include(self, body: Sequence[Atom], head: Atom, axiom: Origin) -> None:
        """A basic concept or a conjunction of them implies a class, or a role implies a role."""
        if name_of(head) == NOTHING:
            self.deny(body, axiom)
        elif name_of(head) != THING and not _calculus_entails(body, head):
            _require_thematic(body)
            self.rules.append(Rule(tuple(body), (head,), axiom))

    def invent(
        self, body: Sequence[Atom], thing: Term, role: Role, classes: list[Term], axiom: Origin
    ) -> None:
        """`thing` has the role to something that is in all the classes."""
        if NOTHING in classes:
            self.deny(body, axiom)
            return
        new = f"{INVENTED}new"
        head = (role.atom(thing, new), *(atom_of(name, new) for name in classes if name != THING))
        _require_thematic(body)
        _require_thematic(head)
        self.rules.append(Rule(tuple(body), head, axiom))

    def relate(self, related: Related) -> None:
        if any(step.predicate == TYPE for step in related.steps):
            raise OutsideLogic("a path cannot follow rdf:type")
        _require_thematic((*related.body, *related.steps))
        self.related.append(related)

    def deny(self, body: Sequence[Atom], axiom: Origin) -> None:
        _require_thematic(body)
        self.denials.append(Query((), tuple(dict.fromkeys(body)), axioms=(axiom,)))

    def make_functional(self, role: Role, axiom: Origin) -> None:
        _require_thematic([role.atom("?x", "?y")])
        self.functional.setdefault(role, axiom)


def _require_thematic(atoms: Sequence[Atom]) -> None:
    if not atoms or any(name_of(atom) == THING for atom in atoms):
        raise OutsideLogic("owl:Thing cannot be a condition")
    if any(spatial_property(atom.predicate) for atom in atoms):
        raise OutsideLogic("a spatial relation can only follow from a property, or from related")


def _calculus_entails(body: Sequence[Atom], head: Atom) -> bool:
    if len(body) != 1 or head.is_class_atom:
        return False
    given, implied = spatial_property(body[0].predicate), spatial_property(head.predicate)
    if not given or not implied or not given.asserts or not implied.follows:
        return False
    mask = given.mask if body[0].subject == head.subject else converse(given.mask)
    return not mask & ~implied.mask
