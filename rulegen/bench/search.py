"""`check --decide` beside GQR's search, on random networks near the phase transition."""

import re
import shutil
import subprocess
from pathlib import Path
from time import monotonic

from rulegen.bench.case import Settings
from rulegen.bench.figure import Figure, Figures
from rulegen.bench.timing import timed
from rulegen.bench.workloads import random_network
from rulegen.logic.proof import Step
from rulegen.reasoner.conflicts import Conflict
from rulegen.reasoner.decide import Decided
from rulegen.reasoner.inputs import read_inputs
from rulegen.reasoner.options import Options

# The calculus, nodes, average degree and average size of a label.
_NETWORKS = (("allen", 40, 10.0, 6.5), ("rcc8", 100, 10.0, 4.0))
_SEEDS = 10
_LIMIT = 60.0  # seconds for one network


def measure(folder: Path, settings: Settings) -> Figures:
    paths = [folder / f"{seed}.csp" for seed in range(2 if settings.quick else _SEEDS)]
    for calculus, nodes, degree, labels in _NETWORKS:
        size = 15 if settings.quick else nodes
        for seed, path in enumerate(paths):
            workload = random_network(size, degree, labels, calculus, seed)
            workload.write_csp(path)
        yield from _figures(f"{len(paths)} of {workload.name}", paths, calculus)


def _figures(name: str, paths: list[Path], calculus: str) -> Figures:
    for path in paths[:3]:
        _ours(path, calculus)  # loads the compiled kernels
    seconds, ours = timed(lambda: [_ours(path, calculus) for path in paths])
    detail = f"{_tally(ours)}; in process, with reading, without making conflicts minimal"
    yield Figure(f"--decide on {name}", seconds, "s", detail=detail)
    title, has_gqr = f"--decide against gqr c on {name}", shutil.which("gqr")
    total, theirs = timed(lambda: [_gqr(path, calculus) for path in paths if has_gqr])
    if all(verdict is None for verdict in theirs):
        yield Figure(title, None, detail="gqr is not on the PATH, or gave no verdict")
        return
    detail = f"gqr, whole commands: {total:.2f} s, {_tally(theirs)}"
    yield Figure(title, total / seconds, detail=detail)
    differing = sum({*pair} == {True, False} for pair in zip(ours, theirs, strict=True))
    yield Figure(f"verdicts that differ from gqr's on {name}", differing, "networks", at_most=0)


def _tally(verdicts: list[bool | None]) -> str:
    return f"{verdicts.count(True)} solvable, {verdicts.count(None)} undecided in {_LIMIT:g} s"


def _ours(path: Path, calculus: str) -> bool | None:
    options = Options(calculi=(calculus,), profile="none")
    reasoner = _Unexplained(read_inputs([path], options), options, monotonic() + _LIMIT)
    return {"consistent": True, "inconsistent": False}.get(reasoner.verdict)


class _Unexplained(Decided):
    """GQR names no conflict, so the time for finding one is left out."""

    def conflict_in(self, name: str, deadline: float) -> Conflict:
        return Conflict(name, (), (), False, Step(None))


def _gqr(path: Path, calculus: str) -> bool | None:
    """With the tractable set that GQR ships for splitting, as ours splits into one too."""
    command = ["gqr", "c", "-C", calculus, "-c", "horn", str(path)]
    try:
        done = subprocess.run(command, capture_output=True, timeout=_LIMIT)
    except subprocess.TimeoutExpired:
        return None
    found = re.search(rb"^#.*: ([01])$", done.stdout + done.stderr, re.MULTILINE)
    return found and found[1] == b"1"
