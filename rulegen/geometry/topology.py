"""From a DE-9IM matrix to every relation that it decides, as the bits of one number.

The low eight bits are the pair's RCC-8 label. A point or a line has the label that a small region
around it would have, or a set of labels where that depends on the region.
"""

import re
from functools import cache

from rulegen.geometry.terms import geo, schema

DC, EC, PO, TPP, NTPP, TPPI, NTPPI, EQ = (1 << bit for bit in range(8))
LABEL = 0xFF

# From the tables of OGC GeoSPARQL 1.1. Its pattern for equality fails on points, which have no
# boundary, so that one is from Simple Features.
_PATTERNS = {
    "sfEquals": "T*F**FFF*",
    "sfDisjoint": "FF*FF****",
    "sfIntersects": "T******** *T******* ***T***** ****T****",
    "sfTouches": "FT******* F**T***** F***T****",
    "sfWithin": "T*F**F***",
    "sfContains": "T*****FF*",
    "ehOverlap": "T*T***T**",
    "ehCovers": "T*TFT*FF*",
    "ehCoveredBy": "TFF*TFT**",
    "ehInside": "TFF*FFT**",
    "ehContains": "T*TFF*FF*",
    "covers": "T*****FF* *T****FF* ***T**FF* ****T*FF*",
    "coveredBy": "T*F**F*** *TF**F*** **FT*F*** **F*TF***",
}
RCC8 = {
    f"rcc8{name}": 1 << bit
    for bit, name in enumerate(("dc", "ec", "po", "tpp", "ntpp", "tppi", "ntppi", "eq"))
}
BITS = {
    name: 1 << bit for bit, name in enumerate([*_PATTERNS, "sfOverlaps", "sfCrosses", *RCC8], 8)
}
BITS |= {
    "ehEquals": BITS["sfEquals"],
    "ehDisjoint": BITS["sfDisjoint"],
    "ehMeet": BITS["sfTouches"],
}
_OPPOSITES = (
    ("sfWithin", "sfContains"),
    ("ehCovers", "ehCoveredBy"),
    ("ehInside", "ehContains"),
    ("covers", "coveredBy"),
    ("rcc8tpp", "rcc8tppi"),
    ("rcc8ntpp", "rcc8ntppi"),
)
# Every other bit is its own converse.
CONVERSES = {BITS[one]: BITS[other] for pair in _OPPOSITES for one, other in (pair, pair[::-1])}

_GEOSPARQL = {name: bit for name, bit in BITS.items() if name.startswith(("sf", "eh", "rcc8"))}
_SCHEMA = {
    "geoCovers": "covers",
    "geoCoveredBy": "coveredBy",
    **{f"geo{name[2:]}": name for name in BITS if name.startswith("sf")},
}
# The bit of each property that DE-9IM defines.
PROPERTIES = {geo(name)[0]: bit for name, bit in _GEOSPARQL.items()} | {
    term: BITS[meaning] for name, meaning in _SCHEMA.items() for term in schema(name)
}

APART = DC | BITS["sfDisjoint"]
REGIONS_APART = APART | BITS["rcc8dc"]
BOTH_EMPTY = EQ | BITS["sfEquals"] | BITS["sfDisjoint"]


def matches(matrix: str, pattern: str) -> bool:
    return bool(re.fullmatch(pattern.replace("*", ".").replace("T", "[012]"), matrix))


def transposed(matrix: str) -> str:
    return matrix[0::3] + matrix[1::3] + matrix[2::3]


@cache
def relations_of(matrix: str) -> int:
    """The label and the bits of two shapes that are not empty."""
    # A shape's dimension is the highest in the row or the column of its interior.
    first, second = (max(cells.replace("F", "0")) for cells in (matrix[:3], matrix[0::3]))
    holding = {
        name
        for name, patterns in _PATTERNS.items()
        if any(matches(matrix, pattern) for pattern in patterns.split())
    }
    if first == second == matrix[0] and "ehOverlap" in holding:
        holding.add("sfOverlaps")
    crossing = "T*T******" if first < second else "T*****T**" if first > second else "0********"
    if (first != second or first == "1") and matches(matrix, crossing):
        holding.add("sfCrosses")
    label = _label(matrix, holding, first == "2", second == "2")
    if first == second == "2":
        holding.update(name for name, base in RCC8.items() if base == label)
    return label | sum(BITS[name] for name in holding)


def _label(matrix: str, holding: set[str], first_is_region: bool, second_is_region: bool) -> int:
    if "sfDisjoint" in holding:
        return DC
    if "sfEquals" in holding:
        return EQ
    if not first_is_region and not second_is_region:
        return LABEL & ~DC & ~EQ
    if "sfWithin" in holding:
        return NTPP if matrix[1] == matrix[4] == "F" else TPP
    if "sfContains" in holding:
        return NTPPI if matrix[3] == matrix[4] == "F" else TPPI
    if "sfTouches" in holding:
        return EC if first_is_region and second_is_region else EC | PO
    return PO
