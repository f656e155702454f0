import random
import shutil
import subprocess
import time

import numpy as np
import pytest

from rulegen.bench.workloads import random_network, timeline
from rulegen.calculus.load import load_calculus
from rulegen.pc import backtrack
from rulegen.pc.dense import close
from rulegen.pc.search import decide
from tests.pc.networks import (
    PAIRS_OF_FOUR,
    cyclic_calculus,
    edges_of,
    four,
    naive_closure,
    network,
    solutions,
)

# Figure 5 of Allen (1983), with A, B, C, D as 0 to 3.
ALLENS = [
    (3, 0, "s m"), (3, 1, "o"), (3, 2, "s m"), (1, 0, "d di"), (1, 2, "d di"), (0, 2, "f fi"),
]  # fmt: skip


def assert_solves(scenario, given):
    assert (np.bitwise_count(scenario) == 1).all()
    assert (scenario[given.left, given.right] & given.labels).all()
    atomic = [(i, j, int(mask)) for (i, j), mask in np.ndenumerate(scenario)]
    assert close(network(given.calculus, given.size, atomic)).conflict is None


def test_allens_network_is_path_consistent_and_has_no_solution():
    given = network("allen", 4, ALLENS)
    assert naive_closure(given) is not None
    decision = decide(given, None)
    assert (decision.satisfiable, decision.reason, decision.scenario) == (False, None, None)


@pytest.mark.parametrize("name", ["allen", "rcc8", "rcc5", "rcc3", "rcc2", "point", "cardinal"])
def test_equals_brute_force(name):
    rng, bases = random.Random(name), load_calculus(name).bases
    verdicts = set()
    for _ in range(200):
        labels = [sum(set(rng.choices(bases, k=rng.randint(1, 5)))) for _ in PAIRS_OF_FOUR]
        real, decision = solutions(name, labels), decide(four(name, labels), None)
        assert decision.satisfiable == (len(real) > 0), labels
        if len(real):
            assert [decision.scenario[pair] for pair in PAIRS_OF_FOUR] in real.tolist()
        verdicts.add(decision.satisfiable)
    assert verdicts == ({True} if name == "rcc2" else {True, False})


@pytest.mark.skipif(not shutil.which("gqr"), reason="gqr is not installed")
@pytest.mark.parametrize("first_restart", [2, 100])
@pytest.mark.parametrize("shape", [(30, 9.5, 6.5, "allen"), (40, 9, 4, "rcc8")])
def test_equals_gqr_near_the_phase_transition(shape, first_restart, tmp_path, monkeypatch):
    monkeypatch.setattr(backtrack, "_FIRST_RESTART", first_restart)
    workloads = [random_network(*shape, seed) for seed in range(30)]
    paths = [tmp_path / f"{seed}.csp" for seed in range(30)]
    for workload, path in zip(workloads, paths, strict=True):
        workload.write_csp(path)
    (tmp_path / "all.csp").write_text("".join(path.read_text() for path in paths))
    command = ["gqr", "c", "-C", shape[3], "-c", "horn", tmp_path / "all.csp"]
    lines = subprocess.run(command, capture_output=True, text=True).stdout.splitlines()
    expected = [line.endswith(": 1") for line in lines if line.startswith(f"# {shape[3]}")]
    decisions = [decide(workload.constraints, None) for workload in workloads]
    assert [decision.satisfiable for decision in decisions] == expected
    assert set(expected) == {True, False}
    for workload, decision in zip(workloads, decisions, strict=True):
        if decision.satisfiable:
            assert_solves(decision.scenario, workload.constraints)


def test_components_are_searched_apart():
    easy = timeline(100_000).constraints
    hard = [(i + easy.size, j + easy.size, label) for i, j, label in ALLENS]
    edges = edges_of(easy)
    assert decide(network("allen", easy.size + 4, edges + hard), None).satisfiable is False
    assert decide(network("allen", easy.size + 4, edges + hard[1:]), None).satisfiable is True


def test_a_scenario_spans_components_and_lone_nodes():
    edges = [*ALLENS[1:], (5, 6, "b bi"), (7, 8, "b m"), (8, 9, "d")]
    given = network("allen", 11, edges)
    assert_solves(decide(given, None).scenario, given)
    assert decide(network("allen", 0, []), None).scenario.shape == (0, 0)


def test_time_out():
    decision = decide(random_network(300, 11, 6.5).constraints, time.monotonic())
    assert (decision.satisfiable, decision.scenario) == (None, None)
    assert "time" in decision.reason


def test_a_scenario_of_cones_proves_nothing():
    given = network("cone9", 4, [(0, 1, "N S"), (1, 2, "E W"), (2, 3, "N NE")])
    decision = decide(given, None)
    assert decision.satisfiable is None
    assert "cone9" in decision.reason
    assert_solves(decision.scenario, given)


@pytest.mark.parametrize(("nodes", "satisfiable"), [(3, None), (4, False)])
def test_search_refutes_in_any_calculus(nodes, satisfiable):
    """All different modulo 3: path consistency alone cannot count pigeons."""
    edges = [(i, j, "r1 r2") for i, j in PAIRS_OF_FOUR if j < nodes]
    given = network(cyclic_calculus(3), nodes, edges)
    assert close(given).conflict is None
    assert decide(given, None).satisfiable is satisfiable
