"""The examples that ship, against what their stories say."""

from rdflib import Literal, Namespace

import rulegen
from rulegen.resources import ONTOLOGIES
from tests.support import TIME

STORY = Namespace("http://example.org/timeline#")
WORK = Namespace("http://example.org/employment#")


def example(name):
    kb = rulegen.reason(*sorted((ONTOLOGIES / "examples").glob(f"{name}.*")))
    assert kb.verdict != "inconsistent"
    assert not kb.warnings
    return kb


def test_timeline():
    kb = example("timeline")
    assert kb.verdict == "consistent"
    assert kb.relation(STORY.keynote, STORY.conference, "allen") == {"s"}
    assert kb.relation(STORY.coffee, STORY.conference, "allen") == {"d"}
    assert kb.relation(STORY.coffee, STORY.dinner, "allen") == {"b"}
    assert (STORY.callForPapers, TIME.before, STORY.dinner) in kb.graph
    assert kb.relation(STORY.proceedings, STORY.opening, "point") == {"lt", "eq", "gt"}


def test_nary_employment():
    graph = example("employment-nary").graph
    pairs = [(WORK.ada, WORK.ben), (WORK.ben, WORK.cleo), (WORK.ada, WORK.dan)]
    assert set(graph.subject_objects(WORK.colleagueOf)) == {*pairs, *(p[::-1] for p in pairs)}
    assert set(graph.subject_objects(WORK.succeeded)) == {(WORK.cleo, WORK.ada)}


def test_fluent_employment():
    graph = example("employment-fluents").graph
    assert set(graph.subject_objects(WORK.workedForFirmNamed)) == {
        (WORK.ada, Literal("Old Mill")),
        (WORK.ada, Literal("New Mill")),
        (WORK.cleo, Literal("New Mill")),
    }
