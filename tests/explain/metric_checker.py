"""The steps of proofs that read dates and shapes, checked by datetime, brute force and shapely."""

import re
from datetime import UTC, datetime, timedelta
from itertools import product
from urllib.parse import unquote

from rulegen.logic.terms import GEO, RDF, TIME, literal_parts
from tests.calculus import configurations as geometry

HIDDEN_POINT = re.compile(r"<urn:rulegen:aux:(beginning|end)-of:(.*)>")
_LONGEST_OFFSET = timedelta(hours=14)


def _local(fact):
    """The OWL-Time property or class of a fact."""
    name = fact[2] if fact[1] == f"<{RDF}type>" else fact[1]
    return name[len(TIME) + 1 : -1] if name.startswith(f"<{TIME}") else ""


def _ends(term):
    """An entity's two points. A hidden point names whose it is."""
    if hidden := HIDDEN_POINT.fullmatch(term):
        name = unquote(hidden[2])
        return [(name if name[0] == "_" else f"<{name}>", int(hidden[1] == "end"))] * 2
    return [(term, 0), (term, 1)]


def _equalities(fact):
    name, one, other = _local(fact), _ends(fact[0]), _ends(fact[2])
    if name in ("hasBeginning", "hasEnd"):
        return [(one[name == "hasEnd"], other[0]), other]
    if name == "Instant" or name.startswith("inXSD"):
        return [one]
    return [other] if name == "inside" else []


def _test(fact, label_of):
    """What a fact says of the beginnings and ends (a, b) and (c, d) of its subject and object."""
    name = _local(fact)
    simple = {
        "ProperInterval": lambda a, b, c, d: a < b,
        "before": lambda a, b, c, d: b < c,
        "after": lambda a, b, c, d: d < a,
        "inside": lambda a, b, c, d: a < c == d < b,
        "disjoint": lambda a, b, c, d: b < c or d < a,
        "notDisjoint": lambda a, b, c, d: c <= b and a <= d,
        "equals": lambda a, b, c, d: (a, b) == (c, d),
        "hasInside": lambda a, b, c, d: a < c and d < b,
    }
    if name in simple:
        return simple[name]
    if _equalities(fact):
        return lambda a, b, c, d: True
    calculus, _, _, label = label_of(fact)
    if calculus == "allen":
        return lambda a, b, c, d: (
            a < b and c < d and geometry.interval_relation((a, b), (c, d)) in label
        )
    if label in ({"lt"}, {"gt"}):
        return simple["before" if "lt" in label else "after"]
    return lambda a, b, c, d: a == b and c == d and geometry.point_relation(a, c) in label


def by_endpoints(fact, premises, label_of):
    """Whether the fact holds in every order of the endpoints that the premises allow."""
    leaders = {}

    def leader(point):
        while point in leaders:
            point = leaders[point]
        return point

    for one, other in (pair for premise in premises for pair in _equalities(premise)):
        if leader(one) != leader(other):
            leaders[leader(one)] = leader(other)

    def points(each):
        is_pair = each[1] != f"<{RDF}type>" and not _local(each).startswith("inXSD")
        return [leader(point) for point in _ends(each[0]) + _ends(each[2 * is_pair])]

    tests = [(_test(each, label_of), points(each)) for each in (*premises, *filter(None, [fact]))]
    names = sorted({point for _, some in tests for point in some})
    entities = {name for name, _ in (*names, *leaders)}
    spans = [(leader((name, 0)), leader((name, 1))) for name in entities]
    for values in product(range(len(names)), repeat=len(names)):
        at = dict(zip(names, values, strict=True))
        if all(at[a] <= at[b] for a, b in spans if a in at and b in at):
            holds = [test(*map(at.get, some)) for test, some in tests]
            if all(holds[: len(premises)]) and not (fact and holds[-1]):
                return False
    return True


def _window(term):
    """The first moment of a value, and the first one after it. They are equal for a dateTime."""
    text, datatype, _ = literal_parts(term)
    if "dateTime" in datatype:
        return [datetime.fromisoformat(text)] * 2
    day, zone = re.fullmatch(r"([\d-]+?)(Z|[+-]\d\d:\d\d)?", text).groups("")
    start = datetime.fromisoformat(f"{(day + '-01-01')[:10]}T00:00:00{zone}")
    if datatype.endswith("gYear"):
        return start, start.replace(year=start.year + 1)
    days = 31 if datatype.endswith("gYearMonth") else 1
    end = start + timedelta(days)
    return start, end.replace(day=1) if days > 1 else end


def by_date(fact, premises, label_of):
    ((subject, predicate, value),) = premises
    (low, high), (moment, _), label = _window(value), _window(fact[2]), label_of(fact)[3]
    possible = {geometry.point_relation(low, moment)}
    if low < high:
        possible |= {"gt"} if moment < high else set()
        possible |= {"eq"} if low <= moment < high else set()
    return "#inXSD" in predicate and subject == fact[0] and possible <= label


def by_date_order(fact, premises, label_of):
    (one, _), (other, _) = _window(fact[0]), _window(fact[2])
    spread = _LONGEST_OFFSET * (bool(one.tzinfo) != bool(other.tzinfo))
    one, other = (each.replace(tzinfo=each.tzinfo or UTC) for each in (one, other))
    possible = {geometry.point_relation(one + shift, other) for shift in (-spread, spread)}
    return possible != {"lt", "gt"} and possible <= label_of(fact)[3]


def by_duration(fact, premises, label_of):
    """For an xsd:duration of days and hours."""
    (owner, _, value), *others = premises
    days, hours = re.fullmatch(r"P(?:(\d+)D)?(?:T(\d+)H)?", literal_parts(value)[0]).groups("0")
    length = timedelta(days=int(days), hours=int(hours))
    begin, end = (f"<urn:rulegen:aux:{side}-of:{owner[1:-1]}>" for side in ("beginning", "end"))
    dates = [each for each in others if each[2][0] == '"' and not _local(each)]
    order = [each for each in others if each not in dates]

    def coincide(one, other):
        return by_endpoints((one, "<urn:rulegen:point#eq>", other), order, label_of)

    if fact[2][0] != '"':
        stated = (begin, f"<urn:rulegen:point#{'lt' if length else 'eq'}>", end)
        return by_endpoints(fact, [*order, stated], label_of)
    return any(
        coincide(point, source)
        and coincide(fact[0], target)
        and _window(moment)[0] + shift == _window(fact[2])[0]
        and label_of((point, relation, moment))[3] <= label_of(fact)[3]
        for point, relation, moment in dates
        for source, target, shift in ((begin, end, length), (end, begin, -length))
    )


def by_geometry(fact, premises, label_of):
    """For polygons in WKT, on things themselves or on their geometries."""
    from shapely import from_wkt

    def shape(thing):
        owners = {thing, *(o for s, p, o in premises if s == thing and p.endswith("Geometry>"))}
        (text,) = {o for s, p, o in premises if s in owners and p == f"<{GEO}asWKT>"}
        return from_wkt(literal_parts(text)[0])

    one, other = shape(fact[0]), shape(fact[2])
    tangential = one.boundary.intersects(other.boundary)
    cases = {
        "DC": one.disjoint(other),
        "EC": one.touches(other),
        "EQ": one.equals(other),
        "TPP" if tangential else "NTPP": one.within(other),
        "TPPi" if tangential else "NTPPi": one.contains(other),
        "PO": True,
    }
    return next(name for name, holds in cases.items() if holds) in label_of(fact)[3]


STEPS = {
    "allen-point bridge": by_endpoints,
    "date": by_date,
    "date order": by_date_order,
    "duration": by_duration,
    "geometry": by_geometry,
}
