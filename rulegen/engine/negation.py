"""Negative conditions as goals of a join."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rulegen.engine.join import COMPUTATION, NOT_READY, Bindings, Facts, Goal, Slot, solve
from rulegen.engine.workspace import Workspace

_ROW = "row"  # no variable has this name


class Absent(NamedTuple):
    """Negation as failure. It waits for the variables in `shared`; its others mean "any"."""

    goal: Goal
    shared: tuple[str, ...]

    @property
    def slots(self) -> tuple[Slot, ...]:
        return self.shared

    def cost(self, bound: Bindings, facts: Facts, compare: bool) -> tuple[int, float]:
        return (COMPUTATION if all(map(bound.knows, self.shared)) else NOT_READY), 0

    def extend(self, bound: Bindings, facts: Facts) -> Iterator[Bindings]:
        absent = np.ones(bound.size, np.bool_)
        for found in self.goal.extend(_numbered(bound, self.shared), facts):
            absent[found.columns[_ROW]] = False
        yield bound.take(absent)


class Assumed:
    """All the negative conditions of a rule, as an earlier round would have judged them.

    A thing of this round may have been several then. It passes if any one of those does.
    """

    def __init__(self, goals: Sequence[Goal], workspace: Workspace, earlier: Workspace) -> None:
        self.slots = tuple({s: None for goal in goals for s in goal.slots if isinstance(s, str)})
        self._goals, self._same, self._earlier = goals, workspace.same, earlier

    def cost(self, bound: Bindings, facts: Facts, compare: bool) -> tuple[int, float]:
        return (COMPUTATION if all(map(bound.knows, self.slots)) else NOT_READY), 0

    def extend(self, bound: Bindings, facts: Facts) -> Iterator[Bindings]:
        parts = [_numbered(bound, self.slots)]
        for name in self.slots if self._same is not self._earlier.same else ():
            parts = [each for part in parts for each in self._as_then(part, name)]
        passes = np.zeros(bound.size, np.bool_)
        for part in parts:
            for found in solve(self._goals, self._earlier, part):
                passes[found.columns[_ROW]] = True
        yield bound.take(passes)

    def _as_then(self, bound: Bindings, name: str) -> Iterator[Bindings]:
        for rows, ids in self._same.split(bound.columns[name], self._earlier.same):
            columns = {other: values[rows] for other, values in bound.columns.items()}
            yield Bindings(len(ids), columns | {name: ids})


def _numbered(bound: Bindings, names: Sequence[str]) -> Bindings:
    columns = {name: bound.columns[name] for name in names}
    return Bindings(bound.size, columns | {_ROW: np.arange(bound.size)})
