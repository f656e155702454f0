"""Reading files and graphs, with the ontologies that they import."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import pyoxigraph

from rulegen.errors import InputError, Span
from rulegen.files import display_name, read_text
from rulegen.rdf.document import Document
from rulegen.rdf.sniff import Syntax, sniff


class Text(NamedTuple):
    name: str
    text: str


@dataclass
class Loaded:
    documents: list[Document] = field(default_factory=list)
    rule_texts: list[Text] = field(default_factory=list)
    networks: list[Text] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    imported: set[str] = field(default_factory=set)


def load_sources(sources: Sequence[Any], *, fetch_imports: bool = False) -> Loaded:
    loaded = Loaded()
    formats = pyoxigraph.RdfFormat
    for number, source in enumerate(sources):
        if isinstance(source, Document):
            loaded.documents.append(source)
            continue
        if not isinstance(source, str | os.PathLike):
            from rulegen.rdf.nodes import from_graph

            loaded.documents.append(from_graph(source, "<graph>"))
            continue
        name, text = display_name(source), read_text(source, loaded.warnings)
        syntax = sniff(text[: 1 << 20], name)
        if syntax in (Syntax.RULES, Syntax.NETWORK):
            texts = loaded.rule_texts if syntax is Syntax.RULES else loaded.networks
            texts.append(Text(name, text))
            continue
        known = {Syntax.XML: formats.RDF_XML, Syntax.JSON_LD: formats.JSON_LD}
        base = Path(source).absolute().as_uri()
        parser = pyoxigraph.parse(text, known.get(syntax, formats.TRIG), base_iri=base)
        try:
            triples = [(str(q.subject), str(q.predicate), str(q.object)) for q in parser]
        except SyntaxError as error:
            raise InputError(error.msg, Span(name, error.lineno or 0)) from None
        document = Document.from_triples(name, triples, parser.prefixes)
        blanks = {i: f"_:b{number}n{i}" for i, term in enumerate(document.terms) if term[0] == "_"}
        loaded.documents.append(document.respelt(blanks))
    return loaded
