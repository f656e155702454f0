"""The built-ins on dates, times and durations. Each name says what types it takes."""

from collections.abc import Callable, Iterator
from functools import partial, reduce
from typing import Any

from rulegen.datatypes import dates, temporal
from rulegen.datatypes.casts import to_decimal
from rulegen.datatypes.dates import Duration, Moment
from rulegen.datatypes.numbers import rounded
from rulegen.datatypes.temporal import DAY_TIME, YEAR_MONTH, of_kind
from rulegen.datatypes.values import NoValue, Value, integer, number
from rulegen.engine.builtins.model import (
    MANY,
    Arguments,
    Builtin,
    Context,
    arities,
    composite,
    function,
    result_term,
    string,
    swrlb,
    value_of,
    values_of,
    whole_or_parts,
)

_FIELDS = {
    "dateTime": ("year", "month", "day", "hour", "minute", "second"),
    "date": ("year", "month", "day"),
    "time": ("hour", "minute", "second"),
}


def _compose_moment(kind: str, *parts: Value) -> Moment:
    names = _FIELDS[kind]
    zone = string(parts[-1]) if len(parts) > len(names) else ""
    fields = {
        name: to_decimal(number(part)) if name == "second" else integer(part)
        for name, part in zip(names, parts, strict=False)
    }
    draft = dates.moment_at(0, None, kind)._replace(**fields)  # type: ignore[arg-type]
    # Reading the text back checks the range of every part.
    moment = dates.parse_moment(kind, f"{draft}{zone}")
    if moment is None or (zone and moment.zone is None):
        raise NoValue
    return moment


def _moment_builtin(kind: str) -> Builtin:
    """The time zone may be left out of the atom, and then the date's own zone is ignored."""
    size = 1 + len(_FIELDS[kind])

    def solve(arguments: Arguments, context: Context) -> list[Arguments]:
        whole, *parts = arguments
        has_zone = len(arguments) > size
        if whole is None or (has_zone and all(parts)):
            return [(result_term(_compose_moment(kind, *values_of(parts))), *parts)]
        moment = of_kind(kind, value_of(whole))
        found = [getattr(moment, name) for name in _FIELDS[kind]]
        if has_zone:
            if moment.zone is None and parts[-1] is None:
                return []
            found.append(dates.zone_text(moment.zone))
        return [(whole, *map(result_term, found))]

    return Builtin(swrlb(kind), arities(size, size + 1), solve, whole_or_parts)


def _compose_year_month(years: Value, months: Value) -> Duration:
    return Duration(integer(years) * 12 + integer(months), 0, YEAR_MONTH)


def _compose_day_time(days: Value, hours: Value, minutes: Value, seconds: Value) -> Duration:
    whole = (integer(days) * 24 + integer(hours)) * 60 + integer(minutes)
    return Duration(0, rounded(whole * 60 + to_decimal(number(seconds))), DAY_TIME)


def _sum(kind: str, *durations: Value) -> Value:
    return reduce(temporal.add, [of_kind(kind, each) for each in durations])


def _operator(name: str, operation: Callable[[Any, Any], Value], left: str, right: str) -> Builtin:
    """An operation on these kinds of value. If `right` is empty, it checks that one itself."""

    def compute(first: Value, second: Value) -> Value:
        return operation(of_kind(left, first), of_kind(right, second) if right else second)

    return function(name, compute, 3)


def _duration_builtins(kind: str, moment_kinds: tuple[str, ...]) -> Iterator[Builtin]:
    name = kind[0].upper() + kind[1:]
    yield function(f"add{name}s", partial(_sum, kind), 2, MANY)
    yield _operator(f"subtract{name}s", temporal.subtract, kind, kind)
    # The SWRL submission and its ontology differ on which of these names are plural.
    for ending in ("", "s"):
        yield _operator(f"multiply{name}{ending}", temporal.multiply, kind, "")
        yield _operator(f"divide{name}{ending}", temporal.divide, kind, "")
    for moment in moment_kinds:
        target = moment[0].upper() + moment[1:]
        yield _operator(f"add{name}To{target}", temporal.add, moment, kind)
        yield _operator(f"subtract{name}From{target}", temporal.subtract, moment, kind)


_YIELDING = "subtractDateTimesYielding"
BUILTINS = (
    *map(_moment_builtin, _FIELDS),
    composite(YEAR_MONTH, _compose_year_month, lambda each: of_kind(YEAR_MONTH, each).parts[:2], 3),
    composite(DAY_TIME, _compose_day_time, lambda each: of_kind(DAY_TIME, each).parts[2:], 5),
    *_duration_builtins(YEAR_MONTH, ("dateTime", "date")),
    *_duration_builtins(DAY_TIME, ("dateTime", "date", "time")),
    _operator("subtractDates", temporal.subtract, "date", "date"),
    _operator("subtractTimes", temporal.subtract, "time", "time"),
    _operator(f"{_YIELDING}DayTimeDuration", temporal.subtract, "dateTime", "dateTime"),
    _operator(f"{_YIELDING}YearMonthDuration", temporal.months_between, "dateTime", "dateTime"),
)
