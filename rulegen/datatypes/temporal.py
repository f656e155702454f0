"""XPath's functions on dates, times and durations. A time without a zone counts as UTC."""

import math
from typing import Any

from rulegen.datatypes import arithmetic
from rulegen.datatypes.casts import to_decimal
from rulegen.datatypes.dates import LAYOUTS, Duration, Moment, moment_at
from rulegen.datatypes.numbers import rounded
from rulegen.datatypes.values import NoValue, Value, number

YEAR_MONTH, DAY_TIME = "yearMonthDuration", "dayTimeDuration"


def of_kind(kind: str, value: Value) -> Any:
    """A moment of this kind, or a duration of months only or of seconds only."""
    if isinstance(value, Moment) and value.kind == kind:
        return value
    if isinstance(value, Duration) and kind == YEAR_MONTH and not value.seconds:
        return Duration(value.months, 0, kind)
    if isinstance(value, Duration) and kind == DAY_TIME and not value.months:
        return Duration(0, value.seconds, kind)
    raise NoValue


def part(name: str, value: Value) -> Any:
    """A moment's year, month, day, hour, minute or second, or its zone, which may be None."""
    if not isinstance(value, Moment) or not (name == "zone" or name in LAYOUTS[value.kind]):
        raise NoValue
    return getattr(value, name)


def add(left: Value, right: Value) -> Moment | Duration:
    start, length = (right, left) if isinstance(right, Moment) else (left, right)
    if isinstance(start, Moment) and isinstance(length, Duration):
        return start.plus(length)
    if isinstance(start, Duration) and isinstance(length, Duration):
        months, seconds = start.months + length.months, start.seconds + length.seconds
        if months * seconds >= 0:
            return Duration(
                months, seconds, start.kind if start.kind == length.kind else "duration"
            )
    raise NoValue


def subtract(left: Value, right: Value) -> Moment | Duration:
    if isinstance(right, Duration):
        return add(left, -right)
    if not isinstance(left, Moment):
        raise NoValue
    return Duration(0, left.start - of_kind(left.kind, right).start, DAY_TIME)


def multiply(duration: Duration, factor: Value) -> Duration:
    times = to_decimal(number(factor))
    months = int(arithmetic.round_half_up(duration.months * times))
    return Duration(months, rounded(duration.seconds * times), duration.kind)


def divide(duration: Duration, divisor: Value) -> Value:
    """By a number it gives a duration, and by a duration of its own kind a number."""
    if isinstance(divisor, Duration):
        months, seconds, _ = of_kind(duration.kind, divisor)
        return arithmetic.divide(duration.months or duration.seconds, months or seconds)
    if not (amount := number(divisor)):
        raise NoValue
    return multiply(duration, 0 if abs(amount) == math.inf else 1 / to_decimal(amount))


def months_between(end: Moment, start: Moment) -> Duration:
    """The whole months from the earlier to the later, negative if `end` is the earlier."""
    if end.start < start.start:
        return -months_between(start, end)
    end = moment_at(end.start, start.zone)
    months = (end.year - start.year) * 12 + end.month - start.month
    return Duration(months - (start.plus(Duration(months, 0)).start > end.start), 0, YEAR_MONTH)
