"""How much one request may take, and the refusal of one that cannot be served."""

from dataclasses import dataclass

from rulegen.reasoner.queries import Limits

# Sorting, grouping and joining may hold more rows than the answer has.
_ROWS_HELD_PER_ROW = 20


@dataclass(frozen=True)
class Bounds:
    seconds: float = 30
    rows: int = 1_000_000
    workers: int = 4
    query_bytes: int = 100_000
    answer_bytes: int = 200_000_000
    memory_bytes: int = 2_000_000_000  # that a worker may take beyond the loaded input

    @property
    def request_bytes(self) -> int:
        """Percent-encoding can triple a query."""
        return 3 * self.query_bytes + 4096

    @property
    def limits(self) -> Limits:
        held = _ROWS_HELD_PER_ROW * max(self.rows, Bounds.rows)
        return Limits(self.seconds, self.rows, held)


class Refusal(Exception):
    """An HTTP status, and its cause."""

    def __init__(self, status: int, cause: str) -> None:
        super().__init__(status, cause)
        self.status = status
        self.cause = cause

    def __str__(self) -> str:
        return f"error: {self.cause}"
