"""Dates, times and durations. A value without a time zone is taken to be in UTC."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from rulegen.datatypes import dates
from rulegen.datatypes.dates import Duration, Moment
from rulegen.datatypes.numbers import Exact, rounded
from rulegen.datatypes.values import Value, text_of
from rulegen.engine.builtins.arithmetic import round_half_up
from rulegen.engine.builtins.model import (
    MANY,
    Arguments,
    Builtin,
    Context,
    Mismatch,
    arities,
    composite,
    function,
    integer,
    number,
    result_term,
    string,
    swrlb,
    value_of,
    values_of,
    whole_or_parts,
)

_YEAR_MONTH, _DAY_TIME = "yearMonthDuration", "dayTimeDuration"
_FIELDS = {
    "dateTime": ("year", "month", "day", "hour", "minute", "second"),
    "date": ("year", "month", "day"),
    "time": ("hour", "minute", "second"),
}


def _exact(value: Value) -> Exact:
    """A finite number. A double counts as the decimal that it is written as."""
    amount = number(value)
    if not isinstance(amount, float):
        return amount
    if not math.isfinite(amount):
        raise Mismatch
    return Fraction(text_of(amount))


def _moment(kind: str, value: Value) -> Moment:
    if not isinstance(value, Moment) or value.kind != kind:
        raise Mismatch
    return value


def _amount(kind: str, value: Value) -> Exact:
    """The months of a year-month duration, or the seconds of a day-time duration."""
    if not isinstance(value, Duration) or (value.seconds if kind == _YEAR_MONTH else value.months):
        raise Mismatch
    return value.months or value.seconds


def _duration(kind: str, amount: Exact) -> Duration:
    if kind == _YEAR_MONTH:
        return Duration(round_half_up(amount), 0, kind)
    return Duration(0, rounded(Fraction(amount)), kind)


def _compose_moment(kind: str, *parts: Value) -> Moment:
    names = _FIELDS[kind]
    zone = string(parts[-1]) if len(parts) > len(names) else ""
    fields = {
        name: _exact(part) if name == "second" else integer(part)
        for name, part in zip(names, parts, strict=False)
    }
    draft = dates.moment_at(0, None, kind)._replace(**fields)  # type: ignore[arg-type]
    # Reading the text back checks the range of every part.
    moment = dates.parse_moment(kind, f"{draft}{zone}")
    if moment is None or (zone and moment.zone is None):
        raise Mismatch
    return moment


def _moment_builtin(kind: str) -> Builtin:
    """The time zone may be left out of the atom, and then the date's own zone is ignored."""
    size = 1 + len(_FIELDS[kind])

    def solve(arguments: Arguments, context: Context) -> list[Arguments]:
        whole, *parts = arguments
        has_zone = len(arguments) > size
        if whole is None or (has_zone and all(parts)):
            return [(result_term(_compose_moment(kind, *values_of(parts))), *parts)]
        moment = _moment(kind, value_of(whole))
        found = [getattr(moment, name) for name in _FIELDS[kind]]
        if has_zone:
            if moment.zone is None and parts[-1] is None:
                return []
            found.append(dates.zone_text(moment.zone))
        return [(whole, *map(result_term, found))]

    return Builtin(swrlb(kind), arities(size, size + 1), solve, whole_or_parts)


def _compose_year_month(years: Value, months: Value) -> Duration:
    return _duration(_YEAR_MONTH, integer(years) * 12 + integer(months))


def _split_year_month(value: Value) -> list[Value]:
    months = int(_amount(_YEAR_MONTH, value))
    return [-part if months < 0 else part for part in divmod(abs(months), 12)]


def _compose_day_time(days: Value, hours: Value, minutes: Value, seconds: Value) -> Duration:
    whole = (integer(days) * 24 + integer(hours)) * 60 + integer(minutes)
    return _duration(_DAY_TIME, whole * 60 + _exact(seconds))


def _split_day_time(value: Value) -> list[Value]:
    seconds = _amount(_DAY_TIME, value)
    sign = -1 if seconds < 0 else 1
    return [sign * part for part in dates.split_seconds(sign * seconds)]


def _add(kind: str, *durations: Value) -> Duration:
    return _duration(kind, sum(_amount(kind, each) for each in durations))


def _subtract(kind: str, left: Value, right: Value) -> Duration:
    return _duration(kind, _amount(kind, left) - _amount(kind, right))


def _multiply(kind: str, duration: Value, factor: Value) -> Duration:
    return _duration(kind, _amount(kind, duration) * _exact(factor))


def _divide(kind: str, duration: Value, divisor: Value) -> Value:
    """By a number it gives a duration, and by a duration a number."""
    by_duration = isinstance(divisor, Duration)
    if not (amount := _amount(kind, divisor) if by_duration else _exact(divisor)):
        raise Mismatch
    quotient = Fraction(_amount(kind, duration)) / amount
    return rounded(quotient) if by_duration else _duration(kind, quotient)


def _shift(moment_kind: str, kind: str, sign: int, moment: Value, duration: Value) -> Moment:
    return _moment(moment_kind, moment).plus(_duration(kind, sign * _amount(kind, duration)))


def _elapsed(kind: str, end: Value, start: Value) -> Duration:
    return _duration(_DAY_TIME, _moment(kind, end).start - _moment(kind, start).start)


def _elapsed_months(end: Value, start: Value) -> Duration:
    """The whole months from the earlier to the later, negative if `end` is the earlier."""
    last, first = _moment("dateTime", end), _moment("dateTime", start)
    if last.start < first.start:
        return -_elapsed_months(first, last)
    last = dates.moment_at(last.start, first.zone)
    months = (last.year - first.year) * 12 + last.month - first.month
    return _duration(_YEAR_MONTH, months - (first.plus(Duration(months, 0)).start > last.start))


def _duration_builtins(kind: str, moment_kinds: tuple[str, ...]) -> Iterator[Builtin]:
    name = kind[0].upper() + kind[1:]
    yield function(f"add{name}s", partial(_add, kind), 2, MANY)
    yield function(f"subtract{name}s", partial(_subtract, kind), 3)
    # The SWRL submission and its ontology differ on which of these names are plural.
    for ending in ("", "s"):
        yield function(f"multiply{name}{ending}", partial(_multiply, kind), 3)
        yield function(f"divide{name}{ending}", partial(_divide, kind), 3)
    for moment in moment_kinds:
        target = moment[0].upper() + moment[1:]
        yield function(f"add{name}To{target}", partial(_shift, moment, kind, 1), 3)
        yield function(f"subtract{name}From{target}", partial(_shift, moment, kind, -1), 3)


BUILTINS = (
    *map(_moment_builtin, _FIELDS),
    composite(_YEAR_MONTH, _compose_year_month, _split_year_month, 3),
    composite(_DAY_TIME, _compose_day_time, _split_day_time, 5),
    *_duration_builtins(_YEAR_MONTH, ("dateTime", "date")),
    *_duration_builtins(_DAY_TIME, ("dateTime", "date", "time")),
    function("subtractDates", partial(_elapsed, "date"), 3),
    function("subtractTimes", partial(_elapsed, "time"), 3),
    function("subtractDateTimesYieldingDayTimeDuration", partial(_elapsed, "dateTime"), 3),
    function("subtractDateTimesYieldingYearMonthDuration", _elapsed_months, 3),
)
