"""A built-in as a goal of a join."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import chain

import numpy as np

from rulegen.datatypes.dates import Moment
from rulegen.datatypes.numbers import Single, to_double, to_single
from rulegen.datatypes.values import ANY_URI, Token, Value, identity, number, value_of
from rulegen.engine import builtins
from rulegen.engine.join import COMPUTATION, NOT_READY, Bindings, Facts, Slot
from rulegen.engine.workspace import Workspace
from rulegen.errors import InputError
from rulegen.logic.rules import Call, Rule, variables
from rulegen.logic.terms import Term, is_literal, is_variable
from rulegen.storage.columns import Column, column, spread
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
        # A whole splits in one way but is made of parts in many, so atoms bind their parts first.
        waits = any(slot in self._joined and not bound.knows(slot) for slot in self.slots[1:])
        is_ready = self._builtin.ready(known) and not waits
        return (COMPUTATION if is_ready else NOT_READY), known.count(False)

    def extend(self, bound: Bindings, facts: Facts) -> Iterator[Bindings]:
        return (each for part in self._under_each_name(bound) for each in self._extend(*part))

    def _under_each_name(self, bound: Bindings) -> list[tuple[Bindings, list[Column | None]]]:
        """The bindings, with their arguments. Most built-ins see only a thing's values."""
        workspace, builtin = self._workspace, self._builtin
        parts = [(bound, [bound.value(slot) if bound.knows(slot) else None for slot in self.slots])]
        if builtin.is_negative or not (builtin.reads_names or workspace.merged_literals):
            return parts
        kinds = workspace.dictionary.kinds()
        for at in range(len(self.slots)):
            for part, columns in list(parts):
                ids = columns[at]
                for rows, names in () if ids is None else workspace.same.others(ids):
                    kept = (kinds[names] == LITERAL) | builtin.reads_names
                    others = [each if each is None else each[rows[kept]] for each in columns]
                    others[at] = names[kept]
                    parts.append((part.take(rows[kept]), others))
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
            results = [*results, *(self._with_equal_values(part, name) for part in results)]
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

    def _with_equal_values(self, bound: Bindings, name: str) -> Bindings:
        """A result that an atom will look up, as each other known value that equals it.

        To a built-in 4 equals 4.0E0, and noon at +01:00 equals 11:00Z. A join tells them apart.
        """
        dictionary = self._workspace.dictionary
        results, at = np.unique(bound.columns[name], return_inverse=True)
        equals = [self._equal_values(dictionary.terms[each]) for each in results.tolist()]
        rows, picks = spread(column(map(len, equals)), at)
        others = bound.take(rows)
        others.columns[name] = self._workspace.same.find(column(chain(*equals))[picks])
        return others

    def _equal_values(self, term: Term) -> list[int]:
        dictionary, value = self._workspace.dictionary, value_of(term)
        others: list[Value] = []
        if isinstance(value, Moment):
            others += dictionary.moments_like(value)
        elif isinstance(value, str):
            others.append(Token(value, ANY_URI))
        elif isinstance(value, Token) and value.datatype == ANY_URI:
            others.append(value.text)
        elif type(value) in (int, Fraction) or (isinstance(value, float) and math.isfinite(value)):
            exact = Fraction(repr(float(value))) if isinstance(value, float) else number(value)
            others += exact, to_double(number(value)), to_single(number(value))
            others += [-0.0, 0.0, Single(-0.0), Single(0.0)] * (exact == 0)
        keys = dict.fromkeys(key for key in map(identity, others) if key != identity(value))
        return [found for key in keys if (found := dictionary.find_value(key)) is not None]


def _slot(term: Term, workspace: Workspace) -> Slot:
    if is_variable(term):
        return term
    return workspace.intern(term) if is_literal(term) else workspace.constant(term)
