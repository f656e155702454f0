"""Time by phase, and progress of long work."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import perf_counter

PHASES = ("startup", "load", "compile", "reason", "write")

# Told the task, how much of it is done, and how much there is.
Listener = Callable[[str, int, int], None]


class Clock:
    """Gives each moment to the innermost open phase, so that the phases add up to the run."""

    def __init__(self, listener: Listener | None = None) -> None:
        self.seconds = dict.fromkeys(PHASES, 0.0)
        self.listener = listener
        self._phase: str | None = None
        self._since = perf_counter()

    def switch(self, name: str | None) -> str | None:
        """Enter a phase, and return the one that was left."""
        now = perf_counter()
        if self._phase:
            self.seconds[self._phase] += now - self._since
        left, self._phase, self._since = self._phase, name, now
        return left

    def read(self) -> dict[str, float]:
        self.switch(self._phase)
        return dict(self.seconds)

    @contextmanager
    def running(self) -> Iterator["Clock"]:
        """Make this the clock that `phase` and `progress` report to."""
        token = _current.set(self)
        try:
            yield self
        finally:
            _current.reset(token)


_current: ContextVar[Clock | None] = ContextVar("clock", default=None)


def current() -> Clock | None:
    return _current.get()


@contextmanager
def phase(name: str) -> Iterator[None]:
    """Count the enclosed work under one of PHASES. Do not yield from inside it."""
    clock = _current.get()
    left = clock.switch(name) if clock else None
    try:
        yield
    finally:
        if clock:
            clock.switch(left)


def progress(task: str, done: int, total: int) -> None:
    clock = _current.get()
    if clock and clock.listener:
        clock.listener(task, done, total)
