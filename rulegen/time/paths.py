"""Why one point precedes another: a path of links, or two paths with dates between them."""

from collections import deque
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import numpy as np

from rulegen.calculus.load import load_calculus
from rulegen.logic.proof import Step
from rulegen.logic.terms import Term
from rulegen.storage.columns import Column
from rulegen.time import names
from rulegen.time.givens import Dates, Proofs
from rulegen.time.meanings import EQ, GE, GT, LE, LT
from rulegen.time.order import Order, directed, precedes
from rulegen.time.windows import clock_term

_MAX_TRIES = 32
_SEARCHED_ARCS = 1_000_000


class _Known(NamedTuple):
    left: Term
    label: int
    right: Term
    step: Step


def shortest_refutation(order: Order) -> Step:
    """Of a few contradictions, the one that rests on the fewest statements."""

    def refute(point: int) -> Step:
        proofs = Proofs()
        return proofs.finish(PathProver(order, proofs).refute(point))

    tries = max(1, min(_MAX_TRIES, _SEARCHED_ARCS // (1 + len(order.arcs.tails))))
    points = order.culprits[:: -(-len(order.culprits) // tries)].tolist()
    return min(map(refute, points), key=lambda e: len({s.fact for s in e.steps() if not s.by}))


class PathProver:
    def __init__(self, order: Order, proofs: Proofs) -> None:
        self._order = order
        self._points = order.points
        self._proofs = proofs
        self._calculus = load_calculus("point")

    def prove(self, left: int, right: int, label: int) -> Step:
        """The caller ensures that the order has the pair within this label."""
        if left == right and label & EQ:
            return self._identity(left)
        if label == EQ:
            halves = [self.prove(left, right, half) for half in (LE, GE)]
            one, other = self._points.term(left), self._points.term(right)
            both = self._derive(one, EQ, other, "point intersection", halves).step
            return next((half for half in halves if half.fact == both.fact), both)
        if label & GT:
            return self._converse(self._precedes(right, left, label == GT)).step
        return self._precedes(left, right, label == LT).step

    def refute(self, point: int) -> Step:
        return Step(None, "point disjoint", [self.prove(point, point, LT), self._identity(point)])

    def window(self, dates: Dates, row: int) -> list[Step]:
        window = dates.windows[row]
        sides = (False,) if window.low == window.high else (False, True)
        return [self._bound(dates, row, upper).step for upper in sides]

    def _identity(self, point: int) -> Step:
        term = self._points.term(point)
        return self._derive(term, EQ, term, "point identity", []).step

    def _derive(self, left: Term, label: int, right: Term, by: str, steps: list[Step]) -> _Known:
        return _Known(left, label, right, Step((left, self._calculus.iri(label), right), by, steps))

    def _converse(self, known: _Known) -> _Known:
        label = self._calculus.converse(known.label)
        if known.step.by == "point converse":
            return _Known(known.right, label, known.left, known.step.premises[0])
        return self._derive(known.right, label, known.left, "point converse", [known.step])

    def _compose(self, first: _Known, second: _Known) -> _Known:
        label, steps = self._calculus.compose(first.label, second.label), [first.step, second.step]
        return self._derive(first.left, label, second.right, "point composition", steps)

    def _precedes(self, left: int, right: int, strict: bool) -> _Known:
        order, arcs = self._order, self._order.arcs
        direct = (arcs.tails == left) & (arcs.heads == right) & (arcs.strict >= strict)
        if direct.any():
            return self._arc(int(direct.argmax()))
        if precedes(order.high[left], order.low[right], strict):
            return reduce(self._compose, self._through_dates(left, right, strict))
        path = self._search(left, True, lambda point, past: point == right and past >= strict)[2]
        return reduce(self._compose, path)

    def _through_dates(self, left: int, right: int, strict: bool) -> list[_Known]:
        order, scale = self._order, self._points.scale
        low, high = order.own_bounds()

        def latest(point: int, past: bool) -> Column:
            return (high[point] - 1) | 1 if past else high[point]

        def is_early(point: int, past: bool) -> bool:
            return bool(precedes(latest(point, past), order.low[right], strict))

        def is_late(point: int, past: bool) -> bool:
            return bool(precedes(latest(early, was_past), low[point] | past, strict))

        early, was_past, there = self._search(left, True, is_early)
        late, _, back = self._search(right, False, is_late)
        upper = self._bound(*self._date_of(early, scale.high == high[early]), upper=True)
        lower = self._converse(self._bound(*self._date_of(late, scale.low == low[late]), False))
        gap = self._derive(upper.right, LT, lower.left, names.DATE_ORDER, [])
        return [*there, upper, *([gap] if gap.left != gap.right else []), lower, *back]

    def _date_of(self, point: int, fits: np.ndarray) -> tuple[Dates, int]:
        row = int(np.flatnonzero(fits & (self._points.scale.points == point))[0])
        for dates in self._points.dates:
            if row < len(dates.points):
                break
            row -= len(dates.points)
        return dates, row

    def _bound(self, dates: Dates, row: int, upper: bool) -> _Known:
        low, high, is_open, zone = dates.windows[row]
        label = EQ if low == high else GE if not upper else LT if is_open else LE
        point = self._points.term(int(dates.points[row]))
        value = clock_term(high if upper else low, zone is None)
        fact = point, self._calculus.iri(label), value
        return _Known(point, label, value, self._proofs.step(fact, dates, row))

    def _search(
        self, start: int, forward: bool, is_goal: Callable[[int, bool], bool]
    ) -> tuple[int, bool, list[_Known]]:
        """The nearest goal, whether a link on the way is strict, and the links, earliest first."""
        order, arcs = self._order, self._order.arcs
        near, far = (arcs.tails, arcs.heads) if forward else (arcs.heads, arcs.tails)
        by_near = order.arc_orders[forward]
        state = start, False
        came_by: dict[tuple[int, bool], tuple[tuple[int, bool], int] | None] = {state: None}
        waiting: deque[tuple[int, bool]] = deque()
        while not is_goal(*state):
            first, last = near.searchsorted([state[0], state[0] + 1], sorter=by_near)
            for arc in by_near[first:last].tolist():
                reached = int(far[arc]), state[1] or bool(arcs.strict[arc])
                if reached not in came_by:
                    came_by[reached] = state, arc
                    waiting.append(reached)
            state = waiting.popleft()
        goal, path = state, []
        while link := came_by[state]:
            state = link[0]
            path.append(self._arc(link[1]))
        return *goal, path[::-1] if forward else path

    def _arc(self, row: int) -> _Known:
        for links, turned in directed(self._points.links):
            if row < len(links.left):
                left, right = (self._points.term(int(e[row])) for e in (links.left, links.right))
                step = self._proofs.step((left, self._calculus.iri(links.label), right), links, row)
                known = _Known(left, links.label, right, step)
                return self._converse(known) if turned else known
            row -= len(links.left)
        raise IndexError(row)
