"""Terms as rdflib nodes and back. Literals keep their spelling, and blank nodes their identity."""

import re

import numpy as np
from rdflib import BNode, ConjunctiveGraph, Graph, Literal, URIRef, Variable
from rdflib.term import Identifier, Node

from rulegen.errors import InputError
from rulegen.io.document import Document
from rulegen.logic import terms
from rulegen.logic.iris import NOT_IN_IRI
from rulegen.logic.terms import XSD_STRING, Term

# rdflib allows any text in an IRI or a blank node's id. These spellings can be undone.
_ENCODED = "hex--"
_PLAIN_LABEL = re.compile(rf"(?!{_ENCODED})[A-Za-z0-9_][A-Za-z0-9_-]*")


def to_node(term: Term) -> Identifier:
    if terms.is_iri(term):
        return URIRef(terms.unescape(term[1:-1]))
    if terms.is_blank(term):
        label = term[2:]
        if label.startswith(_ENCODED):
            label = bytes.fromhex(label.removeprefix(_ENCODED)).decode()
        return BNode(label)
    if terms.is_variable(term):
        return Variable(term[1:])
    text, datatype, language = terms.literal_parts(term)
    if language:
        return Literal(text, lang=language)
    if datatype == XSD_STRING:
        return Literal(text)
    return Literal(text, datatype=URIRef(terms.unescape(datatype)), normalize=False)


def from_node(node: Node) -> Term:
    if isinstance(node, URIRef):
        return f"<{_escaped(node)}>"
    if isinstance(node, Literal):
        datatype = _escaped(node.datatype or XSD_STRING)
        return terms.literal(str(node), datatype, node.language or "")
    if isinstance(node, BNode):
        plain = _PLAIN_LABEL.fullmatch(node)
        return f"_:{node}" if plain else f"_:{_ENCODED}{node.encode().hex()}"
    if isinstance(node, Variable):
        return f"?{node}"
    raise InputError(f"{node!r} is not an RDF term", hint="use rdflib's URIRef, BNode or Literal")


def _escaped(iri: str) -> str:
    return NOT_IN_IRI.sub(lambda found: f"\\u{ord(found[0]):04X}", str(iri))


def from_graph(graph: Graph, name: str) -> Document:
    """The statements of a graph, or of all the graphs of a dataset, in sorted order."""
    anything = (None, None, None)
    if isinstance(graph, ConjunctiveGraph):
        found = (triple for triple, _ in graph.store.triples(anything, None))
    else:
        found = graph.triples(anything)
    prefixes = {prefix: str(namespace) for prefix, namespace in graph.namespaces()}
    spelt = ((from_node(s), from_node(p), from_node(o)) for s, p, o in found)
    document = Document.from_triples(name, spelt, prefixes)
    # A graph's own order changes from run to run.
    order = sorted(range(len(document.terms)), key=document.terms.__getitem__)
    ordered = [document.terms[index] for index in order]
    if variable := next(filter(terms.is_variable, ordered), None):
        raise InputError(f"{name} holds the variable {variable}, so it is not an RDF graph")
    triples = np.argsort(order).astype(np.int32)[document.triples]
    return Document(name, ordered, triples[np.lexsort(triples.T[::-1])], prefixes)
