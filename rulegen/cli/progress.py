"""Progress bars on a terminal, once work has taken long enough to want one."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Any

from rulegen.clock import Clock

_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_UPDATES = 0.1


class _Bar:
    def __init__(self) -> None:
        self._due = monotonic() + _QUIET_SECONDS
        self._display: Any = None

    def __call__(self, task: str, done: int, total: int) -> None:
        if monotonic() < self._due:
            return
        self._due = monotonic() + _SECONDS_BETWEEN_UPDATES
        if self._display is None:
            from rich.console import Console
            from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

            self._display = Progress(
                TextColumn("{task.description}", markup=False),
                BarColumn(),
                TimeElapsedColumn(),
                console=Console(stderr=True),
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._task = self._display.add_task(task)
        self._display.start()
        self._display.update(self._task, description=task, completed=done, total=total + 1)

    def hide(self) -> None:
        if self._display:
            self._display.stop()


_bars: list[_Bar] = []


@contextmanager
def progress_bars(clock: Clock) -> Iterator[None]:
    if sys.stderr.isatty():
        _bars.append(_Bar())
        clock.listener = _bars[-1]
    try:
        yield
    finally:
        hide_progress()
        _bars.clear()


def hide_progress() -> None:
    """Call before printing. The bar comes back if the work goes on."""
    for bar in _bars:
        bar.hide()
