"""rulegen as a system under test. These functions run in a worker."""

import json
import subprocess
import sys
from pathlib import Path
from time import perf_counter
from typing import TYPE_CHECKING, Any

from rulegen.bench.answers import INCONSISTENT, Answer, of_triples, read_ntriples
from rulegen.bench.case import NETWORK, Case
from rulegen.bench.worker import Ran, peak_memory, peak_of_children, seconds_so_far
from rulegen.errors import InputError

if TYPE_CHECKING:
    from rulegen.reasoner.reasoner import Reasoner


# Within a budget the engine would leave rows uncomputed. The run's own limit on memory still holds.
_NO_BUDGET = 1 << 60


def library(case: Case, folder: Path, since_call: bool = False, **options: Any) -> Ran:
    from rulegen.reasoner.options import Options
    from rulegen.reasoner.output import Filter, write
    from rulegen.reasoner.reasoner import Reasoner

    start = seconds_so_far()
    reasoner = Reasoner.of(
        case.files, Options(tuple(case.calculi), max_memory=_NO_BUDGET, **options)
    )
    is_consistent = not reasoner.run.is_inconsistent
    if is_consistent:
        _close_all(reasoner)
    closed = seconds_so_far()
    if is_consistent and not case.sample:
        write(reasoner, str(_output(case, folder)), Filter(), lambda message: None)
    seconds = seconds_so_far()
    if case.kind == NETWORK:
        # All rows are stored by now, so listing their pairs is part of writing, as it is for GQR.
        seconds["write"] += seconds["reason"] - closed["reason"]
        seconds["reason"] = closed["reason"]
    if since_call:
        seconds = {name: value - start[name] for name, value in seconds.items()}

    def answer() -> Answer:
        if not is_consistent:
            return INCONSISTENT
        return _held_answer(reasoner, case) if case.sample else _written_answer(case, folder)

    return Ran(answer, seconds, peak_memory())


def _close_all(reasoner: "Reasoner") -> None:
    """Compute every row now, which the engine would otherwise leave until it is read."""
    with reasoner.working():
        for network in reasoner.run.networks.values():
            network.closure.keep()


def resident(case: Case, folder: Path) -> Ran:
    """The second run in one process, with no kernel interpreted: a server's steady state."""
    from rulegen import jit

    jit.INTERPRETED_STEPS = -1
    library(case, folder)
    return library(case, folder, since_call=True)


def command(case: Case, folder: Path) -> Ran:
    """`rulegen reason`, from the start of its process to the end."""
    flags = [f"--calculus={name}" for name in case.calculi]
    output = f"--output={_output(case, folder)}"
    start = perf_counter()
    done = subprocess.run(
        [sys.executable, "-P", "-m", "rulegen", "reason", *case.files, *flags, output, "--json"],
        capture_output=True,
        encoding="utf-8",
    )
    wall = perf_counter() - start
    if done.returncode not in (0, 1) or not done.stdout:
        raise InputError(done.stderr[-400:] or f"exit status {done.returncode}")
    seconds = json.loads(done.stdout)["seconds"]
    seconds["startup"] += wall - sum(seconds.values())
    return Ran(
        lambda: INCONSISTENT if done.returncode else _written_answer(case, folder),
        seconds,
        peak_of_children(),
    )


def _output(case: Case, folder: Path) -> Path:
    return folder / ("out.csp" if case.kind == NETWORK else "out.nt")


def _written_answer(case: Case, folder: Path) -> Answer:
    if case.kind == NETWORK:
        from rulegen.bench.labels import of_file

        return of_file(_output(case, folder), case)
    return of_triples(read_ntriples(_output(case, folder)))


def _held_answer(reasoner: "Reasoner", case: Case) -> Answer:
    import numpy as np

    from rulegen.bench.labels import of_labels
    from rulegen.reasoner.inputs import NODE

    (network,) = reasoner.run.networks.values()
    terms = reasoner.inputs.dictionary.terms
    numbers = np.array([int(terms[thing][len(NODE) + 1 : -1]) for thing in network.things], int)
    batches = network.closure.scan()
    return of_labels(((numbers[a], numbers[b], masks) for a, b, masks in batches), case)
