"""Calling a function in a process of its own, within limits on time and memory."""

import os
import pickle
import signal
import subprocess
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import psutil

from rulegen.bench.case import Limits
from rulegen.bench.results import FAILED, OUT_OF_MEMORY, TIMED_OUT
from rulegen.bench.timing import PYTHON
from rulegen.bench.worker import JOB, RESULT, TIMED
from rulegen.memory import in_units

_SECONDS_BETWEEN_LOOKS = 0.1
# Checking an answer is not the system's work, and has this long at least.
_SECONDS_TO_CHECK = 300.0


class NoResult(Exception):
    def __init__(self, status: str, detail: str) -> None:
        super().__init__(f"{status}: {detail}")
        self.status, self.detail = status, detail


def call(function: str, arguments: Mapping[str, Any], limits: Limits, cold: bool = False) -> Any:
    """What `module:name` returns. A `cold` process has a new home, so it finds no cache."""
    with TemporaryDirectory(prefix="rulegen-run-") as name:
        folder = Path(name)
        # Whatever a stopped process leaves behind goes with this folder.
        environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ, "TMPDIR": name}
        if cold:
            environment["HOME"] = name
        (folder / JOB).write_bytes(pickle.dumps((function, arguments)))
        with open(folder / "log", "wb") as log:
            process = subprocess.Popen(
                [*PYTHON, "-m", "rulegen.bench.worker", name, repr(time.time())],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env=environment,
                start_new_session=True,
            )
        try:
            _watch(process, limits, folder / TIMED)
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
        if process.returncode or not (folder / RESULT).exists():
            lines = (folder / "log").read_text(errors="replace").strip().splitlines()
            said = lines[-1][:400] if lines else f"exit status {process.returncode}"
            raise NoResult(OUT_OF_MEMORY if "MemoryError" in said else FAILED, said)
        return pickle.loads((folder / RESULT).read_bytes())


def _watch(process: subprocess.Popen[bytes], limits: Limits, timed: Path) -> None:
    start = time.monotonic()
    while True:
        with suppress(subprocess.TimeoutExpired):
            process.wait(_SECONDS_BETWEEN_LOOKS)
            return
        elapsed = time.monotonic() - start
        if not timed.exists():
            require_within(limits, elapsed, _resident(process.pid))
        elif elapsed > limits.seconds + max(limits.seconds, _SECONDS_TO_CHECK):
            raise NoResult(FAILED, "its answer took too long to check")


def require_within(limits: Limits, seconds: float, memory: int) -> None:
    if seconds > limits.seconds:
        raise NoResult(TIMED_OUT, f"over {limits.seconds:g} s")
    if memory > limits.memory:
        raise NoResult(OUT_OF_MEMORY, f"over {in_units(limits.memory)}")


def _resident(pid: int) -> int:
    total = 0
    with suppress(psutil.Error):
        root = psutil.Process(pid)
        for each in (root, *root.children(recursive=True)):
            total += each.memory_info().rss
    return total
