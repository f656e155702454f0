"""A goal-directed answer equals the query on the full closure, and does not compute it."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rulegen.qualitative.closure.rows import Closure
from rulegen.reasoner.queries import answer
from tests.query.peer import Peers, knowledge_of

THINGS = [f":t{number}" for number in range(5)]
things = st.sampled_from(THINGS)
variables = st.sampled_from(["?a", "?b", "?c"])
ends = st.one_of(variables, variables, things)
properties = st.sampled_from(
    [":p", ":q", "time:intervalBefore", "time:intervalDuring", "time:intervalDisjoint"]
)
paths = st.one_of(
    properties,
    properties,
    st.builds("^{}".format, properties),
    st.builds("{}+".format, properties),
    st.builds("{}/{}".format, properties, properties),
    st.builds("({}|^{})+".format, properties, properties),
)
triples = st.builds("{} {} {} .".format, variables, paths, ends)
tests = st.one_of(
    st.builds("{} = {}".format, variables, ends),
    st.builds("{} != {}".format, variables, ends),
    st.builds("!BOUND({})".format, variables),
    st.builds("BOUND({}) || {} = {}".format, variables, variables, ends),
)
tables = st.builds("VALUES {} {{ {} {} }}".format, variables, things, things | st.just("UNDEF"))


def compound(inner):
    return st.one_of(
        st.builds("{{ {} }} {{ {} }}".format, inner, inner),
        st.builds("{} OPTIONAL {{ {} }}".format, inner, inner),
        st.builds("{{ {} }} UNION {{ {} }}".format, inner, inner),
        st.builds("{} MINUS {{ {} }}".format, inner, inner),
        st.builds("{} FILTER({})".format, inner, tests),
        st.builds("{} FILTER {} {{ {} }}".format, inner, st.just("NOT EXISTS"), triples),
        st.builds("{} FILTER EXISTS {{ {} FILTER({}) }}".format, inner, triples, tests),
        st.builds("{{ SELECT DISTINCT {} {{ {} }} }}".format, variables, inner),
        st.builds("{{ SELECT ?a (MIN(?b) AS ?c) {{ ?a :p ?b . {} }} GROUP BY ?a }}".format, inner),
        st.builds("{{ SELECT ?a ?b {{ {{ SELECT ?a {{ {} }} }} BIND(?a AS ?b) }} }}".format, inner),
    )


patterns = st.recursive(triples | triples | tables, compound, max_leaves=5)


@st.composite
def worlds(draw):
    """Some true relations of real intervals, and some edges that feed or follow them."""
    spans = [sorted(draw(st.sets(st.integers(0, 12), min_size=2, max_size=2))) for _ in THINGS]
    lines = [":q a owl:TransitiveProperty . time:intervalDuring rdfs:subPropertyOf :q ."]
    for a, (start, end) in zip(THINGS, spans, strict=True):
        for b, (other_start, other_end) in zip(THINGS, spans, strict=True):
            if end < other_start and draw(st.booleans()):
                lines.append(f"{a} time:intervalBefore {b} .")
            if other_start < start and end < other_end:
                lines.append(f"{a} time:intervalDuring {b} .")
    edges = st.builds("{} {} {} .".format, things, st.sampled_from([":p", ":p", ":q"]), things)
    return "\n".join(lines + draw(st.lists(edges, min_size=5, max_size=10)))


@settings(derandomize=True, deadline=None, max_examples=50)
@given(worlds(), st.lists(patterns, min_size=6, max_size=6))
def test_answer_equals_the_query_on_the_closure(world, some):
    peers = Peers(world)
    for pattern in some:
        peers.assert_agree(f"SELECT ?a ?b ?c {{ {pattern} }}")
        peers.assert_agree(f"SELECT ?a ?b ?c {{ {pattern} }} LIMIT 1000000")


@pytest.fixture(scope="module")
def nested():
    rings = "".join(f":r{n} geo:rcc8ntpp :r{n + 1} ; :number {n} .\n" for n in range(60))
    return knowledge_of(rings + ":r5 a :Marked .")


@pytest.mark.parametrize(
    ("query", "count"),
    [
        ("SELECT * { ?x geo:sfWithin :r5 }", 5),
        ("SELECT * { ?x geo:sfWithin ?y . ?y :number 5 }", 5),
        ("SELECT * { ?x geo:sfWithin ?y FILTER(?y = :r5) }", 5),
        ("SELECT * { ?x geo:sfWithin ?y } VALUES ?y { :r5 }", 5),
        ("SELECT * { ?x geo:sfWithin ?y { ?y a :Marked } UNION { ?y :number 2 } }", 7),
        ("SELECT * { ?y a :Marked OPTIONAL { ?x geo:sfWithin ?y } }", 5),
        ("SELECT * { ?x geo:sfWithin ?y OPTIONAL { ?x a ?kind } ?y a :Marked }", 5),
        ("SELECT * { ?y a :Marked { ?x geo:sfWithin ?y } UNION { ?y geo:sfWithin ?x } }", 60),
        ("SELECT * { ?y a :Marked FILTER EXISTS { ?x geo:sfWithin ?y } }", 1),
        ("SELECT * { ?y a :Marked MINUS { ?y geo:sfWithin ?x } }", 0),
        ("SELECT * { ?y a :Marked { SELECT DISTINCT ?y { ?x geo:sfWithin ?y } } }", 1),
        ("SELECT * { ?y a :Marked . ?x geo:sfWithin+ ?y }", 5),
        ("SELECT * { ?x geo:sfWithin+ ?y FILTER(?y IN (:r5, :r5) || :r2 = ?y) }", 7),
        ("SELECT * { ?x geo:sfWithin ?y } LIMIT 3", 3),
        ("SELECT * { FILTER EXISTS { ?x geo:sfWithin ?y } }", 1),
        ("SELECT * { ?x rcc8:NTPP_EC ?y } LIMIT 3", 3),
    ],
)
def test_only_a_few_rows_are_computed(nested, monkeypatch, query, count):
    asked, match = set(), Closure.match

    def counted(closure, sources, wanted=None):
        asked.update(sources.tolist())
        return match(closure, sources, wanted)

    monkeypatch.setattr(Closure, "match", counted)
    monkeypatch.setattr(Closure, "scan", lambda *_: pytest.fail("the closure was computed"))
    assert len(answer(nested.reasoner, query).rows) == count
    assert 0 < len(asked) < 30
