"""Whole columns against single rows, against elementpath, and on awkward arguments."""

import itertools
import random
from xml.etree.ElementTree import Element

import elementpath
import numpy as np
import pytest

from rulegen.datatypes import is_ill_typed
from rulegen.engine.builtins import evaluate, lookup, names
from rulegen.engine.builtins.comparisons import equal
from rulegen.engine.builtins.model import function
from rulegen.errors import InputError
from rulegen.logic.terms import SWRLB, XSD, literal
from tests.engine.builtins.calls import Terms, solutions, term

COMPARISONS = {
    "equal": "eq",
    "notEqual": "ne",
    "lessThan": "lt",
    "lessThanOrEqual": "le",
    "greaterThan": "gt",
    "greaterThanOrEqual": "ge",
}
FAMILIES = [
    {"integer": "-1 2 10", "decimal": "2.0 0.5", "double": "2 0.5 -0 NaN INF", "float": "0.5 10"},
    {"string": "a B ab é"},
    {"boolean": "true 0"},
    {"dateTime": "2025-06-02T07:00:00+09:00 2025-06-01T22:00:00Z 2025-06-01T16:30:00.5-07:00"},
    {"date": "2004-12-25Z 2004-12-25+07:00 0099-01-01Z"},
    {"dayTimeDuration": "PT24H P1D -PT1S PT0.5S"},
]
AWKWARD = [
    *(term(text) for text in ("0", "-1", "2.5", "1e308", "-0e0", "3f", "true", "ex:a", "rdf:nil")),
    *(term(text) for text in (str(10**999), str(-(10**3000)), f"0.{'0' * 3000}1", '"a"@en')),
    *map(literal, ("", "a", "(", "Z", "http://a/", "\\", "x + 1")),
    *(
        literal(text, XSD + kind)
        for kind, texts in {
            "double": "NaN INF 5e-324",
            "integer": f"x {'9' * 5000}",
            "dateTime": f"-0001-12-31T23:59:59.9Z {'9' * 3000}-01-01T00:00:00",
            "date": "2024-02-29",
            "time": "23:59:59+14:00",
            "duration": f"P1M -PT1.5S P1Y1D P{'9' * 3990}D",
            "hexBinary": "0F",
            "unknown": "1",
        }.items()
        for text in texts.split()
    ),
]


def typed(family):
    return [(text, kind) for kind, texts in family.items() for text in texts.split()]


def selected(name, pairs):
    context = Terms()
    columns = [context.column(side) for side in zip(*pairs, strict=True)]
    rows, _ = evaluate(lookup(f"<{SWRLB}{name}>"), columns, len(pairs), context)
    return [pairs[row] for row in rows]


@pytest.mark.parametrize("name", COMPARISONS)
def test_comparisons_of_mixed_columns_agree_with_elementpath(name):
    def holds(left, right):
        if not any({left, right} <= set(typed(family)) for family in FAMILIES):
            return name == "notEqual"
        # elementpath will not compare a float with a double. These floats are exact as doubles.
        a, b = (f"xs:{kind.replace('float', 'double')}('{text}')" for text, kind in (left, right))
        return elementpath.select(Element("a"), f"{a} {COMPARISONS[name]} {b}")

    values = {literal(t, XSD + kind): (t, kind) for each in FAMILIES for t, kind in typed(each)}
    pairs = list(itertools.product(values, repeat=2))
    assert selected(name, pairs) == [(a, b) for a, b in pairs if holds(values[a], values[b])]


def test_equality_of_columns_is_that_of_pairs():
    pairs = list(itertools.product(AWKWARD, repeat=2))
    assert selected("equal", pairs) == [pair for pair in pairs if equal(*pair)]


@pytest.mark.parametrize("name", COMPARISONS)
def test_short_columns_compare_as_long_ones_do(name):
    pairs = list(itertools.product(AWKWARD, repeat=2))
    assert selected(name, pairs) == [pair for pair in pairs if selected(name, [pair])]


def test_python_runs_once_for_each_distinct_row():
    seen = []
    builtin = function("<urn:test:upTo>", lambda n, m: seen.append((n, m)) or list(range(n)), 3)
    context = Terms()
    counts = context.column(map(term, [2, 0, 1, 2, 2]))
    context.column(map(term, range(100, 200)))  # so that the next column's ids are far apart
    others = context.column(map(term, [1, 1, 199, 1, 199]))
    rows, (results, *bound) = evaluate(builtin, [None, counts, others], 5, context)
    assert sorted(seen) == [(0, 1), (1, 199), (2, 1), (2, 199)]
    assert rows.tolist() == [0, 0, 2, 3, 3, 4, 4]
    assert [context.term(each) for each in results] == [term(n) for n in (0, 1, 0, 0, 1, 0, 1)]
    assert bound == [None, None]


def test_no_rows_give_no_rows():
    nothing = np.empty(0, np.int64)
    rows, filled = evaluate(lookup(f"<{SWRLB}abs>"), [None, nothing], 0, Terms())
    assert (len(rows), len(filled[0]), filled[1]) == (0, 0, None)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", [name for name in names() if "swrl" in name])
def test_awkward_arguments_give_well_typed_results_or_a_refusal(name):
    builtin, choose = lookup(name), random.Random(0).choice
    for arity in builtin.arities[:2]:
        binds = builtin.ready((False, *[True] * (arity - 1)))
        count = arity - binds
        every = itertools.product(AWKWARD, repeat=count)
        some = ([choose(AWKWARD) for _ in range(count)] for _ in range(300))
        for arguments in every if count <= 2 and binds else some:
            try:
                found = solutions(name, ("?x",) * binds + tuple(arguments))
            except InputError:
                continue
            assert not any(is_ill_typed(each) for solution in found for each in solution)
