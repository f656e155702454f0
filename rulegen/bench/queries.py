"""Query speed: LUBM against pyoxigraph, and a bound query against the closure that it avoids."""

import json
import tempfile
from collections.abc import Callable
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import Any

from rulegen.api.knowledge import KnowledgeBase
from rulegen.bench.figure import Figure
from rulegen.bench.workloads import NODES, admin
from rulegen.files import read_text
from rulegen.logic.terms import statement
from rulegen.reasoner.queries import answer
from rulegen.reasoner.reasoner import Reasoner

LUBM = Path(__file__).parents[3] / "shared" / "data" / "lubm"
# Kernels are interpreted until they have done some work.
_WARM_UP_QUERIES = 20
_LUBM_NAME = "LUBM's 14 queries against pyoxigraph on the materialised graph"


def measure(quick: bool = False, lubm: Path = LUBM) -> list[Figure]:
    return [*_lubm(lubm, 2 if quick else 7), *_bound((2, 4, 4) if quick else (3, 6, 6))]


def materialised(reasoner: Reasoner) -> Any:
    """A pyoxigraph store with all that `rulegen reason` would write."""
    from pyoxigraph import RdfFormat, Store

    terms = reasoner.inputs.dictionary.terms
    lines = (
        statement((terms[subject], terms[predicate], terms[object_]))
        for subjects, predicate, objects in reasoner.entailed().batches()
        for subject, object_ in zip(subjects.tolist(), objects.tolist(), strict=True)
    )
    store = Store()
    store.load("\n".join(lines), RdfFormat.N_TRIPLES)
    return store


def _seconds(work: Callable[..., object], *arguments: object) -> float:
    start = perf_counter()
    work(*arguments)
    return perf_counter() - start


def _lubm(folder: Path, repeats: int) -> list[Figure]:
    if not folder.is_dir():
        return [Figure(_LUBM_NAME, None, at_most=2, detail="the LUBM data is absent")]
    reasoner = Reasoner.of([folder / "univ-bench.owl", folder / "lubm1.nt.gz"])
    store = materialised(reasoner)
    # Each side hands Python every row. Only the last also makes an rdflib node of each term.
    readers: dict[str, Callable[[str], list[Any]]] = {
        "peer": lambda text: list(store.query(text)),
        "terms": lambda text: answer(reasoner, text).rows,
        "nodes": lambda text: list(KnowledgeBase(reasoner).query(text)),
    }
    times: dict[str, dict[str, float]] = {side: {} for side in readers}
    for name, count in json.loads(read_text(folder / "expected.json")).items():
        text = read_text(folder / "queries" / f"{name}.rq")
        for side, read in readers.items():
            if (found := len(read(text))) != count:
                raise AssertionError(f"{name} gave {found} rows ({side}), and should give {count}")
            times[side][name] = min(_seconds(read, text) for _ in range(repeats))
    peer, terms, nodes = (sum(each.values()) for each in times.values())
    worst = max(times["peer"], key=lambda name: times["terms"][name] / times["peer"][name])
    detail = (
        f"{terms * 1e3:.1f} ms against {peer * 1e3:.1f} ms; the worst is {worst}, "
        f"{times['terms'][worst] * 1e3:.2f} ms against {times['peer'][worst] * 1e3:.2f} ms"
    )
    as_nodes = f"{nodes * 1e3:.1f} ms against {peer * 1e3:.1f} ms"
    return [
        Figure(_LUBM_NAME, terms / peer, at_most=2, detail=detail),
        Figure(f"{_LUBM_NAME}, read as rdflib rows", nodes / peer, at_most=2, detail=as_nodes),
    ]


def _bound(cuts: tuple[int, ...]) -> list[Figure]:
    workload = admin(*cuts)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "admin.nt"
        workload.write_ntriples(path)
        warm, asked, *closed = (Reasoner.of([path]) for _ in range(5))

    def close(reasoner: Reasoner) -> None:
        reasoner.run.networks["rcc8"].closure.keep()

    def ask(reasoner: Reasoner, node: int) -> None:
        if not list(
            KnowledgeBase(reasoner).query(f"SELECT ?x {{ ?x geo:sfWithin <{NODES}{node}> }}")
        ):
            raise AssertionError(f"nothing lies within region {node}")

    # A knowledge base of its own loads the kernels, so that neither side pays for that.
    for node in range(_WARM_UP_QUERIES):
        ask(warm, node % cuts[0] ** 2)
    close(warm)
    # Each query is new to the parser, and names one of the largest regions.
    first, *later = (_seconds(ask, asked, node) for node in range(1, cuts[0] ** 2))
    closure = min(_seconds(close, reasoner) for reasoner in closed)
    detail = (
        f"{median(later) * 1e3:.2f} ms against {closure * 1e3:.0f} ms; "
        f"the first query, which builds the index of edges, takes {first * 1e3:.2f} ms"
    )
    name = f"a bound query against the closure of {workload.name}"
    return [Figure(name, 100 * median(later) / closure, "%", at_most=2, detail=detail)]
