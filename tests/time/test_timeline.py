"""The timeline among rules, ontologies and options."""

import pytest
from rdflib import RDF, Namespace

from rulegen.bench.dates import WORKLOADS, write_intervals
from tests.shared import DATA, needs_shared
from tests.support import EX, TIME, cli, inspected, turtle, write

ALLEN = Namespace("urn:rulegen:allen#")
CHRONOS = Namespace("http://www.intelligence.tuc.gr/Temporal-IntervalBased#")


def interval(name, begin, end):
    return f""":{name} time:hasBeginning :{name}0 ; time:hasEnd :{name}1 .
        :{name}0 time:inXSDDateTimeStamp "{begin}-01-01T00:00:00Z"^^xsd:dateTimeStamp .
        :{name}1 time:inXSDDateTimeStamp "{end}-01-01T00:00:00Z"^^xsd:dateTimeStamp ."""


TWO = interval("a", 2001, 2003) + interval("b", 2005, 2007)


def test_rules_derive_dates_and_read_relations_in_one_fixpoint(tmp_path):
    data = ":a :from :s ; :to :t . :s :year '1990'^^xsd:gYear . :t :year '1995'^^xsd:gYear ."
    rules = f"""from(?i, ?s) ^ to(?i, ?t) -> time:hasBeginning(?i, ?s) ^ time:hasEnd(?i, ?t)
        year(?t, ?y) -> time:inXSDgYear(?t, ?y)
        <{CHRONOS.Before}>(?i, ?j) ^ sequel(?j, ?k) -> time:intervalMeets(?j, ?k)"""
    text = data + interval("b", 2005, 2007) + ":b :sequel :c ."
    kb = inspected(write(tmp_path, "in.ttl", text), write(tmp_path, "in.swrl", rules))
    assert (EX.a, TIME.intervalBefore, EX.c) in kb.graph
    assert kb.explain((EX.a, TIME.intervalBefore, EX.c)).holds


def test_any_set_of_our_own_vocabulary_reads_dates():
    kb = inspected(turtle(TWO))
    assert (EX.a, ALLEN.b_m, EX.b) in kb.graph
    assert (EX.a, ALLEN.bi_m, EX.b) not in kb.graph
    assert kb.explain((EX.a, ALLEN.b_m, EX.b)).holds


def test_the_same_instant_under_two_names():
    kb = inspected(turtle(TWO + ":c time:hasBeginning :x ; a time:ProperInterval ."))
    kb.add(turtle(":x owl:sameAs :a1 ."))
    assert kb.relation(EX.a, EX.c, "allen") == {"m"}


def test_a_disjunction_is_settled_by_dates_and_passed_on():
    text = ":c time:intervalDisjoint :b ; time:hasBeginning :a1 . :d time:intervalDuring :c ."
    kb = inspected(turtle(TWO + text))
    assert kb.verdict == "consistent"
    assert kb.relation(EX.d, EX.b, "allen") == {"b"}


def test_an_open_disjunction_is_still_composed_beside_dates():
    kb = inspected(turtle(TWO + ":c time:intervalDisjoint :b . :d time:intervalDuring :c ."))
    assert kb.relation(EX.d, EX.b, "allen") == {"b", "bi"}


def test_search_takes_dates_into_account(tmp_path):
    path = write(tmp_path, "in.ttl", TWO + ":c time:intervalDisjoint :a, :b .")
    assert cli("check", path, "--json").json["verdict"] == "no-conflict-found"
    assert cli("check", path, "--decide", "--json").json["verdict"] == "consistent"


def test_disjoint_entities_that_may_be_instants_leave_a_doubt():
    assert inspected(turtle(":a time:disjoint :b .")).verdict == "no-conflict-found"
    assert inspected(turtle(":a time:hasInside :b .")).verdict == "consistent"


def test_before_alone_is_an_order():
    kb = inspected(turtle(":a time:before :b . :c time:after :b ."))
    assert kb.relation(EX.a, EX.c, "point") == {"lt"}
    assert set(kb.inferred.predicates()) == {TIME.before, TIME.after}


def test_proper_intervals_are_classified_where_the_class_is_used():
    graph = inspected(turtle(TWO + interval("c", 2001, 2001) + ":d a time:ProperInterval ."))
    assert set(graph.inferred.subjects(RDF.type, TIME.ProperInterval)) == {EX.a, EX.b}


def test_without_the_bridge_dates_order_only_instants():
    graph = inspected(turtle(TWO), bridge=False).graph
    assert (EX.a1, TIME.before, EX.b0) in graph
    assert not set(graph.predicates(EX.a, EX.b))


def test_without_a_calculus_dates_are_plain_facts():
    assert not inspected(turtle(TWO), calculus="none").inferred


@needs_shared
@pytest.mark.parametrize("more", ["", ":i0 time:hasBeginning :start ."])
def test_the_ontology_does_not_turn_relations_into_rows(more):
    chain = "".join(f":i{n} time:intervalBefore :i{n + 1} ." for n in range(60))
    ontologies = [DATA / "owl-time" / name for name in ("time.ttl", "time-rel.ttl")]
    kb = inspected(turtle(chain + more), *ontologies)
    assert {TIME.before, TIME.disjoint} <= set(kb.graph.predicates(EX.i0, EX.i60))
    workspace = kb.reasoner.run.workspace
    assert max(len(workspace.pairs(name)[0]) for name in kb.reasoner.run.relations) == 60


@pytest.mark.parametrize("workload", WORKLOADS)
def test_the_benchmark_is_consistent_until_one_statement_is_false(tmp_path, workload):
    path = tmp_path / "intervals.ttl"
    write_intervals(path, 120, workload)
    assert inspected(path).verdict == "consistent"
    assert inspected(path, turtle(":i110 time:before :i5 .")).verdict == "inconsistent"


def test_an_order_of_untyped_things_takes_in_intervals_that_come_later():
    kb = inspected(turtle(":a time:before :b . :x time:intervalMeets :y ."))
    kb.add(turtle(":a time:intervalMeets :x . :b time:intervalMeets :z ."))
    assert kb.relation(EX.a, EX.z, "allen") == {"b"}


def test_disjointness_follows_from_before_alone():
    text = ":a time:before :b . :b time:before :c . time:before rdfs:subPropertyOf time:disjoint ."
    assert (EX.c, TIME.disjoint, EX.a) in inspected(turtle(text)).graph


@pytest.mark.parametrize(("limit", "composed", "warned"), [(3, 2, 0), (2, 1, 0), (1, 0, 1)])
def test_fewer_intervals_are_composed_past_the_limits(monkeypatch, limit, composed, warned):
    monkeypatch.setattr("rulegen.time.core.ALL_TAKE_PART", 0)
    monkeypatch.setattr("rulegen.time.core.MAX_CORE", limit)
    kb = inspected(turtle(TWO + ":c time:intervalDisjoint :b . :d time:intervalDuring :c ."))
    assert ((EX.d, TIME.intervalDisjoint, EX.b) in kb.graph) == (composed == 2)
    assert (EX.b, TIME.intervalDisjoint, EX.c) in kb.graph
    assert len(kb.warnings) == warned
    assert kb.verdict == ("consistent" if composed else "no-conflict-found")


def test_a_constraint_on_relations_is_decided_only_by_exact_dates(tmp_path):
    rules = write(tmp_path, "in.swrl", "time:intervalOverlaps(?i, ?j) -> owl:Nothing(?i)")
    assert inspected(turtle(TWO), rules).verdict == "consistent"
    assert inspected(turtle(TWO + ":a time:before :c ."), rules).verdict == "no-conflict-found"
    assert inspected(turtle(TWO + interval("c", 2002, 2004)), rules).verdict == "inconsistent"
