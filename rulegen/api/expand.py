"""Materialising in place, as owlrl's `DeductiveClosure(...).expand(graph)` does."""

from typing import Any

from rdflib import Graph

from rulegen import memory
from rulegen.api.knowledge import KnowledgeBase
from rulegen.errors import InputError
from rulegen.io.load import Source
from rulegen.reasoner.options import Options
from rulegen.reasoner.reasoner import Reasoner
from rulegen.reasoner.sizes import estimated_sizes

# About what rdflib's memory store takes for a triple.
_BYTES_A_TRIPLE = 700


def expand(graph: Graph, *sources: Source, **options: Any) -> KnowledgeBase:
    """Add to `graph` all that follows from it, with further ontologies and rules in `sources`.

    An inconsistent graph stays as it is, unless `keep_going` is set: see the result's `conflicts`.
    """
    if not isinstance(graph, Graph):
        cause = f"expand adds to an rdflib graph, not to a {type(graph).__name__}"
        raise InputError(cause, hint="rulegen.reason takes paths")
    reasoner = Reasoner.of((graph, *sources), Options.from_keywords(options))
    knowledge = KnowledgeBase(reasoner)
    if not reasoner.run.is_inconsistent:
        facts = reasoner.entailed()
        count = sum(estimated_sizes(facts, facts.keys(None)).values())
        memory.require(
            _BYTES_A_TRIPLE * count,
            f"an rdflib graph of {count:,} triples",
            "rulegen.reason(graph).graph copies nothing",
        )
        for triple in (
            knowledge.graph if sources or reasoner.inputs.imported else knowledge.inferred
        ):
            graph.add(triple)
    return knowledge
