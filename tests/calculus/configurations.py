"""The true relation between real things, by name. Nothing here reads a composition table."""

import math
from itertools import product

DIRECTIONS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")

_RCC5 = {"DC": "DR", "EC": "DR", "TPP": "PP", "NTPP": "PP", "TPPi": "PPi", "NTPPi": "PPi"}
COARSER = {
    "rcc8": lambda name: name,
    "rcc5": lambda name: _RCC5.get(name, name),
    "rcc3": lambda name: {"DC": "DR", "EC": "DR", "EQ": "EQ"}.get(name, "ONE"),
    "rcc2": lambda name: "DR" if name in ("DC", "EC") else "O",
}


def point_relation(a, b):
    """Of two instants."""
    return "lt" if a < b else "gt" if a > b else "eq"


def interval_relation(a, b):
    """Of two intervals (begin, end) with begin < end."""
    (begin, end), (other_begin, other_end) = a, b
    if end <= other_begin:
        return "b" if end < other_begin else "m"
    if begin >= other_end:
        return "bi" if begin > other_end else "mi"
    if begin == other_begin:
        return "s" if end < other_end else "si" if end > other_end else "eq"
    if end == other_end:
        return "f" if begin > other_begin else "fi"
    if begin < other_begin:
        return "o" if end < other_end else "di"
    return "d" if end < other_end else "oi"


def cone_relation(a, b):
    """Where the point a = (x, y) lies from b, in cones of 45 degrees. North is up."""
    if tuple(a) == tuple(b):
        return "EQ"
    return DIRECTIONS[round(math.degrees(math.atan2(a[0] - b[0], a[1] - b[1])) / 45) % 8]


def cardinal_relation(a, b):
    """Where the point a = (x, y) lies from b, by projection on the axes."""
    vertical = "N" if a[1] > b[1] else "S" if a[1] < b[1] else ""
    horizontal = "E" if a[0] > b[0] else "W" if a[0] < b[0] else ""
    return vertical + horizontal or "EQ"


def region_relation(a, b):
    """The RCC-8 relation of two regions, each a set of closed grid cells (x, y)."""
    a, b = set(a), set(b)
    if a == b:
        return "EQ"
    if a < b:
        return "NTPP" if _grown(a) <= b else "TPP"
    if b < a:
        return "NTPPi" if _grown(b) <= a else "TPPi"
    return "PO" if a & b else "EC" if _grown(a) & b else "DC"


def box_relation(a, b):
    """The RCC-8 relation of two boxes (west, south, east, north) of positive area."""
    axes = {interval_relation(a[axis::2], b[axis::2]) for axis in (0, 1)}
    if axes & {"b", "bi"}:
        return "DC"
    if axes & {"m", "mi"}:
        return "EC"
    if axes == {"eq"}:
        return "EQ"
    if axes <= {"d", "s", "f", "eq"}:
        return "NTPP" if axes == {"d"} else "TPP"
    if axes <= {"di", "si", "fi", "eq"}:
        return "NTPPi" if axes == {"di"} else "TPPi"
    return "PO"


def random_intervals(rng, count, span=10):
    """`rng` is a `random.Random`. A small span makes endpoints coincide often."""
    return [tuple(sorted(rng.sample(range(span), 2))) for _ in range(count)]


def random_points(rng, count, span=10):
    return [(rng.randrange(span), rng.randrange(span)) for _ in range(count)]


def random_boxes(rng, count, span=6):
    sides = zip(random_intervals(rng, count, span), random_intervals(rng, count, span), strict=True)
    return [(west, south, east, north) for (west, east), (south, north) in sides]


def _grown(cells):
    return {(x + dx, y + dy) for x, y in cells for dx, dy in product((-1, 0, 1), repeat=2)}
