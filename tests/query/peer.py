"""Comparing our answers with pyoxigraph's on the materialised graph."""

from collections import Counter

from rulegen.bench.queries import materialised
from rulegen.logic.terms import WELL_KNOWN_PREFIXES, XSD, literal_parts
from rulegen.reasoner.queries import answer
from tests.support import inspected, turtle

PREFIXES = WELL_KNOWN_PREFIXES | {"": "http://example.org/"}


def knowledge_of(text, **options):
    return inspected(turtle(text), **options)


def comparable(term):
    """pyoxigraph respells numbers, and names blank nodes its own way."""
    if term and term.startswith("_:"):
        return "blank"
    if term and term.startswith('"'):
        text, datatype, _ = literal_parts(term)
        if datatype in (f"{XSD}decimal", f"{XSD}double", f"{XSD}float", f"{XSD}integer"):
            try:
                return f"{float(text):.6g}", datatype
            except ValueError:
                return term
    return term


class Peers:
    """The peer reads the closure of a second knowledge base, so ours never computes it."""

    def __init__(self, text, **options):
        self.knowledge = knowledge_of(text, **options)
        self.store = materialised(knowledge_of(text, **options).reasoner)

    def assert_agree(self, query, ordered=False):
        ours = answer(self.knowledge.reasoner, query)
        theirs = self.store.query(query, prefixes=PREFIXES)
        if ours.kind == "ask":
            assert ours.boolean == bool(theirs)
            return ours
        if ours.kind == "select":
            assert set(ours.variables) == {each.value for each in theirs.variables}
            theirs = [[row[name] for name in ours.variables] for row in theirs]
        expected = [
            tuple(None if term is None else comparable(str(term)) for term in row) for row in theirs
        ]
        found = [tuple(map(comparable, row)) for row in ours.stream()]
        extra, missing = Counter(found) - Counter(expected), Counter(expected) - Counter(found)
        assert not extra and not missing, f"{query}\nextra: {[*extra]}\nmissing: {[*missing]}"
        assert not ordered or found == expected, f"{found} should be {expected}"
        return ours
