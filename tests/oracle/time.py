"""OWL-Time by the order of endpoints, after docs/time.md. Each label here is such an order."""

from itertools import product

from tests.oracle.rules import TYPE, is_literal

PROPER = "time:ProperInterval"
ENDS = ("time:hasBeginning", "time:hasEnd")
DATE = "time:inXSDDate"
# The subject runs from a to b, and the object from c to d.
ALLEN = {
    "time:intervalBefore": "b<c",
    "time:intervalMeets": "b=c",
    "time:intervalOverlaps": "a<c c<b b<d",
    "time:intervalStarts": "a=c b<d",
    "time:intervalDuring": "c<a b<d",
    "time:intervalFinishes": "c<a b=d",
    "time:intervalEquals": "a=c b=d",
    "time:intervalAfter": "d<a",
    "time:intervalMetBy": "d=a",
    "time:intervalOverlappedBy": "c<a a<d d<b",
    "time:intervalStartedBy": "a=c d<b",
    "time:intervalContains": "a<c d<b",
    "time:intervalFinishedBy": "a<c b=d",
}
ORDERS = {name: f"{order} a<b c<d" for name, order in ALLEN.items()}
ORDERS |= {"time:before": "b<c", "time:after": "d<a", "time:inside": "a<c c<b c=d"}
# These are only read. Each holds if one of its orders does, or as far as a pair's ends tell.
DISJUNCTIONS = {
    "time:intervalDisjoint": ["b<c a<b c<d", "d<a a<b c<d"],
    "time:intervalIn": ["c<a b≤d a<b c<d", "c≤a b<d a<b c<d"],
}


def vocabulary(terms):
    """What is written: the order of any entities, and that of intervals if there can be some."""
    of_intervals = not terms.isdisjoint(ALLEN)
    beyond = not terms.isdisjoint((*ENDS, DATE, "time:before", "time:after", "time:inside"))
    of_intervals |= beyond and not terms.isdisjoint((*ENDS, PROPER))
    names = [*ALLEN, *DISJUNCTIONS] * of_intervals + ["time:inside"] * beyond
    names += ["time:before", "time:after"] * (beyond or of_intervals)
    return names + [PROPER] * (bool(names) and PROPER in terms)


def relations(facts, names):
    """The triples that follow, and whether there is a conflict. Then they are all triples."""

    def rows(name):
        found = ((facts.names(s), facts.names(o)) for s, o in facts.pairs(name))
        return [pair for pair in found if not any(all(map(is_literal, end)) for end in pair)]

    stated = [(x, name, y) for name in (*ORDERS, *ENDS) for x, y in rows(name)]
    dates = [(facts.names(s), o) for s, o in facts.pairs(DATE) if str(o).endswith("xsd:date")]
    dated = {facts.names(s) for s, _ in facts.pairs(DATE)}
    proper = {facts.names(each) for each in facts.members(PROPER)} if names else set()
    proper = {each for each in proper if not all(map(is_literal, each))}
    things = {end for x, _, y in stated for end in (x, y)} | dated | proper
    instants = dated | {y for _, name, y in stated if name in (*ENDS, "time:inside")}

    # For each known p ≤ q, whether it is p < q.
    order = {}

    def state(text, x, y):
        points = dict(zip("abcd", ((x, 0), (x, 1), (y, 0), (y, 1)), strict=True))
        for one, sign, other in text.split():
            p, q = points[one], points[other]
            order[p, q] = order.get((p, q)) or sign == "<"
            if sign == "=":
                order.setdefault((q, p), False)

    for x in things:
        state("a=a b=b a≤b" + " a=b" * (x in instants) + " a<b" * (x in proper), x, x)
    for x, name, y in stated:
        state(ORDERS.get(name) or ("a=c", "b=c")[ENDS.index(name)], x, y)
    for (x, one), (y, other) in product(dates, repeat=2):
        if one < other:
            state("b<c", x, y)
    points = list(product(things, (0, 1)))
    for q, p, r in product(points, repeat=3):
        if (p, q) in order and (q, r) in order:
            order[p, r] = order.get((p, r)) or order[p, q] or order[q, r]
    has_conflict = any(order[p, p] for p in points)

    def follows(text, x, y):
        points = dict(zip("abcd", ((x, 0), (x, 1), (y, 0), (y, 1)), strict=True))
        return all(
            (p, q) in order and {"<": order[p, q], "≤": True, "=": (q, p) in order}[sign]
            for one, sign, other in text.split()
            for p, q in [(points[one], points[other])]
        )

    def holds(name, x, y):
        if name == "time:inside" and y not in instants:
            return False
        return any(follows(text, x, y) for text in DISJUNCTIONS.get(name) or [ORDERS[name]])

    found = {
        (s, name, o)
        for name, x, y in product(set(names) - {PROPER}, things, things)
        if has_conflict or holds(name, x, y)
        for s, o in product(x, y)
    }
    if PROPER in names:
        found |= {
            (s, TYPE, PROPER) for x in things if has_conflict or follows("a<b", x, x) for s in x
        }
    return found, has_conflict
