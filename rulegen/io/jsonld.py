"""JSON-LD made self-contained: within the nesting limit, and with its contexts written in."""

import json
import re
from typing import Any

import numpy as np

from rulegen.errors import InputError, Span
from rulegen.files import decode, read_text
from rulegen.io.catalog import Catalog, local_path
from rulegen.io.fetch import fetch, is_remote
from rulegen.io.origin import Origin
from rulegen.logic.iris import resolve

MAX_DEPTH = 200
MAX_CONTEXT_DEPTH = 16
# Contexts are copied to where they are named, which may add this many characters.
MAX_CONTEXT_CHARACTERS = 256 << 20

_ESCAPE = re.compile(rb'\\["\\]')
_STEPS = bytes.maketrans(b'"[{]}', b"\0\1\1\xff\xff")
_NEITHER_QUOTE_NOR_BRACKET = bytes(set(range(256)) - set(b'"[{]}'))
_REFERENCE = re.compile(r'"@context"\s*:\s*["\[]|"@import"')
_CONTEXT = re.compile(r'"@context"\s*:\s*')
_DECODER = json.JSONDecoder()
_SCHEMA_ORG = re.compile(r"https?://schema\.org/?(?:docs/jsonldcontext\.json(?:ld)?)?")
_SCHEMA_ORG_CONTEXT = {
    "@vocab": "http://schema.org/",
    "schema": "http://schema.org/",
    "id": "@id",
    "type": "@type",
}


def self_contained(text: str, origin: Origin) -> bytes:
    _check_depth(text, origin.name)
    if _REFERENCE.search(text):
        text = json.dumps(_Contexts(origin).parse(text, origin.name, origin.base, ()))
        _check_depth(text, origin.name)
    for found in _CONTEXT.finditer(text):
        try:
            context = _DECODER.raw_decode(text, found.end())[0]
        except ValueError:  # The parser will say what is wrong.
            break
        for part in context if isinstance(context, list) else [context]:
            if isinstance(part, dict) and _links(part) > MAX_DEPTH:
                cause = f"a context defines terms by other terms past the limit of {MAX_DEPTH}"
                raise origin.error(cause, hint="define them by full IRIs")
    return text.encode()


def _links(context: dict[str, Any]) -> int:
    """How many terms are both used by and defined by others. The parser recurses on those."""
    users, used = set(), set()
    for term, definition in context.items():
        values = definition.values() if isinstance(definition, dict) else [definition]
        for name in (each for each in (term, *values) if isinstance(each, str)):
            for other in {name, name.partition(":")[0]} - {term}:
                if other in context:
                    users.add(term)
                    used.add(other)
    return len(users & used)


def _check_depth(text: str, name: str) -> None:
    marks = _ESCAPE.sub(b"", text.encode()).translate(_STEPS, _NEITHER_QUOTE_NOR_BRACKET)
    steps = np.frombuffer(marks, np.int8)
    steps = steps[~np.logical_xor.accumulate(steps == 0) & (steps != 0)]
    if steps.cumsum().max(initial=0) > MAX_DEPTH:
        raise InputError(f"the JSON is nested past the limit of {MAX_DEPTH} levels", Span(name))


class _Contexts:
    def __init__(self, origin: Origin) -> None:
        self.origin = origin
        self.catalog = Catalog(origin.base, origin.warnings)
        self.known: dict[str, tuple[Any, int]] = {}  # each context, and its length as text
        self.copied = 0

    def parse(self, text: str, name: str, base: str, within: tuple[str, ...]) -> Any:
        def write_in(node: dict[str, Any]) -> dict[str, Any]:
            if "@context" in node:
                node["@context"] = self.written_in(node["@context"], base, within)
            return node

        try:
            return json.loads(text, object_hook=write_in)
        except json.JSONDecodeError as error:
            ended = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
            span = Span(name, error.lineno, error.colno)
            hint = "is the file truncated?" if ended else None
            raise InputError(f"invalid JSON: {error.msg.removesuffix(' at')}", span, hint) from None
        except (ValueError, RecursionError) as error:
            raise InputError(f"invalid JSON: {error}", Span(name)) from None

    def written_in(self, context: Any, base: str, within: tuple[str, ...]) -> Any:
        parts = []
        for part in context if isinstance(context, list) else [context]:
            if isinstance(part, str):
                part = self.load(resolve(part, base), base, within)
            elif isinstance(part, dict) and isinstance(part.get("@import"), str):
                imported = self.load(resolve(part.pop("@import"), base), base, within)
                if not isinstance(imported, dict):
                    raise self.origin.error("@import must name a single JSON-LD context")
                part = imported | part
            parts += part if isinstance(part, list) else [part]
        return parts[0] if len(parts) == 1 else parts

    def load(self, address: str, base: str, within: tuple[str, ...]) -> Any:
        if address in within or len(within) >= MAX_CONTEXT_DEPTH:
            limit = f"the limit of {MAX_CONTEXT_DEPTH} levels"
            raise self.origin.error(
                f"the JSON-LD context <{address}> nests in itself or past {limit}"
            )
        if address not in self.known:
            context = self.read(address, base, (*within, address))
            self.known[address] = context, len(json.dumps(context))
        context, length = self.known[address]
        self.copied += length
        if self.copied > MAX_CONTEXT_CHARACTERS:
            limit = f"the limit of {MAX_CONTEXT_CHARACTERS >> 20} MiB"
            hint = "name each context once, at the top of the file"
            raise self.origin.error(f"its JSON-LD contexts add up past {limit}", hint=hint)
        return context

    def read(self, address: str, base: str, within: tuple[str, ...]) -> Any:
        source = self.catalog.locate(address) or address
        path = None if is_remote(base) else local_path(source)
        if path:
            name, text = str(path), read_text(path, self.origin.warnings)
        elif self.origin.may_fetch:
            data, source = fetch(source, "application/ld+json, application/json;q=0.9")
            name, text = source, decode(data, source)
        elif _SCHEMA_ORG.fullmatch(address):
            self.origin.warn(
                f"the context <{address}> was not fetched: its names are read as schema.org's, "
                'and a value is an IRI only if it is written {"@id": …}'
            )
            return _SCHEMA_ORG_CONTEXT
        else:
            hint = "allow downloads with --fetch-imports, or map it to a file in catalog-v001.xml"
            raise self.origin.error(f"the JSON-LD context <{address}> is remote", hint=hint)
        _check_depth(text, name)
        document = self.parse(text, name, source, within)
        if not isinstance(document, dict) or "@context" not in document:
            raise InputError("this is named as a JSON-LD context, but has no @context", Span(name))
        return document["@context"]
