"""A built-in as a goal of a join."""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from rulegen.datatypes.numbers import to_double, to_single
from rulegen.datatypes.values import identity, value_of
from rulegen.engine import builtins
from rulegen.engine.join import COMPUTATION, NOT_READY, Bindings, Facts, Slot
from rulegen.engine.workspace import Workspace
from rulegen.errors import InputError
from rulegen.logic.rules import Call, Rule, variables
from rulegen.logic.terms import is_literal, is_variable
from rulegen.storage.columns import Column, column, distinct

# A recursive rule may make up new values in this many rounds, and from this many rows.
MAX_INVENTING_ROUNDS = 10_000
MAX_INVENTING_ROWS = 1_000_000


class Computed:
    def __init__(self, call: Call, rule: Rule, workspace: Workspace) -> None:
        builtin = builtins.lookup(call.name)
        assert builtin, "unknown built-ins are refused before rules reach the engine"
        self.slots: tuple[Slot, ...] = tuple(
            term if is_variable(term) else workspace.id(term) for term in call.terms
        )
        self.recursive = False  # whether its results can come back to it
        self._builtin = builtin
        self._origin = rule.origin
        self._workspace = workspace
        self._joined = set(variables(rule.atoms))
        self._inventing_rounds = self._inventing_rows = 0

    def cost(self, bound: Bindings, facts: Facts, compare: bool) -> tuple[int, float]:
        known = tuple(map(bound.knows, self.slots))
        return (COMPUTATION if self._builtin.ready(known) else NOT_READY), known.count(False)

    def extend(self, bound: Bindings, facts: Facts) -> Iterator[Bindings]:
        rows, filled = self._evaluate(bound)
        result = bound.take(rows)
        agree = np.ones(result.size, np.bool_)
        by_value = facts.dictionary.by_value
        for slot, ids in zip(self.slots, filled, strict=True):
            if ids is not None:
                agree &= by_value(result.columns.setdefault(str(slot), ids)) == by_value(ids)
        results = [result.take(agree)]
        for name in self._joined.intersection(result.columns).difference(bound.columns):
            results = [each for part in results for each in self._in_every_type(part, name)]
        return iter(results)

    def _evaluate(self, bound: Bindings) -> tuple[Column, list[Column | None]]:
        workspace, origin = self._workspace, self._origin
        columns = [bound.value(slot) if bound.knows(slot) else None for slot in self.slots]
        known = len(workspace.dictionary)
        try:
            result = builtins.evaluate(self._builtin, columns, bound.size, workspace)
        except InputError as error:
            cause = f"rule {origin.label!r}: {error.cause}"
            raise InputError(cause, error.span or origin.span, error.hint) from error.__cause__
        if self.recursive and len(workspace.dictionary) > known:
            self._inventing_rows += bound.size if self._inventing_rounds else 0
            self._inventing_rounds += 1
            limit = MAX_INVENTING_ROWS
            if self._inventing_rows > limit:
                limit += 4 * len(workspace.given)
            if self._inventing_rounds > MAX_INVENTING_ROUNDS or self._inventing_rows > limit:
                raise InputError(
                    f"rule {origin.label!r} keeps making new values from its own results; the "
                    f"limit is {MAX_INVENTING_ROUNDS:,} rounds or {limit:,} rows",
                    origin.span,
                    "bound the values, for example with swrlb:lessThan",
                )
        return result

    def _in_every_type(self, bound: Bindings, name: str) -> Iterator[Bindings]:
        """A result that an atom will look up, also as each known number that equals it.

        To a built-in 4 equals 4.0E0, but they are two values in OWL and so in a join.
        """
        yield bound
        results = distinct(bound.columns[name])
        at = results.searchsorted(bound.columns[name])
        for others in zip(*map(self._equal_numbers, results.tolist()), strict=True):
            ids = column(others)[at]
            yield Bindings(bound.size, bound.columns | {name: ids}).take(ids >= 0)

    def _equal_numbers(self, number: int) -> list[int]:
        """The ids of the exact, double and float numbers that equal a term, or -1."""
        dictionary = self._workspace.dictionary
        term = dictionary.terms[number]
        value = value_of(term) if is_literal(term) else None
        if isinstance(value, bool) or not isinstance(value, int | Fraction | float):
            return [-1] * 3
        if isinstance(value, float) and not math.isfinite(value):
            return [-1] * 3
        exact = Fraction(repr(float(value))) if isinstance(value, float) else value
        keys = (identity(each) for each in (exact, to_double(value), to_single(value)))
        return [-1 if key == identity(value) else dictionary.with_value(key) for key in keys]
