"""Query speed: LUBM against pyoxigraph, and a bound query against the closure that it avoids."""

from collections.abc import Callable
from io import BytesIO
from pathlib import Path
from statistics import median
from typing import Any

from rulegen.api.knowledge import KnowledgeBase
from rulegen.bench.case import Settings
from rulegen.bench.figure import Figure, Figures, against, in_seconds
from rulegen.bench.lubm import ONTOLOGY, data_files, queries
from rulegen.bench.timing import require, timed
from rulegen.bench.workloads import NODES, admin
from rulegen.io.write import write_rdf
from rulegen.reasoner.queries import answer
from rulegen.reasoner.reasoner import Reasoner

# Kernels are interpreted until they have done some work.
_WARM_UP_QUERIES = 20
_LUBM_NAME = "LUBM's 14 queries against pyoxigraph on the materialised graph"


def measure(folder: Path, settings: Settings) -> Figures:
    if settings.lubm and any(queries(Path(settings.lubm))):
        yield from _lubm(Path(settings.lubm), 2 if settings.quick else 7)
    else:
        yield Figure(_LUBM_NAME, None, at_most=2, detail="give --lubm a folder with queries/*.rq")
    yield _bound(folder / "admin.nt", (2, 4, 4) if settings.quick else (3, 6, 6))


def materialised(reasoner: Reasoner) -> Any:
    """A pyoxigraph store with all that `rulegen reason` would write."""
    from pyoxigraph import RdfFormat, Store

    text, store = BytesIO(), Store()
    write_rdf(text, "nt", reasoner.inputs.dictionary.terms, reasoner.entailed().batches(), {})
    store.load(text.getvalue(), RdfFormat.N_TRIPLES)
    return store


def _lubm(folder: Path, repeats: int) -> Figures:
    reasoner = Reasoner.of([folder / ONTOLOGY, *data_files(folder)])
    store = materialised(reasoner)
    # Each side hands Python every row. Only the last also makes an rdflib node of each term.
    readers: dict[str, Callable[[str], int]] = {
        "peer": lambda text: len(list(store.query(text))),
        "terms": lambda text: len(answer(reasoner, text).rows),
        "nodes": lambda text: len(list(KnowledgeBase(reasoner).query(text))),
    }
    times: dict[str, dict[str, float]] = {side: {} for side in readers}
    for name, text, published in queries(folder):
        count = readers["peer"](text) if published is None else published
        for side, read in readers.items():
            found = read(text)
            require(found == count, f"{name} gave {found} rows ({side}), and should give {count}")
            times[side][name] = min(timed(read, text)[0] for _ in range(repeats))
    peer, terms, nodes = (sum(each.values()) for each in times.values())
    worst = max(times["peer"], key=lambda name: times["terms"][name] / times["peer"][name])
    ours, theirs = (in_seconds(times[side][worst]) for side in ("terms", "peer"))
    note = f"; the worst is {worst}, {ours} against {theirs}"
    yield against(_LUBM_NAME, terms, peer, note=note, at_most=2)
    yield against(f"{_LUBM_NAME}, read as rdflib rows", nodes, peer, at_most=2)


def _bound(path: Path, cuts: tuple[int, ...]) -> Figure:
    workload = admin(*cuts)
    workload.write_ntriples(path)
    warm, asked, *closed = (Reasoner.of([path]) for _ in range(5))

    def close(reasoner: Reasoner) -> None:
        reasoner.run.networks["rcc8"].closure.keep()

    def ask(reasoner: Reasoner, node: int) -> None:
        query = f"SELECT ?x {{ ?x geo:sfWithin <{NODES}{node}> }}"
        require(list(KnowledgeBase(reasoner).query(query)), f"nothing lies within region {node}")

    # A reasoner of its own loads the kernels, so that neither side pays for that.
    for node in range(_WARM_UP_QUERIES):
        ask(warm, node % cuts[0] ** 2)
    close(warm)
    # Each query is new to the parser, and names one of the largest regions.
    first, *later = (timed(ask, asked, node)[0] for node in range(1, cuts[0] ** 2))
    closure = min(timed(close, reasoner)[0] for reasoner in closed)
    note = f"; the first query, which builds the index of edges, takes {in_seconds(first)}"
    name = f"a bound query against the closure of {workload.name}"
    return against(name, median(later), closure, unit="%", note=note, at_most=2)
