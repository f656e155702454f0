"""Verdicts and conclusions against every placing of three entities, and replayed proofs."""

import random
from itertools import combinations_with_replacement, permutations, product

import pytest
from rdflib import RDF, Graph

from tests.explain.replay import replay
from tests.support import EX, TIME, inspected
from tests.time.worlds import ALLEN, DISJUNCTIVE, RELATIONS, World, holds, relations_in

THINGS = EX.a, EX.b, EX.c
EXTENTS = list(combinations_with_replacement(range(6), 2))
NAMES = [name for name in RELATIONS if name != "inside"]
CONVEX = [name for name in NAMES if name not in DISJUNCTIVE]


@pytest.mark.parametrize("seed", range(40))
def test_against_all_models(seed):
    rng = random.Random(seed)
    pairs = list(permutations(range(3), 2))
    names = NAMES + list(DISJUNCTIVE) * 3 if seed % 2 else CONVEX
    stated = [(x, rng.choice(names), y) for x, y in rng.sample(pairs, rng.choice([2, 2, 3]))]
    graph = Graph()
    for x, name, y in stated:
        graph.add((THINGS[x], TIME[name], THINGS[y]))
    for name in ("hasEnd", *NAMES):
        graph.add((TIME[name], RDF.type, RDF.Property))
    models = [
        model
        for model in product(EXTENTS, repeat=3)
        if all(holds(name, model[x], model[y]) for x, name, y in stated)
    ]
    kb = inspected(graph)
    assert kb.verdict in ("no-conflict-found", "consistent" if models else "inconsistent")
    assert seed % 2 or kb.verdict != "no-conflict-found"
    if models:
        certain = {
            (THINGS[x], TIME[name], THINGS[y])
            for (x, y), name in product(pairs, NAMES)
            if all(holds(name, model[x], model[y]) for model in models)
        }
        derived = relations_in(kb.graph)
        assert derived <= certain if seed % 2 else derived == certain


@pytest.mark.parametrize("seed", range(16))
def test_proofs_replay(seed):
    world = World(seed, size=4, dated=seed % 4 / 3, names=[*ALLEN, "before", "inside", "equals"])
    world.graph.remove((TIME.hasInside, None, None))
    if seed % 2:
        one, name, other = min(fact for fact in world.facts() if fact[1] == TIME.before)
        world.graph.add((other, name, one))
    assert replay(inspected(world.graph), limit=4)
