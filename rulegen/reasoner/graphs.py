"""A knowledge base as an rdflib graph. No triple is copied until it is asked for."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from rdflib import Graph, URIRef
from rdflib.plugins.stores.memory import SimpleMemory
from rdflib.term import Node

from rulegen.engine.join import Pattern, Slot, solve
from rulegen.io.nodes import from_node, to_node
from rulegen.reasoner.reasoner import Reasoner
from rulegen.storage.store import Key

_POSITIONS = ("?s", "?p", "?o")


def graph_of(reasoner: Reasoner, inferred_only: bool) -> Graph:
    graph = Graph(_EngineStore(reasoner, inferred_only))
    for prefix, namespace in reasoner.inputs.prefixes.items():
        graph.bind(prefix, URIRef(namespace))
    return graph


class _EngineStore(SimpleMemory):
    """It follows the knowledge base through updates. Only prefixes are kept in the base class."""

    def __init__(self, reasoner: Reasoner, inferred_only: bool) -> None:
        super().__init__()
        self._reasoner = reasoner
        self._inferred_only = inferred_only
        self._node = lru_cache(maxsize=1 << 18)(to_node)

    def triples(self, triple_pattern: Any, context: Any = None) -> Iterator[Any]:
        asked = (from_node(node) for node in triple_pattern[1:] if isinstance(node, URIRef))
        facts = self._reasoner.asking(asked).entailed(self._inferred_only)
        intern, terms = facts.dictionary.intern, facts.dictionary.terms
        slots: list[Slot] = [
            name if node is None else intern(from_node(node))
            for name, node in zip(_POSITIONS, triple_pattern, strict=True)
        ]
        subject, predicate, object_ = slots
        key: Key | None = None
        if isinstance(predicate, int) and (
            predicate != facts.workspace.store.type or isinstance(object_, int)
        ):
            key = facts.workspace.store.key(predicate, object_ if isinstance(object_, int) else 0)
        batches = solve([Pattern(subject, predicate, object_, key)], facts)
        while True:
            with self._reasoner.working():
                bound = next(batches, None)
            if bound is None:
                return
            for row in zip(*(bound.value(slot).tolist() for slot in slots), strict=True):
                yield tuple(self._node(terms[number]) for number in row), iter(())

    def __len__(self, context: Any = None) -> int:
        with self._reasoner.working():
            batches = self._reasoner.entailed(self._inferred_only).batches()
            return sum(len(subjects) for subjects, _, _ in batches)

    def add(self, triple: tuple[Node, Node, Node], context: Any, quoted: bool = False) -> None:
        raise TypeError("this graph is read-only: use kb.add, or copy it with Graph() + kb.graph")

    def remove(self, triple_pattern: Any, context: Any = None) -> None:
        raise TypeError(
            "this graph is read-only: use kb.remove, or copy it with Graph() + kb.graph"
        )
