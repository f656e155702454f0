"""Small networks, and slow but plain references to hold the backend against."""

from functools import cache
from itertools import combinations, product

import numpy as np

from rulegen.calculus.constraints import Constraints
from rulegen.calculus.load import load_calculus
from rulegen.calculus.model import Calculus
from tests.calculus import configurations as geometry


def network(calculus, size, edges):
    """From (i, j, label), where a label is a mask or names such as "b m"."""
    calculus = load_calculus(calculus) if isinstance(calculus, str) else calculus
    rows = [(i, j, calculus.mask(r.split()) if isinstance(r, str) else r) for i, j, r in edges]
    return Constraints(calculus, size, *np.array(rows, np.int64).reshape(-1, 3).T.copy())


def edges_of(given):
    return list(zip(given.left.tolist(), given.right.tolist(), given.labels.tolist(), strict=True))


def random_edges(rng, size, count, labels):
    """With repeated and reversed pairs."""
    return [(*rng.sample(range(size), 2), rng.choice(labels)) for _ in range(count)]


def naive_closure(given):
    """The matrix by the definition of path consistency, or None if a label is empty."""
    calculus, nodes = given.calculus, range(given.size)
    compose = cache(calculus.compose)
    labels = [[calculus.identity if i == j else calculus.universal for j in nodes] for i in nodes]
    for i, j, mask in edges_of(given):
        labels[i][j] &= mask
        labels[j][i] &= calculus.converse(mask)
    before = None
    while labels != before:
        before = [row[:] for row in labels]
        for k, i, j in product(nodes, repeat=3):
            labels[i][j] &= compose(labels[i][k], labels[k][j])
    return labels if all(map(all, labels)) else None


@cache
def cyclic_calculus(order):
    """Differences modulo `order`: a calculus with as many relations as one likes."""
    steps = range(order)
    return Calculus(
        f"mod{order}",
        tuple(f"r{step}" for step in steps),
        1,
        tuple(1 << -step % order for step in steps),
        tuple(tuple(1 << (a + b) % order for b in steps) for a in steps),
    )


PAIRS_OF_FOUR = list(combinations(range(4), 2))


@cache
def scenarios_of_four(name):
    """Every way that four real things can be related, as a row of masks for PAIRS_OF_FOUR."""
    calculus = load_calculus(name)
    if name in ("rcc5", "rcc3", "rcc2"):
        return _venn_diagrams(calculus)
    if name == "rcc8":
        return _rcc8_scenarios(calculus)
    things, relation = {
        "allen": (list(combinations(range(8), 2)), geometry.interval_relation),
        "point": (range(4), geometry.point_relation),
        "cardinal": (list(product(range(4), repeat=2)), geometry.cardinal_relation),
    }[name]
    masks = np.array([[calculus.mask([relation(a, b)]) for b in things] for a in things], np.uint16)
    picks = np.indices([len(things)] * 4, np.uint8).reshape(4, -1)
    rows = np.stack([masks[picks[i], picks[j]] for i, j in PAIRS_OF_FOUR], axis=1)
    return np.unique(rows.view("V12")).view(np.uint16).reshape(-1, 6)


def _venn_diagrams(calculus):
    """Four regions, with each of the 15 zones of their Venn diagram empty or not."""
    inside = [sum(1 << zone - 1 for zone in range(1, 16) if zone >> i & 1) for i in range(4)]
    regions = np.arange(1 << 15)[:, None] & inside
    a, b = np.moveaxis(regions[regions.all(axis=1)][:, PAIRS_OF_FOUR], 2, 0)
    names = ("EQ", "DC", "TPP", "TPPi", "PO")
    *masks, otherwise = (calculus.mask([geometry.COARSER[calculus.name](n)]) for n in names)
    rows = np.select([a == b, a & b == 0, a & b == a, a & b == b], masks, otherwise)
    return np.unique(rows, axis=0)


def _rcc8_scenarios(calculus):
    """Base relations are realisable if each triangle is (Renz, 1998)."""
    rows = np.indices([8] * 6, np.uint8).reshape(6, -1).T
    table, column = np.array(calculus.table), PAIRS_OF_FOUR.index
    for i, j, k in combinations(range(4), 3):
        allowed = table[rows[:, column((i, j))], rows[:, column((j, k))]]
        rows = rows[allowed >> rows[:, column((i, k))] & 1 == 1]
    return 1 << rows


def four(name, labels):
    return network(
        name, 4, [(*pair, mask) for pair, mask in zip(PAIRS_OF_FOUR, labels, strict=True)]
    )


def solutions(name, labels):
    rows = scenarios_of_four(name)
    for column, mask in enumerate(labels):
        rows = rows[rows[:, column] & mask != 0]
    return rows
