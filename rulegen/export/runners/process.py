"""A reasoner's process, with a time limit."""

import subprocess
from collections.abc import Sequence
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

from rulegen.errors import InputError
from rulegen.logic.terms import Triple


class Outcome(NamedTuple):
    triples: frozenset[Triple]  # given and derived; not to be relied on if `inconsistent`
    inconsistent: bool
    seconds: float  # reading the rules and the data, and reasoning


class Finished(NamedTuple):
    status: int
    output: str
    errors: str
    seconds: float


class Job(NamedTuple):
    """One run of a reasoner. `rules` is in a folder that is removed afterwards."""

    name: str
    rules: Path
    facts: Sequence[Triple]
    timeout: float | None

    def write(self, name: str, text: str) -> Path:
        path = self.rules.with_name(name)
        path.write_bytes(text.encode())
        return path

    def execute(self, *command: str | Path) -> Finished:
        start = perf_counter()
        try:
            done = subprocess.run(
                command, stdin=subprocess.DEVNULL, capture_output=True, timeout=self.timeout
            )
        except subprocess.TimeoutExpired:
            cause = f"{self.name} did not finish in {self.timeout:g} s"
            raise InputError(cause, hint="try a smaller input") from None
        except OSError as error:
            raise InputError(f"{self.name} did not start: {error}") from None
        output, errors = (each.decode(errors="replace") for each in (done.stdout, done.stderr))
        return Finished(done.returncode, output, errors, perf_counter() - start)

    def failure(self, finished: Finished) -> InputError:
        lines = [line for line in finished.errors.splitlines() if not line.startswith("\tat ")]
        said = " ".join(" ".join(lines[-4:]).split())[-600:]
        return InputError(f"{self.name} failed with status {finished.status}: {said}")
