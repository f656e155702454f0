"""Recognising rules that speak only of pairs: chains, and rules about a single pair."""

from collections.abc import Mapping
from typing import NamedTuple

from rulegen.logic.rules import Atom, Rule
from rulegen.logic.terms import SAME_AS, TYPE, Term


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
    def is_transitivity(self) -> bool:
        return self.is_chain and len(self.head) == 1 and set(self.body) == set(self.head)

    @property
    def predicates(self) -> list[Term]:
        return [edge.predicate for edge in self.body + self.head]

    def renamed(self, names: Mapping[Term, Term]) -> "PairRule":
        body, head = (tuple(Edge(names[p], flipped) for p, flipped in side) for side in self[:2])
        return PairRule(body, head, self.is_chain)


def pair_rule(rule: Rule) -> PairRule | None:
    """The rule as a PairRule, if it is one."""
    atoms = [each for each in rule.body + rule.head if isinstance(each, Atom) and _is_edge(each)]
    if not rule.body or len(atoms) < len(rule.body) + len(rule.head):
        return None
    body, head = atoms[: len(rule.body)], atoms[len(rule.body) :]
    x, _, y = (head or body)[0]
    heads = _edges(head, x, y)
    if len(heads) < len(head):
        return None
    if len(on_pair := _edges(body, x, y)) == len(body):
        return PairRule(on_pair, heads, False)
    if len(body) != 2 or not head or on_pair:
        return None
    first, second = body if x in body[0] else body[::-1]
    middle = first.object if first.subject == x else first.subject
    steps = _edges([first], x, middle) + _edges([second], middle, y)
    return PairRule(steps, heads, True) if len(steps) == 2 else None


def _edges(atoms: list[Atom], x: Term, y: Term) -> tuple[Edge, ...]:
    """Those of the atoms that are about the pair (x, y)."""
    return tuple([Edge(p, s != x) for s, p, o in atoms if (s, o) in ((x, y), (y, x))])


def _is_edge(atom: Atom) -> bool:
    subject, predicate, object_ = atom
    are_variables = subject[0] == object_[0] == "?" != predicate[0]
    return are_variables and subject != object_ and predicate not in (TYPE, SAME_AS)
