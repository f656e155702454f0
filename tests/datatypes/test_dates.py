import datetime
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rulegen.datatypes.dates import DAY, moment_at
from rulegen.datatypes.values import duration_of, moment_of
from rulegen.logic.terms import XSD, literal

EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)
ZONES = st.integers(-840, 840).map(lambda m: datetime.timezone(datetime.timedelta(minutes=m)))


def moment(text, kind):
    return moment_of(literal(text, XSD + kind))


@settings(derandomize=True, deadline=None)
@given(st.datetimes(timezones=ZONES))
def test_positions_agree_with_datetime(when):
    read = moment(when.isoformat(), "dateTimeStamp")
    assert read.start == Fraction((when - EPOCH) // datetime.timedelta(microseconds=1), 10**6)
    assert moment_at(read.start, read.zone) == read
    assert datetime.datetime.fromisoformat(str(read)) == when


@settings(derandomize=True, deadline=None)
@given(st.integers(-(10**11), 10**11) | st.integers(-720_500, -719_000))
def test_far_and_negative_years_agree_with_numpy(days):
    year, month, day = map(int, str(np.datetime64(days, "D")).rsplit("-", 2))
    found = moment_at(days * DAY, None, "date")
    assert (found.year, found.month, found.day) == (year, month, day)
    assert moment(str(found), "date").start == days * DAY


@pytest.mark.parametrize(
    ("text", "kind", "days"),
    [("2024", "gYear", 366), ("2023-02Z", "gYearMonth", 28), ("0000-02-29+14:00", "date", 1)],
)
def test_a_period_ends_where_the_next_starts(text, kind, days):
    period = moment(text, kind)
    assert period.end - period.start == days * DAY


# From "Adding durations to dateTimes" in XML Schema, part 2.
@pytest.mark.parametrize(
    ("start", "kind", "duration", "end"),
    [
        ("2000-01-12T12:13:14Z", "dateTime", "P1Y3M5DT7H10M3.3S", "2001-04-17T19:23:17.3Z"),
        ("2000-01", "gYearMonth", "-P3M", "1999-10"),
        ("2000-01-12", "date", "PT33H", "2000-01-13"),
        ("2000-03-31", "date", "P1M", "2000-04-30"),
    ],
)
def test_adding_a_duration(start, kind, duration, end):
    assert str(moment(start, kind).plus(duration_of(literal(duration, f"{XSD}duration")))) == end


@pytest.mark.parametrize("term", ["<urn:a>", '"2000"', literal("2000", f"{XSD}integer")])
def test_other_terms_are_neither(term):
    assert (moment_of(term), duration_of(term)) == (None, None)
