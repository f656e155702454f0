"""Whole commands on a million relations: against parsing alone, from an index, and as they grow."""

import json
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import NamedTuple

import numpy as np

from rulegen.bench.figure import Figure
from rulegen.bench.workloads import NODES, Workload, admin
from rulegen.logic.terms import GEO

_PARSE = """import sys, pyoxigraph
for _ in pyoxigraph.parse(path=sys.argv[1], format=pyoxigraph.RdfFormat.N_TRIPLES): pass"""
# A child's peak memory counts from its parent's, so a small process starts each command.
_LAUNCH = """import os, sys
_, status, usage = os.wait4(os.spawnv(os.P_NOWAIT, sys.executable, sys.argv[2:]), 0)
open(sys.argv[1], "w").write(str(usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)))
sys.exit(os.waitstatus_to_exitcode(status))"""
_REGION = 5  # a top-level cell
_QUERY = f"SELECT ?x WHERE {{ ?x <{GEO}sfWithin> <{NODES}{_REGION}> }}"
_GB = 1e9


class _Ran(NamedTuple):
    seconds: float
    memory: int
    out: str

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s and {self.memory / 1e6:,.0f} MB"


def measure(quick: bool = False, lubm: str | None = None) -> list[Figure]:
    """`lubm` is the folder of LUBM(1). Quick runs are too small for the goals, and have none."""
    with TemporaryDirectory(prefix="rulegen-scale-") as name:
        folder, repeats = Path(name), 1 if quick else 3
        base, tenfold = (
            (admin(3, 3), admin(3, 10)) if quick else (admin(4, 4, 6, 5), admin(4, 4, 6, 16))
        )
        figures = [*_maps(folder, base, tenfold, repeats), _lubm(folder, lubm, 1 if quick else 100)]
    return [each._replace(at_least=None, at_most=None) for each in figures] if quick else figures


def _maps(folder: Path, base: Workload, tenfold: Workload, repeats: int) -> list[Figure]:
    file, index, name = folder / "map.nt", folder / "map", base.name
    base.write_ntriples(file)
    _rulegen(1, "index", file, "-o", index)
    _query(base, file, 1)  # Both also fill the cache of compiled kernels.
    parse = _python(repeats, "-c", _PARSE, file)
    ran = {"check": _check(file, repeats), "a bound query": _query(base, file, repeats)}
    figures = []
    for what, run in ran.items():
        ratio, detail = run.seconds / parse.seconds, f"{run}; parsing {parse.seconds:.2f} s"
        figures += [
            Figure(
                f"{what} on {name} against pyoxigraph's parser", ratio, at_most=5, detail=detail
            ),
            Figure(f"memory of {what} on {name}", run.memory / _GB, "GB", at_most=1.5),
        ]
    indexed, plain = _query(base, index, repeats), ran["a bound query"]
    figures += [
        Figure(
            f"a bound query on {name} from an index against N-Triples",
            indexed.seconds / plain.seconds,
            at_most=1 / 3,
            detail=f"{indexed}; from N-Triples {plain}",
        ),
        _planted_conflict(base, file),
    ]
    tenfold.write_ntriples(file)
    # Grids come in steps, so the ratios are scaled to exactly ten times the relations.
    growth = len(tenfold.constraints.labels) / len(base.constraints.labels)
    for what, large in (("check", _check(file, 1)), ("a bound query", _query(tenfold, file, 1))):
        small = ran[what]
        detail = f"{large} on {tenfold.name}, {growth:.1f} times the relations; {small} on {name}"
        ratios = {"time": large.seconds / small.seconds, "memory": large.memory / small.memory}
        figures += (
            Figure(
                f"{of} of {what} on ten times the relations",
                ratio * 10 / growth,
                at_most=13,
                detail=detail,
            )
            for of, ratio in ratios.items()
        )
    file.unlink()
    return figures


def _check(file: Path, repeats: int) -> _Ran:
    ran = _rulegen(repeats, "check", file)
    _require(ran.out.strip() == "consistent", f"check said {ran.out!r} of a real map")
    return ran


def _query(workload: Workload, source: Path, repeats: int) -> _Ran:
    ran = _rulegen(repeats, "query", source, "-q", _QUERY, "--format", "csv")
    given = workload.constraints
    assert workload.truth
    relations = workload.truth(np.arange(given.size), np.full(given.size, _REGION))
    parts = np.flatnonzero(relations & given.calculus.mask(["TPP", "NTPP"]))
    answers = set(ran.out.split()[1:]) - {f"{NODES}{_REGION}"}
    _require(answers == {f"{NODES}{n}" for n in parts.tolist()}, "the query's answers are wrong")
    return ran


def _planted_conflict(workload: Workload, file: Path) -> Figure:
    """The last cell lies in the far corner from the first, and is said to overlap it."""
    planted = f"<{NODES}{workload.constraints.size - 1}> <{GEO}rcc8po> <{NODES}0> ."
    with open(file, "a") as out:
        out.write(f"{planted}\n")
    ran = _rulegen(1, "check", file, "--json", status=1)
    statements = json.loads(ran.out)["conflicts"][0]["statements"]
    return Figure(
        f"planted conflicts named in {workload.name}",
        int(planted in statements),
        "of 1",
        at_least=1,
        detail=f"{len(statements)} statements, in {ran}",
    )


def _lubm(folder: Path, source: str | None, copies: int) -> Figure:
    name = f"memory of materialising LUBM copied {copies} times"
    if source is None:
        return Figure(name, None, "GB", at_most=4, detail="needs the folder of LUBM(1)")
    from rulegen.bench.lubm import lubm_case

    file = folder / "lubm.nt"
    given = lubm_case(source, copies, file).size
    if 3 * file.stat().st_size > shutil.disk_usage(folder).free:
        return Figure(name, None, "GB", at_most=4, detail=f"the output does not fit in {folder}")
    ran = _rulegen(1, "reason", file, "-o", folder / "closure.nt", "--json")
    detail = f"{given:,} statements give {json.loads(ran.out)['written']:,} in {ran.seconds:.1f} s"
    return Figure(name, ran.memory / _GB, "GB", at_most=4, detail=detail)


def _rulegen(repeats: int, *arguments: object, status: int = 0) -> _Ran:
    return _python(repeats, "-m", "rulegen", *arguments, status=status)


def _python(repeats: int, *arguments: object, status: int = 0) -> _Ran:
    """The fastest of some runs, each in a new process."""
    runs = []
    for _ in range(repeats):
        with TemporaryDirectory() as folder:
            peak = Path(folder, "peak")
            command = [sys.executable, "-S", "-c", _LAUNCH, peak, sys.executable, *arguments]
            start = perf_counter()
            done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
            seconds = perf_counter() - start
            _require(done.returncode == status, f"{arguments} failed: {done.stderr[-500:]}")
            runs.append(_Ran(seconds, int(peak.read_text()), done.stdout))
    return min(runs)


def _require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise RuntimeError(otherwise)
