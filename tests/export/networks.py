"""Networks for the export tests, with what path consistency makes of them."""

import os

import numpy as np
import pytest

from rulegen.calculus.constraints import Constraints
from rulegen.calculus.load import load_calculus
from rulegen.calculus.vocabulary import vocabularies
from rulegen.export.runners import REASONERS
from rulegen.pc.dense import close

_DEFAULTS = {"rcc8": "geosparql-rcc8", "allen": "owl-time"}


def missing(message):
    (pytest.fail if os.environ.get("RULEGEN_REQUIRE_PEERS") == "1" else pytest.skip)(message)


def require(reasoner):
    if not REASONERS[reasoner].is_installed():
        missing(f"{reasoner} is not installed: {REASONERS[reasoner].install}")


def node(number):
    return f"<http://example.org/n{number}>"


def properties(calculus):
    """The mask of each property of the default vocabulary."""
    for vocabulary in vocabularies():
        if vocabulary.name == _DEFAULTS.get(calculus.name):
            return {each.iri: each.mask for each in vocabulary.properties(calculus)}
    return {calculus.iri(base): base for base in calculus.bases}


def triples(calculus, edges):
    names = {mask: term for term, mask in reversed(properties(calculus).items())}
    return [(node(i), names.get(m) or calculus.iri(m), node(j)) for i, m, j in edges]


def labels(calculus, edges):
    """The matrix of path-consistent labels, or None after a conflict."""
    left, masks, right = (np.array(column, np.int64) for column in zip(*edges, strict=True))
    closed = close(Constraints(calculus, int(max(*left, *right)) + 1, left, right, masks))
    return None if closed.conflict else closed.labels


def closure(calculus, edges, named=None):
    matrix = labels(calculus, edges)
    nodes = {end for i, _, j in edges for end in (i, j)}
    return {
        (node(i), term, node(j))
        for term, mask in (named or properties(calculus)).items()
        for i in nodes
        for j in nodes
        if not int(matrix[i, j]) & ~mask
    }


def random_edges(calculus, size, count, random, masks=None):
    pairs = [(i, j) for i in range(size) for j in range(i)]
    chosen = [pairs[k][:: random.choice([1, -1])] for k in random.permutation(len(pairs))[:count]]
    return [(i, int(random.choice(masks or calculus.bases)), j) for i, j in chosen]


def consistent_edges(name, size, parts=1, seed=0):
    """Separate random networks, each with a cycle and with relations left to derive."""
    calculus, random, edges = load_calculus(name), np.random.default_rng(seed), []
    while len(edges) < parts * (size + 1):
        part = random_edges(calculus, size, size + 1, random)
        matrix = labels(calculus, part)
        if matrix is not None and np.isin(matrix, calculus.bases).sum() >= 3 * size + 4:
            first = len(edges) // (size + 1) * size
            edges += [(first + i, mask, first + j) for i, mask, j in part]
    return edges


def inconsistent_edges(name, seed=0):
    """A cycle of four, so that no stated triangle shows the conflict."""
    calculus, random = load_calculus(name), np.random.default_rng(seed)
    while True:
        edges = [(i, int(random.choice(calculus.bases)), (i + 1) % 4) for i in range(4)]
        if labels(calculus, edges) is None:
            return edges
