"""IRIs: resolving relative ones, mending those that RDF cannot spell, and finding their files."""

import re
from pathlib import Path
from urllib.parse import unquote

SCHEME = r"[A-Za-z][A-Za-z0-9+.-]*:"
# What N-Triples and Turtle forbid between the angle brackets.
FORBIDDEN = r'\x00-\x20<>"{}|^`\\'

_ABSOLUTE = re.compile(SCHEME)
_FORBIDDEN = re.compile(f"[{FORBIDDEN}]")
_PARTS = re.compile(rf"(?s)({SCHEME})?(//[^/?#]*)?([^?#]*)(\?[^#]*)?(#.*)?")


def is_absolute(iri: str) -> bool:
    return _ABSOLUTE.match(iri) is not None


def mend(iri: str) -> str:
    """Percent-encode the characters that no IRI can hold, such as spaces."""
    return _FORBIDDEN.sub(lambda found: f"%{ord(found[0]):02X}", iri)


def resolve(reference: str, base: str) -> str:
    """Resolve by RFC 3986, section 5.2. urljoin would lose a final `#`, and ignore `urn:` bases."""
    if is_absolute(reference):
        return reference
    _, authority, path, query, fragment = _split(reference)
    scheme, base_authority, base_path, base_query, _ = _split(base)
    if not authority:
        authority = base_authority
        if not path:
            return scheme + authority + base_path + (query or base_query) + fragment
        if not path.startswith("/"):
            folder = base_path[: base_path.rfind("/") + 1] or ("/" if authority else "")
            path = folder + path
    return scheme + authority + _without_dots(path) + query + fragment


def _split(iri: str) -> tuple[str, ...]:
    parts = _PARTS.fullmatch(iri)
    assert parts, "every part is optional"
    return parts.groups("")


def _without_dots(path: str) -> str:
    segments = path.split("/")
    kept: list[str] = []
    for segment in segments:
        if segment not in (".", ".."):
            kept.append(segment)
        elif segment == ".." and kept not in ([], [""]):
            kept.pop()
    return "/".join([*kept, ""] if segments[-1] in (".", "..") else kept)


def is_remote(iri: str) -> bool:
    return iri.lower().startswith(("http://", "https://"))


def local_path(iri: str) -> Path | None:
    """The file on this machine that an IRI names, if it names one."""
    scheme, authority, path, _, _ = _split(iri)
    if scheme.lower() != "file:" or authority not in ("", "//", "//localhost"):
        return None
    path = unquote(path, errors="surrogateescape")
    return Path(path[1:] if re.match(r"/[A-Za-z]:/", path) else path)
