"""From bridges between calculi to rules, on the properties of our own vocabulary.

A set in a rule's body is only read: it holds of any pair whose label lies within it.
"""

from collections.abc import Iterator, Sequence

from rulegen.calculus.bridges import EndpointBridge, PairBridge, endpoint_bridge, pair_bridges
from rulegen.calculus.model import Calculus
from rulegen.logic.rules import Atom, Origin, Rule
from rulegen.logic.terms import TIME, TYPE, iri

X, Y, A, B = "?x", "?y", "?a", "?b"

BEGINNING, END = iri(f"{TIME}hasBeginning"), iri(f"{TIME}hasEnd")
PROPER_INTERVAL = iri(f"{TIME}ProperInterval")
# In the order of the bridge's columns.
_ENDPOINT_PAIRS = ((BEGINNING, BEGINNING), (BEGINNING, END), (END, BEGINNING), (END, END))
_WORDS = {BEGINNING: "beginning", END: "end"}


def bridge_rules(calculi: Sequence[Calculus]) -> list[Rule]:
    """The rules of every bridge that has both its ends among `calculi`."""
    named = {calculus.name: calculus for calculus in calculi}
    if len(named) < 2:
        return []
    rules = []
    for bridge in pair_bridges():
        if bridge.first in named and bridge.second in named:
            rules += pair_bridge_rules(bridge, named[bridge.first], named[bridge.second])
    ends = endpoint_bridge()
    if ends.intervals in named and ends.points in named:
        rules += endpoint_rules(ends, named[ends.intervals], named[ends.points])
    return rules


def pair_bridge_rules(bridge: PairBridge, first: Calculus, second: Calculus) -> list[Rule]:
    return [*_one_way(bridge.forward, first, second), *_one_way(bridge.backward, second, first)]


def _one_way(images: tuple[int, ...], source: Calculus, target: Calculus) -> Iterator[Rule]:
    """A rule for each set that a label can map to, from the largest label that does."""
    unions: set[int] = set()
    for image in images:
        unions |= {image} | {image | union for union in unions}
    for union in sorted(unions - {target.universal}):
        label = sum(b for b, image in zip(source.bases, images, strict=True) if not image & ~union)
        yield Rule(
            (Atom(X, source.iri(label), Y),),
            (Atom(X, target.iri(union), Y),) if union else (),
            Origin(f"{source.name} to {target.name} bridge: {source.describe(label)}"),
        )


def endpoint_rules(bridge: EndpointBridge, intervals: Calculus, points: Calculus) -> list[Rule]:
    """Rules between the relations of intervals and the order of their beginnings and ends.

    An interval may be a single instant, so order gives a relation only between proper ones: those
    that have a relation already, are declared proper, or begin before they end.
    """
    same = intervals.iri(intervals.identity)
    earlier = bridge.endpoints[intervals.bases.index(intervals.identity)][1]
    there, back = f"{intervals.name} to {points.name}", f"{points.name} to {intervals.name}"
    rules = [
        Rule(
            (Atom(X, TYPE, PROPER_INTERVAL),),
            (Atom(X, same, X),),
            Origin(f"{back} bridge: declared proper"),
        ),
        Rule(
            (Atom(X, BEGINNING, A), Atom(X, END, B), Atom(A, points.iri(earlier), B)),
            (Atom(X, same, X),),
            Origin(f"{back} bridge: begins before it ends"),
        ),
    ]
    for column, (mine, yours) in enumerate(_ENDPOINT_PAIRS):
        ends = (Atom(X, mine, A), Atom(Y, yours, B))
        for order in (earlier, points.identity):  # converses give the third
            rows = zip(intervals.bases, bridge.endpoints, strict=True)
            mask = sum(base for base, row in rows if row[column] == order)
            related, ordered = Atom(X, intervals.iri(mask), Y), Atom(A, points.iri(order), B)
            text = f"{_WORDS[mine]} {points.describe(order)} {_WORDS[yours]}"
            body = (ordered, *ends, Atom(X, same, X), Atom(Y, same, Y))
            rules.append(Rule((related, *ends), (ordered,), Origin(f"{there} bridge: {text}")))
            rules.append(Rule(body, (related,), Origin(f"{back} bridge: {text}")))
    return rules
