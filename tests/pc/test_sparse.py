import random
from itertools import combinations

import numpy as np
import pytest

from rulegen.bench.workloads import admin, random_network, timeline
from rulegen.calculus.load import load_calculus
from rulegen.calculus.tractable import tractable_sets
from rulegen.pc.chordal import triangulate
from rulegen.pc.dense import close
from rulegen.pc.ordering import elimination_order
from rulegen.pc.sparse import find_conflict
from tests.pc.networks import cyclic_calculus, edges_of, network


@pytest.mark.parametrize("name", ["rcc8", "rcc5", "rcc3", "allen", "point", "cardinal"])
def test_equals_path_consistency_on_tractable_labels(name):
    rng, calculus = random.Random(name), load_calculus(name)
    for tractable in tractable_sets(calculus):
        labels = np.flatnonzero(tractable.members)[1:].tolist()
        verdicts = []
        for count in list(range(8, 90, 3)) * 4:
            pairs = rng.sample(list(combinations(range(14), 2)), count)
            edges = [(*rng.sample(pair, 2), rng.choice(labels)) for pair in pairs]
            given = network(calculus, 14, edges)
            verdicts.append(close(given).conflict is None)
            assert (find_conflict(given) is None) == verdicts[-1]
        assert set(verdicts) == {True, False}


def test_reports_no_conflict_that_path_consistency_does_not():
    found = 0
    for seed in range(60):
        given = random_network(12, 4, 2.5, "cone9", seed).constraints
        if find_conflict(given):
            found += 1
            assert close(given).conflict
    assert 0 < found < 60


@pytest.mark.parametrize(
    ("size", "edges", "conflict"),
    [
        (0, [], None),
        (3, [], None),
        (3, [(1, 1, "lt")], (1, 1)),
        (3, [(1, 1, "lt eq")], None),
        (3, [(2, 1, "lt"), (1, 2, "lt")], (1, 2)),
    ],
)
def test_loops_and_repeats(size, edges, conflict):
    assert find_conflict(network("point", size, edges)) == conflict


@pytest.mark.parametrize(("length", "fine"), [(124, True), (125, False)])
def test_a_long_cycle_in_a_wide_calculus(length, fine):
    edges = [(i, (i + 1) % length, 1 << 61) for i in range(length)]
    assert (find_conflict(network(cyclic_calculus(62), length, edges)) is None) == fine


@pytest.mark.parametrize(
    ("workload", "false_edge"),
    [(admin(3, 3, 4), (0, 1385, "NTPPi")), (timeline(3000), (2990, 5, "b"))],
    ids=["admin", "timeline"],
)
def test_finds_a_planted_conflict(workload, false_edge):
    given = workload.constraints
    assert find_conflict(given) is None
    assert find_conflict(network(given.calculus, given.size, [*edges_of(given), false_edge]))


def test_a_hub():
    parts = [(part, 0, "NTPP") for part in range(1, 50_001)]
    parts += [(part, part + 1, "EC") for part in range(1, 50_000)]
    assert find_conflict(network("rcc8", 50_002, parts)) is None
    outsider = [(0, 50_001, "DC"), (50_001, 777, "EC")]
    assert set(find_conflict(network("rcc8", 50_002, parts + outsider))) < {0, 777, 50_001}


def triangulated(size, left, right):
    left, right = np.array(left, np.int32), np.array(right, np.int32)
    order = elimination_order(size, left, right, None)
    assert sorted(order) == list(range(size))
    ends = np.argsort(order).astype(np.int32)[np.stack([left, right])]
    return ends.min(axis=0), ends.max(axis=0), triangulate(size, ends.min(axis=0), ends.max(axis=0))


@pytest.mark.parametrize("degree", [1, 3, 8])
def test_triangulation_is_what_elimination_adds(degree):
    given = random_network(120, degree, 1).constraints
    low, high, graph = triangulated(120, given.left, given.right)
    higher = [set(high[low == node].tolist()) for node in range(120)]
    for clique in higher:
        for a, b in combinations(sorted(clique), 2):
            higher[a].add(b)
    assert [row.tolist() for row in np.split(graph.up, graph.up_starts[1:-1])] == [
        sorted(clique) for clique in higher
    ]
    assert (graph.up[graph.given] == high).all()


def test_a_tree_gains_no_edge():
    rng = random.Random(0)
    children = range(1, 500)
    *_, graph = triangulated(500, children, [rng.randrange(child) for child in children])
    assert len(graph.up) == 499
