"""Subclasses, subproperties, inverses, domains and ranges: what one atom alone implies."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from itertools import chain

from rulegen.logic.rules import Atom, Predicate, Rule, arguments, atom_of, predicate_of
from rulegen.logic.terms import Term
from rulegen.rewrite.model import is_invented, terms_of
from rulegen.rewrite.relations import ANY, converse, spatial_property

# For each predicate, an atom of it and an atom that is one rule away.
_Steps = dict[Predicate, list[tuple[Atom, Atom]]]
_PLACES, _ANYTHING = ("?first", "?second"), "?anything"


def is_hierarchical(rule: Rule) -> bool:
    return len(rule.body) == 1 and not any(map(is_invented, terms_of(rule.conclusions)))


class Hierarchy:
    """The closure of some hierarchical rules, worked out for the predicates that are asked for."""

    def __init__(self, rules: Iterable[Rule]) -> None:
        up: _Steps = defaultdict(list)
        down: _Steps = defaultdict(list)
        for rule in rules:
            (body,) = rule.atoms
            for head in rule.conclusions:
                up[predicate_of(body)].append((body, head))
                down[predicate_of(head)].append((head, body))
        self._above = cache(lambda predicate: _reach(predicate, up))
        self._below = cache(lambda predicate: _reach(predicate, down))
        self._implied: dict[Atom, list[Atom]] = {}

    def implied(self, atom: Atom) -> list[Atom]:
        """The atom, and every atom that follows from it."""
        if atom not in self._implied:
            self._implied[atom] = _instances(self._above(predicate_of(atom)), atom, _ANYTHING)
        return self._implied[atom]

    def implying(self, atom: Atom, anything: Term = _ANYTHING) -> list[Atom]:
        """The atom, and every atom that it follows from. `anything` is an unused variable."""
        return _instances(self._below(predicate_of(atom)), atom, anything)

    def closure(self, atoms: Iterable[Atom]) -> list[Atom]:
        return list(dict.fromkeys(chain.from_iterable(map(self.implied, atoms))))

    def stated_relations(self, property_: Term) -> int | None:
        """What a fact with this property says of its subject and object as regions."""
        mask = None
        for atom in self.implied(atom_of(property_, *_PLACES)):
            if spatial := spatial_property(atom.predicate):
                said = spatial.mask if spatial.asserts else ANY
                said = said if atom.subject == _PLACES[0] else converse(said)
                mask = said if mask is None else mask & said
        return mask


def _instances(patterns: list[Atom], atom: Atom, anything: Term) -> list[Atom]:
    values = dict(zip((_ANYTHING, *_PLACES), (anything, *arguments(atom)), strict=False))
    return [pattern.substitute(values) for pattern in patterns]


def _reach(predicate: Predicate, steps: _Steps) -> list[Atom]:
    name, arity = predicate
    found = [atom_of(name, *_PLACES[:arity])]
    seen = set(found)
    for atom in found:
        for start, end in steps.get(predicate_of(atom), ()):
            values = dict.fromkeys(arguments(end), _ANYTHING)
            values.update(zip(arguments(start), arguments(atom), strict=True))
            if (reached := end.substitute(values)) not in seen:
                seen.add(reached)
                found.append(reached)
    return found
