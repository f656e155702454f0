"""Limits on one query, which its evaluation checks between batches."""

from dataclasses import dataclass
from time import monotonic

from rulegen.errors import InputError

_NARROW = "bind more of its variables, or add a LIMIT"


@dataclass(frozen=True)
class Limits:
    """None is no limit."""

    seconds: float | None = None
    rows: int | None = None  # of the answer: solutions or triples
    intermediate_rows: int | None = None  # that any one step holds, to sort, group or join them


class LimitExceeded(InputError):
    """A query went past one of its Limits."""


class Budget:
    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._start = monotonic()

    def check(self) -> None:
        seconds = self._limits.seconds
        if seconds is not None and monotonic() - self._start > seconds:
            raise LimitExceeded(f"the query took over {seconds:g} s", hint=_NARROW)

    def hold(self, rows: int) -> None:
        self.check()
        most = self._limits.intermediate_rows
        if most is not None and rows > most:
            raise LimitExceeded(f"the query needs over {most:,} rows at once", hint=_NARROW)

    def give(self, rows: int) -> None:
        self.check()
        most = self._limits.rows
        if most is not None and rows > most:
            raise LimitExceeded(f"the answer has over {most:,} rows", hint=_NARROW)
