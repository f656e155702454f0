"""Random timelines against their own geometry and the path-consistency backend."""

import pytest
from rdflib import Graph

import rulegen
from tests.time.worlds import BASES, World, holds, relations_in


@pytest.mark.parametrize("seed", range(6))
def test_exact_dates_give_every_relation_and_no_other(seed):
    world = World(seed, dated=1, exact=True, statements=seed % 3)
    kb = rulegen.reason(world.graph, axiomatic=True)
    assert kb.verdict == "consistent"
    assert relations_in(kb.graph) == world.facts()


def test_many_intervals_of_many_lengths():
    world = World(0, size=40, dated=1, exact=True, statements=0, ticks=200)
    assert relations_in(rulegen.reason(world.graph, axiomatic=True).graph) == world.facts()


@pytest.mark.parametrize("seed", range(24))
def test_no_label_excludes_the_true_relation(seed):
    world = World(seed, dated=seed % 4 / 3)
    kb = rulegen.reason(world.graph, axiomatic=True)
    assert kb.verdict != "inconsistent"
    assert relations_in(world.graph) <= relations_in(kb.graph) <= world.facts()
    intervals = [each for each in world.extents.items() if each[0] not in world.instants]
    for x, one in intervals:
        for y, other in intervals:
            true = {base for name, base in BASES.items() if holds(name, one, other)}
            assert true <= kb.relation(x, y, "allen")


@pytest.mark.parametrize("seed", range(16))
def test_path_consistency_agrees(seed):
    graph = World(seed, size=5, dated=seed % 4 / 3).spoil(seed % 2).graph
    ours, theirs = rulegen.reason(graph), rulegen.reason(graph, engine="pc")
    assert (ours.verdict == "inconsistent") == (theirs.verdict == "inconsistent")
    if ours.verdict != "inconsistent":
        assert relations_in(ours.graph) == relations_in(theirs.graph)


@pytest.mark.parametrize("seed", range(8))
def test_bound_patterns_equal_the_scan(seed):
    world = World(seed, size=5)
    graph = rulegen.reason(world.graph).graph
    everything = relations_in(graph)
    for thing in sorted(world.extents)[:3]:
        about = relations_in(graph.triples((thing, None, None)))
        about |= relations_in(graph.triples((None, None, thing)))
        assert about == {fact for fact in everything if thing in fact}
    some = sorted(world.facts())[::7]
    assert {fact for fact in some if fact in graph} == everything.intersection(some)


def graph_of(triples):
    graph = Graph()
    for triple in triples:
        graph.add(triple)
    return graph


@pytest.mark.parametrize("seed", range(8))
def test_adding_and_removing_equal_reasoning_afresh(seed):
    world = World(seed)
    triples = sorted(world.graph)
    some = world.random.sample(triples, 4)
    fewer = graph_of(each for each in triples if each not in some)
    kb = rulegen.reason(fewer)
    earlier = set(kb.graph)
    kb.add(some)
    assert set(kb.graph) == set(rulegen.reason(world.graph).graph)
    kb.remove(some)
    assert set(kb.graph) == earlier
