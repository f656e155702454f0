"""The public OWL 2 RL and SWRL test suites. Each exception has its reason, and is xfailed."""

import json
import os
import re

import pytest
from rdflib import Graph

import rulegen
from tests.shared import DATA, needs_shared
from tests.support import cli, entails

pytestmark = needs_shared

NEW_CLASS = "the conclusion has a class expression or list that no RL rule builds"
DIFFERENCE = "no RL rule concludes that two names differ"
SCHEMA = "a conclusion about the schema, for which the RL rules are not complete"
ANNOTATION = "holds only under the direct semantics, which ignores the conclusion's annotation"
BY_CASES = "needs reasoning by cases"

EXCEPTIONS = {
    "DisjointClasses-001": NEW_CLASS,
    "DisjointClasses-003": NEW_CLASS,
    "New-Feature-ObjectQCR-002": NEW_CLASS,
    "WebOnt-I5.26-010": NEW_CLASS,
    "WebOnt-I5.5-005": NEW_CLASS,
    "New-Feature-DisjointDataProperties-002": DIFFERENCE,
    "New-Feature-DisjointObjectProperties-001": DIFFERENCE,
    "New-Feature-DisjointObjectProperties-002": DIFFERENCE,
    "WebOnt-differentFrom-001": DIFFERENCE,
    "owl2-rl-rules-fp-differentFrom": DIFFERENCE,
    "owl2-rl-rules-ifp-differentFrom": DIFFERENCE,
    "WebOnt-I5.8-006": SCHEMA,
    "WebOnt-I5.8-008": SCHEMA,
    "WebOnt-I5.8-009": SCHEMA,
    "chain2trans1": SCHEMA,
    "WebOnt-I4.6-005-Direct": ANNOTATION,
    "WebOnt-equivalentClass-008-Direct": ANNOTATION,
    "New-Feature-ReflexiveProperty-001": "the RL rules have none for reflexive properties",
    "dataProperties-005": BY_CASES,
    "dl-safe-001": BY_CASES,
    "equalities-005": BY_CASES,
}


def cases(suite, name="id"):
    index = DATA / suite / "index.json"
    return [
        pytest.param(
            DATA / suite,
            case,
            id=case[name],
            marks=[
                pytest.mark.xfail(reason=EXCEPTIONS[case[name]], strict=True, raises=AssertionError)
            ]
            if case[name] in EXCEPTIONS
            else [],
        )
        for case in (json.loads(index.read_text()) if index.exists() else [])
    ]


def load(path):
    return Graph().parse(path, format="turtle" if path.suffix in (".ttl", ".n3") else "xml")


@pytest.mark.parametrize(("folder", "case"), cases("owl2rl-schneider"))
def test_schneider(folder, case):
    knowledge = rulegen.reason(folder / case["premise"], axiomatic=True)
    assert (knowledge.verdict == "inconsistent") == (case["kind"] == "inconsistent")
    if case["conclusion"]:
        assert entails(knowledge.graph, load(folder / case["conclusion"]))
    else:
        assert knowledge.conflicts[0].statements


@pytest.mark.parametrize(("folder", "case"), cases("owl2-w3c"))
def test_w3c(folder, case):
    files, kinds = case["files"], case["kinds"]
    imports = [folder / path for path in files.get("imports", {}).values()]
    knowledge = rulegen.reason(folder / files["premise"], *imports, axiomatic=True)
    assert (knowledge.verdict == "inconsistent") == ("Inconsistency" in kinds)
    if "PositiveEntailment" in kinds:
        assert entails(knowledge.graph, load(folder / files["conclusion"]))
    if "NegativeEntailment" in kinds:
        assert not entails(knowledge.graph, load(folder / files["nonconclusion"]))


@pytest.mark.parametrize(("folder", "case"), cases("swrl-pellet"))
def test_pellet(folder, case):
    knowledge = rulegen.reason(folder / case["premise"], axiomatic=True)
    assert knowledge.verdict != "inconsistent"
    follows = entails(knowledge.graph, load(folder / case["conclusion"]))
    assert follows == (case["kind"] == "PositiveEntailment")


@pytest.mark.parametrize(("folder", "case"), cases("swrl-real", "file"))
def test_real_files_have_their_rules(folder, case):
    uses_sqwrl = case["file"] == "SWRLSimple.owl"
    ran = cli("check", folder / case["file"], "--json", *["--skip-unsupported"] * uses_sqwrl)
    assert (ran.status, ran.json["rules"]["swrl"]) == (0, case["rules"])
    if uses_sqwrl:
        assert cli("check", folder / case["file"]).status == 2


def test_lubm_queries_have_the_published_counts(tmp_path):
    import pyoxigraph

    lubm, out = DATA / "lubm", tmp_path / "lubm.nt"
    assert cli("reason", lubm / "lubm1.nt.gz", lubm / "univ-bench.owl", "-o", out).status == 0
    store = pyoxigraph.Store()
    store.load(path=out)
    counts = {
        re.sub(r"\.rq$", "", path.name): len(list(store.query(path.read_text())))
        for path in (lubm / "queries").glob("*.rq")
    }
    assert counts == json.loads((lubm / "expected.json").read_text())


@pytest.mark.skipif(
    not os.environ.get("RULEGEN_SLOW"), reason="owlrl takes minutes: set RULEGEN_SLOW=1"
)
def test_brick_agrees_with_owlrl():
    files = DATA / "brick" / "Brick.n3.gz", DATA / "brick" / "soda_hall.n3"
    assert rulegen.compare(*files, against="owlrl").differences == []
