"""Whole commands on a million relations: against parsing alone, from an index, and as they grow."""

import json
import shutil
from pathlib import Path
from typing import NamedTuple

import numpy as np

from rulegen.bench.case import Settings
from rulegen.bench.figure import Figure, Figures, against
from rulegen.bench.lubm import lubm_case
from rulegen.bench.timing import PYTHON, RULEGEN, require, timed_command
from rulegen.bench.workloads import NODES, Workload, admin
from rulegen.logic.terms import GEO

_PARSE = """import sys, pyoxigraph
for _ in pyoxigraph.parse(path=sys.argv[1], format=pyoxigraph.RdfFormat.N_TRIPLES): pass"""
# A child's peak memory counts from its parent's, so a small process starts each command.
# It prints the peak on a line after the command's output.
_LAUNCH = """import os, sys
_, status, usage = os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)
print(usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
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


def measure(folder: Path, settings: Settings) -> Figures:
    if settings.quick:
        yield from _maps(folder, admin(3, 3), admin(3, 10), repeats=1)
    else:
        yield from _maps(folder, admin(4, 4, 6, 5), admin(4, 4, 6, 16), repeats=3)
    yield _lubm(folder, settings.lubm, 1 if settings.quick else 100)


def _maps(folder: Path, base: Workload, tenfold: Workload, repeats: int) -> Figures:
    file, index, name = folder / "map.nt", folder / "map", base.name
    base.write_ntriples(file)
    _fastest(1, *RULEGEN, "index", file, "-o", index)
    parse = _fastest(repeats, *PYTHON, "-c", _PARSE, file)
    ran = {"check": _check(file, repeats), "a bound query": _query(base, file, repeats)}
    for what, run in ran.items():
        title = f"{what} on {name} against pyoxigraph's parser"
        yield against(title, run.seconds, parse.seconds, at_most=5)
        yield Figure(f"memory of {what} on {name}", run.memory / _GB, "GB", at_most=1.5)
    indexed, plain = _query(base, index, repeats), ran["a bound query"]
    title = f"a bound query on {name} from an index against N-Triples"
    detail = f"{indexed}; from N-Triples {plain}"
    yield Figure(title, indexed.seconds / plain.seconds, at_most=1 / 3, detail=detail)
    yield _planted_conflict(base, file)
    tenfold.write_ntriples(file)
    # Grids come in steps, so the ratios are scaled to exactly ten times the relations.
    growth = len(tenfold.constraints.labels) / len(base.constraints.labels)
    for what, large in (("check", _check(file, 1)), ("a bound query", _query(tenfold, file, 1))):
        small = ran[what]
        detail = f"{large} on {tenfold.name}, {growth:.1f} times the relations; {small} on {name}"
        ratios = {"time": large.seconds / small.seconds, "memory": large.memory / small.memory}
        for of, ratio in ratios.items():
            title = f"{of} of {what} on ten times the relations"
            yield Figure(title, ratio * 10 / growth, at_most=13, detail=detail)
    file.unlink()


def _check(file: Path, repeats: int) -> _Ran:
    ran = _fastest(repeats, *RULEGEN, "check", file)
    require(ran.out.strip() == "consistent", f"check said {ran.out!r} of a real map")
    return ran


def _query(workload: Workload, source: Path, repeats: int) -> _Ran:
    ran = _fastest(repeats, *RULEGEN, "query", source, "-q", _QUERY, "--format", "csv")
    given = workload.constraints
    assert workload.truth
    relations = workload.truth(np.arange(given.size), np.full(given.size, _REGION))
    parts = np.flatnonzero(relations & given.calculus.mask(["TPP", "NTPP"]))
    answers = set(ran.out.split()[1:]) - {f"{NODES}{_REGION}"}
    require(answers == {f"{NODES}{n}" for n in parts.tolist()}, "the query's answers are wrong")
    return ran


def _planted_conflict(workload: Workload, file: Path) -> Figure:
    """The last cell lies in the far corner from the first, and is said to overlap it."""
    planted = f"<{NODES}{workload.constraints.size - 1}> <{GEO}rcc8po> <{NODES}0> ."
    with open(file, "a") as out:
        out.write(f"{planted}\n")
    ran = _fastest(1, *RULEGEN, "check", file, "--json", status=1)
    statements = json.loads(ran.out)["conflicts"][0]["statements"]
    name = f"planted conflicts named in {workload.name}"
    detail = f"{len(statements)} statements, in {ran}"
    return Figure(name, int(planted in statements), "of 1", at_least=1, detail=detail)


def _lubm(folder: Path, source: str | None, copies: int) -> Figure:
    name = f"memory of materialising LUBM copied {copies} times"
    if source is None:
        return Figure(name, None, "GB", at_most=4, detail="needs the folder of LUBM(1)")
    file = folder / "lubm.nt"
    given = lubm_case(source, copies, file).size
    if 3 * file.stat().st_size > shutil.disk_usage(folder).free:
        return Figure(name, None, "GB", at_most=4, detail=f"the output does not fit in {folder}")
    ran = _fastest(1, *RULEGEN, "reason", file, "-o", folder / "closure.nt", "--json")
    detail = f"{given:,} statements give {json.loads(ran.out)['written']:,} in {ran.seconds:.1f} s"
    return Figure(name, ran.memory / _GB, "GB", at_most=4, detail=detail)


def _fastest(repeats: int, *command: object, status: int = 0) -> _Ran:
    runs = []
    for _ in range(repeats):
        seconds, printed = timed_command(*PYTHON, "-S", "-c", _LAUNCH, *command, statuses=(status,))
        *lines, peak = printed.splitlines()
        runs.append(_Ran(seconds, int(peak), "\n".join(lines)))
    return min(runs)
