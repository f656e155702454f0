"""`kb.query`, its limits, possible answers, and real data."""

import csv
import json

import pytest
from rdflib import Literal, Variable
from rdflib.query import Result

import rulegen
from rulegen.reasoner.queries import LimitExceeded, Limits, answer
from tests.query.peer import knowledge_of
from tests.shared import DATA, needs_shared
from tests.support import EX, GEO, inspected

MAP = """:a geo:rcc8ntpp :b ; :name "A" . :b geo:rcc8ec :c . :c geo:rcc8ec :d .
  :far geo:rcc8ec :away . :cat a :Pet ."""


@pytest.fixture(scope="module")
def knowledge():
    return knowledge_of(MAP)


def test_select_is_an_rdflib_result(knowledge):
    result = knowledge.query(
        "SELECT ?x ?n { ?x geo:sfDisjoint ?y OPTIONAL { ?x :name ?n } } ORDER BY ?x"
    )
    assert isinstance(result, Result) and len(result) == 2 and result
    assert list(result) == list(result) == [(EX.a, Literal("A")), (EX.c, None)]
    first = next(iter(result))
    assert (first.x, first["n"], first.asdict()) == (
        EX.a,
        Literal("A"),
        {"x": EX.a, "n": Literal("A")},
    )
    assert result.bindings[1] == {Variable("x"): EX.c}
    assert len(json.loads(result.serialize(format="json"))["results"]["bindings"]) == 2


def test_ask_and_construct_are_rdflib_results(knowledge):
    assert knowledge.query("ASK { :c geo:rcc8dc :a }").askAnswer is True
    assert not knowledge.query("ASK { :c geo:rcc8ec :a }")
    built = knowledge.query("CONSTRUCT { ?x :in ?y } { ?x geo:sfWithin ?y }")
    assert set(built.graph) == set(built) == {(EX.a, EX["in"], EX.b)}


def test_answers_follow_updates_and_earlier_results_stay():
    knowledge = knowledge_of(MAP)
    query = "SELECT ?y { :a geo:sfWithin ?y }"
    before = knowledge.query(query)
    knowledge.add([(EX.b, GEO.rcc8tpp, EX.e)])
    assert set(knowledge.query(query)) == {(EX.b,), (EX.e,)}
    knowledge.remove([(EX.a, GEO.rcc8ntpp, EX.b)])
    assert (list(before), list(knowledge.query(query))) == ([(EX.b,)], [])


def test_inconsistent_input_has_no_answers():
    knowledge = knowledge_of(MAP + ":a geo:rcc8ec :c .")
    with pytest.raises(rulegen.InputError, match=r"(?s)inconsistent.*example.org/a> <.*rcc8ntpp>"):
        knowledge.query("ASK {}")


@pytest.mark.parametrize(
    ("pattern", "certain", "possible"),
    [
        # EC then EC rules out only NTPP and its converse. Nothing links :far or :away to :b.
        ("?x geo:rcc8po :b", "", "d far away"),
        ("?x geo:rcc8ntpp :b", "a", "a far away"),
        (":b rcc8:NTPPi_EC ?x", "a c", "a c d far away"),
        ("?x a :Pet", "cat", "cat"),
        ("?x geo:rcc8ec :a . ?x geo:rcc8dc :a", "", "d far away"),
        (":c ?p :a . ?x ?p :a", "c", "c d far away"),
    ],
)
def test_possible_answers_are_those_not_ruled_out(knowledge, pattern, certain, possible):
    for names, flag in ((certain, False), (possible, True)):
        found = knowledge.query(f"SELECT ?x {{ {pattern} }}", possible=flag)
        assert sorted(row.x for row in found) == sorted(EX[name] for name in names.split())


def test_possible_pairs_agree_with_relation(knowledge):
    things = [EX[name] for name in ("a", "b", "c", "d", "far", "away")]
    pairs = [(a, b) for a in things for b in things if a != b]
    expected = [pair for pair in pairs if "TPP" in knowledge.relation(*pair)]
    found = knowledge.query("SELECT ?a ?b { ?a geo:rcc8tpp ?b }", possible=True)
    assert sorted(found) == sorted(expected)


PRODUCT = " ".join(f"?s{n} ?p{n} ?o{n} ." for n in range(12))


@pytest.mark.parametrize(
    ("query", "limits", "words"),
    [
        ("SELECT * { ?s ?p ?o }", Limits(rows=3), "over 3 rows"),
        ("CONSTRUCT WHERE { ?s ?p ?o }", Limits(rows=3), "over 3 rows"),
        ("SELECT * { ?s ?p ?o } ORDER BY ?s LIMIT 1", Limits(intermediate_rows=3), "at once"),
        (f"SELECT (COUNT(*) AS ?n) {{ {PRODUCT} }}", Limits(seconds=0.05), "took over"),
    ],
)
def test_limit_stops_the_query(knowledge, query, limits, words):
    with pytest.raises(LimitExceeded, match=words):
        answer(knowledge.reasoner, query, limits=limits)


def test_limit_and_ask_stop_early(knowledge):
    limits = Limits(seconds=60, rows=3)
    assert (
        len(answer(knowledge.reasoner, f"SELECT * {{ {PRODUCT} }} LIMIT 3", limits=limits).rows)
        == 3
    )
    assert answer(knowledge.reasoner, f"ASK {{ {PRODUCT} }}", limits=limits).boolean


@needs_shared
def test_lubm_gives_the_published_counts():
    folder = DATA / "lubm"
    knowledge = inspected(folder / "univ-bench.owl", folder / "lubm1.nt.gz")
    counts = {
        path.stem: len(knowledge.query(path.read_text())) for path in folder.glob("queries/*.rq")
    }
    assert counts == json.loads((folder / "expected.json").read_text())


@needs_shared
def test_us_admin():
    knowledge = inspected(DATA / "us-admin" / "relations.ttl")

    def names(pattern):
        return {row.x.rpartition("/")[2] for row in knowledge.query(f"SELECT ?x {{ {pattern} }}")}

    assert names("?x a us:State ; geo:sfTouches us:Texas ; dir:NW us:Texas") == {"NewMexico"}
    counties = names("?x a us:County ; geo:sfWithin us:Texas")
    with open(DATA / "us-admin" / "truth.csv") as lines:
        truth = [row for row in csv.reader(lines) if "Texas" in row and "PP" in " ".join(row)]
    assert len(counties) == 254
    assert all(counties.intersection(row) for row in truth) and len(truth) == 254
