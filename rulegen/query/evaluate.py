"""Graph patterns, evaluated with the bindings so far flowing into them.

`evaluate(node, bound)` is the join of `bound` with the node's own solutions. Columns that the node
does not mention ride along, which is how a caller knows the row that a solution came from.
"""

from itertools import count
from typing import NamedTuple

import numpy as np

from rulegen.datatypes.comparison import classes
from rulegen.engine.join import NOTHING_BOUND, Bindings
from rulegen.query import algebra
from rulegen.query.aggregates import Grouping, term_ranks, variables_read
from rulegen.query.algebra import Node, Variables, variables_of
from rulegen.query.expressions import Expressions
from rulegen.query.functions import Context
from rulegen.query.goals import FEW, MANY, Matcher
from rulegen.query.ids import UNBOUND, Graph, Ids
from rulegen.query.limits import Budget
from rulegen.query.paths import Paths
from rulegen.query.solutions import (
    Index,
    Solutions,
    by_boundness,
    collected,
    column_of,
    only,
    require_room,
    sliced,
    stacked,
    with_column,
    without_repeats,
)
from rulegen.storage.columns import Mask, column

Table = algebra.Values | algebra.Group | algebra.Select


class Mode(NamedTuple):
    impatient: bool = False  # the caller may stop after a few solutions
    substituted: Variables = frozenset()  # by EXISTS, so that they count as constants


_PATIENT = Mode()


class Evaluator:
    def __init__(self, graph: Graph, context: Context, budget: Budget, base: str) -> None:
        self.ids = Ids(graph)
        self._budget = budget
        self._expressions = Expressions(self.ids, context, base, self._exists)
        self._matcher = Matcher(graph, self.ids, context, self._expressions)
        self._paths = Paths(graph, self.ids, budget, self.evaluate)
        self._whole: dict[Node, Index] = {}
        self._numbers = count()

    def evaluate(self, node: Node, bound: Bindings, mode: Mode = _PATIENT) -> Solutions:
        if bound.size:
            for batch in self._solutions(node, bound, mode):
                self._budget.check()
                if batch.size:
                    yield batch

    def _solutions(self, node: Node, bound: Bindings, mode: Mode) -> Solutions:
        if isinstance(node, algebra.Basic):
            return self._matcher.solutions(node, bound, mode.impatient)
        if isinstance(node, algebra.Path):
            return self._paths.solutions(node, bound)
        if isinstance(node, algebra.Join):
            return self._joined(list(node.parts), bound, mode)
        if isinstance(node, algebra.Union):
            return (batch for part in node.parts for batch in self.evaluate(part, bound, mode))
        if isinstance(node, algebra.Refinement):
            return self._refined(node, bound, mode)
        assert isinstance(node, Table)
        return self._index(node, bound).join(bound)

    def _joined(self, parts: list[Node], bound: Bindings, mode: Mode) -> Solutions:
        if len(parts) == 1:
            yield from self.evaluate(parts[0], bound, mode)
            return
        known = {name for name, ids in bound.columns.items() if ids[0] != UNBOUND}
        first = min(parts, key=lambda part: self._estimate(part, known))
        for batch in self.evaluate(first, bound, mode):
            yield from self._joined([part for part in parts if part is not first], batch, mode)

    def _estimate(self, node: Node, known: set[str]) -> float:
        if isinstance(node, algebra.Basic):
            return self._matcher.estimate(node, known)
        if isinstance(node, algebra.Path):
            return MANY if len(set(node.scope) - known) == len({node.start, node.end}) else FEW
        if isinstance(node, algebra.Values):
            return len(node.rows) if known.isdisjoint(node.certain) else 0.5
        if isinstance(node, algebra.Select | algebra.Group):
            if isinstance(node, algebra.Select) and node.limit is not None:
                return node.limit
            return self._estimate(node.inner, known & _enterable(node)) if node.certain else 1
        if isinstance(node, algebra.Refinement):
            return self._estimate(node.inner, known)
        estimates = [self._estimate(part, known) for part in node.parts]
        return sum(estimates) if isinstance(node, algebra.Union) else min(estimates)

    def _refined(self, node: algebra.Refinement, bound: Bindings, mode: Mode) -> Solutions:
        constant = mode.substituted - {node.variable if isinstance(node, algebra.Bind) else ""}
        shielded = node.shielded - constant
        aside = {name: self._new_column() for name in bound.columns if name in shielded}
        renamed = {aside.get(name, name): ids for name, ids in bound.columns.items()}
        for batch in self.evaluate(node.inner, Bindings(bound.size, renamed), mode):
            for refined in self._refine(node, batch, mode):
                yield self._restored(refined, aside)

    def _restored(self, batch: Bindings, aside: dict[str, str]) -> Bindings:
        """Bring back the bindings that were set aside, and drop the rows that contradict them."""
        for name, alias in aside.items():
            columns = dict(batch.columns)
            outer, inner = columns.pop(alias), column_of(batch, name)
            columns[name] = np.where(outer == UNBOUND, inner, outer)
            agree = self.ids.by_value(columns[name]) == self.ids.by_value(inner)
            batch = Bindings(batch.size, columns).take(agree | (inner == UNBOUND))
        return batch

    def _refine(self, node: algebra.Refinement, batch: Bindings, mode: Mode) -> Solutions:
        if isinstance(node, algebra.Filter):
            yield self._expressions.passing(node.expressions, batch)
        elif isinstance(node, algebra.Bind):
            values = self._expressions.values(node.expression, batch)
            yield with_column(batch, node.variable, values)
        elif isinstance(node, algebra.Minus):
            yield batch.take(~self._subtracted(node, batch))
        else:
            assert isinstance(node, algebra.Optional)
            row, matched = self._new_column(), np.zeros(batch.size, np.bool_)
            numbered = with_column(batch, row, np.arange(batch.size))
            for found in self.evaluate(node.other, numbered, mode):
                found = self._expressions.passing(node.expressions, found)
                matched[found.columns[row]] = True
                yield only(found, (name for name in found.columns if name != row))
            yield batch.take(~matched)

    def _subtracted(self, node: algebra.Minus, batch: Bindings) -> Mask:
        shared = [name for name in node.other.scope if name in node.inner.scope]
        if node.inner.certain & node.other.certain:
            return self._matched(node.other, only(batch, shared), frozenset())
        found = np.zeros(batch.size, np.bool_)
        if shared:
            if node not in self._whole:
                others = (only(each, shared) for each in self.evaluate(node.other, NOTHING_BOUND))
                table = without_repeats(collected(others, self._budget.hold))
                self._whole[node] = Index(table, self.ids)
            for rows, _ in self._whole[node].pairs(batch, must_share=True):
                found[rows] = True
        return found

    def _exists(self, node: Node, batch: Bindings) -> Mask:
        found = np.zeros(batch.size, np.bool_)
        for names, rows in by_boundness(batch, sorted(node.mentioned)):
            found[rows] = self._matched(node, only(batch, names).take(rows), frozenset(names))
        return found

    def _matched(self, node: Node, batch: Bindings, substituted: Variables) -> Mask:
        """Which rows join with some solution. It stops once they all have one."""
        firsts, numbers = classes(list(batch.columns.values()), batch.size)
        row, found = self._new_column(), np.zeros(len(firsts), np.bool_)
        asked = with_column(batch.take(firsts), row, np.arange(len(firsts)))
        for solutions in self.evaluate(node, asked, Mode(True, substituted)):
            found[solutions.columns[row]] = True
            if found.all():
                break
        return found[numbers]

    def _new_column(self) -> str:
        return str(next(self._numbers))

    def _index(self, node: Table, bound: Bindings) -> Index:
        """The node's solutions: all of them, or if it can tell, those that `bound` may join."""
        present = sorted(_enterable(node).intersection(bound.columns))
        if names := [name for name in present if bound.columns[name].min() != UNBOUND]:
            seeds = {name: self.ids.by_value(bound.columns[name]) for name in names}
            return Index(self.table(node, without_repeats(Bindings(bound.size, seeds))), self.ids)
        if node not in self._whole:
            self._whole[node] = Index(self.table(node, NOTHING_BOUND), self.ids)
        return self._whole[node]

    def table(self, node: Table, seeds: Bindings) -> Bindings:
        if isinstance(node, algebra.Values):
            cells = column(self.ids.of(term) for row in node.rows for term in row)
            width = len(node.variables)
            columns = {name: cells[at::width].copy() for at, name in enumerate(node.variables)}
            return Bindings(len(node.rows), columns)
        if isinstance(node, algebra.Select):
            return collected(self.select(node, seeds), self._budget.hold)
        names = variables_read(node)
        rows = (only(batch, names) for batch in self.evaluate(node.inner, seeds))
        table = collected(rows, self._budget.hold)
        return Grouping(node, table, self.ids, self._expressions, self._budget).solutions()

    def select(self, node: algebra.Select, seeds: Bindings = NOTHING_BOUND) -> Solutions:
        end = None if node.limit is None else node.offset + node.limit
        if node.limit == 0:
            return
        batches = self.evaluate(node.inner, seeds, Mode(end is not None and not node.order))
        if node.order:
            batches = self._ordered(node, batches, None if node.distinct else end)
        batches = (only(batch, node.variables) for batch in batches)
        passed = 0
        for batch in self._distinct(batches, end) if node.distinct else batches:
            last = batch.size if end is None else end - passed
            yield sliced(batch, max(0, node.offset - passed), last)
            passed += batch.size
            if end is not None and passed >= end:
                return

    def _ordered(self, node: algebra.Select, batches: Solutions, end: int | None) -> Solutions:
        names = sorted(variables_of(*(key for key, _ in node.order)).union(node.variables))
        table = collected((only(batch, names) for batch in batches), self._budget.hold)
        keys = [
            term_ranks(self._expressions.values(key, table), self.ids) * (-1 if descending else 1)
            for key, descending in node.order
        ]
        yield table.take(np.lexsort(keys[::-1])[:end])

    def _distinct(self, batches: Solutions, enough: int | None) -> Solutions:
        held, waiting = [Bindings(0, {})], 0
        for batch in batches:
            held.append(batch)
            waiting += batch.size
            if waiting >= held[0].size or (enough and held[0].size + waiting >= enough):
                held, waiting = [without_repeats(stacked(held))], 0
                self._budget.hold(held[0].size)
                require_room(held[0].size, len(batch.columns))
                if enough and held[0].size >= enough:
                    break
        yield without_repeats(stacked(held)) if waiting else held[0]


def _enterable(node: Table) -> Variables:
    """The variables that may be bound beforehand without changing the solutions that agree."""
    is_sliced = isinstance(node, algebra.Select) and (node.offset or node.limit is not None)
    return frozenset() if is_sliced or isinstance(node, algebra.Values) else node.certain
