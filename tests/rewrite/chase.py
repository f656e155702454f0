"""A bounded chase with path consistency: the reference that the rewriting is held to.

It works forwards on plain tuples, and shares only the RCC-8 table with the package.

    basic concept   "A", ("some", role)          role   (name, is_inverse); "loc" is a name
    axioms          ("sub", basics, basic)       ("disjoint", basics)     ("subrole", role, role)
                    ("exists", basics, role, "A")        ("functional", role)
                    ("related", basics, path, path, mask), where a path is a role or None
    facts, atoms    ("A", x)    ("r", x, y)    (mask, x, y)
"""

from functools import cache
from itertools import count, product

from rulegen.calculus.load import load_calculus

RCC8 = load_calculus("rcc8")
compose, converse = cache(RCC8.compose), cache(RCC8.converse)
ANY, EQ = RCC8.universal, RCC8.identity
LOC = ("loc", False)


class Unsatisfiable(Exception):
    pass


class TooLarge(Exception):
    pass


class Chase:
    """Names are strings and invented things are numbers."""

    def __init__(self, axioms, facts, depth, most_things=70):
        self.axioms = [*axioms, ("functional", LOC)]
        self.facts = set(facts)
        self.depth = {term: 0 for fact in facts for term in fact[1:]}
        self.fired = set()
        self.numbers = count()
        self.saturate()
        while self.invent(depth):
            if len(self.depth) > most_things:
                raise TooLarge
            self.saturate()
        for kind, *rest in self.axioms:
            if kind == "disjoint" and self.members(rest[0]):
                raise Unsatisfiable
        self.labels = self.path_consistent_labels()

    def pairs(self, role):
        found = [fact[1:] for fact in self.facts if fact[0] == role[0]]
        return [(b, a) for a, b in found] if role[1] else found

    def members(self, basics):
        return set.intersection(
            *(
                {fact[1] for fact in self.facts if fact[0] == basic}
                if isinstance(basic, str)
                else {a for a, _ in self.pairs(basic[1])}
                for basic in basics
            )
        )

    def add(self, role, a, b):
        self.facts.add((role[0], b, a) if role[1] else (role[0], a, b))

    def successor(self, thing, role):
        new = next(self.numbers)
        self.depth[new] = self.depth[thing] + 1
        self.add(role, thing, new)
        return new

    def invent(self, bound):
        before = len(self.fired)
        for number, (kind, *rest) in enumerate(self.axioms):
            if kind not in ("related", "exists", "sub") or (kind == "sub" and rest[1] in CLASSES):
                continue
            for thing in sorted(self.members(rest[0]), key=str):
                if (number, thing) in self.fired or self.depth[thing] >= bound:
                    continue
                self.fired.add((number, thing))
                if kind == "related":
                    ends = [self.successor(thing, path) if path else thing for path in rest[1:3]]
                    self.facts.add((rest[3], *[self.successor(end, LOC) for end in ends]))
                elif kind == "exists":
                    self.facts.add((rest[2], self.successor(thing, rest[1])))
                elif thing not in self.members([rest[1]]):
                    self.successor(thing, rest[1][1])
        return len(self.fired) > before

    def saturate(self):
        before = None
        while before != self.facts:
            before = set(self.facts)
            for kind, *rest in self.axioms:
                if kind == "sub" and rest[1] in CLASSES:
                    self.facts |= {(rest[1], thing) for thing in self.members(rest[0])}
                elif kind == "subrole":
                    for a, b in self.pairs(rest[0]):
                        self.add(rest[1], a, b)
                elif kind == "functional":
                    while self.merge_two_values(rest[0]):
                        pass

    def merge_two_values(self, role):
        values = {}
        for a, b in self.pairs(role):
            if values.setdefault(a, b) != b:
                kept, gone = sorted((values[a], b), key=lambda t: (self.depth[t], str(t)))
                if isinstance(gone, str):
                    raise Unsatisfiable
                self.facts = {
                    (fact[0], *[kept if term == gone else term for term in fact[1:]])
                    for fact in self.facts
                }
                self.fired = {(n, kept if term == gone else term) for n, term in self.fired}
                del self.depth[gone]
                return True
        return False

    def path_consistent_labels(self):
        spatial = [fact for fact in self.facts if isinstance(fact[0], int)]
        regions = {b for _, b in self.pairs(LOC)} | {end for fact in spatial for end in fact[1:]}
        labels = {(a, b): EQ if a == b else ANY for a in regions for b in regions}
        pending = set()

        def narrow(a, b, mask):
            if labels[a, b] & ~mask:
                labels[a, b] &= mask
                labels[b, a] = converse(labels[a, b])
                if not labels[a, b]:
                    raise Unsatisfiable
                pending.update(((a, b), (b, a)))

        for mask, a, b in spatial:
            narrow(a, b, mask)
        while pending:
            a, b = pending.pop()
            for c in regions:
                narrow(a, c, compose(labels[a, b], labels[b, c]))
        return labels

    def answers(self, head, atoms):
        """The tuples of names for which one match holds in every model."""
        rows = [{}]
        for place, (name, *terms) in enumerate(atoms):
            if isinstance(name, int):
                found = [pair for pair, label in self.labels.items() if not label & ~name]
            else:
                found = [fact[1:] for fact in self.facts if fact[0] == name]
            needed = {*head, *(term for atom in atoms[place + 1 :] for term in atom[1:])}
            matches = (_matched(row, terms, values) for row, values in product(rows, found))
            kept = {
                frozenset(item for item in row.items() if item[0] in needed)
                for row in matches
                if row is not None
            }
            rows = [dict(row) for row in kept]
        tuples = {tuple(row[name] for name in head) for row in rows}
        return {row for row in tuples if all(isinstance(term, str) for term in row)}


CLASSES = ("A", "B", "C")


def _matched(row, terms, values):
    row = dict(row)
    for term, value in zip(terms, values, strict=True):
        if (row.setdefault(term, value) if term[0] == "?" else term) != value:
            return None
    return row
