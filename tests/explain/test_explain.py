"""Explanations as users meet them."""

import json
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from rdflib import RDF, Literal

import rulegen
from tests.support import EX, GEO, TIME, cli, turtle, write

PLACES = """
:inside rdfs:subPropertyOf geo:rcc8ntpp .
:austin :inside :texas; a :City; :people 900000 .
:waco :inside :texas; a :City; :people 100 .
:texas geo:rcc8tpp :usa . :usa geo:rcc8ec :mexico .
"""
BIG = """[big] :City(?c) ^ :people(?c, ?n) ^ swrlb:greaterThan(?n, 5000) ^ geo:sfWithin(?c, :usa)
         -> :Big(?c)"""


@pytest.fixture
def files(tmp_path):
    return write(tmp_path, "places.ttl", PLACES), write(tmp_path, "big.swrl", BIG)


def test_a_tree_goes_through_swrl_owl_and_a_calculus_down_to_files(files):
    ran = cli("explain", *files, "--fact", ":austin", "a", ":Big")
    assert ran.status == 0
    assert ran.out.startswith(":austin a :Big holds")
    for part in ("by big (", "greaterThan", "by prp-spo1", "by rcc8 composition", str(files[0])):
        assert part in ran.out
    assert "waco" not in ran.out and "mexico" not in ran.out


@pytest.mark.parametrize("flags", [["--json"], ["--format", "json"]])
def test_json_has_premises_before_what_follows(files, flags):
    report = cli("explain", *files, "--fact", ":austin", "geo:rcc8dc", ":mexico", *flags).json
    assert report["holds"] and report["conflicts"] == []
    steps = report["steps"]
    assert [step["id"] for step in steps] == list(range(1, report["root"] + 1))
    assert all(premise < step["id"] for step in steps for premise in step["premises"])
    assert steps[-1]["fact"] == f"<{EX}austin> <{GEO}rcc8dc> <{EX}mexico> ."
    assert {step["file"] for step in steps if step["rule"] == "given"} == {str(files[0])}
    assert len(report["statements"]) == 4


def test_the_nearest_rule_and_the_atom_that_failed(files):
    ran = cli("explain", *files, "--fact", ":waco", "a", ":Big", "--json")
    assert ran.status == 0 and not ran.json["holds"]
    nearest = ran.json["nearest"]
    assert nearest["rule"].startswith("big") and len(nearest["met"]) == 3
    assert nearest["failed"] == ['swrlb:greaterThan("100"^^xsd:integer, "5000"^^xsd:integer)']


def test_what_is_known_of_a_pair(files):
    kb = rulegen.reason(*files)
    ruled_out = kb.explain((EX.waco, GEO.rcc8ec, EX.mexico))
    assert not ruled_out and "ruled out" in str(ruled_out)
    assert ruled_out.as_json()["relations"] == {"rcc8": ["DC"]}
    open_ = kb.explain((EX.texas, GEO.rcc8ec, EX.mexico))
    assert not open_ and "ruled out" not in str(open_) and "{DC, EC}" in str(open_)


def test_a_misspelt_name_is_pointed_out(files):
    assert "did you mean waco" in cli("explain", *files, "--fact", ":wacco", "a", ":City").out


def test_inconsistent_input_gets_the_conflicts_proof(files, tmp_path):
    wrong = write(tmp_path, "wrong.ttl", ":austin geo:rcc8po :mexico .")
    for fact in ([], ["--fact", ":austin", "a", ":Big"]):
        ran = cli("explain", *files, wrong, *fact)
        assert ran.status == 1 and "a contradiction" in ran.out and "wrong.ttl" in ran.out


@pytest.mark.parametrize(
    "flags",
    [[], ["--fact", "nope:a", "a", ":B"], ["--fact", ":a", "a", ":B", "--format", "svg"]],
)
def test_bad_usage(files, flags):
    ran = cli("explain", *files, *flags)
    assert ran.status == 2 and "error" in ran.err


def test_a_deep_proof_stays_narrow_and_needs_no_recursion():
    kb = rulegen.reason(
        turtle("".join(f":n{i} time:intervalBefore :n{i + 1} ." for i in range(1200)))
    )
    explanation = kb.explain((EX.n0, TIME.intervalBefore, EX.n1200))
    assert len(explanation.statements) == 1200
    text = str(explanation)
    assert max(map(len, text.splitlines())) < 150 and text.count("# given") == 1200
    assert len(json.loads(json.dumps(explanation.as_json()))["steps"]) > 2400
    ElementTree.fromstring(explanation._repr_html_())


def test_helper_terms_read_as_words():
    classes = [f":C{number}" for number in range(12)]
    data = f":All owl:intersectionOf ({' '.join(classes)}) . :a a {', '.join(classes)} ."
    text = str(rulegen.reason(turtle(data)).explain((EX.a, RDF.type, EX.All)))
    assert ":a is in the first 8 classes of the intersection" in text and "aux" not in text


ODD = Literal('<script>alert(1)</script> "]; x -> y \\N &amp;\nnext')


def odd_explanations():
    graph = turtle(":p rdfs:subPropertyOf :q .")
    graph.add((EX.a, EX.p, ODD))
    kb = rulegen.reason(graph)
    return [kb.explain((EX.a, name, ODD)) for name in (EX.q, EX.r)]


def test_users_text_stays_text_in_html():
    for explanation in odd_explanations():
        page = ElementTree.fromstring(explanation._repr_html_())
        assert page.find(".//script") is None
        assert "<script>alert(1)</script>" in "".join(page.itertext())


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_users_text_stays_text_in_graphviz():
    for explanation, nodes in zip(odd_explanations(), (3, 1), strict=True):
        done = subprocess.run(["dot", "-Tsvg"], input=explanation.as_dot().encode(), stdout=-1)
        image = ElementTree.fromstring(done.stdout)
        assert len(image.findall(".//*[@class='node']")) == nodes
        assert "x -> y \\\\N &amp;" in "".join(image.itertext())
