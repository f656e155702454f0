"""rulegen as a system under test. These functions run in a worker."""

import json
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rulegen.bench.answers import INCONSISTENT, Answer, of_triples, read_ntriples
from rulegen.bench.case import NETWORK, Case
from rulegen.bench.timing import RULEGEN, timed_command
from rulegen.bench.worker import Ran, peak_memory, peak_of_children, seconds_so_far
from rulegen.clock import Clock, phase

if TYPE_CHECKING:
    from rulegen.reasoner.reasoner import Reasoner


# Within a budget the engine would leave rows uncomputed. The run's own limit on memory still holds.
_NO_BUDGET = 1 << 60


def library(case: Case, folder: Path, **more: Any) -> Ran:
    from rulegen.reasoner.options import Options
    from rulegen.reasoner.output import Filter, write
    from rulegen.reasoner.reasoner import Reasoner

    reasoner = Reasoner.of(case.files, Options(tuple(case.calculi), max_memory=_NO_BUDGET, **more))
    is_consistent = not reasoner.run.is_inconsistent
    if is_consistent:
        # Compute every row now, which the engine would otherwise leave until it is read.
        with reasoner.working():
            for network in reasoner.run.networks.values():
                network.closure.keep()
    closed = seconds_so_far()
    if is_consistent and not case.sample:
        write(reasoner, str(_output(case, folder)), Filter(), lambda message: None)
    seconds = seconds_so_far()
    if case.kind == NETWORK:
        # All rows are stored by now, so listing their pairs is part of writing, as it is for GQR.
        seconds["write"] += seconds["reason"] - closed["reason"]
        seconds["reason"] = closed["reason"]

    def answer() -> Answer:
        if not is_consistent:
            return INCONSISTENT
        return _held_answer(reasoner, case) if case.sample else _written_answer(case, folder)

    return Ran(answer, seconds, peak_memory())


def resident(case: Case, folder: Path) -> Ran:
    """The second run in one process: a server's steady state."""
    library(case, folder)
    with Clock().running(), phase("startup"):
        return library(case, folder)


def command(case: Case, folder: Path) -> Ran:
    """`rulegen reason`, from the start of its process to the end."""
    flags = [f"--calculus={name}" for name in case.calculi]
    flags += f"--output={_output(case, folder)}", "--json"
    wall, printed = timed_command(*RULEGEN, "reason", *case.files, *flags, statuses=(0, 1))
    report = json.loads(printed)
    seconds, is_consistent = report["seconds"], report["verdict"] != "inconsistent"
    seconds["startup"] += wall - sum(seconds.values())
    answer = partial(_written_answer, case, folder) if is_consistent else lambda: INCONSISTENT
    return Ran(answer, seconds, peak_of_children())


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
