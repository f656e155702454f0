import json
import random
import subprocess
import sys

import numpy as np
import pytest

from rulegen.bench.workloads import chain, parse_workload
from rulegen.calculus.load import builtin_names, load_calculus
from rulegen.clock import Clock
from rulegen.errors import InputError
from rulegen.io.csp import read_networks
from rulegen.pc import dense
from rulegen.pc.dense import close
from tests.pc.networks import cyclic_calculus, naive_closure, network, random_edges
from tests.shared import DATA, needs_shared


def assert_equals_definition(given):
    closed, expected = close(given), naive_closure(given)
    if expected is None:
        assert closed.labels[closed.conflict] == 0
    else:
        assert closed.conflict is None
        assert closed.labels.tolist() == expected
    return expected is not None


@pytest.mark.parametrize("name", builtin_names())
def test_equals_the_definition(name):
    rng, calculus = random.Random(name), load_calculus(name)
    labels = [*calculus.bases, *(rng.randint(1, calculus.universal) for _ in range(40))]
    verdicts = {
        assert_equals_definition(network(calculus, 6, random_edges(rng, 6, count, labels)))
        for count in list(range(18)) * 2
    }
    assert verdicts == {True, False}


@pytest.mark.parametrize(("order", "dtype"), [(8, "u1"), (9, "u2"), (20, "u4"), (62, "u8")])
def test_masks_of_every_width(order, dtype):
    calculus, rng = cyclic_calculus(order), random.Random(order)
    top = 1 << order - 1
    labels = [top, top | 1, top | 6, 2, 1 << order // 2 | 1]
    for count in range(2, 8):
        assert_equals_definition(network(calculus, 5, random_edges(rng, 5, count, labels)))
    closed = close(network(calculus, 70, [(i, i + 1, 2) for i in range(69)]))
    assert closed.labels.dtype == dtype
    assert closed.labels[0].tolist() == [1 << node % order for node in range(70)]


@pytest.mark.parametrize(
    ("edges", "conflict"),
    [
        ([(1, 1, "lt")], (1, 1)),
        ([(1, 1, "lt eq")], None),
        ([(0, 1, "lt"), (1, 0, "lt")], (0, 1)),
        ([(0, 1, 0)], (0, 1)),
        ([(0, 1, "lt eq gt")], None),
    ],
)
def test_loops_repeats_and_empty_labels(edges, conflict):
    assert close(network("point", 2, edges)).conflict == conflict


def test_no_nodes():
    assert close(network("rcc8", 0, [])).labels.shape == (0, 0)


@pytest.mark.parametrize("name", ["timeline(150)", "scatter(150)", "admin(2,3,2)"])
def test_labels_hold_the_truth(name):
    workload = parse_workload(name)
    nodes = np.arange(workload.constraints.size)
    assert (close(workload.constraints).labels & workload.truth(nodes[:, None], nodes)).all()


def test_slices_report_progress_and_change_nothing(monkeypatch):
    given, reports = chain(40).constraints, []
    monkeypatch.setattr(dense, "_SLICE", 2000)
    with Clock(lambda task, done, total: reports.append((done, total))).running():
        labels = close(given).labels
    assert (labels[np.triu_indices(40, 1)] == given.calculus.mask(["b"])).all()
    assert len(reports) > 5
    assert reports[-1] == (40, 40)


def test_refuses_what_cannot_fit():
    with pytest.raises(InputError, match=r"10,000,000 rcc8 nodes needs 200\.0 TB"):
        close(network("rcc8", 10_000_000, []))


def test_small_work_does_not_import_the_engine():
    script = """
import sys
from rulegen.bench.workloads import random_network
from rulegen.pc import cross
from rulegen.pc import dense
from rulegen.pc import search
given = random_network(6, 3, 6).constraints
assert dense.close(given).conflict is None and search.decide(given).scenario is not None
unwanted = ("rulegen.engine", "rulegen.owl", "rulegen.calculus.closure")
print([name for name in (*unwanted, "rulegen.calculus.laws") if name in sys.modules])
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.stdout == "[]\n", result.stderr


@needs_shared
def test_verdicts_on_gqrs_networks():
    folder = DATA / "networks"
    expected = json.loads((folder / "path-consistency.json").read_text())
    verdicts = {}
    for name in expected:
        calculus = load_calculus(folder / "gqr" / f"{name.split('/')[1]}.spec")
        networks = read_networks((folder / name).read_text(), name, calculus)
        verdicts[name] = [close(given).conflict is None for given in networks]
    assert len(verdicts) > 10
    assert verdicts == expected
