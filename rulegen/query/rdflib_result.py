"""An answer as an rdflib Result, whose nodes are made only when they are read."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from rdflib import Graph, URIRef, Variable
from rdflib.query import Result, ResultRow

from rulegen.io.nodes import to_node
from rulegen.logic.terms import Term
from rulegen.query.answer import Answer


def as_result(answer: Answer) -> Result:
    if answer.kind == "select":
        return _Solutions(answer)
    result = Result(answer.kind.upper())
    if answer.kind == "ask":
        result.askAnswer = answer.boolean
        return result
    result.graph, node = Graph(bind_namespaces="none"), cache(to_node)
    for prefix, namespace in answer.prefixes.items():
        result.graph.bind(prefix, namespace)
    for subject, predicate, object_ in answer.triples:
        result.graph.add((node(subject), node(predicate), node(object_)))
    return result


def _nodes_of(terms: list[Term | None]) -> list[Any]:
    # URIRef() would check each IRI again, which takes longer than finding it did.
    plain = str.__new__
    made: dict[Term | None, Any] = {
        term: plain(URIRef, term[1:-1]) if term[0] == "<" and "\\" not in term else to_node(term)
        for term in set(terms)
        if term
    }
    return list(map(made.get, terms))


class _Solutions(Result):
    def __init__(self, answer: Answer) -> None:
        super().__init__("SELECT")
        self.vars = [Variable(name) for name in answer.variables]
        self._answer = answer
        self._made: Any = None

    @property
    def bindings(self) -> Any:
        if self._made is None:
            rows = self._answer.stream(_nodes_of)
            pairs = (zip(self.vars or (), row, strict=True) for row in rows)
            self._made = [{name: node for name, node in row if node is not None} for row in pairs]
        return self._made

    @bindings.setter
    def bindings(self, rows: Any) -> None:
        self._made = list(rows)

    def __len__(self) -> int:
        return self._answer.size if self._made is None else len(self._made)

    def __iter__(self) -> Iterator[Any]:
        if self._made is not None:
            yield from (ResultRow(row, self.vars or []) for row in self._made)
            return
        labels = {name: at for at, name in enumerate(self._answer.variables)}
        for nodes in self._answer.stream(_nodes_of):
            row = tuple.__new__(ResultRow, nodes)  # ResultRow() would build `labels` for each row.
            row.labels = labels
            yield row
