"""The plainest evaluation of rules that there is: the reference for the engine."""

from rulegen.logic.rules import DISTINCT
from rulegen.logic.terms import is_variable


def matches(atoms, facts, values):
    if not atoms:
        yield values
        return
    for fact in facts:
        more = dict(values)
        pairs = zip(atoms[0], fact, strict=True)
        if all((more.setdefault(a, b) if is_variable(a) else a) == b for a, b in pairs):
            yield from matches(atoms[1:], facts, more)


def closure(rules, facts):
    """The least model of rules without `not`, or None if a constraint fires."""
    facts = set(facts)
    while True:
        new = set()
        for rule in rules:
            for values in matches(rule.atoms, facts, {}):
                calls = [call.substitute(values) for call in rule.calls]
                assert all(call.name == DISTINCT for call in calls)
                if all(one != other for _, (one, other) in calls):
                    if not rule.head:
                        return None
                    new.update(tuple(atom.substitute(values)) for atom in rule.head)
        if new <= facts:
            return facts
        facts |= new
