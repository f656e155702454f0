"""IRIs: resolving relative ones, and mending those that RDF cannot spell."""

import re

SCHEME = r"[A-Za-z][A-Za-z0-9+.-]*:"
# What N-Triples and Turtle forbid between the angle brackets.
FORBIDDEN = r'\x00-\x20<>"{}|^`\\'

_ABSOLUTE = re.compile(SCHEME)
NOT_IN_IRI = re.compile(f"[{FORBIDDEN}]")
_PARTS = re.compile(rf"(?s)({SCHEME})?(//[^/?#]*)?([^?#]*)(\?[^#]*)?(#.*)?")


def is_absolute(iri: str) -> bool:
    return _ABSOLUTE.match(iri) is not None


def mend(iri: str) -> str:
    """Percent-encode the characters that no IRI can hold, such as spaces."""
    return NOT_IN_IRI.sub(lambda found: f"%{ord(found[0]):02X}", iri)


def components(reference: str) -> tuple[str, ...]:
    """Scheme, authority, path, query and fragment. Each that is there keeps its delimiter."""
    parts = _PARTS.fullmatch(reference)
    assert parts, "every part is optional"
    return parts.groups("")


def resolve(reference: str, base: str) -> str:
    """Resolve as RDF's syntaxes do. RDF compares IRIs as text, so an absolute one is kept."""
    return reference if is_absolute(reference) else target(reference, base)


def target(reference: str, base: str) -> str:
    """Resolve by RFC 3986, section 5.2. urljoin would lose a final `#`, and ignore `urn:` bases."""
    scheme, authority, path, query, fragment = components(reference)
    base_scheme, base_authority, base_path, base_query, _ = components(base)
    if not (scheme or authority):
        authority = base_authority
        if not path:
            return base_scheme + authority + base_path + (query or base_query) + fragment
        if not path.startswith("/"):
            folder = base_path[: base_path.rfind("/") + 1] or ("/" if authority else "")
            path = folder + path
    return (scheme or base_scheme) + authority + _without_dots(path) + query + fragment


def _without_dots(path: str) -> str:
    segments = path.split("/")
    kept: list[str] = []
    for segment in segments:
        if segment not in (".", ".."):
            kept.append(segment)
        elif segment == ".." and kept not in ([], [""]):
            kept.pop()
    return "/".join([*kept, ""] if segments[-1] in (".", "..") else kept)
