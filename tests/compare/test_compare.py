"""`compare` agrees where it should, and fails where one side is wrong."""

import json
import random
from dataclasses import replace

import pytest

import rulegen
from rulegen.calculus.load import load_calculus
from rulegen.compare import pc as pc_peer
from rulegen.export import runners
from rulegen.pc import dense, sparse
from tests.shared import CASES, DATA, needs_shared
from tests.support import EX, cli, turtle, write

PLACES = """
:inside rdfs:subPropertyOf geo:rcc8ntpp . :austin :inside :texas; a :City .
:atx owl:sameAs :austin .
:texas geo:rcc8tpp :usa . :usa geo:rcc8ec :mexico . :City rdfs:subClassOf :Place .
"""
RULE = "[far] :City(?c) ^ geo:rcc8dc(?c, :mexico) -> :Inland(?c)"
CLASH = ":austin geo:rcc8po :mexico ."


@pytest.fixture
def files(tmp_path):
    return write(tmp_path, "places.ttl", PLACES), write(tmp_path, "far.swrl", RULE)


def corrupted(calculus):
    """NTPP then EC gives DC. This table allows EC too, and the converse to match."""
    table, at = [list(row) for row in calculus.table], calculus.relations.index
    table[at("NTPP")][at("EC")] = table[at("EC")][at("NTPPi")] = calculus.mask(["DC", "EC"])
    return replace(calculus, table=tuple(map(tuple, table)))


def corrupt_pc(monkeypatch):
    tables = dense.byte_tables
    monkeypatch.setattr(dense, "byte_tables", lambda calculus: tables(corrupted(calculus)))


def test_pc_agrees(files):
    ran = cli("compare", *files, "--json")
    assert ran.status == 0 and ran.json["agree"] and ran.json["differences"] == []
    assert {"verdict", "conflicts", "warnings", "rules", "seconds"} <= set(ran.json)
    # Four things, each pair of which is informative.
    assert ran.json["against"]["pc"]["labels"] == 16


def test_one_wrong_cell_in_pcs_table_is_found(tmp_path, monkeypatch):
    corrupt_pc(monkeypatch)
    data = write(tmp_path, "a.ttl", ":a a :City; geo:rcc8ntpp :b . :b geo:rcc8ec :mexico .")
    rule = write(tmp_path, "far.swrl", RULE)
    result = rulegen.compare(data, rule)
    found = {each.terms: (each.ours, each.theirs) for each in result.differences}
    assert not result.agree
    assert found[f"<{EX}a>", f"<{EX}mexico>"] == ("DC", "{DC, EC}")
    assert [each for terms, each in found.items() if f"<{EX}Inland>" in terms] == [
        ("entailed", "not entailed")
    ]
    ran = cli("compare", data)
    assert ran.status == 1 and ":a :mexico in rcc8: rulegen says DC, pc says {DC, EC}" in ran.out


def test_one_wrong_cell_in_the_engines_table_is_found(monkeypatch):
    from rulegen.reasoner import solvers

    fused = solvers.close_fused
    monkeypatch.setattr(
        solvers,
        "close_fused",
        lambda edges: fused(replace(edges, calculus=corrupted(edges.calculus))),
    )
    result = rulegen.compare(turtle(":a geo:rcc8ntpp :b . :b geo:rcc8ec :c ."))
    assert {(each.ours, each.theirs) for each in result.differences} == {("{DC, EC}", "DC")}


def test_a_different_verdict_is_a_difference(monkeypatch):
    data = turtle(":a geo:rcc8ntpp :b; geo:rcc8ec :c . :b geo:rcc8ec :c .")
    assert rulegen.compare(data).agree

    class Blind(dense.Network):
        def propagate(self, deadline):
            pass

    monkeypatch.setattr(dense, "Network", Blind)
    (difference,) = rulegen.compare(data).differences
    assert (difference.kind, difference.ours) == ("verdict", "inconsistent")


def test_both_may_find_it_inconsistent(files, tmp_path):
    ran = cli("compare", *files, write(tmp_path, "clash.ttl", CLASH), "--json")
    assert (ran.status, ran.json["agree"], ran.json["verdict"]) == (0, True, "inconsistent")


def test_the_bridge_equals_the_backends_cross_consistency():
    rng, verdicts = random.Random(1), set()
    for _ in range(25):
        text = "".join(
            ":n{} <urn:rulegen:{}#{}> :n{} .".format(
                one,
                name,
                "_".join(rng.sample(load_calculus(name).relations, rng.randint(1, 3))),
                other,
            )
            for name in ("csd9", "rcc8")
            for one, other in (rng.sample(range(6), 2) for _ in range(4))
        )
        result = rulegen.compare(turtle(text), profile="none")
        assert result.agree, f"{text}\n{result}"
        verdicts.add(result.verdict)
    assert len(verdicts) > 1


def test_a_large_network_gets_a_sparse_verdict(files, tmp_path, monkeypatch):
    monkeypatch.setattr(pc_peer, "MAX_DENSE_NODES", 2)
    owl = ":Inland owl:disjointWith :Place ."
    for more in ("", CLASH, owl):
        result = rulegen.compare(*files, write(tmp_path, "more.ttl", more))
        assert result.agree and "partial path consistency" in str(result)
        assert (result.verdict == "inconsistent") == bool(more)
    wrong = replace(rcc8 := load_calculus("rcc8"), table=((rcc8.mask(["PO"]),) * 8,) * 8)
    lookups = sparse.lookups
    monkeypatch.setattr(sparse, "lookups", lambda calculus: lookups(wrong))
    assert not rulegen.compare(turtle(":a geo:rcc8dc :b, :c . :b geo:rcc8dc :c .")).agree


@pytest.mark.parametrize("profile", ["rl", "rdfs"])
def test_owlrl_agrees_on_what_both_derive(files, tmp_path, profile):
    more = """:age rdfs:domain :Aged; rdfs:subPropertyOf :number . :austin :age 01, 1.5, "old" .
              :Aged a owl:Class; owl:equivalentClass [owl:onProperty :inside; owl:hasValue :x] ."""
    result = rulegen.compare(*files, turtle(more), against="owlrl", profile=profile)
    assert result.agree and result.opinions[0].triples > 10, str(result)


@pytest.mark.parametrize("name", ["max-one-two-values", "composite-key"])
def test_owlrl_differs_where_it_is_known_to_be_wrong(name):
    inputs = json.loads((CASES / name / "case.json").read_text())["inputs"]
    ran = cli("compare", *(CASES / name / each for each in inputs), "--against", "owlrl")
    assert ran.status == 1 and "owlrl says" in ran.out


@pytest.mark.parametrize("name", ["pydatalog", "clingo"])
def test_an_external_reasoner(files, tmp_path, name):
    if not runners.REASONERS[name].is_installed():
        pytest.skip(f"{name} is not installed")
    ran = cli("compare", *files, "--against", f"pc,{name}", "--json")
    assert ran.status == 0 and ran.json["against"][name]["triples"] > 20, ran.out
    assert rulegen.compare(*files, turtle(CLASH), against=[name]).agree


def test_an_external_reasoner_runs_a_vocabulary_without_its_calculus():
    chain = turtle(":a geo:rcc8ntpp :b . :b geo:rcc8ntpp :c .")
    assert rulegen.compare(chain, against="pyoxigraph", calculi=["none"]).agree


def test_an_external_reasoners_slip_is_named(files, monkeypatch):
    from rulegen.compare import external

    extra = (f"<{EX}usa>", f"<{EX}inside>", f"<{EX}texas>")

    def slipping(*arguments, **keywords):
        outcome = runners.run_reasoner(*arguments, **keywords)
        kept = {triple for triple in outcome.triples if triple[2] != f"<{EX}Inland>"}
        return outcome._replace(triples=frozenset({*kept, extra}))

    monkeypatch.setattr(external, "run_reasoner", slipping)
    result = rulegen.compare(*files, against="pyoxigraph")
    assert sorted((each.terms[0], each.ours) for each in result.differences) == [
        (f"<{EX}atx>", "entailed"),
        (f"<{EX}austin>", "entailed"),
        (f"<{EX}usa>", "not entailed"),
    ]


def test_a_missing_or_unknown_reasoner_is_refused(files, monkeypatch):
    monkeypatch.setitem(
        runners.REASONERS, "clingo", runners.REASONERS["clingo"]._replace(locate=lambda: None)
    )
    missing = cli("compare", *files, "--against", "pc", "--against", "clingo")
    assert missing.status == 2 and "pip install clingo" in missing.err
    misspelt = cli("compare", *files, "--against", "owlr")
    assert misspelt.status == 2 and "did you mean owlrl" in misspelt.err


@pytest.mark.parametrize(
    "text",
    [
        ":a geo:rcc8tpp :b . :b geo:rcc8ec :c . :d geo:sfWithin :c .",
        ":a geo:rcc8ntpp :b; geo:rcc8ec :c . :b geo:rcc8ec :c .",
    ],
)
def test_pydatalog_as_the_engine_equals_pc(text):
    result = rulegen.compare(turtle(text), engine="pydatalog")
    assert result.agree, str(result)
    assert result.reasoner.run.networks["rcc8"].closure.method == "pydatalog"


@needs_shared
def test_a_file_of_gqrs():
    network = DATA / "networks/gqr/rcc8/csp/example-10x10.csp"
    assert cli("compare", network, "--calculus", "rcc8", "--network", "1").status == 0
