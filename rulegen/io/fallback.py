"""rdflib as a second reader, for RDF/XML that breaks the standard in ways that it forgives."""

import logging
import warnings
from io import BytesIO
from typing import Any

import rdflib

from rulegen.errors import InputError
from rulegen.io.document import Document
from rulegen.io.nodes import from_node
from rulegen.io.origin import Origin
from rulegen.logic.terms import Term, Triple, iri


class _InOrder(rdflib.Graph):
    """Keeps the statements in the order of the file, which gives blank nodes stable labels."""

    def __init__(self) -> None:
        super().__init__(bind_namespaces="none")
        self.statements: list[Triple] = []

    def add(self, triple: Any) -> "_InOrder":
        subject, predicate, value = map(_unchecked_term, triple)
        self.statements.append((subject, predicate, value))
        return self


def _unchecked_term(node: rdflib.term.Node) -> Term:
    return iri(node) if isinstance(node, rdflib.URIRef) else from_node(node)


def parse_loose_rdfxml(data: bytes, fault: InputError, origin: Origin) -> Document:
    """Read a file despite its fault and warn of that, or raise the fault."""
    if not fault.cause.startswith("invalid RDF/XML"):
        raise fault
    graph = _InOrder()
    logger = logging.getLogger("rdflib.term")
    settings = rdflib.NORMALIZE_LITERALS, logger.disabled
    rdflib.NORMALIZE_LITERALS, logger.disabled = False, True
    try:
        with warnings.catch_warnings(action="ignore"):
            graph.parse(BytesIO(data), format="xml", publicID=origin.base)
    except Exception:  # rdflib raises many kinds, and the first fault is the better message.
        raise fault from None
    finally:
        rdflib.NORMALIZE_LITERALS, logger.disabled = settings
    origin.warnings.append(f"{fault.span}: {fault.cause}; the file was read as rdflib reads it")
    return Document.from_triples(origin.name, graph.statements)
