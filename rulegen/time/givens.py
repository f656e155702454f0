"""What is said of points, each row with its reason, and the proofs that are made of those."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import partial

from rulegen.logic.proof import Step
from rulegen.logic.terms import Triple
from rulegen.storage.columns import Column
from rulegen.time.windows import Window

# Given a row, the premises that it follows from.
Why = Callable[[int, "Proofs"], list[Step]]


@dataclass(frozen=True, eq=False)
class Links:
    """Point `left[k]` has one label, which is no `≠`, to point `right[k]`."""

    left: Column
    right: Column
    label: int
    by: str
    why: Why


@dataclass(eq=False)
class Dates:
    """Point `points[k]` lies in `windows[k]`."""

    points: Column
    windows: Sequence[Window]
    by: str
    why: Why


def self_evident(row: int, proofs: "Proofs") -> list[Step]:
    return []


class Proofs:
    """Makes one proof. Premises are found later, in a loop, since proofs can be very deep."""

    def __init__(self) -> None:
        self._steps: dict[Hashable, Step] = {}
        self._unfinished: list[tuple[Step, Callable[[], list[Step]]]] = []

    def step(self, fact: Triple, source: Links | Dates, row: int) -> Step:
        key = fact, source, row
        if key not in self._steps:
            self._steps[key] = Step(fact, source.by)
            self.later(self._steps[key], partial(source.why, row, self))
        return self._steps[key]

    def later(self, step: Step, premises: Callable[[], list[Step]]) -> None:
        self._unfinished.append((step, premises))

    def finish(self, root: Step) -> Step:
        while self._unfinished:
            step, premises = self._unfinished.pop()
            step.premises = premises()
        return root
