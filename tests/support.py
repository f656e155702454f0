"""Helpers for tests that use rulegen as its users do."""

import io
import json
from contextlib import redirect_stderr, redirect_stdout
from decimal import Decimal
from typing import NamedTuple

from rdflib import OWL, RDF, XSD, BNode, Graph, Literal, Namespace

from rulegen import KnowledgeBase
from rulegen.cli.main import run
from rulegen.reasoner.options import Options
from rulegen.reasoner.reasoner import Reasoner

EX = Namespace("http://example.org/")
GEO = Namespace("http://www.opengis.net/ont/geosparql#")
TIME = Namespace("http://www.w3.org/2006/time#")

PREFIXES = """\
@prefix : <http://example.org/> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix geo: <http://www.opengis.net/ont/geosparql#> .
@prefix time: <http://www.w3.org/2006/time#> .
@prefix rcc8: <urn:rulegen:rcc8#> .
@prefix allen: <urn:rulegen:allen#> .
"""


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def cli(*arguments):
    """Run a command in this process. Triples on standard output need a real process instead."""
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        status = run([str(each) for each in arguments])
    return Ran(status, out.getvalue(), err.getvalue())


class Inspected(KnowledgeBase):
    """A knowledge base that shows the reasoner behind it."""

    def __init__(self, reasoner):
        super().__init__(reasoner)
        self.reasoner = reasoner


def inspected(*sources, **options):
    """As `rulegen.reason`."""
    return Inspected(Reasoner.of(sources, Options.from_keywords(options)))


def turtle(text):
    return Graph().parse(data=PREFIXES + text, format="turtle")


def write(folder, name, text):
    """Save Turtle or rule text under the usual prefixes."""
    path = folder / name
    path.write_text(PREFIXES + text, encoding="utf-8")
    return path


def by_value(node):
    """A key that is equal for equal literals, from rdflib's reading of them and not from ours."""
    if not isinstance(node, Literal):
        return node
    value = node.toPython()
    if node.datatype in (XSD.double, XSD.float):
        return node.datatype, str(value)
    if isinstance(value, int | Decimal) and not isinstance(value, bool):
        return "number", Decimal(value)
    if node.datatype in (None, XSD.string):
        return "text", str(node), node.language
    return type(value), str(value) if isinstance(value, Literal) else value


def entails(graph, conclusion, key=by_value):
    """Whether `graph` has the conclusion's triples, for some choice of its blank nodes."""
    headers = set(conclusion.subjects(RDF.type, OWL.Ontology))
    wanted = [tuple(map(key, triple)) for triple in conclusion if triple[0] not in headers]
    by_predicate = {}
    for triple in graph:
        by_predicate.setdefault(triple[1], set()).add(tuple(map(key, triple)))

    def extend(rest, chosen):
        if not rest:
            return True
        first = min(rest, key=lambda t: sum(isinstance(n, BNode) and n not in chosen for n in t))
        for triple in by_predicate.get(first[1], ()):
            more = dict(chosen)
            pairs = zip(first, triple, strict=True)
            fits = all(
                (more.setdefault(a, b) if isinstance(a, BNode) else a) == b for a, b in pairs
            )
            if fits and extend([each for each in rest if each is not first], more):
                return True
        return False

    return extend(wanted, {})
