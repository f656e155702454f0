"""Whether a target will have finished deriving a relation by the time a rule negates it."""

from collections import defaultdict
from collections.abc import Sequence

from rulegen.export.dialects.base import Unsupported
from rulegen.export.grounding import relation_of
from rulegen.logic.rules import Atom, Rule
from rulegen.logic.terms import Term, is_variable, shorten

Key = tuple[Term, int]


def check_negation(rule: Rule, program: Sequence[Rule], ability: str) -> None:
    """`ability` is a dialect's `negation`."""
    if not rule.negated or ability == "any":
        return
    if ability == "none":
        raise Unsupported("it has no negation")
    for atom in rule.negated:
        name = shorten(relation_of(atom)[0])
        sources = _sources(atom, program)
        if ability == "stated" and sources:
            raise Unsupported(f"it has no strata, and {name} is both negated and derived")
        if rule in sources:
            raise Unsupported(f"the negated {name} depends on this rule's own conclusion")


def _sources(atom: Atom, program: Sequence[Rule]) -> set[Rule]:
    """The rules that an atom depends on, directly or not."""
    deriving: dict[Key, list[Rule]] = defaultdict(list)
    for rule in program:
        for conclusion in rule.conclusions:
            deriving[relation_of(conclusion)].append(rule)
    found: set[Rule] = set()
    waiting = {relation_of(atom)}
    while waiting:
        wanted = waiting.pop()
        for key in [key for key in deriving if _overlap(key, wanted)]:
            for rule in deriving.pop(key):
                found.add(rule)
                waiting.update(map(relation_of, rule.atoms + rule.negated))
    return found


def _overlap(one: Key, other: Key) -> bool:
    def covers(wide: Key, narrow: Key) -> bool:
        return is_variable(wide[0]) and wide[1] >= narrow[1]

    return one == other or covers(one, other) or covers(other, one)
