"""One measured figure, and the goal that it is held to."""

from typing import NamedTuple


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
