"""Units of measure, by the last part of their IRIs: those of OGC, EPSG and QUDT."""

import math
import re

from rulegen.errors import unknown
from rulegen.logic.terms import Term
from rulegen.query.operators.kinds import lexical_form


def _table(sizes: dict[str, float]) -> dict[str, float]:
    return {name: size for names, size in sizes.items() for name in names.split()}


METRES = _table(
    {
        "metre meter M 9001": 1,
        "kilometre kilometer KiloM 9036": 1000,
        "centimetre centimeter CentiM": 0.01,
        "millimetre millimeter MilliM": 0.001,
        "mile statuteMile MI 9093": 1609.344,
        "nauticalMile MI_N 9030": 1852,
        "yard YD": 0.9144,
        "foot FT 9002": 0.3048,
    }
)
DEGREES = _table({"degree DEG 9102": 1, "radian RAD 9101": 180 / math.pi})
# A unit of length stands for its square.
SQUARE_METRES = _table(
    {
        "squareMetre squareMeter M2": 1,
        "squareKilometre squareKilometer KiloM2": 1e6,
        "hectare HA": 1e4,
        "acre AC": 4046.8564224,
        "MI2": 1609.344**2,
        "FT2": 0.3048**2,
    }
) | {name: size**2 for name, size in METRES.items()}


def unit_name(term: Term) -> str:
    return re.split(r"[/#:]", lexical_form(term))[-1]


def size_of(term: Term | None, table: dict[str, float]) -> float:
    """1 where no unit is given."""
    if term is None:
        return 1
    if unit_name(term) not in table:
        raise unknown("unit", unit_name(term), table)
    return table[unit_name(term)]
