"""The sets of labels for which path consistency decides whether a network has a solution.

Each is closed under converse, composition and intersection, and holds every base relation.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from rulegen.calculus.load import is_builtin
from rulegen.calculus.model import Calculus

Members = NDArray[np.bool_]  # indexed by mask

# Ligozat's lattices. For Allen: where x begins and ends, in the five zones that y's endpoints
# make. For directions: west to east, and south to north. An odd coordinate is a single point.
_LATTICES = {
    "allen": {
        "b": (0, 0), "m": (0, 1), "o": (0, 2), "fi": (0, 3), "di": (0, 4), "s": (1, 2),
        "eq": (1, 3), "si": (1, 4), "d": (2, 2), "f": (2, 3), "oi": (2, 4), "mi": (3, 4),
        "bi": (4, 4),
    },
    "cardinal": {
        "SW": (0, 0), "W": (0, 1), "NW": (0, 2), "S": (1, 0), "EQ": (1, 1), "N": (1, 2),
        "SE": (2, 0), "E": (2, 1), "NE": (2, 2),
    },
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class TractableSet:
    name: str
    members: Members


def why_undecided(calculus: Calculus, labels: Iterable[int]) -> str | None:
    """Why a path-consistent network with these labels may have no solution, or None if it has."""
    sets = tractable_sets(calculus)
    if not sets:
        if is_builtin(calculus):
            return f"path consistency does not decide {calculus.name} networks"
        return f"path consistency is not known to decide networks of this {calculus.name} table"
    masks = np.fromiter(labels, np.int64)
    outside = [masks[~tractable.members[masks]] for tractable in sets]
    if not all(map(len, outside)):
        return None
    *others, last = (tractable.name for tractable in sets)
    names = f"{', '.join(others)} or {last}" if others else last
    never = outside[0][~np.any([tractable.members[outside[0]] for tractable in sets], axis=0)]
    if len(never):
        culprit = f"{calculus.describe(int(never.min()))} is not"
    else:
        witnesses = sorted({int(each.min()) for each in outside})
        culprit = f"none of these holds all of {' and '.join(map(calculus.describe, witnesses))}"
    return (
        f"path consistency decides {calculus.name} networks whose labels are all in {names}, "
        f"and {culprit}"
    )


def tractable_sets(calculus: Calculus) -> tuple[TractableSet, ...]:
    """The known maximal sets, the best one for search first. None for a table of a user's own."""
    return _known(calculus) if is_builtin(calculus) else ()


@cache
def _known(calculus: Calculus) -> tuple[TractableSet, ...]:
    match calculus.name:
        case "rcc8":
            return _of_rcc8(calculus)
        case "rcc5":  # Renz and Nebel (1999)
            has = _having(calculus)
            return (TractableSet("Ĥ5", ~(has("PP") & has("PPi") & ~has("PO"))),)
        case "allen":  # Nebel and Bürckert (1995); Ligozat (1996) showed it to be pre-convexity.
            return (TractableSet("ORD-Horn", _preconvex(calculus)),)
        case "cardinal":  # Ligozat (1998)
            return (TractableSet("the pre-convex set", _preconvex(calculus)),)
        case "point" | "rcc3" | "rcc2":
            # Once equal regions are merged, any choice of overlapping pairs can be drawn.
            return (TractableSet("the whole calculus", np.ones(calculus.universal + 1, np.bool_)),)
    return ()


def _having(calculus: Calculus) -> Callable[[str], Members]:
    """A function that gives the sets that hold any of some relations."""
    masks = np.arange(calculus.universal + 1)
    return lambda names: (masks & calculus.mask(names.split())) != 0


def _of_rcc8(calculus: Calculus) -> tuple[TractableSet, ...]:
    """Renz, "Maximal tractable fragments of the region connection calculus" (1999)."""
    has = _having(calculus)
    hard = ~has("PO") & has("TPP NTPP") & has("TPPi NTPPi")
    for names in ("EC NTPP EQ", "DC EC NTPP EQ", "EC NTPPi EQ", "DC EC NTPPi EQ"):
        hard[calculus.mask(names.split())] = True
    not_h = has("EQ") & ((has("NTPP") & ~has("TPP")) | (has("NTPPi") & ~has("TPPi")))
    not_c = has("EC") & ~has("PO") & has("TPP NTPP TPPi NTPPi EQ")
    not_q = has("EQ") & ~has("PO") & has("TPP NTPP TPPi NTPPi")
    return (
        TractableSet("Ĥ8", ~hard & ~not_h),
        TractableSet("C8", ~hard & ~not_c),
        TractableSet("Q8", ~hard & ~not_q),
    )


def _preconvex(calculus: Calculus) -> Members:
    """The sets that lack only relations of lower dimension from the lattice interval they span."""
    places = np.array([_LATTICES[calculus.name][name] for name in calculus.relations])
    bases = np.array(calculus.bases)
    masks = np.arange(calculus.universal + 1)
    spanned = np.full_like(masks, calculus.universal)
    for axis in places.T:
        for bound in range(axis.max()):
            for side in (bases[axis <= bound].sum(), bases[axis > bound].sum()):
                spanned &= np.where(masks & side, calculus.universal, ~side)
    dimensions = (places % 2 == 0).sum(axis=1)
    lacking = spanned & ~masks
    members = lacking == 0
    for dimension in (1, 2):
        at_least = bases[dimensions >= dimension].sum()
        members |= ((masks & at_least) != 0) & ((lacking & at_least) == 0)
    return members
