"""Turtle and RDF files as the statements that the compilers read."""

import pyoxigraph

from rulegen.logic.terms import WELL_KNOWN_PREFIXES
from rulegen.storage.dictionary import Dictionary
from rulegen.storage.store import Store, StoredStatements

PREFIXES = {**WELL_KNOWN_PREFIXES, "": "http://example.org/"}
HEADER = "".join(f"@prefix {prefix}: <{namespace}> .\n" for prefix, namespace in PREFIXES.items())


def stored(triples):
    store = Store(Dictionary())
    store.add(store.encode(triples))
    return StoredStatements(store)


def turtle(text):
    quads = pyoxigraph.parse(HEADER + text, pyoxigraph.RdfFormat.TURTLE)
    return stored(tuple(map(str, quad.triple)) for quad in quads)
