"""Measurements that are not one system's run on a case. These functions run in a worker.

Each checks the result of what it timed, and raises InputError if that is wrong.
"""

import os
from collections import Counter
from math import comb
from pathlib import Path
from statistics import median

from rulegen.bench.answers import read_ntriples, write_ntriples
from rulegen.bench.timing import PYTHON, RULEGEN, require, timed, timed_command
from rulegen.bench.worker import peak_memory, seconds_so_far
from rulegen.logic.terms import FIRST, NIL, OWL, RDFS, REST, SAME_AS, TIME, TYPE, statement


def start_up(folder: Path, repeat: int) -> dict[str, float]:
    """`check` on ten triples, with a new home and again, and importing NumPy, in turns."""
    triples = [(_name(i), f"<{TIME}intervalMeets>", _name(i + 1)) for i in range(10)]
    check = *RULEGEN, "check", write_ntriples(folder / "given.nt", triples)
    times: dict[str, list[float]] = {"first": [], "later": [], "imports": []}
    for turn in range(repeat):
        home = os.environ | {"HOME": str(folder / f"home{turn}")}
        times["first"].append(timed_command(*check, env=home)[0])
        times["later"].append(timed_command(*check, env=home)[0])
        times["imports"].append(timed_command(*PYTHON, "-c", "import numpy")[0])
    return {name: median(each) for name, each in times.items()}


def fill(folder: Path, size: int) -> float:
    """The time to fill a byte matrix whose pages the system has already handed over."""
    import numpy as np

    matrix = np.ones((size, size), np.uint8)
    return median(timed(matrix.fill, value)[0] for value in range(2, 7))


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
    copying, _ = timed_command("cp", output, folder / "copy.nt")
    with open(output, "rb") as text:
        lines = sum(chunk.count(b"\n") for chunk in iter(lambda: text.read(1 << 24), b""))
    require(lines == comb(intervals, 2), f"{lines:,} triples from a chain of {intervals:,}")
    return seconds | {"cp": copying, "triples": lines, "bytes": output.stat().st_size}


def updates(folder: Path, file: str, repeat: int) -> dict[str, float]:
    """Remove ten memberships and add them again. Each state must equal reasoning afresh."""
    from rulegen.api.knowledge import KnowledgeBase
    from rulegen.reasoner.reasoner import Reasoner

    def sizes(reasoner: Reasoner) -> dict[tuple[str, str], int]:
        counts = Counter[tuple[str, str]]()
        terms = reasoner.inputs.dictionary.terms
        for subjects, predicate, objects in reasoner.entailed().batches():
            kind = terms[predicate], terms[objects[0]] if terms[predicate] == TYPE else ""
            counts[kind] += len(subjects)
        return counts

    stated = [each for each in read_ntriples(Path(file)) if each[1].endswith("#memberOf>")]
    chosen = stated[:: max(1, len(stated) // 10)][:10]
    reasoner = Reasoner.of([file])
    knowledge = KnowledgeBase(reasoner)
    afresh = reasoner.seconds["compile"] + reasoner.seconds["reason"]
    whole = fewer = sizes(reasoner)
    times: dict[str, list[float]] = {"remove": [], "add": []}
    for _ in range(repeat):
        times["remove"].append(timed(knowledge.remove, chosen)[0])
        fewer = sizes(reasoner)
        times["add"].append(timed(knowledge.add, chosen)[0])
        require(sizes(reasoner) == whole, "removing and adding ten facts changed the closure")
    gone = set(chosen)
    rest = (each for each in read_ntriples(Path(file)) if each not in gone)
    without = sizes(Reasoner.of([write_ntriples(folder / "rest.nt", rest)]))
    require(whole != fewer == without, "removing ten facts differs from reasoning without them")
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
    knowledge = reason(write_ntriples(folder / "given.nt", triples))
    verdict, seconds, peak = knowledge.verdict, seconds_so_far(), peak_memory()
    s, p, o = map(to_node, follows)
    holds = verdict != "inconsistent" and (s, p, o) in knowledge.graph
    require(holds, f"{statement(follows)} does not follow")
    return {"seconds": sum(seconds.values()) - seconds["startup"], "peak": peak or 0}


def _name(local: object) -> str:
    return f"<http://example.org/{local}>"
