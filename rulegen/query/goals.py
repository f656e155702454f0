"""A basic graph pattern as goals for the engine's join."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rulegen.engine.join import (
    COMPUTATION,
    LOOKUP,
    NOT_READY,
    SCAN,
    Bindings,
    Facts,
    Goal,
    Pattern,
    Slot,
    solve,
)
from rulegen.logic.terms import TYPE, Triple, is_variable
from rulegen.query.algebra import Basic, Call, Expression, variables_of
from rulegen.query.expressions import Expressions
from rulegen.query.functions import Context, ExpressionError, extension
from rulegen.query.ids import OWN_IDS, UNBOUND, Graph, Ids, are_stored
from rulegen.query.operators import OPERATORS
from rulegen.query.simplify import listed_iris
from rulegen.query.solutions import Index, Solutions, evenly_bound, sliced
from rulegen.storage.columns import NO_ROWS, Column, among, column, distinct
from rulegen.storage.store import Key

# Guesses at the rows per solution, to order the parts of a join.
FEW, MANY = 8.0, 1e9
_FIRST_BATCH = 64
_LARGEST_BATCH = 1 << 18


class Paced(NamedTuple):
    """A goal whose batches start at some size and grow, with a look at the clock between them."""

    goal: Goal
    slots: tuple[Slot, ...]
    first_size: int
    context: Context

    def cost(self, bound: Bindings, facts: Facts, compare: bool) -> tuple[int, float]:
        return self.goal.cost(bound, facts, compare)

    def extend(self, bound: Bindings, facts: Facts) -> Solutions:
        size = self.first_size
        for batch in self.goal.extend(bound, facts):
            start = 0
            self.context.check()
            while start < batch.size:
                yield sliced(batch, start, start + size)
                start, size = start + size, min(4 * size, _LARGEST_BATCH)
                self.context.check()


class Condition(NamedTuple):
    expression: Expression
    slots: tuple[Slot, ...]
    expressions: Expressions

    def cost(self, bound: Bindings, facts: Facts, compare: bool) -> tuple[int, float]:
        return (COMPUTATION if all(map(bound.knows, self.slots)) else NOT_READY), 0

    def extend(self, bound: Bindings, facts: Facts) -> Solutions:
        yield self.expressions.passing([self.expression], bound)


class OneOf(NamedTuple):
    """A condition that is known to hold of just these sorted ids, so it can also bind."""

    variable: str
    members: Column
    ids: Ids

    @property
    def slots(self) -> tuple[Slot, ...]:
        return (self.variable,)

    def cost(self, bound: Bindings, facts: Facts, compare: bool) -> tuple[int, float]:
        return (LOOKUP, 0) if bound.knows(self.variable) else (SCAN, len(self.members))

    def extend(self, bound: Bindings, facts: Facts) -> Solutions:
        if bound.knows(self.variable):
            return iter([bound.take(among(self.members, bound.columns[self.variable]))])
        table = Bindings(len(self.members), {self.variable: self.members})
        return Index(table, self.ids).join(bound)


class Matcher:
    def __init__(self, graph: Graph, ids: Ids, context: Context, expressions: Expressions) -> None:
        self._graph = graph
        self._ids = ids
        self._context = context
        self._expressions = expressions
        self._goals: dict[Basic, list[Goal] | None] = {}

    def solutions(self, node: Basic, bound: Bindings, impatient: bool) -> Solutions:
        goals = self._goals_of(node)
        if goals is None:
            return
        size = _FIRST_BATCH if impatient else _LARGEST_BATCH
        paced: list[Goal] = [
            Paced(self._gradual(goal) if impatient else goal, goal.slots, size, self._context)
            for goal in goals
        ]
        if all(are_stored(bound.columns[name]) for name in node.scope if name in bound.columns):
            yield from solve(paced, self._graph, bound)
            return
        for part in evenly_bound(bound, node.scope):
            yield from self._solved_by_value(paced, part, node)

    def _solved_by_value(self, goals: list[Goal], bound: Bindings, node: Basic) -> Solutions:
        """A value that the query made can match only as a stored spelling of it."""
        columns, stored = dict(bound.columns), np.ones(bound.size, np.bool_)
        for name in filter(bound.knows, node.scope):
            ids = columns[name]
            columns[name] = np.where(ids < OWN_IDS, ids, self._ids.by_value(ids))
            stored &= columns[name] < OWN_IDS
        return solve(goals, self._graph, Bindings(bound.size, columns).take(stored))

    def _gradual(self, goal: Goal) -> Goal:
        if isinstance(goal, Pattern) and goal.key:
            return goal._replace(only=self._graph.gradual(goal.key))
        return goal

    def estimate(self, node: Basic, known: set[str]) -> float:
        """About how many rows its first goal gives for each solution that binds `known`."""
        return min(self._estimates(node, known), default=0)

    def _estimates(self, node: Basic, known: set[str]) -> Iterator[float]:
        for goal in self._goals_of(node) or ():
            if isinstance(goal, OneOf):
                yield MANY if goal.variable in known else len(goal.members)
            elif isinstance(goal, Pattern):
                free = [isinstance(end, str) and end not in known for end in goal.slots[::2]]
                if not any(free):
                    yield 0.5
                elif not known.isdisjoint(goal.slots[::2]):
                    yield FEW
                elif goal.key is None:
                    yield MANY if all(free) else FEW
                else:
                    yield goal.cost(Bindings(1, {}), self._graph, True)[1]

    def _goals_of(self, node: Basic) -> list[Goal] | None:
        """None if a constant is not in the data."""
        if node not in self._goals:
            patterns = [self._pattern(triple) for triple in node.triples]
            goals: list[Goal] = [*filter(None, patterns)]
            matches = len(goals) == len(patterns)
            self._goals[node] = [*goals, *map(self._test, node.conditions)] if matches else None
        return self._goals[node]

    def _pattern(self, triple: Triple) -> Pattern | None:
        slots: list[Slot] = []
        for term in triple:
            number = UNBOUND if is_variable(term) else self._ids.of(term)
            if number >= OWN_IDS and (number := self._ids.value_id(number)) >= OWN_IDS:
                return None
            slots.append(term if number == UNBOUND else number)
        subject, predicate, object_ = slots
        key = None
        if isinstance(predicate, int):
            if triple[1] != TYPE:
                key = Key(predicate)
            elif isinstance(object_, int):
                key = Key(predicate, object_)
        return Pattern(subject, predicate, object_, key)

    def _test(self, condition: Expression) -> Goal:
        if listed := listed_iris(condition):
            members = distinct(column(map(self._ids.of, listed[1])))
            return OneOf(listed[0], members[members < OWN_IDS], self._ids)
        slots = tuple(sorted(variables_of(condition)))
        return self._planned(condition) or Condition(condition, slots, self._expressions)

    def _planned(self, call: Expression) -> OneOf | None:
        """The plan that an extension offers for a variable and a constant."""
        if not isinstance(call, Call) or not call.is_by_iri or call.name in OPERATORS:
            return None
        plan = extension(call.name[1:-1]).plan
        for position in (0, 1) if plan and len(call.arguments) == 2 else ():
            constant, variable = call.arguments[position], call.arguments[1 - position]
            if isinstance(variable, str) and is_variable(variable) and not variables_of(constant):
                assert plan
                (term,) = self._ids.spell(self._expressions.values(constant, Bindings(1, {})))
                try:
                    members = plan(self._context, term, position) if term else NO_ROWS
                except ExpressionError:
                    members = NO_ROWS
                if members is not None:
                    return OneOf(variable, self._graph.with_synonyms(members), self._ids)
        return None
