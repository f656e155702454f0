"""`check --decide` beside GQR's search, on random networks near the phase transition."""

import re
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic, perf_counter

from rulegen.bench.figure import Figure
from rulegen.bench.workloads import random_network
from rulegen.logic.proof import Step
from rulegen.reasoner.conflicts import Conflict
from rulegen.reasoner.decide import Decided
from rulegen.reasoner.inputs import read_inputs
from rulegen.reasoner.options import Options

# The calculus, nodes, average degree and average size of a label.
_SETTINGS = (("allen", 40, 10.0, 6.5), ("rcc8", 100, 10.0, 4.0))
_SEEDS = 10
_LIMIT = 60.0  # seconds for one network


def measure(quick: bool = False) -> list[Figure]:
    figures = []
    for calculus, nodes, degree, labels in _SETTINGS:
        with TemporaryDirectory(prefix="rulegen-") as folder:
            paths = [Path(folder, f"{seed}.csp") for seed in range(2 if quick else _SEEDS)]
            for seed, path in enumerate(paths):
                workload = random_network(15 if quick else nodes, degree, labels, calculus, seed)
                workload.write_csp(path)
            figures += _figures(f"{len(paths)} of {workload.name}", paths, calculus)
    return figures


def _figures(name: str, paths: list[Path], calculus: str) -> list[Figure]:
    for path in paths[:3]:
        _ours(path, calculus)  # loads the compiled kernels
    ours = [_ours(path, calculus) for path in paths]
    seconds = sum(time for _, time in ours)
    detail = f"{_tally(ours)}; in process, with reading, without making conflicts minimal"
    figures = [Figure(f"--decide on {name}", seconds, "s", detail=detail)]
    against = f"--decide against gqr c on {name}"
    theirs = [_gqr(path, calculus) for path in paths] if shutil.which("gqr") else []
    if all(verdict is None for verdict, _ in theirs):
        return [
            *figures,
            Figure(against, None, detail="gqr is not on the PATH, or gave no verdict"),
        ]
    differing = sum(
        {one, other} == {True, False} for (one, _), (other, _) in zip(ours, theirs, strict=True)
    )
    total = sum(time for _, time in theirs)
    return [
        *figures,
        Figure(
            against, total / seconds, detail=f"gqr, whole commands: {total:.2f} s, {_tally(theirs)}"
        ),
        Figure(f"verdicts that differ from gqr's on {name}", differing, "networks", at_most=0),
    ]


def _tally(results: list[tuple[bool | None, float]]) -> str:
    verdicts = [verdict for verdict, _ in results]
    return f"{verdicts.count(True)} solvable, {verdicts.count(None)} undecided in {_LIMIT:g} s"


def _ours(path: Path, calculus: str) -> tuple[bool | None, float]:
    start, options = perf_counter(), Options(calculi=(calculus,), profile="none")
    reasoner = _Unexplained(read_inputs([path], options), options, monotonic() + _LIMIT)
    verdict = {"consistent": True, "inconsistent": False}.get(reasoner.verdict)
    return verdict, perf_counter() - start


class _Unexplained(Decided):
    """GQR names no conflict, so the time for finding one is left out."""

    def conflict_in(self, name: str, deadline: float) -> Conflict:
        return Conflict(name, (), (), False, Step(None))


def _gqr(path: Path, calculus: str) -> tuple[bool | None, float]:
    """With the tractable set that GQR ships for splitting, as ours splits into one too."""
    start = perf_counter()
    try:
        done = subprocess.run(
            ["gqr", "c", "-C", calculus, "-c", "horn", path], capture_output=True, timeout=_LIMIT
        )
    except subprocess.TimeoutExpired:
        return None, _LIMIT
    found = re.search(rb"^#.*: ([01])$", done.stdout + done.stderr, re.MULTILINE)
    return found and found[1] == b"1", perf_counter() - start
