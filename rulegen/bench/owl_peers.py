"""The OWL 2 RL reasoners for Python as systems under test. These functions run in a worker."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from rulegen.bench.answers import INCONSISTENT, Answer, of_triples, read_ntriples
from rulegen.bench.case import Case
from rulegen.bench.worker import Ran
from rulegen.clock import phase


def sparq(case: Case, folder: Path) -> Ran:
    """It has no RDF writer. Its fastest way to put all triples in a file is as SPARQL results."""
    from sparq import Graph

    output = folder / "out.json"
    with phase("load"):
        graph = Graph.load(Path(case.triples), "ntriples")
    with phase("reason"):
        graph.reason("owl")
    with phase("write"):
        output.write_text(graph.query_json("SELECT ?s ?p ?o { ?s ?p ?o }"), "utf-8")

    def answer() -> Answer:
        from pyoxigraph import QueryResultsFormat, parse_query_results

        if graph.inconsistencies():
            return INCONSISTENT
        rows: Any = parse_query_results(path=output, format=QueryResultsFormat.JSON)
        return of_triples((str(s), str(p), str(o)) for s, p, o in rows)

    return Ran(answer)


def reasonable(case: Case, folder: Path) -> Ran:
    """Its `reason` also makes the rdflib terms that it returns: it offers no way to do less."""
    import rdflib  # noqa: F401  (or else `reason` would import it, on the clock)
    from reasonable import PyReasoner

    link = folder / "in.ttl"  # It goes by the extension, and does not know .nt.
    link.symlink_to(case.triples)
    reasoner = PyReasoner()
    with phase("load"):
        reasoner.load_file(str(link))
    with phase("reason"):
        triples = reasoner.reason()
    return _written(triples, folder)


def owlrl(case: Case, folder: Path) -> Ran:
    from owlrl import DeductiveClosure, OWLRL_Semantics
    from owlrl.Namespaces import ERRNS
    from rdflib import Graph

    with phase("load"):
        graph = Graph().parse(Path(case.triples), format="nt")
    with phase("reason"):
        DeductiveClosure(OWLRL_Semantics).expand(graph)
    if (None, ERRNS.error, None) in graph:
        return Ran(lambda: INCONSISTENT)
    return _written(graph, folder)


def _written(triples: Iterable[Any], folder: Path) -> Ran:
    from rdflib import Literal

    from rulegen.io.nodes import from_node

    output = folder / "out.nt"
    with phase("write"), open(output, "w", encoding="utf-8", newline="\n") as out:
        out.writelines(
            f"{from_node(s)} {from_node(p)} {from_node(o)} .\n"
            for s, p, o in triples
            if not isinstance(s, Literal)
        )
    return Ran(lambda: of_triples(read_ntriples(output)))
