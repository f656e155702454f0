"""Text and names as XML can hold them."""

import re
from functools import lru_cache

from rulegen.errors import InputError

NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_CAUSE = "XML cannot hold the character {code} of {text}"


def escape_xml(text: str, cause: str = _CAUSE, hint: str | None = None) -> str:
    """For an element, or an attribute in double quotes. `cause` and `hint` word the error."""
    if found := NOT_IN_XML.search(text):
        code = f"U+{ord(found[0]):04X}"
        raise InputError(cause.format(code=code, text=repr(text[:60])), hint=hint)
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return text.replace('"', "&quot;").replace("\r", "&#13;")


@lru_cache(maxsize=1024)
def xml_name(iri: str) -> tuple[str, str]:
    """An IRI cut into a namespace and its longest end that is an XML name, which may be empty."""
    start = len(iri)
    while start and _is_name(f"a{iri[start - 1]}"):
        start -= 1
    while start < len(iri) and not _is_name(iri[start]):
        start += 1
    return iri[:start], iri[start:]


def _is_name(name: str) -> bool:
    """Beyond ASCII, expat decides: it is the strictest of the common parsers."""
    if name.isascii():
        return bool(re.fullmatch(r"[A-Za-z_][A-Za-z0-9_.-]*", name))
    from xml.parsers import expat

    try:
        expat.ParserCreate().Parse(f"<{name}/>", True)
    except (expat.ExpatError, UnicodeError):
        return False
    return True
