"""Timing calls and commands by the wall clock, and refusing a wrong result."""

import subprocess
import sys
from collections.abc import Callable
from time import perf_counter
from typing import Any, TypeVar

from rulegen.errors import InputError

Value = TypeVar("Value")

PYTHON = sys.executable, "-P"  # -P keeps the current folder off the path.
RULEGEN = *PYTHON, "-m", "rulegen"


def timed(work: Callable[..., Value], *arguments: Any, **keywords: Any) -> tuple[float, Value]:
    start = perf_counter()
    value = work(*arguments, **keywords)
    return perf_counter() - start, value


def timed_command(*command: Any, statuses: tuple[int, ...] = (0,), **how: Any) -> tuple[float, str]:
    """A command's time and its standard output. `how` is for `subprocess.run`."""
    seconds, done = timed(subprocess.run, command, capture_output=True, encoding="utf-8", **how)
    # Status 1 is a verdict, or with no output a crash.
    if done.returncode not in statuses or (done.returncode and not done.stdout):
        raise InputError(done.stderr[-400:] or f"exit status {done.returncode}")
    return seconds, done.stdout


def require(holds: object, otherwise: str) -> None:
    """A time counts only if the result is right."""
    if not holds:
        raise InputError(f"wrong: {otherwise}")
