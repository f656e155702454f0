"""Run one built-in atom, written as rule text."""

import numpy as np

from rulegen.engine.builtins import evaluate, lookup
from rulegen.logic.rules import Atom
from rulegen.logic.terms import is_variable, shorten
from rulegen.syntax.parser import parse_rules

PREFIXES = {"ex": "http://example.org/"}


class Terms:
    """A context for built-ins."""

    def __init__(self, triples=()):
        self.ids, self.terms, self.triples = {}, [], list(triples)

    def term(self, id):
        return self.terms[id]

    def intern(self, term):
        if term not in self.ids:
            self.ids[term] = len(self.terms)
            self.terms.append(term)
        return self.ids[term]

    def objects(self, subject, predicate):
        return [o for s, p, o in self.triples if (s, p) == (subject, predicate)]

    def column(self, terms):
        return np.array([self.intern(term) for term in terms], np.int64)


def term(text):
    return parse_rules(f"ex:p(ex:s, {text}) ->", "test", PREFIXES).rules[0].body[0].object


def solutions(name, arguments, triples=()):
    builtin, context = lookup(name), Terms(triples)
    assert len(arguments) in builtin.arities
    assert builtin.ready(tuple(not is_variable(each) for each in arguments))
    columns = [None if is_variable(each) else context.column([each]) for each in arguments]
    rows, filled = evaluate(builtin, columns, 1, context)
    return [
        tuple(context.term(ids[at]) for ids in filled if ids is not None) for at in range(len(rows))
    ]


def call_of(text):
    """An atom's name and arguments."""
    text = text if ":" in text.partition("(")[0] else f"swrlb:{text}"
    (call,) = parse_rules(f"{text} ->", "test", PREFIXES).rules[0].body
    if isinstance(call, Atom):
        is_class = call.is_class_atom
        call = (call.object, call[:1]) if is_class else (call.predicate, call[::2])
    return call


def run(text, triples=()):
    """Each solution's terms, shortened and joined by spaces: `[""]` for a test that holds."""
    return [" ".join(map(shorten, each)) for each in solutions(*call_of(text), triples)]


def spelt(*solutions):
    """Solutions in rule text, such as `1` or `2024 | 2`, as `run` spells them."""
    return [
        " ".join(shorten(term(part)) for part in each.split(" | ") if part) for each in solutions
    ]
