"""Pellet's built-in cases, from RDF to conclusion, with one round of nested loops as the engine."""

import pytest

from rulegen.datatypes import value_key
from rulegen.io.load import load_sources
from rulegen.logic.rules import Atom, Call
from rulegen.logic.terms import is_literal, is_variable
from rulegen.owl.safety import is_ready, usable_rules
from rulegen.owl.swrl import read_swrl
from tests.engine.builtins.calls import solutions
from tests.owl.from_turtle import stored
from tests.shared import DATA, needs_shared

PREMISES = sorted((DATA / "swrl-pellet/swrl-builtIns").glob("*-premise.rdf"))


def matches(body, statements, values):
    if not body:
        yield values
        return
    first = next(each for each in body if isinstance(each, Atom) or is_ready(each, values, body))
    condition, rest = first.substitute(values), [each for each in body if each != first]
    if isinstance(condition, Call):
        free = [term for term in condition.terms if is_variable(term)]
        found = [dict(zip(free, each, strict=True)) for each in solutions(*condition)]
    else:
        pairs = statements.pairs(condition.predicate)
        found = [dict(zip(condition[::2], pair, strict=True)) for pair in pairs]
    for more in found:
        if all(is_variable(term) or term == value for term, value in more.items()):
            yield from matches(rest, statements, values | more)


def by_value(triples):
    return {(s, p, o if value_key(o) is None else value_key(o)) for s, p, o in triples}


@needs_shared
@pytest.mark.parametrize("premise", PREMISES, ids=lambda path: path.stem)
def test_exactly_the_conclusion_follows(premise):
    conclusion = premise.with_name(premise.name.replace("premise", "conclusion"))
    given, expected = (load_sources([path]).documents[0] for path in (premise, conclusion))
    statements = stored(given)
    read = read_swrl(statements, lambda _: premise.name)
    rules, _ = usable_rules(read, skip_unsupported=False, statements=statements)
    derived = by_value(
        atom.substitute(values)
        for rule in rules
        for values in matches((*rule.atoms, *rule.calls), statements, {})
        for atom in rule.head
    )
    assert derived
    assert derived == by_value(triple for triple in expected if is_literal(triple[2]))
