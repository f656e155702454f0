"""Small random timelines, true statements about them, and what OWL-Time's definitions say."""

import random
from datetime import UTC, datetime, timedelta, timezone
from itertools import product

from rdflib import RDF, XSD, Graph, Literal

from tests.support import EX, TIME

ALLEN = {
    "intervalBefore": lambda a, b, c, d: b < c,
    "intervalMeets": lambda a, b, c, d: b == c,
    "intervalOverlaps": lambda a, b, c, d: a < c < b < d,
    "intervalStarts": lambda a, b, c, d: a == c and b < d,
    "intervalDuring": lambda a, b, c, d: c < a and b < d,
    "intervalFinishes": lambda a, b, c, d: c < a and b == d,
    "intervalEquals": lambda a, b, c, d: a == c and b == d,
    "intervalAfter": lambda a, b, c, d: d < a,
    "intervalMetBy": lambda a, b, c, d: d == a,
    "intervalOverlappedBy": lambda a, b, c, d: c < a < d < b,
    "intervalStartedBy": lambda a, b, c, d: a == c and d < b,
    "intervalContains": lambda a, b, c, d: a < c and d < b,
    "intervalFinishedBy": lambda a, b, c, d: a < c and b == d,
    "intervalIn": lambda a, b, c, d: c <= a and b <= d and (a, b) != (c, d),
    "intervalDisjoint": lambda a, b, c, d: b < c or d < a,
}
_SHORT_NAMES = ("b", "m", "o", "s", "d", "f", "eq", "bi", "mi", "oi", "si", "di", "fi")
BASES = dict(zip(ALLEN, _SHORT_NAMES, strict=False))
OF_ANY = {
    "before": lambda a, b, c, d: b < c,
    "after": lambda a, b, c, d: d < a,
    "inside": lambda a, b, c, d: a < c == d < b,
    "equals": lambda a, b, c, d: a == c and b == d,
    "notDisjoint": lambda a, b, c, d: c <= b and a <= d,
    "disjoint": lambda a, b, c, d: b < c or d < a,
    "hasInside": lambda a, b, c, d: a <= c and d <= b and (a, b) != (c, d),
}
RELATIONS = ALLEN | OF_ANY
DISJUNCTIVE = ("intervalIn", "intervalDisjoint", "disjoint", "hasInside")
EPOCH = datetime(1999, 12, 30, tzinfo=UTC)
LOCAL = timezone(timedelta(hours=-11))
TICK = 13  # hours, so that days, months and years change, and zones matter


def holds(name, one, other):
    is_proper = one[0] < one[1] and other[0] < other[1]
    return (is_proper or name not in ALLEN) and RELATIONS[name](*one, *other)


def typed(text, datatype):
    return Literal(text, datatype=datatype, normalize=False)


class World:
    """`extents` has each entity's true beginning and end, in ticks."""

    def __init__(
        self, seed, size=6, dated=0.5, exact=False, statements=6, names=RELATIONS, ticks=7
    ):
        self.random = rng = random.Random(seed)
        self.graph, self.extents, self.instants = Graph(), {}, set()
        self._dated, self._exact = dated, exact
        for number in range(size):
            thing, (begin, end) = EX[f"e{number}"], sorted(rng.choices(range(ticks), k=2))
            if rng.random() < 0.2:
                self._instant(thing, begin)
                continue
            self.extents[thing] = begin, end
            for link, tick in ((TIME.hasBeginning, begin), (TIME.hasEnd, end)):
                if exact or rng.random() < 0.6:
                    point = EX[f"t{tick}_{rng.randrange(2)}"]
                    self.graph.add((thing, link, self._instant(point, tick)))
            if rng.random() < 0.15:
                length = typed(f"PT{(end - begin) * TICK}H", XSD.duration)
                self.graph.add((thing, TIME.hasXSDDuration, length))
        true = [fact for fact in sorted(self.facts()) if fact[1].fragment in names]
        for fact in rng.sample(true, min(statements, len(true))):
            self.graph.add(fact)
        for name in ("disjoint", "notDisjoint", "equals", "hasInside", "hasEnd"):
            self.graph.add((TIME[name], RDF.type, RDF.Property))

    def _instant(self, thing, tick):
        self.extents[thing] = tick, tick
        self.instants.add(thing)
        self.graph.add((thing, RDF.type, TIME.Instant))
        if self.random.random() < self._dated:
            self.graph.add((thing, *self._date(tick)))
        return thing

    def _date(self, tick):
        zone = timezone(timedelta(minutes=30 * self.random.randint(-28, 28)))
        kind = 0 if self._exact else self.random.choice([0, 0, 0, 1, 1, 2, 3, 4, 5])
        moment = EPOCH + timedelta(hours=tick * TICK)
        zoned, local = moment.astimezone(zone).isoformat(), moment.astimezone(LOCAL).isoformat()
        return [
            (TIME.inXSDDateTimeStamp, typed(zoned, XSD.dateTimeStamp)),
            (TIME.inXSDDateTime, typed(local[:19], XSD.dateTime)),
            (TIME.inXSDDate, typed(local[:10], XSD.date)),
            (TIME.inXSDDate, typed(zoned[:10] + zoned[19:], XSD.date)),
            (TIME.inXSDgYearMonth, typed(zoned[:7] + zoned[19:], XSD.gYearMonth)),
            (TIME.inXSDgYear, typed(local[:4], XSD.gYear)),
        ][kind]

    def facts(self):
        return {
            (x, TIME[name], y)
            for (x, one), (y, other) in product(self.extents.items(), repeat=2)
            for name in RELATIONS
            if holds(name, one, other) and (name != "inside" or y in self.instants)
        }

    def spoil(self, count):
        """Add statements that may well be false."""
        things = sorted(self.extents)
        for _ in range(count):
            one, other = self.random.sample(things, 2)
            self.graph.add((one, TIME[self.random.choice(list(RELATIONS))], other))
        return self


def relations_in(graph):
    wanted = {TIME[name] for name in RELATIONS}
    return {triple for triple in graph if triple[1] in wanted}
