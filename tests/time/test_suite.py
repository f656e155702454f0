"""The W3C's test suite for OWL-Time, and real data."""

import json

import pytest
from rdflib import Graph, Namespace, URIRef

import rulegen
from tests.shared import CASES, DATA, needs_shared
from tests.support import TIME

FOLDER = DATA / "owl-time"
INDIVIDUAL = Namespace("http://www.w3.org/2021/time/test/individual/")
# The suite lists this as both true and false. Both begin and end at the same instant.
WRONG_ENTRY = INDIVIDUAL["ent1-1"], TIME.equals, INDIVIDUAL.inst1x


@pytest.fixture(scope="module")
def listed():
    entries = json.loads((FOLDER / "index.json").read_text())
    return {
        answer: {
            triple
            for entry in entries
            for triple in Graph()
            .parse(FOLDER / entry[answer])
            .triples((None, URIRef(entry["relation"]), None))
        }
        for answer in ("true", "false")
    }


@needs_shared
@pytest.mark.parametrize(
    ("ontologies", "engine"),
    [((), "native"), ((), "pc"), (("time.ttl", "time-rel.ttl"), "native")],
)
def test_owl_time_suite(listed, ontologies, engine):
    files = [FOLDER / name for name in ("test-suite/time-test-individuals.ttl", *ontologies)]
    kb = rulegen.reason(*files, axiomatic=True, engine=engine)
    derived = set(kb.graph)
    assert kb.verdict != "inconsistent"
    assert (len(listed["true"]), len(listed["false"])) == (572, 2531)
    assert listed["true"] - derived == set()
    assert listed["false"] & derived == {WRONG_ENTRY}


def test_intervals_from_stamps():
    case = CASES / "time-intervals-from-stamps"
    kb = rulegen.reason(case / "input.ttl")
    assert kb.verdict == "consistent"
    assert set(Graph().parse(case / "entailed.ttl")) <= set(kb.graph)
    assert set(Graph().parse(case / "not-entailed.ttl")).isdisjoint(kb.graph)
