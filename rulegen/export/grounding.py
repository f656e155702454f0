"""Constant predicates and classes, for the targets that have a relation for each."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from rulegen.export.dialects.base import Unsupported
from rulegen.logic.rules import Atom, Not, Rule, variables
from rulegen.logic.terms import SAME_AS, TYPE, Term, Triple, is_literal, is_variable

MAX_INSTANCES = 5000


def patterns(rule: Rule) -> Iterator[Atom]:
    """Every triple pattern of a rule, negated or not."""
    for each in rule.body + rule.head:
        if isinstance(each, Atom | Not):
            yield Atom(*each.terms)


def relation_of(pattern: Sequence[Term]) -> tuple[Term, int]:
    """The class or property of a triple or pattern, and its arity as a relation.

    Unlike `predicate_of`, it takes `?x a ?c` for a variable class.
    """
    return (pattern[2], 1) if pattern[1] == TYPE else (pattern[1], 2)


class Grounder:
    """Rewrites `?x ?p ?y` to one rule for each property and class that the input knows."""

    def __init__(self, rules: Sequence[Rule], facts: Sequence[Triple], more: Iterable[Term]):
        relations = {relation_of(fact) for fact in facts} | {(term, 2) for term in more}
        relations |= {relation_of(each) for rule in rules for each in patterns(rule)}
        relations.add((TYPE, 2))
        self._known = {
            arity: sorted(t for t, n in relations if n == arity and not is_variable(t))
            for arity in (1, 2)
        }
        self._facts = facts
        self._derived = {atom.predicate for rule in rules for atom in rule.conclusions}

    def instances(self, rule: Rule) -> list[Rule]:
        found = list(islice(self._ground(rule), MAX_INSTANCES + 1))
        if len(found) > MAX_INSTANCES:
            raise Unsupported(f"its variable properties stand for over {MAX_INSTANCES} rules")
        return found

    def _ground(self, rule: Rule) -> Iterator[Rule]:
        for pattern in patterns(rule):
            variable, arity = relation_of(pattern)
            if is_variable(variable):
                if variable not in variables(rule.atoms + rule.calls):
                    raise Unsupported(f"it negates an atom with any {variable} for its property")
                for value in self._values(rule, variable, arity):
                    yield from self._ground(rule.substitute({variable: value}))
                return
        yield rule

    def _values(self, rule: Rule, variable: Term, arity: int) -> list[Term]:
        for atom in rule.atoms:
            if variable not in (atom.subject, atom.object):
                continue
            if atom.predicate == SAME_AS:
                return self._aliases(self._known[arity])
            if atom.predicate not in self._derived:
                column = atom.index(variable)
                if values := {fact[column] for fact in self._facts if fact[1] == atom.predicate}:
                    return sorted(term for term in values if not is_literal(term))
        return self._known[arity]

    def _aliases(self, terms: list[Term]) -> list[Term]:
        """The names that chains of stated `owl:sameAs` link to one of `terms`."""
        links = [{s, o} for s, p, o in self._facts if p == SAME_AS]
        found: set[Term] = set()
        news = set(terms)
        while news := {term for link in links if link & news for term in link} - found:
            found |= news
        return sorted(term for term in found if not is_literal(term))
