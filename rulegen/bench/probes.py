"""Measurements that are not one system's run on a case. These functions run in a worker.

Each checks the result of what it timed, and raises InputError if that is wrong.
"""

import os
import subprocess
import sys
from importlib import import_module
from importlib.util import find_spec
from inspect import signature
from pathlib import Path
from statistics import median
from time import perf_counter

from rulegen.bench.figure import Figure
from rulegen.bench.worker import peak_memory, seconds_so_far
from rulegen.errors import InputError
from rulegen.logic.terms import FIRST, NIL, OWL, RDFS, REST, SAME_AS, TIME, TYPE, Triple, statement

_EXAMPLE = "http://example.org/"


def module_figures(folder: Path, module: str, quick: bool, lubm: str | None) -> list[Figure]:
    measure = import_module(f"rulegen.bench.{module}").measure
    takes_lubm = "lubm" in signature(measure).parameters
    return measure(quick, lubm=Path(lubm)) if lubm and takes_lubm else measure(quick)


def rewriting_figures(folder: Path, quick: bool) -> list[Figure]:
    from rulegen.bench.rewriting import measure_refusal, measure_rewriting

    sizes = (1000, 10_000) if quick else (100_000, 1_000_000)
    databases = ["sqlite", *(["duckdb"] if find_spec("duckdb") else [])]
    steps, figures = measure_rewriting(sizes, databases, repeats=1), []
    for small, large in zip(steps[::2], steps[1::2], strict=True):
        name = f"{large.workload} on {large.database}, {large.rows:,} rows against {small.rows:,}"
        detail = f"{large.seconds:.2f} s against {small.seconds:.2f} s"
        figures += [
            Figure(f"{name}: time", large.growth, at_most=15, detail=detail),
            Figure(f"{name}: length of the SQL", large.sql_bytes / small.sql_bytes, at_most=1),
        ]
    refusal = measure_refusal()
    return [*figures, Figure(f"refusing {refusal.queries:,} queries", refusal.seconds, "s")]


def start_up(folder: Path, repeat: int) -> dict[str, float]:
    """`check` on ten triples and the two imports, in turns. A first use has no compiled kernel."""
    path = _saved(folder, [(_name(i), f"<{TIME}intervalMeets>", _name(i + 1)) for i in range(10)])
    check = [sys.executable, "-P", "-m", "rulegen", "check", str(path)]
    times: dict[str, list[float]] = {"first": [], "later": [], "imports": []}
    for turn in range(repeat):
        cache = os.environ | {"NUMBA_CACHE_DIR": str(folder / f"kernels{turn}")}
        times["first"].append(_wall(check, cache))
        times["later"].append(_wall(check, cache))
        times["imports"].append(_wall([sys.executable, "-P", "-c", "import rdflib, numpy"]))
    return {name: median(each) for name, each in times.items()}


def fill(folder: Path, size: int) -> float:
    """The time to fill a byte matrix whose pages the system has already handed over."""
    import numpy as np

    matrix, times = np.ones((size, size), np.uint8), []
    for value in range(2, 7):
        start = perf_counter()
        matrix.fill(value)
        times.append(perf_counter() - start)
    return median(times)


def writing(folder: Path, intervals: int) -> dict[str, float]:
    """Write each `intervalBefore` of a chain as N-Triples, and then copy that file."""
    from rulegen.bench.workloads import chain
    from rulegen.reasoner.output import Filter, write
    from rulegen.reasoner.reasoner import Reasoner

    given, output = folder / "in.nt", folder / "out.nt"
    chain(intervals).write_ntriples(given)
    reasoner = Reasoner.of([given])
    write(reasoner, str(output), Filter(only=["time:intervalBefore"]), lambda message: None)
    seconds = seconds_so_far()
    copying = _wall(["cp", str(output), str(folder / "copy.nt")])
    with open(output, "rb") as text:
        lines = sum(chunk.count(b"\n") for chunk in iter(lambda: text.read(1 << 24), b""))
    if lines != intervals * (intervals - 1) // 2:
        raise InputError(f"wrong: {lines:,} triples from a chain of {intervals:,}")
    return seconds | {"cp": copying, "triples": lines, "bytes": output.stat().st_size}


def updates(folder: Path, file: str, repeat: int) -> dict[str, float]:
    """Remove ten memberships and add them again. Each state must equal reasoning afresh."""
    from rulegen.api.knowledge import KnowledgeBase
    from rulegen.bench.answers import read_ntriples
    from rulegen.reasoner.reasoner import Reasoner

    def sizes(reasoner: Reasoner) -> dict[tuple[str, str], int]:
        counts: dict[tuple[str, str], int] = {}
        terms = reasoner.inputs.dictionary.terms
        for subjects, predicate, objects in reasoner.entailed().batches():
            kind = terms[predicate], terms[objects[0]] if terms[predicate] == TYPE else ""
            counts[kind] = counts.get(kind, 0) + len(subjects)
        return counts

    stated = [each for each in read_ntriples(Path(file)) if each[1].endswith("#memberOf>")]
    chosen = stated[:: max(1, len(stated) // 10)][:10]
    reasoner = Reasoner.of([file])
    knowledge = KnowledgeBase(reasoner)
    afresh = reasoner.seconds["compile"] + reasoner.seconds["reason"]
    whole = fewer = sizes(reasoner)
    times: dict[str, list[float]] = {"remove": [], "add": []}
    for _ in range(repeat):
        for name, change in (("remove", knowledge.remove), ("add", knowledge.add)):
            start = perf_counter()
            change(chosen)
            times[name].append(perf_counter() - start)
            fewer = sizes(reasoner) if name == "remove" else fewer
        if sizes(reasoner) != whole:
            raise InputError("wrong: removing and adding ten facts changed the closure")
    gone = set(chosen)
    rest = _saved(folder, [each for each in read_ntriples(Path(file)) if each not in gone])
    if fewer == whole or fewer != sizes(Reasoner.of([rest])):
        raise InputError("wrong: removing ten facts differs from reasoning without them")
    return {name: median(each) for name, each in times.items()} | {"afresh": afresh}


def growth(folder: Path, shape: str, size: int) -> dict[str, float]:
    """`check` on one long structure, and then a fact that only the whole of it gives."""
    from rulegen.api.knowledge import reason
    from rulegen.io.nodes import to_node

    names, thing, group = [_name(i) for i in range(size)], _name("thing"), _name("Group")
    if shape == "list":
        cells = [f"_:cell{i}" for i in range(size)]
        triples = [(group, f"<{OWL}unionOf>", cells[0]), (thing, TYPE, names[-1])]
        triples += [(cell, FIRST, name) for cell, name in zip(cells, names, strict=True)]
        triples += [(a, REST, b) for a, b in zip(cells, [*cells[1:], NIL], strict=True)]
        follows = thing, TYPE, group
    else:
        link = SAME_AS if shape == "clique" else f"<{RDFS}subClassOf>"
        triples = [(names[i], link, names[i + 1]) for i in range(size - 1)]
        triples.append((thing, TYPE, names[0]))
        follows = thing, TYPE, names[-1]
    knowledge = reason(_saved(folder, triples))
    verdict, seconds, peak = knowledge.verdict, seconds_so_far(), peak_memory()
    s, p, o = map(to_node, follows)
    if verdict == "inconsistent" or (s, p, o) not in knowledge.graph:
        raise InputError(f"wrong: {statement(follows)} does not follow")
    return {"seconds": sum(seconds.values()) - seconds["startup"], "peak": peak or 0}


def _name(local: object) -> str:
    return f"<{_EXAMPLE}{local}>"


def _saved(folder: Path, triples: list[Triple]) -> Path:
    path = folder / "given.nt"
    path.write_text("".join(f"{statement(each)}\n" for each in triples), "utf-8")
    return path


def _wall(command: list[str], environment: dict[str, str] | None = None) -> float:
    start = perf_counter()
    done = subprocess.run(command, capture_output=True, env=environment)
    if done.returncode:
        raise InputError(done.stderr.decode(errors="replace")[-400:] or "wrong: inconsistent")
    return perf_counter() - start
