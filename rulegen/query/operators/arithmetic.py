"""The operators on numbers, dates and durations."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from rulegen.datatypes import arithmetic, temporal
from rulegen.datatypes.dates import Duration, zone_text
from rulegen.datatypes.numbers import MAX_NUMERAL, NUMBER_TYPES, Number
from rulegen.datatypes.values import NoValue, Value, integer, number

_OVERFLOW = 10**MAX_NUMERAL


def limited(result: Number) -> Number:
    if not isinstance(result, float) and max(map(abs, result.as_integer_ratio())) >= _OVERFLOW:
        raise NoValue
    return result


def _plus(left: Value, right: Value | None = None) -> Value:
    if right is None:
        return number(left)
    is_number = type(left) in NUMBER_TYPES
    return limited(arithmetic.add(left, right)) if is_number else temporal.add(left, right)


def _minus(left: Value, right: Value | None = None) -> Value:
    if right is None:
        return arithmetic.negate(left)
    is_number = type(left) in NUMBER_TYPES
    return (
        limited(arithmetic.subtract(left, right)) if is_number else temporal.subtract(left, right)
    )


def _timezone(value: Value) -> Duration:
    return Duration(0, integer(temporal.part("zone", value)) * 60, temporal.DAY_TIME)


OPERATORS: dict[str, Callable[..., Value]] = {
    "+": _plus,
    "-": _minus,
    "*": lambda left, right: limited(arithmetic.multiply(left, right)),
    "/": lambda left, right: limited(arithmetic.divide(left, right)),
    "ABS": arithmetic.absolute,
    "CEIL": arithmetic.ceiling,
    "FLOOR": arithmetic.floor,
    "ROUND": arithmetic.round_half_up,
    "ISNUMERIC": lambda value: type(value) in NUMBER_TYPES,
    **{name.upper(): partial(temporal.part, name) for name in ("year", "month", "day")},
    "HOURS": partial(temporal.part, "hour"),
    "MINUTES": partial(temporal.part, "minute"),
    "SECONDS": lambda value: Fraction(temporal.part("second", value)),
    "TIMEZONE": _timezone,
    "TZ": lambda value: zone_text(temporal.part("zone", value)),
}
