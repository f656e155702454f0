"""XPath's comparison of values: for one pair, and for whole columns by ranking their values."""

from collections.abc import Callable, Hashable
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rulegen.datatypes.dates import Duration, Moment, spans
from rulegen.datatypes.numbers import Number, Single, to_double, to_single
from rulegen.datatypes.values import ANY_URI, Opaque, Tagged, Token, Value, term_of, value_of
from rulegen.engine.builtins.model import Context, Ids
from rulegen.logic.terms import Term

Mask = NDArray[np.bool_]
Operator = Callable[[Any, Any], Any]

# Values compare only within a family. Those of this one are equal or not, but have no order.
_UNORDERED = "unordered"
_EXACT = (int, Fraction)
_FAMILIES: dict[type, str] = {
    **dict.fromkeys((*_EXACT, float, Single), "number"),
    bool: "boolean",
    str: "string",
}


def distinct(ids: Ids) -> tuple[Ids, Ids]:
    """The distinct ids, sorted, and each row's place among them. Dense ids need no sort."""
    low, high = int(ids.min()), int(ids.max())
    if high - low > 4 * len(ids):
        return np.unique(ids, return_inverse=True)
    offsets = ids - low
    present = np.zeros(high - low + 1, np.bool_)
    present[offsets] = True
    return np.flatnonzero(present) + low, (np.cumsum(present) - 1)[offsets]


def promote(left: Number, right: Number) -> tuple[Any, Any]:
    """Two numbers in their common type: double, else float, else as they are."""
    if float in (type(left), type(right)):
        return to_double(left), to_double(right)
    if Single in (type(left), type(right)):
        return to_single(left), to_single(right)
    return left, right


def equal(left: Term, right: Term) -> bool:
    first, second = value_of(left), value_of(right)
    (family, key), (other_family, other_key) = _place(first), _place(second)
    if family == other_family == "number":
        key, other_key = promote(key, other_key)
    return family == other_family and key == other_key and not _is_ill_typed(first)


def _is_ill_typed(value: Value) -> bool:
    return isinstance(value, Opaque) and value.ill_typed


def _place(value: Value) -> tuple[str, Any]:
    """A value's family, and a key that sorts it there."""
    if family := _FAMILIES.get(type(value)):
        return family, value
    if isinstance(value, Moment):
        return value.kind, value.start
    if isinstance(value, Duration):
        return "duration", (value.months, value.seconds)
    if isinstance(value, Tagged):
        return f"@{value.language}", value.text
    if isinstance(value, Token):
        return ("string", value.text) if value.datatype == ANY_URI else (_UNORDERED, repr(value))
    return _UNORDERED, term_of(value)


def _ranks(keys: list[Hashable]) -> NDArray[np.int32]:
    ordered: list[Any] = list(set(keys))
    ordered.sort()
    rank = {key: place for place, key in enumerate(ordered)}
    return np.array([rank[key] for key in keys], np.int32)


class Pairs:
    """Two columns of terms, to be compared row by row. Python sees each distinct term once."""

    def __init__(self, left: Ids, right: Ids, context: Context) -> None:
        (left_ids, left_places), (right_ids, right_places) = distinct(left), distinct(right)
        ids, places = distinct(np.concatenate([left_ids, right_ids]))
        # Indexes into `values`, and into every table that is made from it.
        self.left = places[: len(left_ids)][left_places]
        self.right = places[len(left_ids) :][right_places]
        self.values = [value_of(context.term(each)) for each in ids.tolist()]
        self.places = [_place(value) for value in self.values]
        self.families = [family for family, _ in self.places]

    def well_typed(self) -> Mask:
        return self._both([not _is_ill_typed(value) for value in self.values])

    def equal(self) -> Mask:
        return self._compare(np.equal) & self.well_typed()

    def less(self) -> Mask:
        holds = self._compare(np.less) & self._both([each != _UNORDERED for each in self.families])
        if "duration" in self.families:
            # A month has no fixed length, so durations are only partly ordered.
            lengths = [spans(v) if isinstance(v, Duration) else (0,) * 4 for v in self.values]
            shorter = [self._apply(np.less, _ranks(list(t))) for t in zip(*lengths, strict=True)]
            durations = self._both([each == "duration" for each in self.families])
            holds = np.where(durations, np.logical_and.reduce(shorter), holds)
        return holds

    def _compare(self, operator: Operator) -> Mask:
        holds = self._apply(operator, self._ranking)
        kinds = set(map(type, self.values))
        for kind, convert in ((Single, to_single), (float, to_double)):
            if kind in kinds:
                has_kind = [type(value) is kind for value in self.values]
                table = [convert(key) if family == "number" else 0 for family, key in self.places]
                promoted = self._apply(np.logical_or, np.array(has_kind))
                holds = np.where(promoted, self._apply(operator, np.array(table, float)), holds)
        if len(set(self.families)) > 1:
            holds &= self._apply(np.equal, _ranks(list(self.families)))
        return holds

    @cached_property
    def _ranking(self) -> NDArray[np.int32]:
        """Ranks within each family. Floating values are left out, since NaN has no rank.

        NumPy sorts exact numbers by their nearest doubles, and Python breaks only the ties.
        """
        near = [to_double(key) if type(key) in _EXACT else 0.0 for _, key in self.places]
        _, coarse, counts = np.unique(near, return_inverse=True, return_counts=True)
        tied = np.flatnonzero(counts[coarse] > 1)
        places = (self.places[at] for at in tied.tolist())
        fine = np.zeros(len(near), np.int64)
        fine[tied] = _ranks([(f, 0 if isinstance(key, float) else key) for f, key in places])
        return distinct(coarse * len(near) + fine)[1].astype(np.int32)

    def _apply(self, operator: Operator, table: NDArray[Any]) -> Mask:
        return operator(table[self.left], table[self.right])

    def _both(self, table: list[bool]) -> Mask:
        if all(table):
            return np.ones(len(self.left), np.bool_)
        return self._apply(np.logical_and, np.array(table))
