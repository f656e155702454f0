"""A TBox made ready for rewriting: its rules, what contradicts it, and what cannot be done."""

from collections.abc import Iterator
from typing import NamedTuple

from rulegen.errors import InputError
from rulegen.logic.rules import Atom, Origin, Predicate, Rule, atom_of, predicate_of
from rulegen.logic.terms import AUX, DIFFERENT_FROM, NOTHING, Term
from rulegen.owl.axioms import Role
from rulegen.rewrite.hierarchy import Hierarchy, is_hierarchical
from rulegen.rewrite.limits import Budget
from rulegen.rewrite.model import GENERATED, INVENTED, REGION, Link, Query, is_invented, terms_of
from rulegen.rewrite.relations import (
    ANY,
    DISCRETE,
    EQ,
    OVERLAPPING,
    PART,
    RCC2_SETS,
    converse,
    spatial_property,
)
from rulegen.rewrite.rewriter import Rewriter
from rulegen.rewrite.tbox import Path, Related, TBox

# What `related` axioms say under strong coupling, where they can speak of known regions.
_APART, _MEETS = f"<{AUX}discrete>", f"<{AUX}overlapping>"
_X, _Y, _Z = "?x", "?y", "?z"


class _End(NamedTuple):
    """One path of a `related` axiom: the atoms that it finds, or those that it invents."""

    found: tuple[Atom, ...]
    invented: tuple[Atom, ...]
    region: Term


class _Coupling(NamedTuple):
    """A `related` axiom with a functional role, and the axiom that makes it functional."""

    related: Origin
    functional: Origin

    def refusal(self, what: str, why: str) -> InputError:
        return InputError(
            f"{what}: `{self.related.label}` has a functional role in a path "
            f"(`{self.functional}`), which is strong coupling; {why}",
            self.related.span,
            "drop the functionality axiom, or keep that role out of related",
        )


class Theory:
    """Raises InputError for a strong coupling whose satisfiability is not rewritable."""

    def __init__(self, tbox: TBox) -> None:
        self.location = tbox.location
        self._tbox = tbox
        own = Origin("a thing has one location")
        self.functional = {Role(tbox.location): own, **tbox.functional}
        regions = Rule((atom_of(tbox.location, _X, _Y),), (atom_of(REGION, _Y),), own)
        self.hierarchy = Hierarchy([regions, *filter(is_hierarchical, tbox.rules)])
        self._denials = [
            Query((), (atom_of(NOTHING, _X),), axioms=(Origin("owl:Nothing is empty"),)),
            Query((), (atom_of(DIFFERENT_FROM, _X, _X),), axioms=(Origin("a thing is itself"),)),
            *tbox.denials,
        ]
        self._mergeable = dict(self.functional)
        rules = [r for r in tbox.rules if not is_hierarchical(r) and self._admits(r)]
        related = [each for each in tbox.related if self._admits_related(each)]
        self.strong = next(filter(None, map(self._coupling, related)), None)
        if self.strong:
            self._require_rewritable(related, self.strong)
            self._denials += _rcc2_denials()
        rules += (rule for each in related for rule in self._related_rules(each))
        self._rewriter = Rewriter(rules, self.hierarchy, self._mergeable)

    def rewrite(self, queries: list[Query]) -> list[Query]:
        """The union of conjunctive queries that has the certain answers on the stated facts."""
        if self.strong:
            raise self.strong.refusal(
                "queries cannot be rewritten",
                "under strong coupling with RCC-2, only satisfiability is known to be rewritable",
            )
        budget = Budget("the query")
        return self._rewriter.unfold(self._rewriter.rewrite(queries, budget), budget)

    def contradictions(self) -> list[Query]:
        """Queries that match facts, closed under the hierarchy, only if they are unsatisfiable."""
        return [
            member
            for denial in self._denials
            for member in self._rewriter.rewrite([denial], Budget(f"`{denial.axioms[0]}`"))
        ]

    def _admits(self, rule: Rule) -> bool:
        terms = terms_of(rule.conclusions)
        new = next(filter(is_invented, terms), None)
        if new is None:
            return True
        (thing,) = (term for term in terms if term != new)
        implied = self.hierarchy.closure(rule.conclusions)
        if not self._admits_invention(implied, thing, rule.origin):
            return False
        properties = {atom.predicate for atom in implied}
        for role, axiom in (each for each in self.functional.items() if each[0].name in properties):
            value = role.atom(thing, new)
            if value in implied and set(implied) - {*self.hierarchy.closure([value, *rule.atoms])}:
                self._mergeable.pop(role, None)
                reason = f"it is not applied to a value that is already known, though {axiom}"
                self._tbox.leave_out(rule.origin, reason)
        return True

    def _admits_related(self, related: Related) -> bool:
        return self._admits_invention(self.hierarchy.closure(related.steps), _X, related.axiom)

    def _admits_invention(self, implied: list[Atom], thing: Term, axiom: Origin) -> bool:
        if atom_of(REGION, thing) in implied:
            self._tbox.leave_out(axiom, "a location cannot call for a thing that lies there")
            return False
        if any(spatial_property(atom.predicate) for atom in implied):
            reason = "its property gives a spatial relation only between named regions"
            self._tbox.leave_out(axiom, reason)
        return True

    def _coupling(self, related: Related) -> _Coupling | None:
        for step in related.steps:
            for role, axiom in self.functional.items():
                if role.atom(_X, _Y) not in self.hierarchy.implied(step):
                    continue
                if step not in self.hierarchy.implied(role.atom(_X, _Y)):
                    raise InputError(
                        f"cannot rewrite `{related.axiom.label}`: its path has a subproperty of a "
                        f"functional property (`{axiom}`), and no rewriting is known for that",
                        related.axiom.span,
                    )
                return _Coupling(related.axiom, axiom)
        return None

    def _is_functional(self, path: Role) -> bool:
        implied = self.hierarchy.implied(path.atom(_X, _Y))
        return any(role.atom(_X, _Y) in implied for role in self.functional)

    def _require_rewritable(self, related: list[Related], strong: _Coupling) -> None:
        what = "neither queries nor satisfiability can be rewritten"
        for each in related:
            if each.relations not in RCC2_SETS:
                coupling = self._coupling(each) or strong
                user = "it" if each.axiom == coupling.related else f"`{each.axiom}`"
                raise coupling.refusal(
                    what,
                    f"{user} uses relations finer than RCC-2's DR and O, and from RCC-3 up "
                    "strong coupling can express reachability, which needs recursion",
                )
        located = self._following_from_a_location()
        for each in related:
            if located & set(map(predicate_of, each.body)) and (own := self._coupling(each)):
                raise own.refusal(
                    what,
                    "it gives the role's value a location, and having one leads back to its "
                    "condition, so it can follow a chain of any length",
                )

    def _following_from_a_location(self) -> set[Predicate]:
        steps = [(rule.atoms, rule.conclusions) for rule in self._tbox.rules]
        steps += ((each.body, each.steps) for each in self._tbox.related)
        reached = {(self.location, 2)}
        while new := {
            predicate_of(atom)
            for body, head in steps
            if not reached.isdisjoint(map(predicate_of, body))
            for atom in head
            if predicate_of(atom) not in reached
        }:
            reached |= new
        return reached

    def _related_rules(self, related: Related) -> Iterator[Rule]:
        """A path with one possible end is first made to exist, and then found by the rule."""
        body, thing, paths, relations, axiom = related
        ends = []
        for side, path in enumerate(paths):
            new = self._steps(thing, path, f"{INVENTED}{side}")
            if path is None or self._is_functional(path):
                old = self._steps(thing, path, f"{GENERATED}end{side}")
                yield Rule(body, new, axiom)
                if path:
                    located = atom_of(self.location, old[1].subject, f"{INVENTED}region")
                    yield Rule((*body, old[0]), (located,), axiom)
                ends.append(_End(old, (), old[-1].object))
            else:
                if self.strong:
                    # More general than the rule below, so it keeps queries from growing forever.
                    yield Rule(body, new, axiom)
                ends.append(_End((), new, new[-1].object))
        first, second = ends
        found, invented = (*body, *first.found, *second.found), (*first.invented, *second.invented)
        if paths == (None, None):
            if not relations & EQ:
                self._denials.append(Query((), body, axioms=(axiom,)))
        elif not self.strong:
            link = Link(first.region, second.region, relations)
            if not first.invented:
                link = Link(second.region, first.region, converse(relations))
            yield Rule(found, (*invented, link.call()), axiom)
        elif relations != ANY:
            name = _APART if relations == DISCRETE else _MEETS
            said = (atom_of(name, a.region, b.region) for a, b in (ends, ends[::-1]))
            yield Rule(found, (*invented, *said), axiom)

    def _steps(self, thing: Term, path: Path, name: Term) -> tuple[Atom, ...]:
        if path is None:
            return (atom_of(self.location, thing, f"{name}region"),)
        return path.atom(thing, name), atom_of(self.location, name, f"{name}region")


def _rcc2_denials() -> list[Query]:
    """RCC-2 composes to nothing, so a clash is on one pair, or between a part and its whole."""
    axioms = (Origin("regions cannot both overlap and be discrete"),)
    apart, meets = atom_of(_APART, _X, _Y), atom_of(_MEETS, _X, _Y)
    return [
        Query((), (atom_of(_APART, _X, _X),), (), axioms),
        Query((), (apart, meets), (), axioms),
        Query((), (apart,), (Link(_X, _Y, OVERLAPPING),), axioms),
        Query((), (meets,), (Link(_X, _Y, DISCRETE),), axioms),
        Query((), (meets, atom_of(_APART, _X, _Z)), (Link(_Y, _Z, PART),), axioms),
    ]
