"""XPath's casts between datatypes."""

import math
from fractions import Fraction

from rulegen.datatypes.dates import DURATION_TYPES, LAYOUTS, MOMENT_TYPES, Duration, Moment
from rulegen.datatypes.numbers import INTEGER_RANGES, Number, to_double, to_single
from rulegen.datatypes.values import NoValue, Opaque, Token, Value, text_of, value_of
from rulegen.logic.terms import XSD, literal


def cast(kind: str, value: Value) -> Value:
    """A value as one of the XSD datatype of this name. `text_of` casts to a string."""
    text = value if isinstance(value, str) else text_of(_converted(kind, value))
    result = value_of(literal(text, XSD + kind))
    if isinstance(result, Opaque):
        raise NoValue
    return result


def to_decimal(number: Number) -> Fraction:
    """A float or double counts as the decimal that it is written as."""
    if isinstance(number, float) and not math.isfinite(number):
        raise NoValue
    return Fraction(text_of(number) if isinstance(number, float) else number)


def _converted(kind: str, value: Value) -> Value:
    """A value whose text can be read as a `kind`, if it is in that datatype's range."""
    if isinstance(value, Number):
        if kind == "boolean":
            return value == value and bool(value)
        if kind in ("double", "float"):
            return to_double(value) if kind == "double" else to_single(value)
        if kind == "decimal":
            return to_decimal(value)
        if kind in INTEGER_RANGES and (not isinstance(value, float) or math.isfinite(value)):
            return int(value)
    elif isinstance(value, Moment) and kind in MOMENT_TYPES:
        kind = kind if kind in LAYOUTS else "dateTime"
        if value.kind in (kind, "dateTime") or (value.kind == "date" and kind != "time"):
            return value._replace(kind=kind)
    elif isinstance(value, Duration) and kind in DURATION_TYPES:
        months = 0 if kind == "dayTimeDuration" else value.months
        return Duration(months, 0 if kind == "yearMonthDuration" else value.seconds, kind)
    elif isinstance(value, Token) and value.datatype == XSD + kind:
        return value
    raise NoValue
