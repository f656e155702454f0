"""Recognising rules that speak only of pairs: chains, and rules about a single pair."""

from collections.abc import Mapping
from typing import NamedTuple

from rulegen.logic.rules import Atom, Rule
from rulegen.logic.terms import SAME_AS, TYPE, Term, is_variable


class Edge(NamedTuple):
    """`predicate(x, y)` of the pair (x, y), or `predicate(y, x)` if it is `flipped`."""

    predicate: Term
    flipped: bool


class PairRule(NamedTuple):
    """A chain `body[0](x, y), body[1](y, z) -> head(x, z)`, or a rule all about (x, y).

    The latter are the meets, subsets and converses, and with no head the disjointness rules.
    """

    body: tuple[Edge, ...]
    head: tuple[Edge, ...]
    is_chain: bool

    @property
    def is_copy(self) -> bool:
        return len(self.body) == 1 and len(self.head) == 1

    @property
    def predicates(self) -> list[Term]:
        return [edge.predicate for edge in self.body + self.head]

    def renamed(self, names: Mapping[Term, Term]) -> "PairRule":
        body, head = (tuple(Edge(names[p], flipped) for p, flipped in side) for side in self[:2])
        return PairRule(body, head, self.is_chain)


def pair_rule(rule: Rule) -> PairRule | None:
    """The rule as a PairRule, if it is one."""
    if not rule.body or not all(map(_is_edge, rule.body + rule.head)):
        return None
    body, head = rule.atoms, rule.conclusions
    x, _, y = (head or body)[0]
    ends = {x, y}
    if any({atom.subject, atom.object} != ends for atom in head):
        return None
    heads = tuple(Edge(atom.predicate, atom.subject != x) for atom in head)
    if all({atom.subject, atom.object} == ends for atom in body):
        return PairRule(tuple(Edge(a.predicate, a.subject != x) for a in body), heads, False)
    if len(body) != 2 or not head:
        return None
    first, second = body if x in body[0] else body[::-1]
    middle = first.object if first.subject == x else first.subject
    if x not in first or middle == y or {second.subject, second.object} != {middle, y}:
        return None
    steps = Edge(first.predicate, first.subject != x), Edge(second.predicate, second.object != y)
    return PairRule(steps, heads, True)


def _is_edge(atom: object) -> bool:
    return (
        isinstance(atom, Atom)
        and is_variable(atom.subject)
        and is_variable(atom.object)
        and atom.subject != atom.object
        and not is_variable(atom.predicate)
        and atom.predicate not in (TYPE, SAME_AS)
    )
