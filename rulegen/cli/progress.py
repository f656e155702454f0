"""A progress bar on a terminal, once work has taken long enough to want one."""

from time import monotonic
from typing import Any

_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_UPDATES = 0.1


class Bar:
    def __init__(self) -> None:
        self._since = monotonic()
        self._display: Any = None

    def __call__(self, task: str, done: int, total: int) -> None:
        pause = _SECONDS_BETWEEN_UPDATES if self._display else _QUIET_SECONDS
        if monotonic() < self._since + pause:
            return
        self._since = monotonic()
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
        """Call before printing. The bar comes back if the work goes on."""
        if self._display:
            self._display.stop()


bar = Bar()
