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

from rulegen.logic.terms import Term, is_auxiliary, is_variable
from rulegen.rewrite.containment import Union
from rulegen.rewrite.hierarchy import Hierarchy
from rulegen.rewrite.limits import Budget
from rulegen.rewrite.model import (
    GENERATED,
    REGION,
    Atom,
    Implication,
    Key,
    Link,
    Query,
    Role,
    is_invented,
    key,
    substitute,
    terms_of,
)
from rulegen.rewrite.relations import ANY, EQ, converse, residual

# Each variable that is bound, and the term that it finally stands for.
_Unifier = dict[Term, Term]


class Rewriter:
    """Rewrites with some rules, and leaves what the hierarchy implies to `unfold` or to SQL."""

    def __init__(
        self, rules: Iterable[Implication], hierarchy: Hierarchy, functional: Iterable[Role]
    ) -> None:
        self._hierarchy = hierarchy
        self._functional = list(functional)
        self._rules = [_apart(rule, hierarchy) for rule in rules]
        self._concluding: dict[Key, set[int]] = defaultdict(set)
        for index, rule in enumerate(self._rules):
            for atom in rule.head:
                self._concluding[key(atom)].add(index)

    def rewrite(self, queries: Iterable[Query], budget: Budget) -> list[Query]:
        """The union that gives the certain answers on facts closed under the hierarchy."""
        union = Union(self._hierarchy, budget)
        for query in queries:
            self._add(query, union)
        for query in union:
            usable = {i for atom in query.atoms for i in self._concluding.get(key(atom), ())}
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
        if atom[0] == REGION:
            return [atom]
        forms = self._hierarchy.implying(atom, f"{GENERATED}any{index}")
        return [form for form in forms if not is_auxiliary(form[0])]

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
                if key(atom) == (role.name, 3):
                    _, start, end = role.atom(*atom[1:])
                    if values.setdefault(start, end) != end:
                        unifier = _unify((end,), (values[start],), {})
                        return self._merge_functional(_applied(query, unifier)) if unifier else None
        return query


def _apart(rule: Implication, hierarchy: Hierarchy) -> Implication:
    """The rule with variables that no query has, and with all that its head implies."""
    names = {term: f"{GENERATED}rule{term}" for term in terms_of(rule.body)}
    link = rule.link and rule.link._replace(right=names.get(rule.link.right, rule.link.right))
    return Implication(
        tuple(substitute(atom, names) for atom in rule.body),
        tuple(substitute(atom, names) for atom in hierarchy.closure(rule.head)),
        rule.axiom,
        link,
    )


def _undo(rule: Implication, query: Query, budget: Budget) -> Iterator[Query]:
    """Each query that, if it matched before the rule was applied, makes `query` match after."""
    axioms = tuple(dict.fromkeys((*query.axioms, rule.axiom)))
    for unifier, kept in _pieces(rule, query, budget):
        earlier = _applied(Query(query.head, (*kept, *rule.body), query.links, axioms), unifier)
        made = rule.link and rule.link._replace(right=unifier.get(rule.link.right, rule.link.right))
        links = [_before(link, made) for link in earlier.links]
        if all(links):
            yield earlier._replace(links=tuple(filter(None, links)))


def _pieces(
    rule: Implication, query: Query, budget: Budget
) -> Iterator[tuple[_Unifier, tuple[Atom, ...]]]:
    """Each way for the rule's head to supply some atoms, with the atoms that it leaves.

    All sets of atoms are tried, not just the smallest: those alone would lose answers once
    subsumed queries are dropped.
    """
    heads = [[head for head in rule.head if key(head) == key(atom)] for atom in query.atoms]
    open_atoms = [(atom, fits) for atom, fits in zip(query.atoms, heads, strict=True) if fits]
    others = tuple(atom for atom, fits in zip(query.atoms, heads, strict=True) if not fits)
    existing = (*query.head, *terms_of(rule.body))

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
            if (extended := _unify(head[1:], atom[1:], unifier)) is not None:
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


def _applied(query: Query, values: _Unifier) -> Query:
    return Query(
        tuple(values.get(term, term) for term in query.head),
        tuple(dict.fromkeys(substitute(atom, values) for atom in query.atoms)),
        tuple(Link(values.get(a, a), values.get(b, b), label) for a, b, label in query.links),
        query.axioms,
    )


def _renumbered(query: Query) -> Query:
    generated = (term for term in terms_of(query.atoms) if term.startswith(GENERATED))
    return _applied(query, {term: f"{GENERATED}{i}" for i, term in enumerate(generated, 1)})
