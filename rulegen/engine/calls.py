"""A built-in as a goal of a join."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

import numpy as np

from rulegen.datatypes.numbers import to_double, to_single
from rulegen.datatypes.values import identity, value_of
from rulegen.engine import builtins
from rulegen.engine.join import COMPUTATION, NOT_READY, Bindings, Facts, Slot
from rulegen.engine.workspace import Workspace
from rulegen.errors import InputError
from rulegen.logic.rules import Call, Rule, variables
from rulegen.logic.terms import Term, is_literal, is_variable
from rulegen.storage.columns import Column, column, distinct
from rulegen.storage.dictionary import LITERAL

# A recursive rule may make up new values in this many rounds, and from this many rows.
MAX_INVENTING_ROUNDS = 10_000
MAX_INVENTING_ROWS = 1_000_000


def builtin_of(call: Call) -> builtins.Builtin:
    builtin = builtins.lookup(call.name)
    assert builtin, "unknown built-ins are refused before rules reach the engine"
    return builtin


class Computed:
    """It holds of things if it holds under some of their names."""

    def __init__(self, call: Call, rule: Rule, workspace: Workspace) -> None:
        self.slots = tuple(_slot(term, workspace) for term in call.terms)
        self.recursive = False  # whether its results can come back to it
        self._builtin = builtin_of(call)
        self._origin = rule.origin
        self._workspace = workspace
        self._joined = set(variables(rule.atoms))
        self._inventing_rounds = self._inventing_rows = 0

    def cost(self, bound: Bindings, facts: Facts, compare: bool) -> tuple[int, float]:
        known = tuple(map(bound.knows, self.slots))
        return (COMPUTATION if self._builtin.ready(known) else NOT_READY), known.count(False)

    def extend(self, bound: Bindings, facts: Facts) -> Iterator[Bindings]:
        return (each for part in self._under_each_name(bound) for each in self._extend(*part))

    def _under_each_name(self, bound: Bindings) -> list[tuple[Bindings, list[Column | None]]]:
        """The bindings, with their arguments. Most built-ins see only a thing's values."""
        workspace, builtin = self._workspace, self._builtin
        parts = [(bound, [bound.value(slot) if bound.knows(slot) else None for slot in self.slots])]
        if builtin.is_negative or not (builtin.reads_names or workspace.merged_literals):
            return parts
        for at in range(len(self.slots)):
            for part, columns in list(parts):
                ids = columns[at]
                for rows, names in (
                    islice(workspace.same.expand(ids), 1, None) if ids is not None else ()
                ):
                    kept = (workspace.dictionary.kinds()[names] == LITERAL) | builtin.reads_names
                    rows = np.arange(part.size)[rows][kept]
                    others = [each if each is None else each[rows] for each in columns]
                    others[at] = names[kept]
                    parts.append((part.take(rows), others))
        return parts

    def _extend(self, bound: Bindings, columns: list[Column | None]) -> list[Bindings]:
        rows, filled = self._evaluate(bound, columns)
        result = bound.take(rows)
        agree = np.ones(result.size, np.bool_)
        same = self._workspace.same
        for slot, ids in zip(self.slots, filled, strict=True):
            if ids is not None:
                first = result.columns.setdefault(str(slot), same.find(ids))
                agree &= same.canonical(first) == same.canonical(ids)
        results = [result.take(agree)]
        for name in self._joined.intersection(result.columns).difference(bound.columns):
            results = [each for part in results for each in self._in_every_type(part, name)]
        return results

    def _evaluate(
        self, bound: Bindings, columns: list[Column | None]
    ) -> tuple[Column, list[Column | None]]:
        workspace, origin = self._workspace, self._origin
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
        for numbers in zip(*map(self._equal_numbers, results.tolist()), strict=True):
            ids = column(numbers)[at]
            others = Bindings(bound.size, bound.columns | {name: ids}).take(ids >= 0)
            others.columns[name] = self._workspace.same.find(others.columns[name])
            yield others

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


def _slot(term: Term, workspace: Workspace) -> Slot:
    if is_variable(term):
        return term
    return workspace.intern(term) if is_literal(term) else workspace.constant(term)
