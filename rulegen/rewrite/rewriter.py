"""Backward chaining from a query to the union of queries that has its certain answers.

A step undoes one application of a rule (piece unification: König, Leclère, Mugnier and Thomazo).
The regions that rules invent hang off the known ones as a forest, and the last one invented is a
leaf. So all that is known of it comes through its one link, and a demand on the leaf turns into
a demand on the region at the link's other end.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import product
from math import prod

from rulegen.logic.rules import (
    Atom,
    Call,
    Predicate,
    Rule,
    arguments,
    name_of,
    predicate_of,
    variables,
)
from rulegen.logic.terms import Term, is_auxiliary, is_variable
from rulegen.owl.axioms import Role
from rulegen.rewrite.containment import Union
from rulegen.rewrite.hierarchy import Hierarchy
from rulegen.rewrite.limits import Budget
from rulegen.rewrite.model import (
    GENERATED,
    REGION,
    Link,
    Query,
    by_predicate,
    is_invented,
    terms_of,
)
from rulegen.rewrite.relations import ANY, EQ, converse, residual

# Each variable that is bound, and the term that it finally stands for.
_Unifier = dict[Term, Term]


class Rewriter:
    """Rewrites with some rules, and leaves what the hierarchy implies to `unfold` or to SQL."""

    def __init__(
        self, rules: Iterable[Rule], hierarchy: Hierarchy, functional: Iterable[Role]
    ) -> None:
        self._hierarchy = hierarchy
        self._functional = list(functional)
        self._rules = [_apart(rule, hierarchy) for rule in rules]
        self._concluding: dict[Predicate, set[int]] = defaultdict(set)
        for index, rule in enumerate(self._rules):
            for atom in rule.conclusions:
                self._concluding[predicate_of(atom)].add(index)

    def rewrite(self, queries: Iterable[Query], budget: Budget) -> list[Query]:
        """The union that gives the certain answers on facts closed under the hierarchy."""
        union = Union(self._hierarchy, budget)
        for query in queries:
            self._add(query, union)
        for query in union:
            usable = {
                i for atom in query.atoms for i in self._concluding.get(predicate_of(atom), ())
            }
            for index in sorted(usable):
                for earlier in _undo(self._rules[index], query, budget):
                    self._add(earlier, union)
                    budget.allow_members(len(union))
        return list(union)

    def unfold(self, queries: list[Query], budget: Budget) -> list[Query]:
        """The union that gives the same answers on the facts as they are."""
        choices = [
            [self._stated_forms(atom, index) for index, atom in enumerate(query.atoms)]
            for query in queries
        ]
        budget.allow_candidates(sum(prod(map(len, each)) for each in choices))
        union = Union(Hierarchy(()), budget)
        for query, forms in zip(queries, choices, strict=True):
            for atoms in product(*forms):
                union.add(_renumbered(query._replace(atoms=atoms)))
                budget.allow_members(len(union))
        return list(union)

    def _stated_forms(self, atom: Atom, index: int) -> list[Atom]:
        if name_of(atom) == REGION:
            return [atom]
        forms = self._hierarchy.implying(atom, f"{GENERATED}any{index}")
        return [form for form in forms if not is_auxiliary(name_of(form))]

    def _add(self, query: Query, union: Union) -> None:
        merged = self._merge_functional(query)
        links = merged and _met(merged.links)
        if merged and links is not None:
            union.add(_renumbered(merged._replace(links=links)))

    def _merge_functional(self, query: Query) -> Query | None:
        """Make one term of the values of a functional role. None if they are two names."""
        closure = self._hierarchy.closure(query.atoms)
        for role in self._functional:
            values: dict[Term, Term] = {}
            for atom in closure:
                if atom.predicate == role.name:
                    start, end = arguments(role.atom(*arguments(atom)))
                    if values.setdefault(start, end) != end:
                        unifier = _unify((end,), (values[start],), {})
                        return (
                            self._merge_functional(query.substitute(unifier)) if unifier else None
                        )
        return query


def _apart(rule: Rule, hierarchy: Hierarchy) -> Rule:
    """The rule with variables that no query has, and with all that its head implies."""
    links = (each for each in rule.head if isinstance(each, Call))
    closed = rule._replace(head=(*hierarchy.closure(rule.conclusions), *links))
    return closed.substitute({name: f"{GENERATED}rule{name}" for name in variables(rule.body)})


def _undo(rule: Rule, query: Query, budget: Budget) -> Iterator[Query]:
    """Each query that, if it matched before the rule was applied, makes `query` match after."""
    axioms = tuple(dict.fromkeys((*query.axioms, rule.origin)))
    last = rule.head[-1]
    for unifier, kept in _pieces(rule, query, budget):
        earlier = Query(query.head, (*kept, *rule.atoms), query.links, axioms).substitute(unifier)
        made = Link.of(last.substitute(unifier)) if isinstance(last, Call) else None
        links = [_before(link, made) for link in earlier.links]
        if all(links):
            yield earlier._replace(links=tuple(filter(None, links)))


def _pieces(
    rule: Rule, query: Query, budget: Budget
) -> Iterator[tuple[_Unifier, tuple[Atom, ...]]]:
    """Each way for the rule's head to supply some atoms, with the atoms that it leaves.

    All sets of atoms are tried, not just the smallest: those alone would lose answers once
    subsumed queries are dropped.
    """
    supplied = by_predicate(rule.conclusions)
    heads = [supplied.get(predicate_of(atom), []) for atom in query.atoms]
    open_atoms = [(atom, fits) for atom, fits in zip(query.atoms, heads, strict=True) if fits]
    others = tuple(atom for atom, fits in zip(query.atoms, heads, strict=True) if not fits)
    existing = (*query.head, *terms_of(rule.atoms))

    def extend(
        index: int, unifier: _Unifier, kept: tuple[Atom, ...]
    ) -> Iterator[tuple[_Unifier, tuple[Atom, ...]]]:
        budget.spend(1 + len(kept))
        if any(is_invented(unifier.get(term, term)) for term in (*existing, *terms_of(kept))):
            return
        if index == len(open_atoms):
            if len(kept) < len(query.atoms):
                yield unifier, kept
            return
        atom, fits = open_atoms[index]
        yield from extend(index + 1, unifier, (*kept, atom))
        for head in fits:
            if (extended := _unify(arguments(head), arguments(atom), unifier)) is not None:
                yield from extend(index + 1, extended, kept)

    return extend(0, {}, others)


def _before(link: Link, made: Link | None) -> Link | None:
    """What had to hold before a rule made its link, for `link` to be certain after."""
    left, right, wanted = link
    if not is_invented(left) and not is_invented(right):
        return link
    if left == right:
        return link if wanted & EQ else None
    if made and right == made.left:
        left, right, wanted = right, left, converse(wanted)
    if not made or left != made.left:
        return None
    return _before(Link(made.right, right, residual(made.relations, wanted)), None)


def _met(links: Iterable[Link]) -> tuple[Link, ...] | None:
    """One link for each pair, and none that always holds. None if they cannot all hold."""
    labels: dict[tuple[Term, Term], int] = {}
    for left, right, relations in links:
        if (right, left) in labels:
            left, right, relations = right, left, converse(relations)
        labels[left, right] = labels.get((left, right), EQ if left == right else ANY) & relations
    if not all(labels.values()):
        return None
    return tuple(Link(a, b, label) for (a, b), label in labels.items() if a != b and label != ANY)


def _unify(terms: tuple[Term, ...], others: tuple[Term, ...], unifier: _Unifier) -> _Unifier | None:
    for pair in zip(terms, others, strict=True):
        old, new = (unifier.get(term, term) for term in pair)
        if old == new:
            continue
        # A constant outlives a variable, and the user's variable outlives one of ours.
        if not is_variable(old) or (new.startswith(GENERATED) and not old.startswith(GENERATED)):
            old, new = new, old
        if not is_variable(old):
            return None
        unifier = {name: new if term == old else term for name, term in unifier.items()}
        unifier[old] = new
    return unifier


def _renumbered(query: Query) -> Query:
    generated = (term for term in terms_of(query.atoms) if term.startswith(GENERATED))
    return query.substitute({term: f"{GENERATED}{i}" for i, term in enumerate(generated, 1)})
