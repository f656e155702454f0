"""Random inputs in which features meet, and their text."""

import random
from typing import NamedTuple

from tests.oracle.rules import SAME, TYPE, Rule, is_variable
from tests.oracle.space import THIN_CLASSES
from tests.oracle.time import DATE, ENDS, PROPER

SPELLINGS = {1: ["1", '"01"^^xsd:int', "1.0"], 2: ["2", '"+2"^^xsd:byte', "2.00"]}
DATES = [f'"2020-0{month}-01"^^xsd:date' for month in (1, 2, 3)]
SHAPES = [
    f'"{text}"^^geo:wktLiteral'
    for text in (
        "POLYGON((0 0, 4 0, 4 4, 0 4, 0 0))",
        "POLYGON((1 1, 2 1, 2 2, 1 2, 1 1))",
        "POLYGON((4 0, 6 0, 6 4, 4 4, 4 0))",
        "POLYGON((3 3, 5 3, 5 5, 3 5, 3 3))",
        "POINT(4 2)",
        "POINT(1.5 1.5)",
        "LINESTRING(1 3, 7 3.5)",
    )
]
SPATIAL = [f"geo:sf{name}" for name in ("Within", "Touches", "Intersects", "Equals", "Disjoint")]
SPATIAL += ["geo:rcc8ec", "geo:rcc8ntpp", "geo:rcc8dc", "geo:ehInside"]
TEMPORAL = [f"time:interval{name}" for name in ("Before", "Meets", "During")]
TEMPORAL += ["time:before", "time:after", "time:inside", *ENDS]
KINDS = "Transitive Transitive Symmetric Functional InverseFunctional Asymmetric"
FEATURES = [
    "equality",
    "literals",
    "variables",
    "axioms",
    "space",
    "points",
    "shapes",
    "time",
    "dates",
]


class Input(NamedTuple):
    triples: list
    rules: list


def random_input(seed):
    return _Maker(random.Random(seed)).input()


class _Maker:
    """Each input has a few of the features, so that its parts are likely to touch."""

    def __init__(self, rng):
        self.rng, self.pick = rng, rng.choice
        self.has = set(rng.sample(FEATURES, rng.randint(1, 5)))
        self.things = [":a", ":b", ":c", ":d"]
        self.classes, self.own = [":A", ":B", ":C"], [":p", ":q", ":r"]
        self.special = []
        if self.has & {"space", "points", "shapes"}:
            self.special += rng.sample(SPATIAL, 3)
        if self.has & {"time", "dates"}:
            self.special += rng.sample(TEMPORAL, 3)
            self.classes += [PROPER] * self.often(0.4)
        if "points" in self.has:
            self.classes += rng.sample(THIN_CLASSES, rng.randint(1, 2))
        self.properties = self.own + self.special
        self.valued = []  # a property of our own, the one that it may feed, and their values
        if "shapes" in self.has:
            self.valued.append((":outline", "geo:asWKT", SHAPES))
        if "dates" in self.has:
            self.valued.append((":on", DATE, DATES))

    def often(self, chance):
        return self.rng.random() < chance

    def input(self):
        count = self.rng.randint
        triples = [self.fact() for _ in range(count(3, 8))]
        rules = [self.rule() for _ in range(count(1, 4))]
        if "axioms" in self.has:
            triples += (self.axiom() for _ in range(count(1, 3)))
        if "equality" in self.has:
            triples += (self.equality() for _ in range(count(0, 2)))
        for own, official, values in self.valued:
            name = self.pick([own, official])
            triples += (
                (self.pick(self.things), name, self.pick(values)) for _ in range(count(1, 3))
            )
            if name == own and self.often(0.5):
                triples.append((own, self.pick([SAME, "rdfs:subPropertyOf"]), official))
            elif name == own:
                guard = self.pick([(), (("not", ("?x", TYPE, self.pick(self.classes))),)])
                rules.append(Rule((("?x", own, "?v"), *guard), (("?x", official, "?v"),)))
        return Input(list(dict.fromkeys(triples)), rules)

    def value(self):
        is_number = "literals" in self.has and self.often(0.35)
        return self.pick([1, 2] if is_number else self.things)

    def fact(self):
        if self.often(0.3):
            return self.pick(self.things), TYPE, self.pick(self.classes)
        if self.special and self.often(0.5):
            one, other = self.rng.sample(self.things, 2)
            return one, self.pick(self.special), other
        return self.pick(self.things), self.pick(self.own), self.value()

    def equality(self):
        names = self.pick([self.things, self.things, self.things, self.classes, self.properties])
        one, other = self.rng.sample(names, 2)
        if "axioms" in self.has and self.often(0.15):
            return self.pick([(self.classes[0], SAME, self.kind()), (self.own[0], SAME, TYPE)])
        return one, SAME, other

    def kind(self):
        return f"owl:{self.pick(KINDS.split())}Property"

    def axiom(self):
        p, q = self.rng.sample(self.properties, 2)
        c, d = self.rng.sample(self.classes, 2)
        return self.pick(
            [
                (p, TYPE, self.kind()),
                (p, TYPE, self.pick([self.kind(), self.classes[0]])),
                (p, self.pick(["rdfs:subPropertyOf", "owl:inverseOf"]), q),
                (p, self.pick(["rdfs:domain", "rdfs:range"]), c),
                (c, self.pick(["rdfs:subClassOf", "rdfs:subClassOf", "owl:disjointWith"]), d),
            ]
        )

    def atom(self, terms):
        if self.often(0.4):
            return self.pick(terms), TYPE, self.pick(self.classes)
        one, other = (self.pick(terms) if self.often(0.85) else self.value() for _ in range(2))
        if one == other and len(terms) > 1 and self.often(0.9):
            one, other = self.rng.sample(terms, 2)
        return one, self.pick(self.properties), other

    def rule(self):
        if self.often(0.15):
            p, q = self.pick(self.properties), self.pick(self.own)
            return Rule((("?x", p, "?y"), ("?y", q, "?z")), (("?x", q, "?z"),))
        body = [self.atom(["?x", "?y"])]
        if self.often(0.4):
            body.append(self.atom(["?x", "?y", "?z"]))
        if "variables" in self.has and self.often(0.5):
            body[0] = self.pick([("?x", "?p", "?y"), (":a", "?p", "?y"), ("?x", TYPE, "?c")])
        if "equality" in self.has and self.often(0.1):
            body.append(("?x", SAME, self.pick(["?y", "?z", ":a"])))
        bound = sorted({term for atom in body for term in atom if is_variable(term)})
        terms = [each for each in bound if each not in ("?p", "?c")] or [":a"]
        body += (self.test(terms, bound) for _ in range(self.pick([0, 1, 1, 1, 2])))
        return Rule(tuple(body), self.head(terms, bound))

    def test(self, terms, bound):
        one, other = self.rng.sample([*terms, self.value()], 2)
        if "?p" in bound and self.often(0.4):
            return self.pick([("not", (one, "?p", other)), ("distinct", ("?p", self.own[0]))])
        if "literals" in self.has and self.often(0.25):
            return "swrlb:lessThan", (self.pick(terms), 2)
        if self.often(0.35 if "equality" in self.has else 0.1):
            kind = self.pick(["distinct", "swrlb:notEqual", "not"])
            return kind, (one, SAME, other) if kind == "not" else (one, other)
        if self.often(0.15):
            return "not", (one, self.pick(self.properties), f"?any{self.rng.randrange(10**6)}")
        return "not", self.atom(terms)

    def head(self, terms, bound):
        if self.often(0.08):
            return ()
        if "equality" in self.has and self.often(0.25):
            pair = self.rng.sample([*terms, self.pick(self.things)], 2)
            return (self.equality() if self.often(0.2) else (pair[0], SAME, pair[1]),)
        if "axioms" in self.has and self.often(0.2):
            return (self.axiom(),)
        if "?p" in bound and self.often(0.3):
            return ((self.pick(terms), "?p", self.pick(terms)),)
        if "?c" in bound and self.often(0.3):
            return ((self.pick(self.things), TYPE, "?c"),)
        return (self.atom(terms),)


def spelt(term, rng):
    return rng.choice(SPELLINGS[term]) if term in SPELLINGS else term


def rule_text(rule, rng):
    """With its conditions in any order, and each number in any spelling."""

    def text(condition):
        if condition[0] == "not":
            return f"not {text(condition[1])}"
        name, terms = condition if len(condition) == 2 else (condition[1], condition[::2])
        if name == TYPE:
            name, terms = terms[1], terms[:1]
        return f"{name}({', '.join(spelt(term, rng) for term in terms)})"

    body = rng.sample(rule.body, len(rule.body))
    return f"{' ^ '.join(map(text, body))} -> {' ^ '.join(map(text, rule.head)) or 'false'}"
