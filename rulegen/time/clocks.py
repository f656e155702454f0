"""Dates as a sorted scale, or as a chain of points."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rulegen.datatypes.dates import MAX_ZONE
from rulegen.datatypes.numbers import Exact
from rulegen.storage.columns import Column, Mask, column, concatenate
from rulegen.time import names
from rulegen.time.givens import Dates, Links, self_evident
from rulegen.time.meanings import EQ, GE, LE, LT
from rulegen.time.windows import Window


class Scale(NamedTuple):
    """The rows of some dates on one clock. Value i is at 2i, and the gaps are the odd numbers."""

    values: list[Exact]
    points: Column
    low: Column
    high: Column


def scale_of(dates: Sequence[Dates]) -> Scale:
    windows = [window for each in dates for window in each.windows]
    bounds = [window.low for window in windows] + [window.high for window in windows]
    is_small = all(type(each) is int and abs(each) < 1 << 62 for each in bounds)
    values, ranks = np.unique(
        np.array(bounds, np.int64 if is_small else object), return_inverse=True
    )
    low, high = 2 * ranks.reshape(2, len(windows))
    is_open = column(window.is_open for window in windows)
    return Scale(values.tolist(), concatenate([e.points for e in dates]), low, high - is_open)


def by_clock(dates: Sequence[Dates]) -> tuple[list[Dates], list[Dates]]:
    """Those with a time zone, and those without."""
    clocks: tuple[list[Dates], list[Dates]] = [], []
    for each in dates:
        is_local = np.fromiter((window.zone is None for window in each.windows), np.bool_)
        for clock, chosen in zip(clocks, (~is_local, is_local), strict=True):
            if chosen.any():
                clock.append(each if chosen.all() else _some(each, chosen))
    return clocks


def _some(dates: Dates, chosen: Mask) -> Dates:
    rows = np.flatnonzero(chosen).tolist()
    windows = [dates.windows[row] for row in rows]
    return Dates(dates.points[chosen], windows, dates.by, lambda k, p: dates.why(rows[k], p))


def chain(dates: Sequence[Dates], scale: Scale, first: int) -> Iterator[Links]:
    """Say the same by links to new points, one for each value of the scale, from `first` on."""
    anchors = first + np.arange(len(scale.values))
    yield Links(anchors[:-1], anchors[1:], LT, names.DATE_ORDER, self_evident)
    start = 0
    for each in dates:
        low, high = (side[start : start + len(each.points)] for side in (scale.low, scale.high))
        start += len(each.points)
        is_exact, is_open = low == high, high % 2 == 1
        for label, chosen, bound in (
            (EQ, is_exact, low),
            (GE, ~is_exact, low),
            (LT, is_open, high + 1),
            (LE, ~is_exact & ~is_open, high),
        ):
            some = _some(each, chosen)
            yield Links(some.points, anchors[bound[chosen] // 2], label, each.by, some.why)


def on_other_clock(scale: Scale, first: int, other_is_local: bool) -> Dates:
    """Where the points of a chain lie on the other clock, whatever the time zone."""
    slack, zone = MAX_ZONE * 60, None if other_is_local else 0
    windows = [Window(value - slack, value + slack, False, zone) for value in scale.values]
    return Dates(first + np.arange(len(windows)), windows, names.DATE_ORDER, self_evident)
