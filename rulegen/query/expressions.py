"""Expressions, evaluated for a batch of solutions: a function runs once per distinct arguments."""

import time
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property, partial

import numpy as np

from rulegen.datatypes.comparison import Pairs, classes
from rulegen.datatypes.dates import moment_at
from rulegen.datatypes.values import term_of
from rulegen.engine.join import Bindings
from rulegen.logic.terms import Term, is_variable, literal
from rulegen.query.algebra import UNNAMED, Call, Exists, Expression, Node
from rulegen.query.functions import Context, ExpressionError, extension
from rulegen.query.ids import UNBOUND, Ids
from rulegen.query.operators import OPERATORS
from rulegen.query.operators.comparison import compare, effective_boolean, value_of
from rulegen.query.operators.kinds import make_iri, plain_text
from rulegen.query.simplify import FRESH, listed_iris
from rulegen.query.solutions import column_of, with_column
from rulegen.storage.columns import Column, Mask, among, column

# A truth is 1, 0 or ERROR.
ERROR = UNBOUND
_TESTS = {"<", "<=", ">", ">=", "=", "!=", "!", "&&", "||", "IN", "BOUND", "SAMETERM"}
_SOLUTION_NUMBER = "solution"
_SOUGHT = f"{UNNAMED}sought"
_CALLS_BETWEEN_CHECKS = 16


class Expressions:
    def __init__(
        self, ids: Ids, context: Context, base: str, exists: Callable[[Node, Bindings], Mask]
    ) -> None:
        self._ids = ids
        self._context = context
        self._base = base
        self._exists = exists
        self._labelled: dict[tuple[int, int], int] = {}
        self._numbered = 0

    def passing(self, conditions: Iterable[Expression], batch: Bindings) -> Bindings:
        for condition in conditions:
            if batch.size:
                batch = batch.take(self.truths(condition, batch) == 1)
        return batch

    def values(self, expression: Expression, batch: Bindings) -> Column:
        if isinstance(expression, str):
            if is_variable(expression):
                return column_of(batch, expression)
            return np.full(batch.size, self._ids.of(expression))
        if isinstance(expression, Exists) or expression.name in _TESTS:
            by_truth = column([self._ids.of(term_of(False)), self._ids.of(term_of(True)), UNBOUND])
            return by_truth[self.truths(expression, batch)]
        name, arguments = expression
        if name in ("IF", "COALESCE"):
            return self._chosen(name, arguments, batch)
        columns = [self.values(argument, batch) for argument in arguments]
        if name in FRESH:
            return self._fresh(name, columns, batch)
        function = self._function(name)
        return self._apply(lambda *terms: self._ids.of(function(*terms)), columns, batch.size)

    def truths(self, expression: Expression, batch: Bindings) -> Column:
        if isinstance(expression, Exists):
            return self._exists(expression.pattern, batch).astype(np.int64)
        if isinstance(expression, str) or expression.name not in _TESTS:
            return self._apply(effective_boolean, [self.values(expression, batch)], batch.size)
        name, arguments = expression
        if name == "!":
            return _negated(self.truths(arguments[0], batch))
        if listed := listed_iris(expression):
            ids = column_of(batch, listed[0])
            found = among(np.sort(column(map(self._ids.of, listed[1]))), ids)
            return np.where(ids == UNBOUND, ERROR, found)
        if name == "IN":
            batch = with_column(batch, _SOUGHT, self.values(arguments[0], batch))
            return self._connective(
                1, [Call("=", (_SOUGHT, each)) for each in arguments[1:]], batch
            )
        if name in ("&&", "||"):
            return self._connective(int(name == "||"), arguments, batch)
        columns = [self.values(argument, batch) for argument in arguments]
        if name == "BOUND":
            return (columns[0] != UNBOUND).astype(np.int64)
        if name == "!=":
            return _negated(self._compared("=", *columns))
        return self._compared(name, *columns)

    def _connective(self, decisive: int, parts: Sequence[Expression], batch: Bindings) -> Column:
        result = np.full(batch.size, 1 - decisive)
        rows = np.arange(batch.size)
        for part in parts:
            truths = self.truths(part, batch.take(rows))
            result[rows] = np.where(truths == 1 - decisive, result[rows], truths)
            rows = rows[truths != decisive]
        return result

    def _compared(self, sign: str, left: Column, right: Column) -> Column:
        result = np.where((left == UNBOUND) | (right == UNBOUND), ERROR, left == right)
        if sign == "SAMETERM":
            return result
        if sign != "=":
            result[:] = ERROR
        rows = np.flatnonzero(self._ids.are_literals(left) & self._ids.are_literals(right))
        if len(rows):
            pairs = Pairs(left[rows], right[rows], lambda id: value_of(self._ids.term(id)))
            holds, decided = compare(sign, pairs)
            result[rows] = np.where(decided, holds, ERROR)
        return result

    def _chosen(self, name: str, arguments: Sequence[Expression], batch: Bindings) -> Column:
        result = np.full(batch.size, UNBOUND)
        truths = self.truths(arguments[0], batch) if name == "IF" else None
        for number, option in enumerate(arguments if truths is None else arguments[1:]):
            rows = np.flatnonzero(result == UNBOUND if truths is None else truths == 1 - number)
            result[rows] = self.values(option, batch.take(rows))
        return result

    def _function(self, name: str) -> Callable[..., Term]:
        if name == "IRI":
            return partial(make_iri, self._base)
        if name == "NOW":
            return lambda: self._now
        if name in OPERATORS:
            return OPERATORS[name]
        function = extension(name[1:-1]).function
        return lambda *terms: function(self._context, list(terms))

    @cached_property
    def _now(self) -> Term:
        return term_of(moment_at(Fraction(time.time_ns() // 1_000_000, 1000)))

    def _apply(self, function: Callable[..., int], columns: list[Column], size: int) -> Column:
        firsts, numbers = classes(columns, size)
        spelt = [self._ids.spell(ids[firsts]) for ids in columns]
        results = np.full(len(firsts), ERROR)
        for at, terms in enumerate(zip(*spelt, strict=True) if spelt else [()] * len(firsts)):
            if not at % _CALLS_BETWEEN_CHECKS:
                self._context.check()
            if None not in terms:
                try:
                    results[at] = function(*terms)
                except ExpressionError:
                    continue
        return results[numbers]

    def _fresh(self, name: str, arguments: list[Column], batch: Bindings) -> Column:
        import random
        import uuid

        if arguments:
            return self._labelled_blanks(arguments[0], batch)
        make = {
            "BNODE": self._ids.new_blank,
            "RAND": lambda: self._ids.of(term_of(random.random())),
            "UUID": lambda: self._ids.of(f"<{uuid.uuid4().urn}>"),
            "STRUUID": lambda: self._ids.of(literal(str(uuid.uuid4()))),
        }[name]
        return column(make() for _ in range(batch.size))

    def _labelled_blanks(self, labels: Column, batch: Bindings) -> Column:
        """One label gives one node within a solution, so the solutions get a column of numbers."""
        start, self._numbered = self._numbered, self._numbered + batch.size
        solutions = batch.columns.setdefault(_SOLUTION_NUMBER, np.arange(start, self._numbered))
        valid = self._apply(lambda term: len(plain_text(term)), [labels], batch.size) != ERROR
        keys = list(zip(solutions.tolist(), labels.tolist(), strict=True))
        for key in keys:
            if key not in self._labelled:
                self._labelled[key] = self._ids.new_blank()
        return np.where(valid, column(map(self._labelled.__getitem__, keys)), UNBOUND)


def _negated(truths: Column) -> Column:
    return np.where(truths == ERROR, ERROR, 1 - truths)
