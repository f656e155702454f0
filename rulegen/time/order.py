"""The order of points that links and dates give. The verdict takes linear time after sorting.

Each point gets bounds on the sorted scale of dates. Two points are compared by their bounds, and
only where those leave it open by the closure of the links that the bounds do not imply.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rulegen.calculus.constraints import Constraints
from rulegen.calculus.load import load_calculus
from rulegen.logic.terms import Term
from rulegen.qualitative.closure.edges import Edges
from rulegen.qualitative.closure.rows import Closure, Solver
from rulegen.qualitative.network import number_nodes
from rulegen.storage.columns import Column, Mask, concatenate, distinct
from rulegen.time.clocks import by_clock, chain, on_other_clock, scale_of
from rulegen.time.givens import Dates, Links
from rulegen.time.kernel import spread_bounds
from rulegen.time.meanings import ANY, EQ, GT, LE, LT
from rulegen.time.windows import clock_term


class Points:
    """Links, and dates on the clock that most of them use. The other clock is a chain of points."""

    def __init__(
        self, size: int, name: Callable[[int], Term], links: Sequence[Links], dates: Sequence[Dates]
    ) -> None:
        zoned, local = by_clock(dates)
        self.is_local = sum(len(e.points) for e in local) > sum(len(e.points) for e in zoned)
        self.dates, others = (local, zoned) if self.is_local else (zoned, local)
        other = scale_of(others)
        self.dates.append(on_other_clock(other, size, self.is_local))
        self.links = [each for each in (*links, *chain(others, other, size)) if len(each.left)]
        self.scale = scale_of(self.dates)
        self.size = size + len(other.values)
        self._first_anchor, self._anchors, self._name = size, other.values, name

    def term(self, point: int) -> Term:
        if point < self._first_anchor:
            return self._name(point)
        return clock_term(self._anchors[point - self._first_anchor], not self.is_local)


class Arcs(NamedTuple):
    """Each tail is no later than its head, or strictly earlier."""

    tails: Column
    heads: Column
    strict: Mask

    def where(self, chosen: Mask | Column) -> "Arcs":
        return Arcs(self.tails[chosen], self.heads[chosen], self.strict[chosen])


def directed(links: Sequence[Links]) -> Iterator[tuple[Links, bool]]:
    """Each batch of arcs: its links, and whether they are turned round."""
    for each in links:
        yield from ((each, turned) for turned in (False, True) if not each.label & (GT, LT)[turned])


class Order:
    def __init__(self, points: Points, solver: Solver) -> None:
        self.points = points
        self._solver = solver
        self.never = 2 * len(points.scale.values) - 1  # the high bound of a point that has none
        self.low, self.high = self.own_bounds()
        # Points that are known to coincide by their links have one number here.
        self.classes = np.arange(points.size)
        self._open = arcs = self._not_implied(self.arcs)
        if len(arcs.tails):
            linked, (tails, heads) = number_nodes(arcs.tails, arcs.heads)
            by_tail = tails.argsort(kind="stable")
            starts = np.append(0, np.bincount(tails, minlength=len(linked)).cumsum())
            low, high = self.low[linked], self.high[linked]
            components = spread_bounds(
                *(starts, heads[by_tail], arcs.strict[by_tail], low, high),
            )
            self.low[linked], self.high[linked] = low, high
            self.classes[linked] = len(self.classes) + components
        in_cycle = arcs.strict & (self.classes[arcs.tails] == self.classes[arcs.heads])
        # The points that would be earlier than themselves.
        self.culprits = distinct(
            np.append(arcs.tails[in_cycle], np.flatnonzero(self.low > self.high))
        )

    def own_bounds(self) -> tuple[Column, Column]:
        """The low and the high bound that each point has by its own dates."""
        scale, size = self.points.scale, self.points.size
        low, high = np.full(size, -1), np.full(size, self.never)
        np.maximum.at(low, scale.points, scale.low)
        np.minimum.at(high, scale.points, scale.high)
        return low, high

    @cached_property
    def arcs(self) -> Arcs:
        batches = list(directed(self.points.links))
        return Arcs(
            concatenate([each.right if turned else each.left for each, turned in batches]),
            concatenate([each.left if turned else each.right for each, turned in batches]),
            np.repeat(
                np.array([not each.label & EQ for each, _ in batches], np.bool_),
                [len(each.left) for each, _ in batches],
            ),
        )

    @cached_property
    def arc_orders(self) -> list[Column]:
        """The positions of the arcs, sorted by head and by tail."""
        return [side.argsort(kind="stable") for side in (self.arcs.heads, self.arcs.tails)]

    def _not_implied(self, arcs: Arcs) -> Arcs:
        return arcs.where(~precedes(self.high[arcs.tails], self.low[arcs.heads], arcs.strict))

    @cached_property
    def is_exact(self) -> Mask:
        return (self.low == self.high) & (self.low % 2 == 0)

    @cached_property
    def rest(self) -> tuple[Column, Edges]:
        """The sorted points, and the network of them, that bounds cannot stand in for."""
        arcs = self._not_implied(self._open)
        arcs = arcs.where(~self.is_exact[arcs.tails] & ~self.is_exact[arcs.heads])
        linked, (left, right) = number_nodes(arcs.tails, arcs.heads)
        labels = np.where(arcs.strict, LT, LE)
        given = Constraints(load_calculus("point"), len(linked), left, right, labels)
        return linked, Edges.of(given)

    @cached_property
    def place_in_rest(self) -> Column:
        places = np.full(len(self.low), -1)
        places[self.rest[0]] = np.arange(len(self.rest[0]))
        return places

    @cached_property
    def closure(self) -> Closure:
        edges = self.rest[1]
        return self._solver(edges) if edges.size else Closure(edges, "none")

    def by_bounds(self, left: Column, right: Column) -> Column:
        low, high, other_low, other_high = (
            side[points] for points in (left, right) for side in (self.low, self.high)
        )
        # Within one gap of the scale, two points can have any order.
        labels = (low < other_high + (other_high & 1)) * LT
        labels |= ((low <= other_high) & (other_low <= high)) * EQ
        labels |= (other_low < high + (high & 1)) * GT
        labels[left == right] = EQ
        return labels

    def labels(self, left: Column, right: Column) -> Column:
        is_dated = self.never >= 0
        labels = self.by_bounds(left, right) if is_dated else np.where(left == right, EQ, ANY)
        asked = np.flatnonzero(labels & (labels - 1))
        if len(asked):
            one, other = (self.place_in_rest[side[asked]] for side in (left, right))
            inside = (one >= 0) & (other >= 0)
            if inside.any():
                labels[asked[inside]] &= self.closure.labels(one[inside], other[inside])
        return labels


def precedes(high: Column, low: Column, strict: Mask | bool) -> Mask:
    """Whether bounds show that one point is no later than another, or strictly earlier."""
    return (high < low) | ((high == low) & (high % 2 == 0) & np.logical_not(strict))
