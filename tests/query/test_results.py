import csv
import io

import pyoxigraph
import pytest

from rulegen.errors import InputError
from rulegen.logic.terms import XSD, literal
from rulegen.query.results import write_boolean, write_rows

ROWS = [
    ("<http://example.org/a?b&c>", literal('say "hi",\r\n\t<now> \\')),
    ("_:b1", literal("chat", language="fr")),
    (None, literal("-5", f"{XSD}integer")),
]
PEER_FORMATS = {
    "json": pyoxigraph.QueryResultsFormat.JSON,
    "xml": pyoxigraph.QueryResultsFormat.XML,
    "tsv": pyoxigraph.QueryResultsFormat.TSV,
}


def written(format, rows, variables=("x", "y")):
    out = io.StringIO()
    write_rows(out, format, list(variables), rows, {"ex": "http://example.org/"})
    return out.getvalue()


@pytest.mark.parametrize("format", PEER_FORMATS)
@pytest.mark.parametrize("rows", [ROWS, []])
def test_another_reader_gets_the_same_rows(format, rows):
    solutions = pyoxigraph.parse_query_results(written(format, rows), PEER_FORMATS[format])
    assert [tuple(term and str(term) for term in each) for each in solutions] == rows


@pytest.mark.parametrize("format", PEER_FORMATS)
@pytest.mark.parametrize("value", [True, False])
def test_another_reader_gets_the_same_boolean(format, value):
    out = io.StringIO()
    write_boolean(out, format, value)
    assert bool(pyoxigraph.parse_query_results(out.getvalue(), PEER_FORMATS[format])) is value


def test_csv_has_bare_values_and_crlf():
    assert written("csv", ROWS) == (
        'x,y\r\nhttp://example.org/a?b&c,"say ""hi"",\r\n\t<now> \\"\r\n_:b1,chat\r\n,-5\r\n'
    )


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", " =1"])
def test_csv_keeps_formulas_as_text(text):
    rows = [(literal(text), literal("-1.5e3"))]
    assert list(csv.reader(io.StringIO(written("csv", rows))))[1] == [f"'{text}", "-1.5e3"]


def test_a_table_aligns_and_shortens():
    rows = [("<http://example.org/a>", literal("7", f"{XSD}integer")), (literal("東京"), None)]
    assert written("table", rows) == 'x       y\n------  -\nex:a    7\n"東京"\n'


def test_a_table_passes_on_no_control_character():
    text = written("table", [(literal("\x1b[2J\x9b\u202e"),)], ["x"])
    assert text.splitlines()[2] == r'"\u001B[2J\u009B\u202E"'


def test_xml_refuses_what_it_cannot_carry():
    with pytest.raises(InputError, match=r"U\+0001"):
        written("xml", [(literal("\x01"),)], ["x"])


def test_an_unknown_format_is_bad_input():
    with pytest.raises(InputError, match="did you mean json"):
        written("jsn", [])
