import io
import shutil
import subprocess
from urllib.parse import urlencode

import pytest
from rdflib import Graph, Literal, URIRef
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from rdflib.query import Result

from tests.support import GEO
from tests.web.serving import COUNTIES, TEXAS, US, lacking

FORM, DIRECT = "application/x-www-form-urlencoded", "application/sparql-query"
RESULTS = {
    "json": "application/sparql-results+json",
    "xml": "application/sparql-results+xml",
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
}


@pytest.mark.parametrize("format", ["xml", "json"])
@pytest.mark.parametrize("method", ["GET", "POST", "POST_FORM"])
def test_rdflib_gets_the_counties_of_texas(us, method, format):
    store = SPARQLStore(f"{us.url}sparql", method=method, returnFormat=format)
    assert sorted(str(row[0]) for row in store.query(COUNTIES)) == sorted(TEXAS)


def test_rdflib_reads_it_as_a_graph(us):
    store = SPARQLStore(f"{us.url}sparql", context_aware=False)
    assert set(map(str, Graph(store).subjects(GEO.sfWithin, URIRef(f"{US}Texas")))) >= TEXAS


@pytest.mark.parametrize(
    "flags",
    [
        ["--get", "--data-urlencode", f"query={COUNTIES}"],
        ["--data-urlencode", f"query={COUNTIES}"],
        ["--header", f"Content-Type: {DIRECT}", "--data-binary", COUNTIES],
    ],
    ids=["get", "form", "direct"],
)
def test_curl_gets_the_counties_of_texas(us, flags):
    if not shutil.which("curl"):
        lacking("curl")
    command = ["curl", "-sf", "--noproxy", "*", "-H", "Accept: text/csv", *flags, f"{us.url}sparql"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert sorted(lines) == sorted(["county", *TEXAS])


@pytest.mark.parametrize("format", RESULTS)
def test_each_format_parses(us, format):
    reply = us.query(COUNTIES, Accept=RESULTS[format])
    assert reply.headers.get_content_type() == RESULTS[format]
    rows = Result.parse(io.BytesIO(reply.text.encode()), format=format)
    assert sorted(str(row[0]) for row in rows) == sorted(TEXAS)


@pytest.mark.parametrize(
    ("accept", "expected"),
    [
        ("", RESULTS["json"]),
        ("*/*", RESULTS["json"]),
        ("text/*", "text/csv"),
        ("*/*, TEXT/CSV; charset=utf-8", "text/csv"),
        (f"text/csv;q=0.2, {RESULTS['xml']};q=0.9", RESULTS["xml"]),
        (f"{RESULTS['json']};q=0, */*", RESULTS["xml"]),
        (f"text/csv;q=high, {RESULTS['tsv']}", RESULTS["tsv"]),
        ("text/html, application/xml;q=0.9, */*;q=0.8", "application/xml"),
    ],
)
def test_negotiation(us, accept, expected):
    assert us.query("ASK {}", Accept=accept).headers.get_content_type() == expected


@pytest.mark.parametrize(
    "media", ["text/turtle", "application/n-triples", "application/rdf+xml", "application/ld+json"]
)
def test_construct_gives_a_graph(us, media):
    reply = us.query("CONSTRUCT WHERE { us:Texas rdfs:label ?name }", Accept=media)
    graph = Graph().parse(data=reply.text, format=reply.headers.get_content_type())
    assert list(graph.subject_objects()) == [(URIRef(f"{US}Texas"), Literal("Texas"))]


def test_text_is_utf8_by_each_method(us):
    text = 'SELECT ?x { BIND("Doña Ana + 東京 & 100%" AS ?x) }'
    for reply in (
        us.query(text),
        us.send("POST", "/sparql", urlencode({"query": text}), Content_Type=FORM),
        us.send(
            "POST", "/sparql", text.encode("utf-8-sig"), Content_Type=f"{DIRECT};charset=UTF-8"
        ),
    ):
        assert reply.values == ["Doña Ana + 東京 & 100%"]


def test_possible_answers(us):
    # These counties are far apart, but the input relates each only to its neighbours.
    path = "/sparql?" + urlencode({"query": "ASK { us:c48001 geo:rcc8dc us:c48503 }"})
    assert us.send("GET", path).json["boolean"] is False
    assert us.send("GET", f"{path}&possible=true").json["boolean"] is True


def test_a_bad_query_gets_400_and_its_place(us):
    reply = us.query("SELECT * {\n  ?a nowhere:b ?c }")
    assert reply.status == 400
    assert reply.text.startswith("query:2:6: error:") and "nowhere" in reply.text


@pytest.mark.parametrize(
    ("method", "path", "body", "headers", "status", "cause"),
    [
        ("GET", "/sparql", None, {}, 400, "give one query"),
        ("GET", "/sparql?query=ASK{}&query=ASK{}", None, {}, 400, "give one query"),
        ("GET", "/sparql?query=%FF", None, {}, 400, "UTF-8"),
        ("GET", "/sparql?query=" + "(" * 5000, None, {}, 400, "error"),
        ("GET", "/sparql?query=ASK" + "{" * 5000, None, {}, 400, "error"),
        ("GET", "/sparql?query=ASK{}", None, {"Accept": "image/png"}, 406, "text/csv"),
        ("POST", "/sparql", "ASK{}", {"Content-Type": "text/plain"}, 415, DIRECT),
        ("POST", "/sparql", "ASK{}".encode("utf-16"), {"Content-Type": DIRECT}, 400, "UTF-8"),
        ("PUT", "/sparql", "ASK{}", {"Content-Type": DIRECT}, 405, ""),
        ("GET", "/assets/../app.py", None, {}, 404, ""),
        ("GET", "/api/nothing", None, {}, 404, ""),
    ],
    ids=lambda value: str(value)[:24],
)
def test_bad_requests(us, method, path, body, headers, status, cause):
    reply = us.send(method, path, body, **headers)
    assert reply.status == status and cause in reply.text
