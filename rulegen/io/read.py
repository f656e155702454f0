"""Reading one source, in whatever syntax it is."""

import codecs
import re
from collections.abc import Iterator
from itertools import chain

import numpy as np
from pyoxigraph import RdfFormat

from rulegen.errors import InputError
from rulegen.files import as_utf8, encoding_of
from rulegen.io import native
from rulegen.io.document import Document
from rulegen.io.loaded import Text
from rulegen.io.native import first_error, parse_native
from rulegen.io.origin import Origin
from rulegen.io.sniff import HEAD_CHARACTERS, Syntax, sniff
from rulegen.io.tidy import Parsed, tidy, without_undefined_keys
from rulegen.logic.terms import OWL, RDF


def read_source(chunks: Iterator[bytes], origin: Origin, label: str) -> tuple[str, Document | Text]:
    """The kind of a source, and its statements, or its text if it holds rules or a network.

    The labels of its blank nodes start with `label`.
    """
    head = _first_bytes(chunks, native.LARGE_BYTES)
    streams = len(head) >= native.LARGE_BYTES and encoding_of(head, origin.name) == "utf-8"
    if streams and _syntax_of(head, origin) is Syntax.LINES:
        pieces = chain([head.removeprefix(codecs.BOM_UTF8)], chunks)
        return "statements", _read_large_lines(pieces, origin, label)
    data = as_utf8(b"".join([head, *chunks]), origin.name, origin.warnings)
    syntax = _syntax_of(data, origin)
    if syntax is Syntax.NETWORK and _ends_in_a_constraint(data):
        origin.warn("the last network has no closing dot: is the file truncated?")
    if syntax in (Syntax.RULES, Syntax.NETWORK):
        return "rules" if syntax is Syntax.RULES else "network", Text(origin.name, data.decode())
    if syntax is Syntax.EMPTY:
        origin.warn("the file is empty")
        return "statements", Document.from_triples(origin.name, [])
    parsed = _parse(data, syntax, origin)
    document = tidy(parsed, label, origin, lambda _, piece: _line_of(piece, data, syntax, origin))
    return "statements", document


def _ends_in_a_constraint(network: bytes) -> bool:
    last_line = network[-4096:].rstrip().rpartition(b"\n")[2]
    return last_line.partition(b"#")[0].rstrip().endswith(b")")


def _syntax_of(data: bytes, origin: Origin) -> Syntax:
    start = data[: 4 * HEAD_CHARACTERS].decode("utf-8-sig", "replace")
    return sniff(start[:HEAD_CHARACTERS], origin.name)


def _first_bytes(chunks: Iterator[bytes], size: int) -> bytes:
    head = bytearray()
    while len(head) < size and (chunk := next(chunks, None)) is not None:
        head += chunk
    return bytes(head)


def _parse(data: bytes, syntax: Syntax, origin: Origin) -> Parsed:
    if syntax is Syntax.XML:
        return _parse_xml(data.decode(), origin)
    if syntax is Syntax.JSON_LD:
        from rulegen.io.jsonld import self_contained

        parsed = parse_native(self_contained(data.decode(), origin), RdfFormat.JSON_LD, origin)
        document = without_undefined_keys(parsed.document, origin)
        return parsed if document is parsed.document else Parsed.unchecked(document)
    if syntax is Syntax.FUNCTIONAL:
        from rulegen.io.owl.functional import parse_functional
        from rulegen.io.owl.mapping import to_document

        ontology, prefixes = parse_functional(data.decode(), origin.name, origin.base)
        return Parsed.unchecked(to_document(ontology, prefixes, origin.name))
    try:
        return parse_native(data, RdfFormat.TRIG, origin)
    except InputError as as_turtle:
        if syntax is not Syntax.LINES:
            raise
        try:
            return parse_native(data, RdfFormat.N_QUADS, origin)
        except InputError as as_quads:
            raise max(as_turtle, as_quads, key=_progress) from None


def _progress(error: InputError) -> int:
    return error.span.line if error.span else 0


def _parse_xml(text: str, origin: Origin) -> Parsed:
    from rulegen.io.xmltext import canonical_xml_literal, plain_xml

    xml = plain_xml(text, origin)
    rdf_attributes = any(key.startswith(RDF) for key in xml.root_attributes)
    if xml.root in (f"{OWL} Ontology", "Ontology") and not rdf_attributes:
        from rulegen.io.owl.mapping import to_document
        from rulegen.io.owl.owlxml import parse_owlxml

        ontology, prefixes = parse_owlxml(xml.data, origin.name, origin.base)
        return Parsed.unchecked(to_document(ontology, prefixes, origin.name))
    if xml.root != f"{RDF} RDF" and (" " not in xml.root or RDF not in xml.prefixes.values()):
        root = xml.root.rpartition(" ")[2]
        raise origin.error(f"this is XML, but neither RDF/XML nor OWL/XML: its root is <{root}>")
    try:
        parsed = parse_native(xml.data, RdfFormat.RDF_XML, origin)
    except InputError as error:
        from rulegen.io.fallback import parse_loose_rdfxml

        parsed = Parsed.unchecked(parse_loose_rdfxml(xml.data, error, origin))
    parsed.document.prefixes.update(xml.prefixes)
    # A literal that names its own datatype keeps its spelling, and cannot be told from the others.
    if re.search(rb"""parseType\s*=\s*["']Literal""", xml.data) and b"XMLLiteral" not in xml.data:
        parsed.document.terms[:] = map(canonical_xml_literal, parsed.document.terms)
        return Parsed.unchecked(parsed.document)
    return parsed


def _line_of(piece: str, data: bytes, syntax: Syntax, origin: Origin) -> int:
    if (place := data.find(piece.encode())) >= 0:
        return data.count(b"\n", 0, place) + 1
    if syntax in (Syntax.TURTLE, Syntax.LINES):
        error = first_error(data, RdfFormat.TRIG, origin)
        return error.lineno or 0 if error else 0
    return 0


def _read_large_lines(chunks: Iterator[bytes], origin: Origin, label: str) -> Document:
    """The kernel reads as far as the lines are regular, and the general parser reads the rest."""
    from rulegen.io.interner import Interner

    interner = Interner()
    for chunk in chunks:
        interner.write(chunk)
    rest = interner.finish()
    document, suspects = interner.parsed(origin, origin.base, {})
    known, data = len(document.terms), b""
    if rest:
        data = as_utf8(b"\n" * (interner.line - 1) + rest, origin.name, origin.warnings)
        more = _parse(data, Syntax.LINES, origin).document
        triples = np.concatenate([document.triples, more.triples + known])
        document = Document(origin.name, document.terms + more.terms, triples, more.prefixes)
        suspects = [*suspects, *range(known, len(document.terms))]

    def find(index: int, piece: str) -> int:
        if index < known:
            return interner.line_of(index)
        return _line_of(piece, data, Syntax.LINES, origin)

    return tidy(Parsed(document, suspects), label, origin, find)
