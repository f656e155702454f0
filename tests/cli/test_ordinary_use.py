"""Things that people do without thinking, and an install without its extras."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from rdflib import Graph
from rdflib.compare import isomorphic

import rulegen
from rulegen.resources import ONTOLOGIES
from tests.support import EX, GEO, cli, write

DATA = ":café geo:rcc8ntpp :b . :b geo:rcc8ntpp :c ; :near [ :p 1 ] . :near rdfs:range :A ."
SHAPES = """
:a geo:asWKT "POLYGON((1 1, 2 1, 2 2, 1 1))"^^geo:wktLiteral .
:b geo:asWKT "POLYGON((0 0, 9 0, 9 9, 0 9, 0 0))"^^geo:wktLiteral .
"""
WITHOUT_EXTRAS = """
import json, sys
extras = "shapely pyproj rapidfuzz starlette uvicorn duckdb psycopg pyspark matplotlib clingo"
sys.modules.update(dict.fromkeys([*extras.split(), "nmo_python", "reasonable"]))
from tests.support import cli
print(json.dumps([cli(*words) for words in json.load(sys.stdin)]))
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path, "d.ttl", DATA)
    write(tmp_path, "shapes.ttl", SHAPES)


@pytest.mark.parametrize("text", ["", ":A(?x) -> :B(?x)"])
def test_input_without_statements(text):
    write(Path(), "in", text)
    assert cli("check", "in").out == "consistent\n"
    assert (cli("reason", "in", "-o", "out.nt").status, Path("out.nt").read_text()) == (0, "")


def test_the_same_file_twice_counts_once():
    cli("reason", "d.ttl", "-o", "once.nt")
    cli("reason", "d.ttl", "./d.ttl", "-o", "twice.nt")
    assert Path("once.nt").read_bytes() == Path("twice.nt").read_bytes()


@pytest.mark.parametrize("source", ["d.ttl", "shapes.ttl"])
def test_a_file_may_be_replaced_by_its_closure_which_then_stays_the_same(source):
    graphs = [Graph().parse(source)]
    for _ in range(2):
        assert cli("reason", source, "-o", source).status == 0
        graphs.append(Graph().parse(source))
    assert len(graphs[0]) < len(graphs[1])
    assert isomorphic(graphs[1], graphs[2])


@pytest.mark.parametrize(
    "command", ["reason -o", "reason --report", "check --report", "check --scenario", "enrich -o"]
)
def test_a_missing_folder_is_told_before_any_input_is_read(command):
    ran = cli(*command.split(), "new/out.ttl", "absent.ttl")
    assert (ran.status, "create the folder new first" in ran.err) == (2, True)


@pytest.mark.parametrize("command", ["check", "compare", "relate --pair :a :b", "query -q ASK{}"])
def test_bad_input_leaves_standard_output_empty_even_with_json(command):
    ran = cli(*command.split(), "absent.ttl", "--json")
    assert ran == (2, "", "absent.ttl: error: no such file\n")


def test_rewrite_prints_json_as_query_does():
    question = ("d.ttl", "-q", "SELECT ?x { ?x geo:rcc8ntpp :b }", "--json")
    for ran in (cli("query", *question), cli("rewrite", *question, "--run")):
        assert ran.json["results"]["bindings"] == [{"x": {"type": "uri", "value": f"{EX}café"}}]


@pytest.mark.parametrize("none", ["none", "None"])
def test_shapes_relate_without_a_calculus(none):
    ran = cli("relate", "shapes.ttl", "--pair", ":a", ":b", "--calculus", none)
    assert ran == (0, "rcc8: NTPP\n", "")
    assert rulegen.reason("shapes.ttl", calculus=none).relation(":a", ":b") == {"NTPP"}


def test_a_path_is_a_source_and_a_list_says_how_to_become_some():
    assert (EX["café"], GEO.rcc8ntpp, EX.c) in rulegen.reason(Path("d.ttl")).graph
    with pytest.raises(rulegen.InputError, match=r"reason\(\*paths\)"):
        rulegen.reason(["d.ttl", "shapes.ttl"])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rulegen.reason(Path("d.ttl").read_text("utf-8")), "text, not the name of a file"),
        (lambda: rulegen.reason("*.ttl"), "only a shell expands"),
        (lambda: rulegen.reason("d.ttl", calculus=8), "unknown calculus '8'"),
        (lambda: rulegen.reason("d.ttl", network="1"), "whole number"),
        (lambda: rulegen.expand("d.ttl"), "adds to an rdflib graph"),
        (lambda: rulegen.reason("d.ttl").add(None), "not a triple"),
        (lambda: rulegen.reason("d.ttl").explain(1), "not a triple"),
    ],
)
def test_a_wrong_kind_of_argument_is_bad_input(call, message):
    with pytest.raises(rulegen.InputError, match=message):
        call()


def test_geojson_from_standard_input():
    feature = {"type": "Feature", "geometry": {"type": "Point", "coordinates": [0, 0]}}
    out = subprocess.check_output(
        [sys.executable, "-m", "rulegen", "enrich", "-", "--base", EX],
        input=json.dumps(feature | {"id": "a", "properties": {"name": "A"}}),
        text=True,
    )
    assert f'<{EX}a> <http://www.w3.org/2000/01/rdf-schema#label> "A" .' in out


def test_names_beyond_ascii_in_the_c_locale():
    question = "SELECT * { :café geo:rcc8ntpp ?y . ?x geo:rcc8ntpp :b } ORDER BY ?y"
    out = subprocess.check_output(
        [sys.executable, "-m", "rulegen", "query", "d.ttl", "--format", "csv", "-q", question],
        env=os.environ | {"LANG": "C", "LC_ALL": "C"},
    )
    assert out.decode().split() == ["y,x", f"{EX}b,{EX}café", f"{EX}c,{EX}café"]


def test_a_missing_extra_says_what_to_install(tmp_path):
    data, shapes = tmp_path / "d.ttl", tmp_path / "shapes.ttl"
    mapped = ("rewrite", data, "--mapping", ONTOLOGIES / "examples" / "park-mapping.toml")
    point = '"POINT(0 0)"^^geo:wktLiteral'
    cases = [
        (0, "'rulegen[geo]'", "check", shapes),
        (2, "'rulegen[geo]'", "enrich", shapes),
        (2, "'rulegen[geo]'", "query", data, "-q", f"SELECT (geof:envelope({point}) AS ?e) {{}}"),
        (2, "'rulegen[web]'", "serve", data),
        (2, "'rulegen[sql]'", *mapped, "--database", f"duckdb:///{data}"),
        (2, "'rulegen[sql]'", *mapped, "--database", f"postgresql:///parks?host={tmp_path}"),
        (2, "'rulegen[spark]'", "check", data, "--engine", "spark"),
        (2, "'rulegen[bench]'", "bench", "chain(3)", "--on", "native", "-o", tmp_path / "p.svg"),
        (2, "clingo", "compare", data, "--against", "clingo"),
    ]
    out = subprocess.check_output(
        [sys.executable, "-c", WITHOUT_EXTRAS],
        input=json.dumps([list(map(str, case[2:])) for case in cases]),
        text=True,
        cwd=Path(__file__).parents[2],
    )
    for (status, package, *words), ran in zip(cases, json.loads(out), strict=True):
        assert (ran[0], f"pip install {package}" in ran[2]) == (status, True), (words, ran)
