import io

import numpy as np
import pytest
import rdflib
from pyoxigraph import RdfFormat, parse

from rulegen.errors import InputError
from rulegen.io import render
from rulegen.io.nodes import from_node
from rulegen.io.write import syntax_for, write_rdf
from rulegen.logic.terms import RDF, TYPE, XSD, literal
from tests.io.samples import same_graph

SYNTAXES = {"nt": "nt", "nq": "nt", "ttl": "ttl", "trig": "ttl", "rdf": "xml", "jsonld": "json-ld"}
PREDICATES = [TYPE, "<http://e/p>", "<http://other/1é>", "<urn:x:y?a&b>"]
THINGS = ["<http://e/a>", "<http://e/a.>", "<http://e/>", "<http://e/é&'>", "_:1", "_:b"]
LITERALS = [
    *map(literal, ("", " ", 'a"\\\n\r\t<&>]]>😀', "x" * 300)),
    literal("chat", language="fr"),
    literal("7", f"{XSD}integer"),
]
TERMS = PREDICATES + THINGS + LITERALS
PREFIXES = {"": "http://e/", "e": "http://e/", "not valid": "http://other/", "rdf": "urn:x:"}


def batches():
    random = np.random.default_rng(1)
    for size in (3, 0, 40, 1, 40, 5):
        subjects = np.sort(random.integers(0, len(PREDICATES + THINGS), size))
        yield subjects, size % 7 % len(PREDICATES), random.integers(0, len(TERMS), size)
    yield np.full(len(TERMS), 4), 2, np.arange(len(TERMS))


def written(syntax, terms=TERMS, rows=None):
    out = io.BytesIO()
    count = write_rdf(out, syntax, terms, batches() if rows is None else rows, PREFIXES)
    return out.getvalue(), count


def one(subject, predicate, value):
    return [subject, predicate, value], [(np.array([0]), 1, np.array([2]))]


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_two_other_parsers_read_the_same_graph(syntax):
    expected = [
        (TERMS[s], TERMS[p], TERMS[o]) for a, p, b in batches() for s, o in zip(a, b, strict=True)
    ]
    data, count = written(syntax)
    assert count == len(expected)
    strict = parse(data, RdfFormat.from_extension(syntax))
    assert same_graph([tuple(map(str, quad.triple)) for quad in strict], expected)
    graph = rdflib.Graph().parse(data=data, format=SYNTAXES[syntax])
    assert same_graph([tuple(map(from_node, triple)) for triple in graph], expected)
    assert list(parse(written(syntax, rows=[])[0], RdfFormat.from_extension(syntax))) == []


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_a_small_buffer_gives_the_same_bytes(syntax, monkeypatch):
    at_once = written(syntax)
    monkeypatch.setattr(render, "BUFFER_BYTES", 64)
    assert written(syntax) == at_once


def test_terms_may_grow_and_prefixes_first_used_late_are_declared():
    terms = ["<a:p>", literal("x" * 600_000)]

    def rows():
        yield np.array([0, 0]), 0, np.array([1, 1])
        terms.append("<http://e/late>")
        yield np.array([2, 1]), 0, np.array([2, 2])

    data, count = written("ttl", terms, rows())
    assert count == 3
    assert str(list(parse(data, RdfFormat.TURTLE))[-1]) == "<http://e/late> <a:p> <http://e/late>"


def test_turtle_declares_the_prefixes_that_it_uses():
    text = written("ttl", *one("<http://e/a>", TYPE, "<http://e/B>"))[0]
    assert text == b"@prefix : <http://e/> .\n\n:a a :B .\n"


@pytest.mark.parametrize("triple", [('"s"', "<a:p>", "<a:o>"), ("<a:s>", "_:p", "<a:o>")])
def test_triples_outside_rdf_are_left_out(triple):
    assert written("nt", *one(*triple)) == (b"", 0)


def test_iris_from_a_graph_are_mended():
    odd = from_node(rdflib.URIRef("a:b c"))
    assert written("nt", *one(odd, odd, odd))[0] == b"<a:b%20c> <a:b%20c> <a:b%20c> .\n"


@pytest.mark.parametrize(
    ("syntax", "predicate", "value", "message"),
    [
        ("rdf", "<http://e/1>", "<a:o>", "cannot spell the property <http://e/1>"),
        ("rdf", f"<{RDF}li>", "<a:o>", "reserves"),
        ("rdf", "<a:p>", literal("\x07"), r"U\+0007"),
        ("nt", "<a:p>", "<bob>", "relative IRI <bob>"),
        ("nt", "<a:p>", literal("\ud800"), "surrogate"),
    ],
)
def test_what_a_syntax_cannot_hold(syntax, predicate, value, message):
    with pytest.raises(InputError, match=message):
        written(syntax, *one("<a:s>", predicate, value))


def test_syntax_for():
    names = ["a.TTL.GZ", "a.b.owl", "a.xml", "a.csp", "-"]
    assert list(map(syntax_for, names)) == ["ttl", "rdf", "rdf", "csp", "nt"]
    with pytest.raises(InputError, match=r"did you mean \.jsonld"):
        syntax_for("a.json")
    with pytest.raises(InputError, match=r"end it in one of \.nt"):
        syntax_for("out")
