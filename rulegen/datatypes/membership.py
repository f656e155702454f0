"""Which values each datatype holds."""

import re
from collections.abc import Callable
from fractions import Fraction
from functools import partial

from rulegen.datatypes.dates import LAYOUTS, Duration, Moment
from rulegen.datatypes.numbers import INTEGER_RANGES, Single, rounded
from rulegen.datatypes.values import STRING_TYPES, Opaque, Tagged, Token, Value, value_of
from rulegen.logic.terms import OWL, RDF, RDFS, XSD, Term, iri, is_literal

LITERAL = f"<{RDFS}Literal>"


def in_datatype(term: Term, datatype: Term) -> bool | None:
    """Whether a literal's value lies in a datatype, or None if that cannot be told.

    An ill-typed literal lies in none. A name may denote anything, so nothing is told of it.
    """
    if not is_literal(term):
        return None
    value = value_of(term)
    if isinstance(value, Opaque) and value.ill_typed:
        return False
    if datatype == LITERAL or term.endswith(f'"^^{datatype}'):
        return True
    holds = _HOLDS.get(datatype)
    return None if holds is None or isinstance(value, Opaque) else holds(value)


def _is_integer(low: float, high: float, value: Value) -> bool:
    if isinstance(value, bool) or not isinstance(value, int | Fraction):
        return False
    return value.denominator == 1 and low <= value.numerator <= high


def _is_real(value: Value) -> bool:
    return type(value) in (int, Fraction)


def _is_decimal(value: Value) -> bool:
    return rounded(value) == value if isinstance(value, Fraction) else type(value) is int


def _is_string(pattern: str, value: Value) -> bool:
    return isinstance(value, str) and re.fullmatch(pattern, value) is not None


def _is_token(datatype: str, value: Value) -> bool:
    return isinstance(value, Token) and value.datatype == datatype


def _is_moment(kind: str, value: Value) -> bool:
    return isinstance(value, Moment) and value.kind == kind


def _is_stamp(value: Value) -> bool:
    return isinstance(value, Moment) and value.kind == "dateTime" and value.zone is not None


_TOKEN_TYPES = (f"{XSD}anyURI", f"{XSD}hexBinary", f"{XSD}base64Binary", f"{RDF}XMLLiteral")
_IN_RL: dict[str, Callable[[Value], bool]] = {
    **{XSD + kind: partial(_is_integer, *bounds) for kind, bounds in INTEGER_RANGES.items()},
    **{XSD + kind: partial(_is_string, pattern) for kind, pattern in STRING_TYPES.items()},
    **{datatype: partial(_is_token, datatype) for datatype in _TOKEN_TYPES},
    f"{RDFS}Literal": lambda value: True,
    f"{RDF}PlainLiteral": lambda value: isinstance(value, str | Tagged),
    f"{XSD}decimal": _is_decimal,
    f"{XSD}double": lambda value: type(value) is float,
    f"{XSD}float": lambda value: isinstance(value, Single),
    f"{XSD}boolean": lambda value: isinstance(value, bool),
    f"{XSD}dateTime": partial(_is_moment, "dateTime"),
    f"{XSD}dateTimeStamp": _is_stamp,
}
_BEYOND_RL: dict[str, Callable[[Value], bool]] = {
    **{XSD + kind: partial(_is_moment, kind) for kind in LAYOUTS if kind != "dateTime"},
    f"{XSD}duration": lambda value: isinstance(value, Duration),
    f"{XSD}yearMonthDuration": lambda value: isinstance(value, Duration) and not value.seconds,
    f"{XSD}dayTimeDuration": lambda value: isinstance(value, Duration) and not value.months,
    f"{RDF}langString": lambda value: isinstance(value, Tagged),
    f"{OWL}real": _is_real,
    f"{OWL}rational": _is_real,
}
_HOLDS = {iri(datatype): holds for datatype, holds in (_IN_RL | _BEYOND_RL).items()}

# The datatypes that OWL 2 RL supports, and all those whose values are known.
DATATYPES: tuple[Term, ...] = tuple(map(iri, _IN_RL))
KNOWN_DATATYPES: frozenset[Term] = frozenset(_HOLDS)
