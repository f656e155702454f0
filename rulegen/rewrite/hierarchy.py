"""Subclasses, subproperties, inverses, domains and ranges: what one atom alone implies."""

from collections import defaultdict
from collections.abc import Iterable

from rulegen.logic.terms import Term
from rulegen.rewrite.model import Atom, Implication, Key, is_invented, key

# A predicate, and for each of its places a place in another atom. Place 0 means "anything".
_Pattern = tuple[Term, tuple[int, ...]]
_Steps = dict[Key, list[_Pattern]]


def is_hierarchical(rule: Implication) -> bool:
    return len(rule.body) == 1 and not any(
        is_invented(term) for atom in rule.head for term in atom[1:]
    )


class Hierarchy:
    """The closure of some hierarchical rules, worked out for the predicates that are asked for."""

    def __init__(self, rules: Iterable[Implication]) -> None:
        self._up: _Steps = defaultdict(list)
        self._down: _Steps = defaultdict(list)
        for rule in rules:
            (body,) = rule.body
            for head in rule.head:
                self._up[key(body)].append((head[0], _places(head, body)))
                self._down[key(head)].append((body[0], _places(body, head)))
        self._above: _Steps = {}
        self._below: _Steps = {}

    def implied(self, atom: Atom) -> list[Atom]:
        """The atom, and every atom that follows from it."""
        return _instances(_reach(key(atom), self._up, self._above), ("", *atom[1:]))

    def implying(self, atom: Atom, anything: Term) -> list[Atom]:
        """The atom, and every atom that it follows from. `anything` is an unused variable."""
        return _instances(_reach(key(atom), self._down, self._below), (anything, *atom[1:]))

    def closure(self, atoms: Iterable[Atom]) -> list[Atom]:
        return list(dict.fromkeys(each for atom in atoms for each in self.implied(atom)))


def _places(atom: Atom, other: Atom) -> tuple[int, ...]:
    return tuple(other.index(term, 1) if term in other[1:] else 0 for term in atom[1:])


def _instances(patterns: list[_Pattern], terms: tuple[Term, ...]) -> list[Atom]:
    return [(name, *[terms[place] for place in places]) for name, places in patterns]


def _reach(start: Key, steps: _Steps, known: _Steps) -> list[_Pattern]:
    if start not in known:
        found = known[start] = [(start[0], tuple(range(1, start[1])))]
        seen = set(found)
        for name, places in found:
            for next_name, next_places in steps.get((name, len(places) + 1), ()):
                pattern = next_name, tuple((0, *places)[place] for place in next_places)
                if pattern not in seen:
                    seen.add(pattern)
                    found.append(pattern)
    return known[start]
