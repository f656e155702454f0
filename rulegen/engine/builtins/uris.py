"""URIs, after RFC 3986. A result is an xsd:anyURI if an argument is one, and else a string."""

import re

from rulegen.datatypes.values import ANY_URI, Token, Value
from rulegen.engine.builtins.model import Mismatch, composite, function, integer, string

# Each part keeps its delimiter, so that an empty part differs from an absent one.
_PARTS = r"(?s)([^:/?#]+:)?(//[^/?#]*)?([^?#]*)(\?[^#]*)?(#.*)?"


def _parts(uri: str) -> tuple[str, ...]:
    match = re.fullmatch(_PARTS, uri)
    assert match
    return match.groups("")


def _typed_like(text: str, *arguments: Value) -> Value:
    return Token(text, ANY_URI) if any(isinstance(each, Token) for each in arguments) else text


def _without_dots(path: str) -> str:
    segments = path.split("/")
    root = 1 if path.startswith("/") else 0
    kept: list[str] = []
    for segment in segments:
        if segment == ".." and len(kept) > root:
            kept.pop()
        elif segment not in (".", ".."):
            kept.append(segment)
    return "/".join([*kept, ""] if segments[-1] in (".", "..") else kept)


def _resolved(reference: str, base: str) -> str:
    scheme, authority, path, query, fragment = _parts(reference)
    base_scheme, base_authority, base_path, base_query, _ = _parts(base)
    if not (scheme or base_scheme):
        raise Mismatch
    if base.endswith("#") and re.fullmatch(r"\w[\w.-]*", reference):
        # A bare name in a namespace: Pellet appends it, and rules written for Pellet rely on that.
        return base + reference
    if not (scheme or authority):
        authority = base_authority
        if not path:
            path, query = base_path, query or base_query
        elif not path.startswith("/"):
            folder = base_path[: base_path.rfind("/") + 1]
            path = (folder or ("/" if authority else "")) + path
    return (scheme or base_scheme) + authority + _without_dots(path) + query + fragment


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
    scheme, authority, path, query, fragment = _parts(string(uri))
    host, colon, port = authority[2:].rpartition(":")
    if not (colon and re.fullmatch("[0-9]*", port)):
        host, port = authority[2:], ""
    return [scheme[:-1], host, port, path, query[1:], fragment[1:]]


BUILTINS = (function("resolveURI", _resolve, 3), composite("anyURI", _compose, _split, 7))
