"""What a temporal property says, as a set of arrangements of two entities' endpoints.

Two entities, each of which may have no length, can be arranged in 26 ways: a set of them is a bit
mask. Six point labels, the corners, describe an arrangement: begin-begin, begin-end, end-begin,
end-end, and then each entity's own beginning against its end.
"""

from collections.abc import Mapping
from functools import cache, reduce
from itertools import combinations_with_replacement, product
from operator import and_
from typing import NamedTuple

import numpy as np

from rulegen.calculus.bridges import endpoint_bridge
from rulegen.logic.pairs import PairRule
from rulegen.logic.terms import Term
from rulegen.storage.columns import Column
from rulegen.time import names

# The masks of the point calculus.
LT, EQ, GT, ANY = 1, 2, 4, 7
LE, GE = LT | EQ, GT | EQ

# Each corner's two points, among the first's beginning and end and the second's.
CORNERS = ((0, 2), (0, 3), (1, 2), (1, 3), (0, 1), (2, 3))

Arrangement = tuple[int, ...]


def _arrangement(*points: int) -> Arrangement:
    pairs = ((points[one], points[other]) for one, other in CORNERS)
    return tuple(LT if p < q else EQ if p == q else GT for p, q in pairs)


_EXTENTS = list(combinations_with_replacement(range(4), 2))
_EXAMPLES = {_arrangement(*x, *y): (x, y) for x, y in product(_EXTENTS, repeat=2)}
_BIT = {arrangement: 1 << number for number, arrangement in enumerate(_EXAMPLES)}
EVERY = sum(_BIT.values())


# ALLOWS[corner, label]: the arrangements that have that corner within the label.
ALLOWS = np.array(
    [
        [sum(bit for each, bit in _BIT.items() if each[corner] & label) for label in range(8)]
        for corner in range(len(CORNERS))
    ]
)
_ALLEN_BITS = [_BIT[(*row, LT, LT)] for row in endpoint_bridge().endpoints]
BOTH_PROPER = sum(_ALLEN_BITS)


class Meaning(NamedTuple):
    """A property holds where only these arrangements are possible, and stating it says as much."""

    arrangements: int
    instants: tuple[bool, bool] = (False, False)  # whether the subject, and the object, is one

    def converse(self) -> "Meaning":
        return Meaning(converse(self.arrangements), (self.instants[1], self.instants[0]))

    def implies(self, other: "Meaning") -> bool:
        ends = zip(self.instants, other.instants, strict=True)
        return not self.arrangements & ~other.arrangements and all(a >= b for a, b in ends)


@cache
def converse(arrangements: int) -> int:
    kept = (pair for each, pair in _EXAMPLES.items() if _BIT[each] & arrangements)
    return sum(_BIT[_arrangement(*y, *x)] for x, y in kept)


def labels_at(corner: int, arrangements: Column) -> Column:
    """The tightest label that each set gives a corner."""
    lt, eq, gt = (((arrangements & ALLOWS[corner, base]) != 0) * base for base in (LT, EQ, GT))
    return lt | eq | gt


@cache
def hull(arrangements: int) -> tuple[int, ...]:
    """What a set says of each corner. `≠` is no order, so it counts as nothing."""
    labels = (int(labels_at(k, np.array([arrangements]))[0]) for k in range(len(CORNERS)))
    return tuple(ANY if label == LT | GT else label for label in labels)


def _allowed(labels: Mapping[int, int]) -> int:
    return reduce(and_, (int(ALLOWS[corner]) for corner in labels.items()), EVERY)


@cache
def essentials(arrangements: int) -> Mapping[int, int]:
    """Enough corners of the hull, with their labels, to imply the others."""
    labels = dict(enumerate(hull(arrangements)))
    whole = _allowed(labels)
    for corner in range(len(CORNERS)):
        rest = {k: label for k, label in labels.items() if k != corner}
        if _allowed(rest) == whole:
            labels = rest
    return labels


def is_convex(arrangements: int) -> bool:
    """Whether the order of endpoints can say all that the set does."""
    return _allowed(essentials(arrangements)) == arrangements


def generic(arrangements: Column) -> Column:
    """Of each convex set, the arrangements in which points coincide only where they must."""
    kept = arrangements.copy()
    for corner in range(len(CORNERS)):
        kept[labels_at(corner, arrangements) != EQ] &= ALLOWS[corner, LT | GT]
    return kept


def from_allen(masks: Column) -> Column:
    return np.sum([(masks >> base & 1) * bit for base, bit in enumerate(_ALLEN_BITS)], axis=0)


def to_allen(arrangements: Column) -> Column:
    masks = np.zeros(len(arrangements), np.int64)
    for base, bit in enumerate(_ALLEN_BITS):
        masks |= ((arrangements & bit) != 0) << base
    return masks


def of_allen(mask: int) -> Meaning:
    return Meaning(sum(bit for base, bit in enumerate(_ALLEN_BITS) if mask >> base & 1))


def of_point(mask: int) -> Meaning:
    """`lt` and `gt` are `before` and `after`. Any other label is about instants."""
    if mask in (LT, GT):
        return OF_ENTITIES[names.BEFORE if mask == LT else names.AFTER]
    return Meaning(_allowed({0: mask, 4: EQ, 5: EQ}), (True, True))


_BEFORE, _AFTER, _EQUAL = _allowed({2: LT}), _allowed({1: GT}), _allowed({0: EQ, 3: EQ})
OF_ENTITIES: dict[Term, Meaning] = {
    names.BEFORE: Meaning(_BEFORE),
    names.AFTER: Meaning(_AFTER),
    names.INSIDE: Meaning(_allowed({0: LT, 3: GT, 5: EQ}), (False, True)),
    names.DISJOINT: Meaning(_BEFORE | _AFTER),
    names.NOT_DISJOINT: Meaning(EVERY ^ (_BEFORE | _AFTER)),
    names.EQUALS: Meaning(_EQUAL),
    names.HAS_INSIDE: Meaning(_allowed({0: LE, 3: GE}) ^ _EQUAL),
}


@cache
def _compose(first: int, second: int) -> int:
    """What the order of endpoints makes of two steps."""
    extents = list(combinations_with_replacement(range(6), 2))
    bits = np.array([[_BIT[_arrangement(*x, *y)] for y in extents] for x in extents])
    one, two = ((bits & _allowed(essentials(each))) != 0 for each in (first, second))
    return int(np.bitwise_or.reduce(bits[one @ two]))


def entails(meanings: Mapping[Term, Meaning], rule: PairRule) -> bool:
    """Whether a rule about these properties holds of any endpoints."""
    if any(name not in meanings for name in rule.predicates):
        return False
    body, head = (
        [meanings[name].converse() if flipped else meanings[name] for name, flipped in side]
        for side in (rule.body, rule.head)
    )
    if rule.is_chain:
        known = Meaning(
            _compose(body[0].arrangements, body[1].arrangements),
            (body[0].instants[0], body[1].instants[1]),
        )
        return all(is_convex(each.arrangements) and known.implies(each) for each in head)
    known = Meaning(
        reduce(and_, (each.arrangements for each in body)),
        (any(each.instants[0] for each in body), any(each.instants[1] for each in body)),
    )
    return all(map(known.implies, head)) if head else not known.arrangements
