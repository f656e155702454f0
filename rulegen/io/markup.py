"""Text as the content of an XML element, or as an attribute's value in double quotes."""

import re

from rulegen.errors import InputError

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_CAUSE = "XML cannot hold the character {code} of {text}"


def escape_xml(text: str, cause: str = _CAUSE, hint: str | None = None) -> str:
    """`cause` and `hint` word the error for a character that XML has no way to write."""
    if found := _NOT_IN_XML.search(text):
        code = f"U+{ord(found[0]):04X}"
        raise InputError(cause.format(code=code, text=repr(text[:60])), hint=hint)
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return text.replace('"', "&quot;").replace("\r", "&#13;")
