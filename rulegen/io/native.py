"""The RDF syntaxes, through pyoxigraph's parsers.

They run leniently, which is faster and takes the slightly invalid IRIs of real files. `tidy` then
checks each distinct term once.
"""

import re
from io import BytesIO
from typing import BinaryIO, cast

from pyoxigraph import RdfFormat, parse, serialize

from rulegen.errors import InputError, Span
from rulegen.io.document import Document
from rulegen.io.faults import RDF_STAR, REIFY, cause_of
from rulegen.io.origin import Origin
from rulegen.io.tidy import Parsed
from rulegen.syntax.patterns import COMMENT, strings

# From this size on, setting the kernels up costs less than making three strings a statement.
LARGE_BYTES = 1 << 19

# What may hold a `<<` that is only text. Unclosed, it runs on as the lenient parser does.
_OPAQUE = (r"<[^>\n]*+>?", COMMENT, r"\\.", *(f"{each}?" for each in strings()))


def parse_native(data: bytes, syntax: RdfFormat, origin: Origin) -> Parsed:
    if syntax == RdfFormat.TRIG and len(data) >= LARGE_BYTES:
        from rulegen.io.turtle import read_everyday_turtle

        if parsed := read_everyday_turtle(data, origin):
            return parsed
    if syntax in (RdfFormat.TRIG, RdfFormat.N_QUADS):
        _refuse_nested_triples(data, origin)
    elif syntax == RdfFormat.RDF_XML and re.search(rb"""parseType\s*=\s*["']Triple""", data):
        raise origin.error(RDF_STAR, hint=REIFY)
    try:
        if len(data) >= LARGE_BYTES and (parsed := _through_kernel(data, syntax, origin)):
            return parsed
        quads = parse(data, syntax, base_iri=origin.base, lenient=True)
        spelt = ((str(quad.subject), str(quad.predicate), str(quad.object)) for quad in quads)
        document = Document.from_triples(origin.name, spelt)
    except (SyntaxError, MemoryError) as error:
        raise _located(error, data, syntax, origin) from None
    document.prefixes.update(quads.prefixes)
    return Parsed.unchecked(document)


def _through_kernel(data: bytes, syntax: RdfFormat, origin: Origin) -> Parsed | None:
    from rulegen.io.interner import Interner

    interner = Interner()
    quads = parse(data, syntax, base_iri=origin.base, lenient=True)
    serialize(quads, cast(BinaryIO, interner), RdfFormat.N_QUADS)
    return None if interner.finish() else interner.as_written(origin.name, quads.prefixes)


def _refuse_nested_triples(data: bytes, origin: Origin) -> None:
    """Before the parser sees them: it recurses on them, and could overflow its stack."""
    if b"<<" in data:
        for token in re.finditer(f"(?s)(<<)|{'|'.join(_OPAQUE)}".encode(), data):
            if token[1]:
                raise origin.error(RDF_STAR, data.count(b"\n", 0, token.start()) + 1, REIFY)


def first_error(
    data: bytes | BinaryIO, syntax: RdfFormat, origin: Origin, lenient: bool = False
) -> SyntaxError | None:
    """The first fault that the standard finds in a file, or that a `lenient` parser does."""
    try:
        for _ in parse(data, syntax, base_iri=origin.base, lenient=lenient):
            pass
    except SyntaxError as error:
        return error
    except MemoryError:
        pass
    return None


def _located(error: Exception, data: bytes, syntax: RdfFormat, origin: Origin) -> InputError:
    if not isinstance(error, SyntaxError):
        return origin.error(cause_of(error))
    if syntax in (RdfFormat.TRIG, RdfFormat.N_QUADS):
        # A lenient parser runs on past an unclosed string, and fails further down.
        strict = first_error(data, syntax, origin)
        if strict and "Line jumps" in strict.msg:
            error = strict
    cause = cause_of(error)
    line = error.lineno or _line_of_failure(data, syntax, origin)
    hint = None
    if (error.end_lineno or 0) > data.rstrip().count(b"\n") and data.rstrip()[-1:] not in b".}":
        hint = "is the file truncated?"
    if syntax == RdfFormat.TRIG and re.search(rb"\}\s*=>\s*\{", data):
        hint = "N3 rules are not read: write them as rule text"
    title = "Turtle" if syntax == RdfFormat.TRIG else syntax.name
    return InputError(f"invalid {title}: {cause}", Span(origin.name, line, error.offset or 0), hint)


class _LineByLine(BytesIO):
    def read(self, size: int | None = -1) -> bytes:
        return self.readline(size)


def _line_of_failure(data: bytes, syntax: RdfFormat, origin: Origin) -> int:
    """For errors that come without a place: how far the parser had read."""
    stream = _LineByLine(data)
    if syntax != RdfFormat.RDF_XML or not first_error(stream, syntax, origin, lenient=True):
        return 0
    return data.count(b"\n", 0, max(0, stream.tell() - 1)) + 1
