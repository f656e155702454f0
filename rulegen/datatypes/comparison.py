"""XPath's comparison of values: for one pair, and for whole columns by ranking their values.

A time without a zone counts as UTC. Columns hold ids, which are grouped before any value is read.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rulegen.datatypes.dates import Duration, Moment, spans
from rulegen.datatypes.numbers import NUMBER_TYPES, Single, promote, to_double, to_single
from rulegen.datatypes.values import Tagged, Value, term_of

Ids = NDArray[np.int64]
Mask = NDArray[np.bool_]
Operator = Callable[[Any, Any], Any]

# Values compare only within a family. Those of this one are equal or not, but have no order.
_UNORDERED = "unordered"
_EXACT = (int, Fraction)
_FEW = 16  # Python sorts this many values before NumPy has started
_FAMILIES: dict[type, str] = dict.fromkeys(NUMBER_TYPES, "number") | {bool: "bool", str: "string"}


def equal(left: Value, right: Value) -> bool:
    (family, key), (other_family, other_key) = _place(left), _place(right)
    if family == other_family == "number":
        key, other_key = promote(key, other_key)
    return family == other_family and key == other_key


def factorize(ids: Ids) -> tuple[Ids, Ids]:
    """The distinct ids, sorted, and each row's place among them. Dense ids need no sort."""
    low, high = int(ids.min()), int(ids.max())
    if high - low > 4 * len(ids):
        return np.unique(ids, return_inverse=True)
    offsets = ids - low
    present = np.zeros(high - low + 1, np.bool_)
    present[offsets] = True
    return np.flatnonzero(present) + low, (np.cumsum(present) - 1)[offsets]


def classes(columns: Sequence[Ids], size: int) -> tuple[Ids, Ids]:
    """The first row of each set of equal rows, in order, and the number of each row's set."""
    if not columns or size <= 1:
        return np.zeros(min(size, 1), np.int64), np.zeros(size, np.int64)
    keys, numbers = factorize(columns[0])
    for ids, places in map(factorize, columns[1:]):
        if len(ids) > 1:
            keys, numbers = factorize(numbers * len(ids) + places)
    firsts = np.full(len(keys), size)
    np.minimum.at(firsts, numbers, np.arange(size))
    firsts, order = factorize(firsts)
    return firsts, order[numbers]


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
    return _UNORDERED, term_of(value)


def ranks(keys: Sequence[Any]) -> NDArray[np.int32]:
    """Each key's place among the distinct ones."""
    rank = {key: place for place, key in enumerate(sorted(set(keys)))}
    return np.array([rank[key] for key in keys], np.int32)


def _ranks_of_places(places: list[tuple[str, Any]]) -> NDArray[np.int32]:
    return ranks([(family, 0 if isinstance(key, float) else key) for family, key in places])


class Pairs:
    """Two columns of ids, not empty, to be compared row by row. Python sees each id once."""

    def __init__(self, left: Ids, right: Ids, value_of: Callable[[int], Value]) -> None:
        (left_ids, left_places), (right_ids, right_places) = factorize(left), factorize(right)
        ids, places = factorize(np.concatenate([left_ids, right_ids]))
        # Indexes into `_values`, and into every table that is made from it.
        self._left = places[: len(left_ids)][left_places]
        self._right = places[len(left_ids) :][right_places]
        self._values = list(map(value_of, ids.tolist()))
        self._places = list(map(_place, self._values))
        self._families = [family for family, _ in self._places]

    def holds(self, sign: str) -> Mask:
        """Where the left value is `=`, `<`, `<=`, `>` or `>=` the right one."""
        if sign == "=":
            return self._compare(np.equal)
        strictly = self._order(np.less if "<" in sign else np.greater)
        return strictly | self._compare(np.equal) if "=" in sign else strictly

    def both(self, test: Callable[[Value], bool]) -> Mask:
        return self._both(list(map(test, self._values)))

    def have_order(self) -> Mask:
        """Where the two values are of one family, and that has an order."""
        return self._in_one_family(self._both([each != _UNORDERED for each in self._families]))

    def _order(self, operator: Operator) -> Mask:
        holds = self._compare(operator)
        if "duration" in self._families:
            # A month has no fixed length, so durations are only partly ordered.
            lengths = [spans(v) if isinstance(v, Duration) else (0,) * 4 for v in self._values]
            trials = [self._apply(operator, ranks(t)) for t in zip(*lengths, strict=True)]
            durations = self._both([each == "duration" for each in self._families])
            holds = np.where(durations, np.logical_and.reduce(trials), holds)
        return holds & self.have_order() if _UNORDERED in self._families else holds

    def _compare(self, operator: Operator) -> Mask:
        holds = self._apply(operator, self._ranking)
        kinds = set(map(type, self._values))
        for kind, convert in ((Single, to_single), (float, to_double)):
            if kind in kinds:
                has_kind = [type(value) is kind for value in self._values]
                table = [convert(key) if family == "number" else 0 for family, key in self._places]
                promoted = self._apply(np.logical_or, np.array(has_kind))
                holds = np.where(promoted, self._apply(operator, np.array(table, float)), holds)
        return self._in_one_family(holds)

    def _in_one_family(self, holds: Mask) -> Mask:
        if len(set(self._families)) > 1:
            holds &= self._apply(np.equal, ranks(self._families))
        return holds

    @cached_property
    def _ranking(self) -> NDArray[np.int32]:
        """Ranks within each family. Floating values are left out, since NaN has no rank.

        NumPy sorts exact numbers by their nearest doubles, and Python breaks only the ties.
        """
        if len(self._places) <= _FEW:
            return _ranks_of_places(self._places)
        near = [to_double(key) if type(key) in _EXACT else 0.0 for _, key in self._places]
        _, coarse, counts = np.unique(near, return_inverse=True, return_counts=True)
        tied = np.flatnonzero(counts[coarse] > 1)
        fine = np.zeros(len(near), np.int64)
        fine[tied] = _ranks_of_places([self._places[at] for at in tied.tolist()])
        return factorize(coarse * len(near) + fine)[1].astype(np.int32)

    def _apply(self, operator: Operator, table: NDArray[Any]) -> Mask:
        return operator(table[self._left], table[self._right])

    def _both(self, table: list[bool]) -> Mask:
        if all(table):
            return np.ones(len(self._left), np.bool_)
        return self._apply(np.logical_and, np.array(table))
