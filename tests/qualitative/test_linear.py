"""Linear rules, run by a naive evaluator, against path consistency."""

from collections import defaultdict

import numpy as np
import pytest

from rulegen.calculus.closure import close
from rulegen.calculus.load import load_calculus
from rulegen.errors import InputError
from rulegen.qualitative.linear import linear_rules
from rulegen.qualitative.sowl import sowl_rules
from tests.export import networks


def given(mask):
    return f"<given:{mask}>"


def evaluate(rules, facts):
    """The pairs of each predicate, or None once a rule with an empty head fires."""
    pairs = defaultdict(set)
    for x, predicate, y in facts:
        pairs[predicate].add((x, y))
    size = -1
    while size != (size := sum(map(len, pairs.values()))):
        for rule in rules:
            found = [{}]
            for x, predicate, y in rule.body:
                found = [
                    {**known, x: a, y: b}
                    for known in found
                    for a, b in pairs[predicate]
                    if known.get(x, a) == a and known.get(y, b) == b
                ]
            if found and not rule.head:
                return None
            for x, predicate, y in rule.head:
                pairs[predicate] |= {(known[x], known[y]) for known in found}
    return pairs


@pytest.mark.parametrize(
    ("name", "extra"),
    [(name, "") for name in ("rcc8", "rcc5", "rcc3", "rcc2", "allen", "point", "cardinal")]
    + [("rcc8", "TPP NTPP EQ"), ("allen", "b m"), ("point", "lt eq")],
)
def test_equals_path_consistency(name, extra):
    calculus, random = load_calculus(name), np.random.default_rng(0)
    sets = close(calculus, [calculus.mask(extra.split())])
    rules = linear_rules(sets, given, calculus.iri, sets.informative)
    verdicts = set()
    for trial in range(60):
        edges = networks.random_edges(calculus, 5, 3 + trial % 4, random, sets.informative)
        # One more edge may repeat a pair or be a loop.
        edges.append((trial % 5, int(random.choice(sets.informative)), trial % 3))
        labels = networks.labels(calculus, edges)
        pairs = evaluate(rules, [(i, given(mask), j) for i, mask, j in edges])
        assert (pairs is None) == (labels is None), edges
        verdicts.add(labels is None)
        nodes = {end for i, _, j in edges for end in (i, j)}
        for mask in (*sets.irreducible, *calculus.bases) if pairs else ():
            expected = {(i, j) for i in nodes for j in nodes if not int(labels[i, j]) & ~mask}
            assert pairs[calculus.iri(mask)] == expected, edges
    assert verdicts == {True, False}


def test_allen_takes_under_a_third_of_the_rules():
    allen = load_calculus("allen")
    rules = linear_rules(close(allen), given, allen.iri, allen.bases)
    assert 3 * sum(len(rule.head) or 1 for rule in rules) < len(sowl_rules(close(allen)))


@pytest.mark.parametrize(("name", "extra"), [("cone9", ""), ("allen", "d s f")])
def test_refuses_where_it_would_be_incomplete(name, extra):
    calculus = load_calculus(name)
    with pytest.raises(InputError, match="does not distribute"):
        linear_rules(
            close(calculus, [calculus.mask(extra.split())]), given, calculus.iri, calculus.bases
        )
