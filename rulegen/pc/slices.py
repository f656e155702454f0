"""Long work is done in slices, so that progress shows, Ctrl-C works and a deadline holds."""

from collections.abc import Iterator
from time import monotonic

_FIRST, _LARGEST = 20_000, 30_000_000


def budgets(deadline: float | None = None) -> Iterator[int]:
    """Steps for each next call of a kernel: few at first, so that a short deadline holds.

    Raises TimeoutError if more are wanted after `deadline`, a moment of `time.monotonic`.
    """
    steps = _FIRST
    while True:
        yield steps
        check(deadline)
        steps = min(2 * steps, _LARGEST)


def check(deadline: float | None) -> None:
    if deadline is not None and monotonic() >= deadline:
        raise TimeoutError
