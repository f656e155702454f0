"""Extension functions, and the plans that they offer."""

import pytest

from rulegen.datatypes.values import term_of
from rulegen.query import functions
from rulegen.query.functions import ExpressionError, register
from rulegen.reasoner.queries import answer
from rulegen.storage.columns import column
from tests.query.peer import knowledge_of

A, B, C = (f"<http://example.org/{name}>" for name in "abc")


@pytest.fixture
def knowledge(monkeypatch):
    monkeypatch.setattr(functions, "_EXTENSIONS", {})
    return knowledge_of(":a :n 1, 2 ; owl:sameAs :c . :b :n 1, 2 .")


def test_function_runs_once_for_each_distinct_argument(knowledge):
    calls = []

    def refuse_b(context, arguments):
        calls.append(arguments)
        if arguments == [B]:
            raise ExpressionError
        return arguments[0]

    register("http://example.org/f", refuse_b)
    rows = answer(knowledge.reasoner, "SELECT ?x (:f(?x) AS ?y) { ?x :n ?n }").rows
    assert set(rows) == {(A, A), (B, None), (C, C)}
    assert sorted(calls) == [[A], [B], [C]]


def test_plan_replaces_the_calls_and_covers_all_names_of_a_thing(knowledge):
    asked = []

    def plan(context, constant, position):
        asked.append((constant, position))
        return column([context.run.workspace.id(A)])

    register("http://example.org/f", lambda *_: pytest.fail("it was called"), plan=plan)
    rows = answer(
        knowledge.reasoner, 'SELECT ?x { ?x :n 1 FILTER(:f(?x, CONCAT("k", "ey"))) }'
    ).rows
    assert (sorted(rows), asked) == ([(A,), (C,)], [('"key"', 1)])


def test_plan_may_decline(knowledge):
    register("http://example.org/f", lambda _, terms: term_of(terms[1] == B), plan=lambda *_: None)
    assert answer(knowledge.reasoner, "SELECT ?x { ?x :n 1 FILTER(:f(0, ?x)) }").rows == [(B,)]
