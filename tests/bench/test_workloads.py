from collections import Counter

import numpy as np
import pyoxigraph
import pytest

from rulegen.bench.workloads import admin, chain, parse_workload, random_network, scatter, timeline
from rulegen.errors import InputError
from tests.calculus.configurations import box_relation
from tests.pc.networks import edges_of, naive_closure, network


def test_chain():
    given = chain(3).constraints
    assert edges_of(given) == edges_of(network("allen", 3, [(0, 1, "b"), (1, 2, "b")]))


@pytest.mark.parametrize(("make", "reach"), [(timeline, range(10, 11)), (scatter, range(200, 300))])
def test_each_interval_has_three_later_ones(make, reach):
    given = make(300).constraints
    assert len(set(zip(given.left, given.right, strict=True))) == len(given.left)
    assert np.bincount(given.left).tolist() == [3] * 297 + [2, 1]
    assert (given.right - given.left).min() == 1
    assert (given.right - given.left).max() in reach
    assert not (given.labels & given.calculus.mask(["bi", "mi", "oi", "d", "f"])).any()


@pytest.mark.parametrize("seed", range(4))
def test_the_truth_of_intervals_is_a_scenario(seed):
    truth, nodes = timeline(12, seed).truth, np.arange(12)
    matrix = truth(nodes[:, None], nodes)
    edges = [(i, j, mask) for (i, j), mask in np.ndenumerate(matrix)]
    assert naive_closure(network("allen", 12, edges)) == matrix.tolist()


def test_admin_is_its_boxes():
    boxes = [
        (x, y, x + side, y + side)
        for side in (3, 1)
        for y in range(0, 9, side)
        for x in range(0, 9, side)
    ]
    workload, nodes = admin(3, 3), np.arange(90)
    rcc8 = workload.constraints.calculus
    expected = [[rcc8.mask([box_relation(a, b)]) for b in boxes] for a in boxes]
    assert workload.truth(nodes[:, None], nodes).tolist() == expected
    counts = Counter(map(rcc8.describe, workload.constraints.labels.tolist()))
    # A k×k grid has 2k(k-1) shared sides and 2(k-1)² pairs that share a corner.
    assert counts == {"EC": 20 + 272, "DC": 16, "TPP": 72, "NTPP": 9}


def test_published_sizes():
    assert admin(3, 3, 4).constraints.size == 1386
    assert admin(3, 6, 6).constraints.size == 11_997
    assert round(len(admin(4, 4, 6, 5).constraints.labels), -5) == 1_200_000


def test_model_a():
    workload = random_network(400, 10, 6.5)
    given = workload.constraints
    assert workload.truth is None
    assert len(set(zip(given.left, given.right, strict=True))) == 2000
    assert ((given.left >= 0) & (given.left < given.right) & (given.right < 400)).all()
    assert np.bitwise_count(given.labels).mean() == pytest.approx(6.5, abs=0.15)


@pytest.mark.parametrize(
    "name",
    [
        "chain(1)",
        "timeline(2)",
        "scatter(30)",
        "admin(1,2)",
        "random(9,2.5,3)",
        "random(9,2,3,rcc8)",
    ],
)
def test_a_name_gives_the_same_workload_each_time(name):
    first, second = parse_workload(name), parse_workload(name.replace(",", " , "))
    assert first.name == second.name == name
    assert edges_of(first.constraints) == edges_of(second.constraints)


@pytest.mark.parametrize(
    "name",
    ["", "chian(3)", "chain", "chain(0)", "chain(1,2)", "admin()", "admin(999,999,999)",
     "random(5,2,14)", "random(5,2,2,nope)"],
)  # fmt: skip
def test_bad_names(name):
    with pytest.raises(InputError):
        parse_workload(name)


@pytest.mark.parametrize(
    ("name", "first_property"),
    [
        ("chain(4)", "http://www.w3.org/2006/time#intervalBefore"),
        ("admin(2,2)", "http://www.opengis.net/ont/geosparql#rcc8ec"),
        ("random(4,2,3,point)", "urn:rulegen:point#lt_eq_gt"),
    ],
)
def test_ntriples(name, first_property, tmp_path):
    workload = parse_workload(name)
    workload.write_ntriples(tmp_path / "a.nt")
    triples = list(pyoxigraph.parse(path=tmp_path / "a.nt"))
    found = {(each.subject.value, each.object.value): each.predicate.value for each in triples}
    edges = edges_of(workload.constraints)
    pairs = [(f"http://example.org/n{i}", f"http://example.org/n{j}") for i, j, _ in edges]
    assert found[pairs[0]] == first_property
    assert len(triples) == len(pairs) and found.keys() == set(pairs)
