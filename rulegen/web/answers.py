"""Answers to queries: in the protocol's formats, and as the explorer's table."""

from io import BytesIO, TextIOWrapper
from itertools import islice
from time import perf_counter
from typing import Any

from rulegen.io.document import Document
from rulegen.io.write import write_rdf
from rulegen.memory import in_units
from rulegen.query.results import write_boolean, write_rows
from rulegen.reasoner.queries import Answer, LimitExceeded, answer
from rulegen.storage.columns import groups
from rulegen.web.bounds import Bounds
from rulegen.web.protocol import negotiate
from rulegen.web.site import Site

_RESULTS = {
    "application/sparql-results+json": "json",
    "application/sparql-results+xml": "xml",
    "text/csv": "csv",
    "text/tab-separated-values": "tsv",
    "application/json": "json",
    "application/xml": "xml",
    "text/xml": "xml",
}
_GRAPHS = {
    "text/turtle": "ttl",
    "application/n-triples": "nt",
    "application/rdf+xml": "rdf",
    "application/ld+json": "jsonld",
    "application/json": "jsonld",
    "application/xml": "rdf",
    "text/plain": "nt",
}
_SHOWN_ROWS = 500
_MARKED_ROWS = 20_000


def formatted(
    site: Site, text: str, possible: bool, accept: str, bounds: Bounds
) -> tuple[str, bytes]:
    """The media type and the body of a response."""
    found = answer(site.reasoner, text, possible=possible, limits=bounds.limits)
    media = negotiate(accept, _GRAPHS if found.kind == "construct" else _RESULTS)
    out = _Bounded(bounds.answer_bytes)
    if found.kind == "construct":
        _write_graph(out, _GRAPHS[media], found)
        return media, out.getvalue()
    stream = TextIOWrapper(out, "utf-8", "backslashreplace", newline="", write_through=True)
    if found.kind == "ask":
        write_boolean(stream, _RESULTS[media], found.boolean)
    else:
        write_rows(stream, _RESULTS[media], found.variables, found.stream())
    return media, out.getvalue()


def tabled(site: Site, text: str, possible: bool, bounds: Bounds) -> dict[str, Any]:
    """The first rows, and the things of many more, which the map and the timeline mark."""
    start = perf_counter()
    found = answer(site.reasoner, text, possible=possible, limits=bounds.limits)
    seconds = perf_counter() - start
    rows = list(islice(found.stream(), _MARKED_ROWS))
    terms = dict.fromkeys(term for row in rows for term in row if term)
    is_graph = found.kind == "construct"
    return {
        "kind": found.kind,
        "boolean": found.boolean,
        "variables": ["subject", "predicate", "object"] if is_graph else found.variables,
        "size": found.size,
        "rows": [[term and site.names.of(term) for term in row] for row in rows[:_SHOWN_ROWS]],
        "things": list(filter(None, map(site.names.thing_of, terms))),
        "warnings": found.warnings,
        "seconds": seconds,
    }


class _Bounded(BytesIO):
    def __init__(self, most: int) -> None:
        super().__init__()
        self._most = most

    def write(self, data: Any) -> int:
        if self.tell() + len(data) > self._most:
            cause = f"the answer is larger than {in_units(self._most)}"
            raise LimitExceeded(cause, hint="add a LIMIT")
        return super().write(data)


def _write_graph(out: BytesIO, syntax: str, found: Answer) -> None:
    document = Document.from_triples("", found.triples)
    subjects, predicates, objects = document.triples.T.astype("int64")
    batches = ((subjects[rows], name, objects[rows]) for name, rows in groups(predicates))
    write_rdf(out, syntax, document.terms, batches, found.prefixes)
