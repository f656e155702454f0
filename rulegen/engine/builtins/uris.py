"""URIs, after RFC 3986. A result is an xsd:anyURI if an argument is one, and else a string."""

import re

from rulegen.datatypes.values import ANY_URI, NoValue, Token, Value, integer
from rulegen.engine.builtins.model import composite, function, string
from rulegen.logic.iris import components, is_absolute, target


def _typed_like(text: str, *arguments: Value) -> Value:
    return Token(text, ANY_URI) if any(isinstance(each, Token) for each in arguments) else text


def _resolved(reference: str, base: str) -> str:
    if not (is_absolute(reference) or is_absolute(base)):
        raise NoValue
    if base.endswith("#") and re.fullmatch(r"\w[\w.-]*", reference):
        # A bare name in a namespace: Pellet appends it, and rules written for Pellet rely on that.
        return base + reference
    return target(reference, base)


def _resolve(reference: Value, base: Value) -> Value:
    return _typed_like(_resolved(string(reference), string(base)), reference, base)


def _compose(*parts: Value) -> Value:
    scheme, host, path, query, fragment = (string(parts[at]) for at in (0, 1, 3, 4, 5))
    port = parts[2] if isinstance(parts[2], str) else str(integer(parts[2]))
    if host and path and not path.startswith("/"):
        path = f"/{path}"
    marked = (("//", host), (":", port), ("", path), ("?", query), ("#", fragment))
    rest = "".join(mark + part for mark, part in marked if part)
    return _typed_like(f"{scheme}:{rest}" if scheme else rest, *parts)


def _split(uri: Value) -> list[Value]:
    scheme, authority, path, query, fragment = components(string(uri))
    host, colon, port = authority[2:].rpartition(":")
    if not (colon and re.fullmatch("[0-9]*", port)):
        host, port = authority[2:], ""
    return [scheme[:-1], host, port, path, query[1:], fragment[1:]]


BUILTINS = (function("resolveURI", _resolve, 3), composite("anyURI", _compose, _split, 7))
