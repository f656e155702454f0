"""Kernels mix integer types, which the interpreter and the compiler widen differently."""

import random

import pytest

from rulegen.calculus.load import load_calculus
from rulegen.kernel import Kernel
from rulegen.pc.dense import close
from rulegen.pc.search import decide
from rulegen.pc.sparse import find_conflict
from tests.pc.networks import cyclic_calculus, network, random_edges


def results(given):
    closed, decision = close(given), decide(given, None)
    scenario = None if decision.scenario is None else decision.scenario.tolist()
    return closed.labels.tolist(), find_conflict(given), decision.satisfiable, scenario


@pytest.mark.parametrize(
    "calculus",
    [load_calculus("rcc8"), load_calculus("allen"), cyclic_calculus(62)],
    ids=lambda calculus: calculus.name,
)
def test_interpreted_equals_compiled(calculus, monkeypatch):
    rng = random.Random(0)
    labels = [sum(rng.sample(calculus.bases, 4)) | calculus.bases[-1] for _ in range(30)]
    networks = [network(calculus, 6, random_edges(rng, 6, count, labels)) for count in range(3, 22)]
    compiled = list(map(results, networks))
    monkeypatch.setattr(Kernel, "__call__", Kernel.interpreted)
    interpreted = list(map(results, networks))
    assert interpreted == compiled
    assert any(scenario for *_, scenario in interpreted)
