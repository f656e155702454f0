import random
from itertools import combinations, product

import numpy as np
import pytest

from rulegen.calculus.bridges import endpoint_bridge, pair_bridges
from rulegen.calculus.load import load_calculus
from rulegen.pc.cross import close_endpoints, close_pair
from tests.calculus.configurations import interval_relation, point_relation, random_intervals
from tests.pc.networks import network

CSD9, RCC8, ALLEN, POINT = map(load_calculus, ("csd9", "rcc8", "allen", "point"))


def places(directions, topology):
    (bridge,) = pair_bridges()
    return close_pair(network(CSD9, 3, directions), network(RCC8, 3, topology), bridge)


@pytest.mark.parametrize(
    ("directions", "topology", "pair", "direction", "relation"),
    [
        pytest.param([(0, 1, "NW")], [], (0, 1), "NW", "DC EC PO", id="LA NW San Diego"),
        pytest.param([(0, 1, "SE O")], [(0, 1, "DC")], (0, 1), "SE", "DC", id="LA DC SF"),
        pytest.param([], [(0, 1, "NTPPi")], (0, 1), "O", "NTPPi", id="California NTPPi LA"),
        pytest.param([], [(0, 1, "PO")], (0, 1), " ".join(CSD9.relations), "PO", id="overlap"),
        pytest.param([(0, 1, "N"), (1, 2, "NE")], [], (0, 2), "N NE", "DC EC PO", id="N then NE"),
        pytest.param(
            [(0, 1, "N")], [(0, 1, "EC"), (1, 2, "NTPPi")], (2, 0), "S", "DC", id="there and back"
        ),
    ],
)
def test_the_papers_examples(directions, topology, pair, direction, relation):
    first, second = places(directions, topology)
    assert (first.conflict, second.conflict) == (None, None)
    assert first.labels[pair] == CSD9.mask(direction.split())
    assert second.labels[pair] == RCC8.mask(relation.split())


def test_san_francisco_cannot_contain_what_it_lies_north_west_of():
    first, second = places([(0, 1, "NW")], [(0, 1, "TPPi")])
    assert (first.conflict or second.conflict) == (0, 1)


def with_endpoints(count, intervals, points):
    """Interval i runs from point 2i to point 2i + 1."""
    begins = 2 * np.arange(count)
    networks = network(ALLEN, count, intervals), network(POINT, 2 * count, points)
    return close_endpoints(*networks, begins, begins + 1, endpoint_bridge())


@pytest.mark.parametrize("share", [0.15, 0.5])
@pytest.mark.parametrize("seed", range(8))
def test_no_label_excludes_the_truth(seed, share):
    rng = random.Random(seed)
    real = random_intervals(rng, 6)
    instants = [instant for interval in real for instant in interval]
    truths = [
        np.array([[calculus.mask([relation(a, b)]) for b in things] for a in things])
        for calculus, relation, things in (
            (ALLEN, interval_relation, real),
            (POINT, point_relation, instants),
        )
    ]
    some = [
        [(i, j, mask) for (i, j), mask in np.ndenumerate(truth) if rng.random() < share / 2]
        for truth in truths
    ]
    for closed, truth in zip(with_endpoints(6, *some), truths, strict=True):
        assert closed.conflict is None
        assert (closed.labels & truth).all()


def test_either_side_determines_the_other():
    for a, b in product(combinations(range(4), 2), repeat=2):
        orders = [
            (i, j, point_relation(p, q)) for (i, p), (j, q) in combinations(enumerate(a + b), 2)
        ]
        relation = interval_relation(a, b)
        assert with_endpoints(2, [], orders)[0].labels[0, 1] == ALLEN.mask([relation])
        points = with_endpoints(2, [(0, 1, relation)], [])[1].labels
        assert [(i, j, POINT.describe(int(points[i, j]))) for i, j, _ in orders] == orders


def test_an_interval_begins_before_it_ends():
    intervals, points = with_endpoints(1, [], [(0, 1, "eq gt")])
    assert intervals.conflict or points.conflict


def test_shared_and_missing_endpoints():
    given = network(ALLEN, 3, [(1, 2, "b")]), network(POINT, 2, [])
    intervals, points = close_endpoints(*given, [0, 1, -1], [1, -1, -1], endpoint_bridge())
    assert [ALLEN.describe(int(mask)) for mask in intervals.labels[0]] == ["eq", "m", "b"]
    assert points.labels[0, 1] == POINT.mask(["lt"])
