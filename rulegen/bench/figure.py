"""One measured figure, the goal that it is held to, and numbers as a reader wants them."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple


class Figure(NamedTuple):
    name: str  # "check on 100,000 dated intervals against 10,000"
    value: float | None  # None: it could not be measured, and `detail` says why
    unit: str = "×"
    at_least: float | None = None
    at_most: float | None = None
    detail: str = ""  # the measurements behind a ratio

    @property
    def met(self) -> bool | None:
        """None if there is no goal or no measurement."""
        if self.value is None or (self.at_least is None and self.at_most is None):
            return None
        high_enough = self.at_least is None or self.value >= self.at_least
        return high_enough and (self.at_most is None or self.value <= self.at_most)


Figures = Iterator[Figure]


def in_digits(value: float) -> str:
    """Write 0.012345 as '0.0123', and 2345.6 as '2,346'."""
    return f"{value:,.0f}" if abs(value) >= 99.95 else f"{value:#.3g}"


def in_seconds(seconds: float) -> str:
    if seconds >= 0.9995:
        return f"{in_digits(seconds)} s"
    return f"{in_digits(1000 * seconds)} ms" if seconds >= 0.001 else f"{1000 * seconds:.2f} ms"


def against(
    name: str,
    one: float,
    other: float,
    spelt: Callable[[float], str] = in_seconds,
    unit: str = "×",
    note: str = "",
    **goal: Any,
) -> Figure:
    """One measurement over another, as a factor or in "%"."""
    value = (100 if unit == "%" else 1) * one / other
    return Figure(name, value, unit, detail=f"{spelt(one)} against {spelt(other)}{note}", **goal)
