"""Turtle and RDF files as the statements that the compilers read."""

import pyoxigraph

from rulegen.logic.terms import WELL_KNOWN_PREFIXES
from rulegen.owl import safety
from rulegen.storage.dictionary import Dictionary
from rulegen.storage.store import Store, StoredStatements

PREFIXES = {**WELL_KNOWN_PREFIXES, "": "http://example.org/"}
HEADER = "".join(f"@prefix {prefix}: <{namespace}> .\n" for prefix, namespace in PREFIXES.items())


def stored(triples):
    store = Store(Dictionary())
    store.add(store.encode(triples))
    return StoredStatements(store)


def usable_rules(rules, *, skip_unsupported, statements=None):
    statements = statements or stored([])
    return safety.usable_rules(rules, skip_unsupported=skip_unsupported, statements=statements)


def turtle(text):
    quads = pyoxigraph.parse(HEADER + text, pyoxigraph.RdfFormat.TURTLE)
    return stored(tuple(map(str, quad.triple)) for quad in quads)
