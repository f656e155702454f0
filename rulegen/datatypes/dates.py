"""Dates, times and durations, exactly, in the proleptic Gregorian calendar of XSD 1.1.

Year 0 is 1 BCE. Python's datetime stops at years 1 and 9999 and at microseconds, so it only counts
the days within a cycle of 400 years.
"""

import re
from datetime import date
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from rulegen.datatypes.numbers import Exact, decimal_text, exact

DAY = 86400
MAX_ZONE = 14 * 60  # minutes
# The parts that each datatype writes. A time zone may follow them.
LAYOUTS = {
    "dateTime": "{year}-{month}-{day}T{hour}:{minute}:{second}",
    "date": "{year}-{month}-{day}",
    "time": "{hour}:{minute}:{second}",
    "gYearMonth": "{year}-{month}",
    "gYear": "{year}",
    "gMonthDay": "--{month}-{day}",
    "gMonth": "--{month}",
    "gDay": "---{day}",
}
MOMENT_TYPES = (*LAYOUTS, "dateTimeStamp")
DURATION_TYPES = ("duration", "yearMonthDuration", "dayTimeDuration")

_PARTS = {
    "year": r"(-?(?:[1-9]\d{4,}|\d{4}))",
    "month": r"(0[1-9]|1[0-2])",
    "day": r"(0[1-9]|[12]\d|3[01])",
    "hour": r"([01]\d|2[0-4])",
    "minute": r"([0-5]\d)",
    "second": r"([0-5]\d(?:\.\d+)?)",
}
_ZONE = r"Z|[+-](?:(?:0\d|1[0-3]):[0-5]\d|14:00)"
_DURATION = (
    r"(-?)P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?"
    r"(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d*)?|\.\d+)S)?)?"
)
_LEAP_YEAR = 1972  # stands in for a missing year, so that --02-29 exists
_DAYS_IN_400_YEARS = 146097
_EPOCH = date(1970, 1, 1).toordinal()


class Duration(NamedTuple):
    """Months and seconds, which never differ in sign. `kind` is only how it is written."""

    months: int
    seconds: Exact
    kind: str = "duration"

    def __neg__(self) -> "Duration":
        return Duration(-self.months, -self.seconds, self.kind)

    @property
    def parts(self) -> tuple[Exact, ...]:
        """Years, months, days, hours, minutes and seconds, each with the duration's sign."""
        if self.months < 0 or self.seconds < 0:
            return tuple(-part for part in (-self).parts)
        return *divmod(self.months, 12), *_split_seconds(self.seconds)

    def __str__(self) -> str:
        if self.months < 0 or self.seconds < 0:
            return f"-{-self}"
        parts = self.parts
        days, time = _with_units(parts[:3], "YMD"), _with_units(parts[3:], "HMS")
        if not days and not time:
            return "P0M" if self.kind == "yearMonthDuration" else "PT0S"
        return f"P{days}{'T' if time else ''}{time}"


class Moment(NamedTuple):
    """A date-like value. Parts that its kind lacks are those of 1972-01-01T00:00:00."""

    kind: str  # a key of LAYOUTS; an xsd:dateTimeStamp is a "dateTime"
    year: int
    month: int
    day: int
    hour: int
    minute: int
    second: Exact
    zone: int | None  # minutes ahead of UTC

    @property
    def start(self) -> Exact:
        """Seconds from 1970-01-01T00:00:00Z to its first instant. No time zone counts as UTC."""
        cycles, year = divmod(self.year - 1970, 400)
        days = date(1970 + year, self.month, self.day).toordinal() - _EPOCH
        hours = (cycles * _DAYS_IN_400_YEARS + days) * 24 + self.hour
        return (hours * 60 + self.minute - (self.zone or 0)) * 60 + self.second

    @property
    def end(self) -> Exact:
        """Where the next day, month or year starts. A time or dateTime ends where it starts."""
        if self.kind in ("dateTime", "time"):
            return self.start
        months = {"gYear": 12, "gYearMonth": 1, "gMonth": 1}.get(self.kind)
        return self.plus(Duration(months, 0)).start if months else self.start + DAY

    def plus(self, duration: Duration) -> "Moment":
        """Add the months, stopping at the end of a shorter month, and then the seconds."""
        year, month = divmod(self.year * 12 + self.month - 1 + duration.months, 12)
        day = min(self.day, days_in_month(year, month + 1))
        moved = self._replace(year=year, month=month + 1, day=day)
        return moment_at(moved.start + duration.seconds, self.zone, self.kind)

    def __str__(self) -> str:
        return LAYOUTS[self.kind].format(
            year=f"{'-' if self.year < 0 else ''}{abs(self.year):04}",
            month=f"{self.month:02}",
            day=f"{self.day:02}",
            hour=f"{self.hour:02}",
            minute=f"{self.minute:02}",
            second=("0" if self.second < 10 else "") + decimal_text(self.second),
        ) + zone_text(self.zone)


def moment_at(seconds: Exact, zone: int | None = 0, kind: str = "dateTime") -> Moment:
    """The dateTime, date or other kind of moment that holds a position on the time line."""
    days, hour, minute, second = _split_seconds(seconds + (zone or 0) * 60)
    cycles, days = divmod(days, _DAYS_IN_400_YEARS)
    day = date.fromordinal(_EPOCH + days)
    layout = LAYOUTS[kind]
    return Moment(
        kind,
        day.year + 400 * cycles if "year" in layout else _LEAP_YEAR,
        day.month if "month" in layout else 1,
        day.day if "day" in layout else 1,
        *((hour, minute, second) if "hour" in layout else (0, 0, 0)),
        zone,
    )


def parse_moment(kind: str, text: str) -> Moment | None:
    needs_zone = kind == "dateTimeStamp"
    kind = "dateTime" if needs_zone else kind
    if not (match := _pattern(kind).fullmatch(text)):
        return None
    year, month, day, hour, minute, second, zone = match.groups()
    if needs_zone and not zone:
        return None
    moment = Moment(
        kind,
        int(year or _LEAP_YEAR),
        int(month or 1),
        int(day or 1),
        int(hour or 0),
        int(minute or 0),
        exact(second) if len(second) > 2 else int(second or 0),
        _zone_minutes(zone) if zone else None,
    )
    if moment.day > 28 and moment.day > days_in_month(moment.year, moment.month):
        return None
    if moment.hour == 24:
        on_the_hour = not (moment.minute or moment.second)
        return moment_at(moment.start, moment.zone, kind) if on_the_hour else None
    return moment


def parse_duration(kind: str, text: str) -> Duration | None:
    if not (match := re.fullmatch(_DURATION, text, re.ASCII)):
        return None
    sign, *parts = match.groups()
    forbidden = {"yearMonthDuration": parts[2:], "dayTimeDuration": parts[:2]}.get(kind, ())
    if any(forbidden):
        return None
    years, months, days, hours, minutes = (int(part or 0) for part in parts[:5])
    seconds = ((days * 24 + hours) * 60 + minutes) * 60 + exact(parts[5] or "0")
    duration = Duration(years * 12 + months, seconds, kind)
    return -duration if sign else duration


@cache
def _zone_minutes(text: str) -> int:
    return 0 if text == "Z" else int(text[:3]) * 60 + int(text[0] + text[4:])


def zone_text(zone: int | None) -> str:
    if not zone:
        return "" if zone is None else "Z"
    return f"{'-' if zone < 0 else '+'}{abs(zone) // 60:02}:{abs(zone) % 60:02}"


def _split_seconds(total: Exact) -> tuple[int, int, int, Exact]:
    """Days, hours, minutes and seconds. Only the days can be negative."""
    minutes = total // 60
    seconds = total - minutes * 60
    whole = isinstance(seconds, Fraction) and seconds.denominator == 1
    return minutes // 1440, minutes // 60 % 24, minutes % 60, int(seconds) if whole else seconds


def days_in_month(year: int, month: int) -> int:
    if month == 2:
        return 29 if year % 4 == 0 and (year % 100 != 0 or year % 400 == 0) else 28
    return 30 if month in (4, 6, 9, 11) else 31


def spans(duration: Duration) -> tuple[Exact, ...]:
    """A duration's length from each of XSD's four trial dates. Shorter means shorter from all."""
    trials = ((1696, 9), (1697, 2), (1903, 3), (1903, 7))
    starts = (Moment("dateTime", year, month, 1, 0, 0, 0, 0) for year, month in trials)
    return tuple(each.plus(duration).start - each.start for each in starts)


@cache
def _pattern(kind: str) -> re.Pattern[str]:
    """Seven groups for every kind: a part that it lacks is an empty group in its usual place."""
    layout = LAYOUTS[kind]
    present = [index for index, name in enumerate(_PARTS) if name in layout]
    before, after = "()" * present[0], "()" * (len(_PARTS) - 1 - present[-1])
    return re.compile(f"{before}{layout.format(**_PARTS)}{after}({_ZONE})?", re.ASCII)


def _with_units(amounts: tuple[Exact, ...], units: str) -> str:
    pairs = zip(amounts, units, strict=True)
    return "".join(decimal_text(amount) + unit for amount, unit in pairs if amount)
