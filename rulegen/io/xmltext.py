"""XML made plain: well formed, in UTF-8, with its entities expanded and its DOCTYPE gone.

pyoxigraph reads only some entity declarations, sets no limit on them, and takes a truncated file
for a whole one.
"""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from xml.parsers import expat

import numpy as np

from rulegen.errors import InputError, Span
from rulegen.files import decode
from rulegen.io.fetch import fetch, is_remote
from rulegen.io.origin import Origin
from rulegen.logic.iris import resolve
from rulegen.logic.terms import RDF, Term

# pyoxigraph takes quadratic time in the depth. A list written by nesting takes two levels a member.
MAX_DEPTH = 25_000
MAX_ENTITY_DEPTH = 32
# Entities may add this many characters, or this many times the file's size if that is more.
ENTITY_CHARACTERS = 8 << 20
ENTITY_FACTOR = 10

_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*>")
_DOCTYPE = re.compile(r"(?s)((?:\s++|<!--.*?-->|<\?.*?\?>)*+)<!DOCTYPE")
# An unclosed comment or section runs to the end, so that the scan stays linear.
_REFERENCE = re.compile(r"(?s)<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)|&([^\s&;#<>]++);")
_SECTION = re.compile(rb"(?s)<!--.*?-->|<\?.*?\?>|<!\[CDATA\[(.*?)\]\]>")
_PREDEFINED = frozenset(("lt", "gt", "amp", "quot", "apos"))
_TRUNCATED = {
    expat.errors.XML_ERROR_NO_ELEMENTS,
    expat.errors.XML_ERROR_UNCLOSED_TOKEN,
    expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
}


@dataclass
class Xml:
    data: bytes  # Its lines are those of the file.
    root: str = ""  # "namespace name", as are the attributes' names
    root_attributes: dict[str, str] = field(default_factory=dict)
    prefixes: dict[str, str] = field(default_factory=dict)  # those that the root declares


def plain_xml(text: str, origin: Origin) -> Xml:
    if declaration := _DECLARATION.match(text):
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    try:
        if doctype := _DOCTYPE.match(text):
            text = _Entities(origin).expand_document(text, doctype.end(1))
        xml = _checked(text.encode())
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        if cause in _TRUNCATED:
            hint = "is it truncated?"
            raise origin.error("the file ends before its XML does", error.lineno, hint) from None
        span = Span(origin.name, error.lineno, error.offset + 1)
        raise InputError(f"invalid XML: {cause}", span) from None
    if b"<![CDATA[" in xml.data:  # pyoxigraph loses the white space before a section.
        xml.data = _SECTION.sub(_as_text, xml.data)
    if xml.data.count(b"</") > MAX_DEPTH and _depth(xml.data) > MAX_DEPTH:
        raise origin.error(f"the XML is nested past the limit of {MAX_DEPTH:,} levels")
    return xml


def _depth(data: bytes) -> int:
    text = np.frombuffer(_SECTION.sub(b"", data) if b"<!--" in data else data, np.uint8)
    opens, slashes = np.flatnonzero(text == ord("<")), np.flatnonzero(text[:-1] == ord("/"))
    steps = np.where(text[opens + 1] == ord("/"), -1, text[opens + 1] != ord("?"))
    empty_elements = opens.searchsorted(slashes[text[slashes + 1] == ord(">")]) - 1
    steps[empty_elements] = np.minimum(steps[empty_elements], 0)
    return int(steps.cumsum().max())


def _as_text(found: re.Match[bytes]) -> bytes:
    if found[1] is None:
        return found[0]
    return found[1].replace(b"&", b"&amp;").replace(b"<", b"&lt;").replace(b">", b"&gt;")


def _checked(data: bytes) -> Xml:
    xml = Xml(data)
    parser = expat.ParserCreate("utf-8", namespace_separator="\x01")

    def namespace(prefix: str | None, iri: str | None) -> None:
        xml.prefixes[prefix or ""] = iri or ""

    def root(tag: str, attributes: dict[str, str]) -> None:
        xml.root = tag.replace("\x01", " ")
        xml.root_attributes = {key.replace("\x01", " "): value for key, value in attributes.items()}
        parser.StartElementHandler = parser.StartNamespaceDeclHandler = None

    parser.StartNamespaceDeclHandler = namespace
    parser.StartElementHandler = root
    parser.Parse(data, True)
    return xml


def canonical_xml_literal(term: Term) -> Term:
    """Drop the unused namespaces that pyoxigraph copies into an XML literal."""
    if term.endswith(f'"^^<{RDF}XMLLiteral>'):
        from rulegen.datatypes.values import term_of, value_of

        return term_of(value_of(term))
    return term


class _EndOfDoctype(Exception):
    pass


class _Entities:
    def __init__(self, origin: Origin) -> None:
        self.origin = origin
        self.values: dict[str, str] = {}
        self.addresses: dict[str, str] = {}
        self.expanded: dict[str, str] = {}
        self.room = ENTITY_CHARACTERS

    def expand_document(self, text: str, start: int) -> str:
        """Expand the entities of a document whose DOCTYPE begins at `start`."""
        self.room = max(ENTITY_CHARACTERS, ENTITY_FACTOR * len(text))
        end = start + self.read_doctype(text[start:], text.count("\n", 0, start))
        return self.expand("\n" * text.count("\n", 0, end) + text[end:], ())

    def read_doctype(self, text: str, lines_before: int) -> int:
        """Learn the declarations, and return the length of the DOCTYPE."""
        data = b"\n" * lines_before + text.encode()
        parser = expat.ParserCreate("utf-8")
        end = lines_before

        def entity(name: str, parameter: bool, value: str | None, *source: str | None) -> None:
            if parameter:
                return
            if value is None:
                self.addresses[name] = resolve(source[1] or "", self.origin.base)
            else:
                self.values[name] = value

        def attribute(element: str, name: str, _type: str, default: str | None, _: int) -> None:
            if default is not None:
                cause = f"the DOCTYPE gives {name} a default value, which rulegen does not apply"
                hint = f"write the attribute on each <{element}>"
                raise self.origin.error(cause, parser.CurrentLineNumber, hint)

        def finish() -> None:
            nonlocal end
            end = data.index(b">", parser.CurrentByteIndex) + 1
            raise _EndOfDoctype

        parser.EntityDeclHandler = entity
        parser.AttlistDeclHandler = attribute
        parser.EndDoctypeDeclHandler = finish
        with suppress(_EndOfDoctype):
            parser.Parse(data, True)
        return len(data[lines_before:end].decode())

    def expand(self, text: str, within: tuple[str, ...]) -> str:
        uses = Counter(_REFERENCE.findall(text))
        values = {
            name: self.value(name, within)
            for name in uses
            if name not in _PREDEFINED and (name in self.values or name in self.addresses)
        }
        self.room -= sum(len(value) * uses[name] for name, value in values.items())
        if self.room < 0:
            limit = f"{ENTITY_CHARACTERS >> 20} MiB or {ENTITY_FACTOR} times the file's size"
            raise self.origin.error(f"XML entities expand past the limit of {limit}")
        return _REFERENCE.sub(lambda found: values.get(found[1], found[0]), text)

    def value(self, name: str, within: tuple[str, ...]) -> str:
        if name in within:
            raise self.origin.error(f"the XML entity &{name}; is defined by itself")
        if len(within) >= MAX_ENTITY_DEPTH:
            raise self.origin.error(
                f"XML entities nest past the limit of {MAX_ENTITY_DEPTH} levels"
            )
        if name not in self.expanded:
            value = self.values[name] if name in self.values else self.external(name)
            if "<" not in value:  # It may be used inside either kind of quotes.
                value = value.replace('"', "&quot;").replace("'", "&apos;")
            self.expanded[name] = self.expand(value, (*within, name))
        return self.expanded[name]

    def external(self, name: str) -> str:
        address = self.addresses[name]
        cause = f"the XML entity &{name}; is external, at <{address}>"
        if not is_remote(address):  # It could copy any local file into the output.
            raise self.origin.error(cause, hint="put its text in the file itself")
        if not self.origin.may_fetch:
            raise self.origin.error(cause, hint="allow downloads with --fetch-imports")
        return _DECLARATION.sub("", decode(fetch(address, "*/*")[0], address), count=1)
