"""The far side of `process.call`. It imports little, since a system's start-up is measured."""

import pickle
import resource
import sys
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from rulegen.bench.case import Case, Settings
from rulegen.clock import Clock, current
from rulegen.errors import InputError

JOB, RESULT, TIMED = "job", "result", "timed"


class Ran(NamedTuple):
    """What a system's function returns. The answer is worked out after the clock has stopped."""

    answer: Callable[[], Any]
    # A system that measures itself gives these, in place of the worker's.
    seconds: dict[str, float] | None = None
    peak: int | None = None


class Run(NamedTuple):
    seconds: dict[str, float]
    peak: int | None
    answer: Any


def peak_memory(pid: int | str = "self") -> int | None:
    """A live process's most resident bytes. On Linux, `getrusage` would count its parent's too."""
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss if pid == "self" else None
    try:
        lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    except OSError:
        return None
    return next((int(line.split()[1]) * 1024 for line in lines if line.startswith("VmHWM")), None)


def peak_of_children() -> int:
    unit = 1024 if sys.platform == "linux" else 1
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * unit


def seconds_so_far() -> dict[str, float]:
    clock = current()
    assert clock
    return clock.read()


def find(function: str) -> Callable[..., Any]:
    module, _, name = function.partition(":")
    return getattr(import_module(f"rulegen.bench.{module}"), name)


def run_system(folder: Path, system: str, case: Case, options: Any) -> Run:
    ran: Ran = find(system)(case, folder, **options)
    seconds, peak = (ran.seconds, ran.peak) if ran.seconds else (seconds_so_far(), peak_memory())
    (folder / TIMED).touch()
    return Run(seconds, peak, ran.answer())


def run_part(folder: Path, part: str, settings: Settings) -> list[Any]:
    return list(find(f"{part}:measure")(folder, settings))


def _main(folder: Path, spawned: float) -> None:
    function, arguments = pickle.loads((folder / JOB).read_bytes())
    clock = Clock()
    clock.seconds["startup"] = time.time() - spawned
    clock.switch("startup")
    try:
        with clock.running():
            result = find(function)(folder, **arguments)
    except InputError as error:
        sys.exit(" ".join(error.cause.split()))
    (folder / RESULT).write_bytes(pickle.dumps(result))


if __name__ == "__main__":
    _main(Path(sys.argv[1]), float(sys.argv[2]))
