"""Every way to close a network gives the labels of path consistency."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rulegen.bench.workloads import parse_workload
from rulegen.calculus.closure import close
from rulegen.calculus.constraints import Constraints
from rulegen.calculus.load import builtin_names, load_calculus
from rulegen.errors import InputError
from rulegen.pc.dense import close as path_consistency
from rulegen.qualitative.closure import paths
from rulegen.qualitative.closure.edges import Edges
from rulegen.qualitative.closure.general import close_general
from rulegen.qualitative.solvers import close_by_joins, close_fused
from tests.calculus.configurations import interval_relation

ALL_CALCULI = tuple(builtin_names())


def quick(examples):
    return settings(max_examples=examples, derandomize=True, deadline=None, database=None)


@st.composite
def networks(draw, names=ALL_CALCULI, kinds=("base", "closed", "any"), most=7):
    calculus = load_calculus(draw(st.sampled_from(names)))
    size = draw(st.integers(2, most))
    labels = {
        "base": st.sampled_from(calculus.bases),
        "closed": st.sampled_from(close(calculus).informative),
        "any": st.integers(1, calculus.universal),
    }[draw(st.sampled_from(kinds))]
    node = st.integers(0, size - 1)
    edges = draw(st.lists(st.tuples(node, node, labels), min_size=1, max_size=2 * size))
    # Loops are nearly always contradictions, so keep them rare.
    edges = [edge for edge in edges if edge[0] != edge[1]] or edges
    return Constraints(calculus, size, *np.array(edges).T.copy())


def labels_of(closure):
    """The matrix, read in all three ways."""
    if closure.conflict:
        return None
    size, universal = closure.edges.size, closure.edges.calculus.universal
    asked = closure.labels(*np.indices((size, size)).reshape(2, -1)).reshape(size, size)
    for batches in (closure.match(np.arange(size)), closure.scan(), closure.match(np.arange(size))):
        matrix = np.full((size, size), universal)
        for left, right, masks in batches:
            assert (matrix[left, right] == universal).all()
            matrix[left, right] = masks
        assert (matrix == asked).all()
    return asked.tolist()


def expected(network):
    closed = path_consistency(network)
    return None if closed.conflict else closed.labels.tolist()


@quick(400)
@given(networks(most=10))
def test_fused_kernels_equal_path_consistency(network):
    assert labels_of(close_fused(Edges.of(network))) == expected(network)
    assert labels_of(close_general(Edges.of(network))) == expected(network)


@quick(40)
@given(networks(names=("rcc8", "rcc5", "point", "cone9", "rcc2", "rcc3"), most=5))
def test_joins_equal_path_consistency(network):
    assert labels_of(close_by_joins(Edges.of(network))) == expected(network)


@quick(6)
@given(networks(names=("allen",), kinds=("any",), most=4))
def test_joins_equal_path_consistency_on_any_allen_labels(network):
    assert labels_of(close_by_joins(Edges.of(network))) == expected(network)


@quick(40)
@given(networks(names=("rcc8", "allen", "point", "cardinal"), kinds=("base", "closed"), most=6))
def test_linear_equals_sowl(network):
    linear, sowl = (close_by_joins(Edges.of(network), style) for style in ("linear", "sowl"))
    assert labels_of(linear) == labels_of(sowl) == expected(network)


@quick(25)
@given(st.integers(0, 2**32), st.integers(10, 80))
def test_substitution_equals_path_consistency_on_real_intervals(seed, size):
    random = np.random.default_rng(seed)
    allen = load_calculus("allen")
    starts = random.integers(0, size, size)
    intervals = list(zip(starts, starts + random.integers(1, 9, size), strict=True))
    left, right = random.integers(0, size, (2, 2 * size))
    pairs = zip(left, right, strict=True)
    true = [allen.mask([interval_relation(intervals[a], intervals[b])]) for a, b in pairs]
    network = Constraints(allen, size, left, right, np.array(true))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(paths, "MIN_DENSE_NODES", 4)
        patch.setattr(paths, "PANEL_BYTES", 64)
        assert labels_of(paths.close_by_paths(Edges.of(network), close(allen))) == expected(network)


@pytest.mark.parametrize("budget", [None, 1])
@pytest.mark.parametrize("name", ["chain(300)", "timeline(300)", "scatter(300)", "admin(2,3,3)"])
def test_workloads_close_alike_in_memory_and_streamed(name, budget):
    network = parse_workload(name).constraints
    token = paths.closure_budget.set(budget)
    try:
        closure = close_fused(Edges.of(network))
    finally:
        paths.closure_budget.reset(token)
    assert closure.method == "eliminate"
    assert labels_of(closure) == expected(network)


def test_a_hub_costs_no_more_than_its_parts():
    rcc8, parts = load_calculus("rcc8"), 100_000
    left = np.concatenate([np.arange(1, parts + 1), np.arange(1, parts)])
    right = np.concatenate([np.zeros(parts, int), np.arange(2, parts + 1)])
    labels = np.repeat([rcc8.mask(["NTPP"]), rcc8.mask(["EC"])], [parts, parts - 1])
    closure = close_fused(Edges.of(Constraints(rcc8, parts + 1, left, right, labels)))
    assert closure.conflict is None
    assert closure.labels(np.array([0]), np.array([parts])).tolist() == [rcc8.mask(["NTPPi"])]


def test_a_matrix_that_cannot_fit_is_refused_with_its_size():
    cones, size = load_calculus("cone9"), 1_000_000
    nodes = np.arange(size - 1)
    network = Constraints(cones, size, nodes, nodes + 1, 1 << nodes % 8)
    with pytest.raises(InputError, match=r"1,000,000,000,000 pairs\) needs 3.0 TB"):
        close_fused(Edges.of(network))
