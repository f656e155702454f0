"""Each runnable target, run by its reasoner, against path consistency."""

import pytest

from rulegen.calculus.load import load_calculus
from rulegen.export.runners import REASONERS, run_reasoner
from tests.export import networks

# The nodes of each network, and how many networks share a run.
SIZES = {"clingo": (8, 6), "nemo": (8, 6), "pyoxigraph": (6, 3), "jena": (6, 3), "eye": (5, 2)}

each_case = pytest.mark.parametrize(
    ("reasoner", "name", "style"),
    [
        (r, name, style)
        for r in REASONERS
        for name in ("rcc8", "allen")
        for style in ("linear", "sowl")
    ],
)


@each_case
def test_closure_equals_path_consistency(reasoner, name, style):
    networks.require(reasoner)
    calculus = load_calculus(name)
    edges = networks.consistent_edges(name, *SIZES.get(reasoner, (4, 1)), seed=len(reasoner))
    outcome = run_reasoner(reasoner, [calculus], [], networks.triples(calculus, edges), style)
    assert not outcome.inconsistent
    assert outcome.triples == networks.closure(calculus, edges)


@each_case
def test_signals_a_conflict(reasoner, name, style):
    networks.require(reasoner)
    calculus = load_calculus(name)
    facts = networks.triples(calculus, networks.inconsistent_edges(name, seed=len(reasoner)))
    assert run_reasoner(reasoner, [calculus], [], facts, style).inconsistent


@pytest.mark.parametrize("reasoner", ["clingo", "pyoxigraph"])
@pytest.mark.parametrize(
    ("name", "extra"),
    [("cone9", "N"), ("csd9", "N"), ("cardinal", "N"), ("rcc5", "PP EQ"), ("allen", "b m")],
)
def test_other_calculi_and_stated_disjunctions(reasoner, name, extra):
    networks.require(reasoner)
    calculus = load_calculus(name)
    mask = calculus.mask(extra.split())
    edges = [*networks.consistent_edges(name, 5), (0, mask, 5), (5, mask, 6)]
    outcome = run_reasoner(reasoner, [calculus], [], networks.triples(calculus, edges))
    named = {calculus.iri(mask): mask, **networks.properties(calculus)}
    assert outcome.triples == networks.closure(calculus, edges, named)
