"""The paths that large files take, run on small ones, against pyoxigraph."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pyoxigraph import RdfFormat, parse

from rulegen.errors import InputError
from rulegen.io import interner, native, turtle
from rulegen.logic.terms import XSD
from tests.io.samples import EXPECTED, SAMPLES, load, same_graph, statements

seeded = settings(
    derandomize=True,
    deadline=None,
    max_examples=200,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)


@pytest.fixture(autouse=True)
def everything_is_large(monkeypatch):
    monkeypatch.setattr(native, "LARGE_BYTES", 1)
    monkeypatch.setattr(interner, "_PIECE_BYTES", 1)


@pytest.mark.parametrize("syntax", SAMPLES)
def test_each_syntax(tmp_path, syntax):
    assert statements(load(tmp_path, SAMPLES[syntax].encode("utf-8-sig"))) == EXPECTED


def pieces(*choices):
    return st.lists(st.sampled_from(choices), max_size=4).map("".join)


iris = pieces("a", "/eight/by", "é", "\\u0061", "?").map("<http://e/{}>".format)
literals = st.builds(
    '"{}"{}'.format,
    pieces(
        "a", " ", "\t", "\\t", '\\"', "\\'", "\\\\", "\\u0061", "😀", "\\U0001F600", "\x7f", ">"
    ),
    st.sampled_from(["", "@en", "@EN-gb", f"^^<{XSD}string>", f"^^<{XSD}int>", "^^<a:\\u0061>"]),
)
lines = st.builds(
    "{0}{4}{1}{4}{2}{4}{3}.{5}".format,
    iris,
    iris,
    iris | literals,
    st.just("") | iris,
    st.sampled_from([" ", "", "\t "]),
    st.sampled_from(["\n", "\r\n", ' # <"\n\n']),
)


@seeded
@given(st.lists(lines, min_size=1, max_size=6).map("".join))
def test_lines_agree_with_pyoxigraph(tmp_path, text):
    expected = [tuple(map(str, quad.triple)) for quad in parse(text, RdfFormat.N_QUADS)]
    document = load(tmp_path, text).documents[0]
    assert list(document) == expected
    assert len(set(document.terms)) == len(document.terms)


TURTLE = r'''@base <http://e/dir/> . @prefix e: <ns#> . prefix : <a:>
e:a a :C, :1 ; e:p 1, -2.5, .5, 1E+3, true, false ; ; <q> "x"@en-GB, 'y"\''^^e:t, ""^^<t> .
[ e:p _:b, [], [ e:q """a "b"
\"""" ; ] ] e:p (1 (e:b [ e:p () ]) () "z") . # end "
@prefix e: <http://other/> .
[ :p e:c.d\,%41é ] . [] :q <../r>. _:b :p e:, 7.
'''


@pytest.mark.parametrize("room", [16, 2000, 1 << 20])
def test_the_turtle_kernel_agrees_with_pyoxigraph(tmp_path, monkeypatch, room):
    monkeypatch.setattr(turtle, "_OUT_BYTES", room)
    monkeypatch.setattr(native, "parse", None)  # The kernel has to manage alone.
    expected = [tuple(map(str, quad.triple)) for quad in parse(TURTLE, RdfFormat.TURTLE)]
    document = load(tmp_path, TURTLE).documents[0]
    assert same_graph(document, expected)
    assert document.prefixes == {"": "a:", "e": "http://other/"}


def test_a_bad_base_is_an_error_with_its_line(tmp_path):
    with pytest.raises(InputError, match="input:2:"):
        load(tmp_path, "@base <http://[e/> .\n<s> <p> .")


def test_tables_grow_and_lines_span_chunks(tmp_path):
    triples = [(f"<a:{n % 7001}>", "<a:p>", f'"{"x" * (n % 90)}{n}"') for n in range(30_000)]
    document = load(tmp_path, "\n".join(" ".join(each) + " ." for each in triples)).documents[0]
    assert list(document) == triples
    assert len(document.terms) == 7001 + 1 + 30_000


def test_lines_that_go_on_as_turtle_share_their_blank_nodes(tmp_path):
    text = "_:x <a:p> _:y.\n_:y <a:p> <a:b c> .\n@prefix a: <a:> .\n_:y a:p _:x, [] ."
    assert list(load(tmp_path, text).documents[0]) == [
        ("_:d1b1", "<a:p>", "_:d1b2"),
        ("_:d1b2", "<a:p>", "<a:b%20c>"),
        ("_:d1b2", "<a:p>", "_:d1b1"),
        ("_:d1b2", "<a:p>", "_:d1b3"),
    ]


@pytest.mark.parametrize(
    "line",
    [
        b'<a:s> <a:p> "\\q" .',
        b'<a:s> <a:p> "\\uD800" .',
        b'<a:s> <a:p> "x"@ .',
        b'<a:s> <a:p> "x"@1a .',
        b'<a:s> <a:p> "x"@de1 .',
        b'"s" <a:p> <a:o> .',
        b"<a:s> _:p <a:o> .",
        b"<a:s> <a:p> <a:<o> .",
        b"<a:s> <a:p> <a:o",
        b"<a:s> <a:p> <a:\xc3\xa9\xe9> .",
    ],
)
def test_errors_have_their_line(tmp_path, line):
    with pytest.raises(InputError, match="input:3:"):
        load(tmp_path, b"<a:s> <a:p> <a:o> .\n# comment\n" + line + b"\n")
