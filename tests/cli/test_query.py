"""`rulegen query`."""

import os
import subprocess
import sys

import pytest
from rdflib import Graph

from tests.support import EX, cli, write

DATA = ':smak a :Museum ; :name "=SMAK" ; geo:rcc8ntpp :ghent . :ghent geo:rcc8tpp :be .'
MUSEUMS = "SELECT ?m ?name { ?m a :Museum ; :name ?name ; geo:sfWithin :be }"


@pytest.fixture
def data(tmp_path):
    return write(tmp_path, "data.ttl", DATA)


def test_table_csv_and_json(data):
    table = cli("query", data, "-q", MUSEUMS)
    assert (table.status, table.err) == (0, "")
    assert table.out.splitlines()[2].split() == [":smak", '"=SMAK"']
    as_csv = cli("query", data, "-q", MUSEUMS, "--format", "csv").out
    assert as_csv.splitlines() == ["m,name", "http://example.org/smak,'=SMAK"]
    (row,) = cli("query", data, "-q", MUSEUMS, "--format", "json").json["results"]["bindings"]
    assert row["m"] == {"type": "uri", "value": str(EX.smak)}


def test_ask_and_possible(data):
    more = write(data.parent, "more.ttl", ":be geo:rcc8ec :nl .")
    query = "ASK { :ghent geo:sfTouches :nl }"
    assert cli("query", data, more, "-q", query)[:2] == (0, "false\n")
    assert cli("query", data, more, "-q", query, "--possible")[:2] == (0, "true\n")


@pytest.mark.parametrize(
    ("format", "syntax"), [("table", "ttl"), ("json", "json-ld"), ("xml", "xml")]
)
def test_construct_prints_rdf(data, format, syntax):
    query = "CONSTRUCT { ?x :lies :be } { ?x geo:sfWithin :%s }"
    for place, inside in (("be", {EX.smak, EX.ghent}), ("smak", set())):
        ran = cli("query", data, "-q", query % place, "--format", format)
        assert set(Graph().parse(data=ran.out, format=syntax).subjects()) == inside


def test_query_file_as_people_save_it(data):
    path = data.parent / "q.rq"
    path.write_bytes(MUSEUMS.replace(" ;", " ;\r\n").encode("utf-16"))
    assert cli("query", data, "--query-file", path) == cli("query", data, "-q", MUSEUMS)
    path.write_text("SELECT *\n{ ?a ?b }")
    ran = cli("query", data, "--query-file", path)
    assert ran.status == 2 and "q.rq:2:9: error: expected an object" in ran.err


def test_conflict_exits_1_with_no_answer(data):
    ran = cli("query", data, write(data.parent, "x.ttl", ":smak geo:rcc8dc :be ."), "-q", MUSEUMS)
    assert (ran.status, ran.out) == (1, "")
    assert ":smak geo:rcc8dc :be" in ran.err


def test_name_that_cannot_match_gets_a_warning(data):
    ran = cli("query", data, "-q", "ASK { ?m a :Musem }")
    warning = "warning: query:1:12: :Musem occurs nowhere in the input; did you mean Museum?\n"
    assert ran == (0, "false\n", warning)


@pytest.mark.parametrize(
    "flags", [[], ["-q", "ASK {}", "--query-file", "q.rq"], ["-q", "ASK {}", "--format", "xls"]]
)
def test_bad_usage(data, flags):
    assert cli("query", data, *flags)[:2] == (2, "")


def test_output_is_the_same_in_every_process_and_needs_no_rdflib(data):
    query = "SELECT DISTINCT * { ?a ?p ?b OPTIONAL { ?b geo:sfWithin+ ?c } FILTER(?a != ?b) }"
    script = (
        "import sys; from rulegen.cli.main import run; run(sys.argv[1:]);"
        "assert 'rdflib' not in sys.modules"
    )
    command = [sys.executable, "-c", script, "query", data, "-q", query]
    first, second = (
        subprocess.check_output(command, env=os.environ | {"PYTHONHASHSEED": seed}) for seed in "12"
    )
    assert first == second and b":smak" in first
