"""From rules about pairs to lookup tables. This reads only the rules, never a calculus.

A pair's state is the set of predicates that hold of it, in either direction. Rules about one pair
close a state, and chain rules compose two. Where the states are few, each gets a bit mask such that
intersection is AND and composition is an OR over bits. That is a calculus, recovered from rules.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rulegen.calculus.closure import RelationSets, compose_all
from rulegen.calculus.model import Calculus
from rulegen.logic.pairs import Edge, PairRule
from rulegen.logic.terms import Term

MAX_STATES = 130
MAX_BITS = 16

States = NDArray[np.bool_]  # a row for each state, a column for each kind of edge


class NumberedRules(NamedTuple):
    """Predicate i is the edge kind 2i, and flipped 2i + 1. Rules come with their converses."""

    predicates: list[Term]
    chains: list[tuple[int, int, int]]  # first, second, head
    local: list[tuple[tuple[int, ...], int, int]]  # body, head or -1, position of the source rule


def number_rules(rules: Sequence[PairRule], first: Sequence[Term] = ()) -> NumberedRules:
    names = (name for rule in rules for name in rule.predicates)
    predicates = list(dict.fromkeys([*first, *names]))
    index = {name: 2 * number for number, name in enumerate(predicates)}

    def kinds(edges: tuple[Edge, ...]) -> list[int]:
        return [index[edge.predicate] + edge.flipped for edge in edges]

    chains, local = set(), {}
    for position, rule in enumerate(rules):
        body = kinds(rule.body)
        for head in kinds(rule.head) or [-1]:
            if rule.is_chain:
                chains |= {(body[0], body[1], head), (body[1] ^ 1, body[0] ^ 1, head ^ 1)}
            else:
                local[tuple(body), head] = position
                local[tuple(kind ^ 1 for kind in body), max(head ^ 1, -1)] = position
    return NumberedRules(predicates, sorted(chains), [(*rule, at) for rule, at in local.items()])


class Fused(NamedTuple):
    sets: RelationSets
    masks: dict[Term, int]  # a predicate holds of the pairs whose label lies within its mask


def fuse(rules: Sequence[PairRule], name: str, first: Sequence[Term] = ()) -> Fused | None:
    """The tables of a block of rules, or None if its states are too many or fit no small masks.

    The predicates in `first` get the lowest bits, as far as they have bits of their own.
    """
    numbered = number_rules(rules, first)
    if len(numbered.predicates) > MAX_STATES:
        return None
    algebra = _StateAlgebra(numbered)
    asserted = algebra.close(np.eye(algebra.kinds, dtype=np.bool_)[:-1:2])
    states = algebra.reachable(asserted)
    if states is None:
        return None
    basis = _basis(states)
    if len(basis) > MAX_BITS:
        return None

    def masks(of: States) -> NDArray[np.int64]:
        """Bit b is set if basis state b has all of a state's predicates."""
        lacking = of.astype(np.float32) @ (~basis).T.astype(np.float32)
        return (lacking == 0) @ (1 << np.arange(len(basis)))

    count = len(basis)
    calculus = Calculus(
        name,
        tuple(f"state{bit}" for bit in range(count)),
        0,
        tuple(1 << basis.tolist().index(state) for state in algebra.converse(basis).tolist()),
        tuple(map(tuple, masks(algebra.compose(basis)).reshape(count, count).tolist())),
    )
    all_masks = masks(states)
    by_bits = compose_all(calculus, all_masks, all_masks)
    if (by_bits.ravel() != masks(algebra.compose(states))).any():
        return None
    sets = RelationSets.of(calculus, set(all_masks.tolist()))
    return Fused(sets, dict(zip(numbered.predicates, masks(asserted).tolist(), strict=True)))


class _StateAlgebra:
    """A last column stands for a contradiction, which sets every other column too."""

    def __init__(self, rules: NumberedRules) -> None:
        self.kinds = 2 * len(rules.predicates) + 1
        self._chains = np.array(rules.chains, np.int64).reshape(-1, 3)
        self._bodies = np.zeros((self.kinds, len(rules.local)), np.float32)
        self._heads = np.zeros((len(rules.local), self.kinds), np.float32)
        for number, (body, head, _) in enumerate(rules.local):
            self._bodies[list(body), number] = 1
            self._heads[number, head if head >= 0 else slice(None)] = 1

    def close(self, states: States) -> States:
        unique, inverse = _unique(states)
        sizes = self._bodies.sum(axis=0)
        while True:
            fired = (unique.astype(np.float32) @ self._bodies == sizes).astype(np.float32)
            grown = unique | (fired @ self._heads > 0)
            if (grown == unique).all():
                return unique[inverse]
            unique = grown

    def converse(self, states: States) -> States:
        return states[:, np.append(np.arange(self.kinds - 1) ^ 1, self.kinds - 1)]

    def compose(self, states: States) -> States:
        """Each state followed by each, row by row."""
        heads = np.zeros((len(states), self.kinds, self.kinds), np.float32)
        left, chain = np.nonzero(states[:, self._chains[:, 0]])
        heads[left, self._chains[chain, 1], self._chains[chain, 2]] = 1
        return self.close((states.astype(np.float32) @ heads > 0).reshape(-1, self.kinds))

    def reachable(self, asserted: States) -> States | None:
        """The consistent states that rules can reach, "unknown" among them."""
        states = np.vstack([asserted, self.converse(asserted), np.zeros(self.kinds, np.bool_)])
        count = 0
        while True:
            states = _unique(states[~states[:, -1]])[0]
            if len(states) == count:
                return states
            count = len(states)
            if count > MAX_STATES:
                return None
            met = self.close((states[:, None] | states).reshape(-1, self.kinds))
            states = np.vstack([met, self.compose(states)])


def _unique(states: States) -> tuple[States, NDArray[Any]]:
    """The distinct rows in order of first use, and each row's position among them."""
    packed = np.packbits(states, axis=1)
    rows = np.ascontiguousarray(packed).view(f"V{packed.shape[1]}").ravel()
    _, firsts, inverse = np.unique(rows, return_index=True, return_inverse=True)
    return states[np.sort(firsts)], firsts.argsort().argsort()[inverse]


def _basis(states: States) -> States:
    """The states that say more than all stronger ones have in common. They tell all states apart.

    For a calculus these are its base relations. They come in the order of their first predicates.
    """
    stronger = (states[:, None] <= states).all(axis=2) & ~np.eye(len(states), dtype=np.bool_)
    common = stronger.astype(np.float32) @ (~states).astype(np.float32) == 0
    basis = states[(common != states).any(axis=1)]
    return basis[np.argsort(basis[:, ::2].argmax(axis=1), kind="stable")]
