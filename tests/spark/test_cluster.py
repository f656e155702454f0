"""Spark against the native engine, and against facts worked out from the axioms."""

import time

import psutil
import pytest
from rdflib import RDF, Literal

import rulegen
from rulegen.bench.workloads import admin
from rulegen.spark import rows
from rulegen.spark.rounds import Rounds
from tests.shared import CASES
from tests.support import EX, GEO, cli, write

MIXED = """
:borders rdfs:subPropertyOf geo:rcc8ec .
:partOf a owl:TransitiveProperty ; rdfs:subPropertyOf geo:rcc8ntpp ; rdfs:domain :Place .
geo:rcc8dc rdfs:range :Far .
:code a owl:InverseFunctionalProperty .
:narrower rdfs:subPropertyOf rdfs:subClassOf .
:City :narrower :Settlement .
:Large owl:hasValue 1000 ; owl:onProperty :people .

:austin a :City ; :partOf :travis ; :people "01000"^^xsd:integer .
:travis :partOf :texas .
:texas :code "TX" .
:tx :code "TX" ; :borders :mexico .
:paris a :City ; :people 7 .

:a time:intervalBefore :b . :b time:intervalMeets :c .
:x <urn:rulegen:cone9#N> :y . :y <urn:rulegen:cone9#N> :z .
"""
RULES = """
:City(?c) ^ geo:rcc8dc(?c, ?r) -> :awayFrom(?c, ?r)
:people(?c, ?n) ^ swrlb:multiply(?m, ?n, 2) -> :feet(?c, ?m)
:City(?c) ^ not :awayFrom(?c, ?any) -> :Unplaced(?c)
"""


def executors(context):
    own = psutil.Process(context._gateway.proc.pid).children(recursive=True)
    alive = (each for each in own if each.status() != psutil.STATUS_ZOMBIE)
    return [each for each in alive if any("ExecutorBackend" in word for word in each.cmdline())]


def lines(path):
    return sorted(path.read_text().splitlines())


def test_mixed_input_gives_the_native_output_though_an_executor_is_lost(
    spark, tmp_path, monkeypatch
):
    files = write(tmp_path, "mixed.ttl", MIXED), write(tmp_path, "mixed.swrl", RULES)
    run, killed = Rounds.run, []

    def run_and_kill(rounds, tasks):
        if rounds.count == 2 and not killed:
            killed.append(executors(spark)[0])
            killed[0].kill()
        return run(rounds, tasks)

    monkeypatch.setattr(Rounds, "run", run_and_kill)
    assert cli("reason", *files, "-o", tmp_path / "native.nt").status == 0
    ran = cli("reason", *files, "-o", tmp_path / "spark.nt", "--engine", "spark")
    assert ran.status == 0, ran.err
    assert killed
    assert lines(tmp_path / "spark.nt") == lines(tmp_path / "native.nt")
    text = (tmp_path / "spark.nt").read_text()
    for triple in [
        (EX.austin, EX.awayFrom, EX.mexico),  # through sameAs, the calculus and a rule
        (EX.austin, RDF.type, EX.Large),  # a literal by its value
        (EX.paris, RDF.type, EX.Settlement),  # an axiom that was derived
        (EX.paris, RDF.type, EX.Unplaced),
        (EX.paris, EX.feet, Literal(14)),
        (EX.mexico, RDF.type, EX.Far),
    ]:
        assert " ".join(term.n3() for term in triple) in text
    assert f"{EX.austin.n3()} {RDF.type.n3()} {EX.Unplaced.n3()}" not in text


def test_rows_survive_an_executor_that_is_killed_inside_a_task(spark, tmp_path, monkeypatch):
    admin(2, 2).write_ntriples(tmp_path / "map.nt")
    marker = tmp_path / "killed"

    def die_once(*arguments):
        java = next(each for each in psutil.Process().parents() if each.name() == "java")
        if not marker.exists() and any("ExecutorBackend" in word for word in java.cmdline()):
            marker.write_text(rulegen.__file__)
            java.kill()
            time.sleep(5)
        rows._write_rows(*arguments)

    monkeypatch.setattr(rows, "_write_rows", die_once)  # on the driver only
    for engine in ("native", "spark"):
        output = tmp_path / f"{engine}.csp"
        assert cli("reason", tmp_path / "map.nt", "-o", output, "--engine", engine).status == 0
    assert "rulegen.zip" in marker.read_text()  # The executor ran the copy that was shipped.
    assert lines(tmp_path / "spark.csp") == lines(tmp_path / "native.csp")


def test_a_query_reads_derived_tables_and_rows_from_an_index(spark, tmp_path):
    file = write(
        tmp_path,
        "a.ttl",
        ":in rdfs:range :Area . :a :in :b ; geo:rcc8tpp :b . :b geo:rcc8ntpp :c .",
    )
    assert cli("index", file, "-o", tmp_path / "index").status == 0
    knowledge = rulegen.reason(tmp_path / "index", engine="spark")
    assert knowledge.verdict == "consistent"
    assert (EX.a, GEO.rcc8ntpp, EX.c) in knowledge.graph
    answers = knowledge.query("SELECT ?x ?y { ?x a :Area ; geo:sfWithin ?y }")
    assert [tuple(row) for row in answers] == [(EX.b, EX.c)]


@pytest.mark.parametrize(
    "statements",
    [
        ":A owl:disjointWith :B . :x a :A, :B .",
        ":a geo:rcc8ntpp :b . :b geo:rcc8ntpp :c . :a geo:rcc8dc :c .",
        "@prefix c: <urn:rulegen:cone9#> . :a c:N :b . :b c:N :c . :c c:N :a . :a c:E :d .",
    ],
)
def test_conflicts_are_the_native_ones(spark, tmp_path, statements):
    file = write(tmp_path, "a.ttl", statements)
    knowledge = rulegen.reason(file, engine="spark")
    assert knowledge.verdict == "inconsistent"
    assert knowledge.conflicts == rulegen.reason(file).conflicts


def test_what_cannot_run_is_refused_by_name(spark, tmp_path):
    rule = "[odd] :p(?x, ?n) ^ swrlb:add(?m, ?n, 1) ^ not :p(?x, ?m) -> :Last(?x)"
    files = write(tmp_path, "a.ttl", ":a :p 1 ."), write(tmp_path, "a.swrl", rule)
    with pytest.raises(rulegen.InputError, match="cannot run rule 'odd'"):
        rulegen.reason(*files, engine="spark")
    with pytest.raises(rulegen.InputError, match="--no-fuse"):
        rulegen.reason(files[0], engine="spark", fuse=False)
    with pytest.raises(rulegen.InputError, match="already uses the Spark master"):
        rulegen.reason(files[0], engine="spark", master="local[1]")


def test_variable_predicates_range_over_tables_and_calculi(spark, tmp_path):
    files = (
        write(tmp_path, "a.ttl", ":a :p :b ; geo:rcc8ntpp :c . :c geo:rcc8ec :d ."),
        write(tmp_path, "a.swrl", "?p(:a, ?o) -> :reachedBy(?o, ?p)"),
    )
    found = set(rulegen.reason(*files, engine="spark").graph)
    assert {(EX.b, EX.reachedBy, EX.p), (EX.d, EX.reachedBy, GEO.rcc8dc)} <= found
    assert found == set(rulegen.reason(*files).graph)


@pytest.mark.parametrize(
    "name",
    ["not-alias-constraint", "distinct-after-inverse-functional", "late-shape-false-conflict"],
)
def test_negative_reads_wait_for_their_stratum(spark, name):
    files = CASES / "engine" / name / "input.ttl", CASES / "engine" / name / "rules.swrl"
    knowledge = rulegen.reason(*files, engine="spark")
    assert (knowledge.conflicts, knowledge.warnings) == ([], [])
    assert set(knowledge.graph) == set(rulegen.reason(*files).graph)


def test_rules_without_strata_run_on_the_driver_and_say_so(spark):
    folder = CASES / "engine" / "not-order-same-as"
    knowledge = rulegen.reason(folder / "input.ttl", folder / "rules.swrl", engine="spark")
    assert (EX.a, RDF.type, EX.Checked) in knowledge.graph
    assert "not on Spark" in knowledge.warnings[0]
