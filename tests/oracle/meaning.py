"""What a program means, as docs/rules.md says it: the alternating fixpoint, with no cleverness.

Nothing in this folder's evaluator imports rulegen. Equal things are not merged: the rules for
owl:sameAs copy every triple to every name.
"""

from itertools import permutations
from typing import NamedTuple

from tests.oracle import space, time
from tests.oracle.rules import OWL, SAME, Facts, instances, is_literal

INCONSISTENT, UNDEFINED = "inconsistent", "undefined"


class Model(NamedTuple):
    facts: Facts
    thin: set  # the points and lines
    is_violated: bool
    has_conflict: bool  # of space or time

    def state(self):
        return frozenset(self.facts.triples), frozenset(self.thin)


def meaning(triples, rules):
    """The triples that are true, or INCONSISTENT, or UNDEFINED."""
    program = _Program(triples, rules, False)
    outcome, facts = program.settled()
    if program.may_have_shapes and (facts.pairs("geo:asWKT") or not isinstance(outcome, set)):
        outcome = _Program(triples, rules, True).settled()[0]
    return outcome


class _Program:
    def __init__(self, triples, rules, has_shapes):
        self.triples, self.rules = triples, [*rules, *OWL]
        atoms = [each for rule in rules for each in rule.body + rule.head]
        terms = {t for each in (*triples, *atoms) for t in (each if len(each) == 3 else each[1])}
        self.may_have_shapes = "geo:asWKT" in terms
        concluded = {each[1] for each in (*triples, *(a for rule in rules for a in rule.head))}
        has_literals = any("wktLiteral" in str(term) for term in terms)
        has_shapes |= self.may_have_shapes and ("geo:asWKT" in concluded or has_literals)
        self.has_shapes = has_shapes
        self.spatial, self.temporal = space.vocabulary(terms, has_shapes), time.vocabulary(terms)

    def settled(self):
        """Shapes are chosen from one model and used for the next, until that changes nothing."""
        choice, tried, outcomes = space.choose(self.least_model(({}, set())).facts), [], []
        while choice not in tried:
            tried.append(choice)
            outcome, model = self.well_founded(choice)
            outcomes.append(outcome)
            choice = space.choose(model.facts)
        recurring = outcomes[tried.index(choice) :]
        is_settled = len(recurring) == 1 or all(each == INCONSISTENT for each in recurring)
        return outcome if is_settled else UNDEFINED, model.facts

    def well_founded(self, choice):
        lower, states = self.least_model(choice), []
        while True:
            upper = self.least_model(choice, lower, is_upper=True)
            lower = self.least_model(choice, upper)
            state = lower.state(), upper.state()
            if state in states or lower.state() == upper.state():
                break
            states.append(state)
        if lower.is_violated:
            return INCONSISTENT, lower
        if lower.state() == upper.state():
            return set(lower.facts.triples), lower
        if upper.has_conflict:
            as_regions = self.least_model(choice, upper._replace(thin=lower.thin))
            if as_regions.is_violated:
                return INCONSISTENT, lower
        return UNDEFINED, lower

    def least_model(self, choice, assumed=None, is_upper=False):
        """With nothing `assumed`, negative conditions fail and no relation of space follows."""
        facts, is_violated, has_conflict, has_grown = Facts(self.triples), False, False, True
        while has_grown:
            new = set()
            for rule in self.rules:
                for values in instances(rule, facts, assumed and assumed.facts):
                    is_violated |= not rule.head
                    new.update(tuple(values.get(t, t) for t in atom) for atom in rule.head)
            named = {o for s, o in facts.pairs(SAME) if s != o and _has_value(o)}
            for one, other in permutations(named, 2):  # dt-diff
                is_violated |= other in facts.names(one)
                if assumed and other not in assumed.facts.names(one):
                    new.add((one, "owl:differentFrom", other))
            has_grown = facts.update(new)
            if has_grown:
                continue
            derived = [time.relations(facts, self.temporal)]
            if assumed:
                shapes = choice[0] if self.has_shapes else {}
                derived.append(space.relations(facts, self.spatial, shapes, assumed.thin))
            for triples, is_conflict in derived:
                has_conflict |= is_conflict
                if is_upper or not is_conflict:
                    has_grown |= facts.update(triples)
        thin = space.points_and_lines(facts, choice) if self.spatial else set()
        return Model(facts, thin, is_violated or has_conflict, has_conflict)


def _has_value(term):
    return is_literal(term) and "wktLiteral" not in str(term)
