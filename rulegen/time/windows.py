"""Where on a clock a date puts an instant, and where a duration puts the other end."""

from typing import NamedTuple

from rulegen.datatypes.dates import DAY, Duration, days_in_month, moment_at
from rulegen.datatypes.numbers import Exact
from rulegen.datatypes.values import moment_of
from rulegen.logic.terms import XSD, Term, literal


class Window(NamedTuple):
    """From `low` to `high`, in seconds of UTC or, with no zone, of the local clock."""

    low: Exact
    high: Exact
    is_open: bool  # whether `high` itself is outside
    zone: int | None

    @property
    def is_empty(self) -> bool:
        return self.low > self.high or (self.low == self.high and self.is_open)

    def meet(self, other: "Window") -> "Window":
        """What two windows on one clock have in common."""
        high, is_closed = min((self.high, not self.is_open), (other.high, not other.is_open))
        return Window(max(self.low, other.low), high, not is_closed, self.zone)

    def moved(self, duration: Duration, backwards: bool) -> "Window":
        """XSD adds the months first, so going back takes them off last."""
        if backwards:
            return self._later_by(-duration.seconds)._by_months(-duration.months, True)
        return self._by_months(duration.months, False)._later_by(duration.seconds)

    def _later_by(self, seconds: Exact) -> "Window":
        return Window(self.low + seconds, self.high + seconds, self.is_open, self.zone)

    def _by_months(self, months: int, backwards: bool) -> "Window":
        if not months:
            return self
        if self.low == self.high:
            return Window(*self._images(self.low, months, backwards), False, self.zone)
        # Several days can land on one, which keeps the order of whole days but not of their hours.
        ahead = (self.zone or 0) * 60
        first, last = (each - (each + ahead) % DAY for each in (self.low, self.high))
        if last == self.high and self.is_open:
            last -= DAY
        low = self._images(first, months, backwards)[0]
        return Window(low, self._images(last, months, backwards)[1] + DAY, True, self.zone)

    def _images(self, seconds: Exact, months: int, backwards: bool) -> tuple[Exact, Exact]:
        """A month after any of 28 to 31 January is 28 February, so going back is not exact."""
        moment = moment_at(seconds, self.zone)
        image = moment.plus(Duration(months, 0))
        days = 0
        if backwards and image.day < moment.day:
            days = 1
        elif backwards and moment.day == days_in_month(moment.year, moment.month):
            days = days_in_month(image.year, image.month) - image.day
        return image.start, image.start + days * DAY


def window_of(term: Term) -> Window | None:
    """None unless the term is a well-formed date, time stamp, month of a year, or year."""
    moment = moment_of(term)
    if moment is None or moment.kind not in ("dateTime", "date", "gYearMonth", "gYear"):
        return None
    start = moment.start
    if moment.kind == "dateTime":
        return Window(start, start, False, moment.zone)
    return Window(start, moment.end, True, moment.zone)


def clock_term(seconds: Exact, is_local: bool) -> Term:
    """How a proof names a point on a clock."""
    return literal(str(moment_at(seconds, None if is_local else 0)), f"{XSD}dateTime")
