"""The value of a literal, and the literal of a value."""

import binascii
import re
from collections.abc import Callable, Hashable
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from rulegen.datatypes import dates, numbers
from rulegen.datatypes.dates import Duration, Moment
from rulegen.datatypes.numbers import Single
from rulegen.logic.iris import is_absolute
from rulegen.logic.terms import OWL, RDF, XSD, Term, is_literal, literal, literal_parts


class Tagged(NamedTuple):
    """A string with a language tag."""

    text: str
    language: str


class Token(NamedTuple):
    """A URI, binary data or XML: a value of which only its datatype and canonical text matter."""

    text: str
    datatype: str


class Opaque(NamedTuple):
    """A term whose value is not known: a name, or a literal that we cannot read."""

    term: Term
    ill_typed: bool = False


class NoValue(Exception):
    """An argument is of the wrong type, or outside the function's domain."""


Value = bool | int | Fraction | float | str | Tagged | Token | Moment | Duration | Opaque

ANY_URI = f"{XSD}anyURI"
_NAME_START = (
    "A-Z_a-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f"
    "\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
_NAME_REST = _NAME_START + "0-9.\xb7\u0300-\u036f\u203f\u2040-"
_LANGUAGE = "[A-Za-z]{1,8}(?:-[A-Za-z0-9]{1,8})*"
# The strings that each subtype of xsd:string holds. They are compiled when first used.
STRING_TYPES = {
    "string": "(?s:.*)",
    "normalizedString": "[^\t\n\r]*",
    "token": "(?:[^\t\n\r ]+(?: [^\t\n\r ]+)*)?",
    "language": _LANGUAGE,
    "Name": f"[:{_NAME_START}][:{_NAME_REST}]*",
    "NCName": f"[{_NAME_START}][{_NAME_REST}]*",
    "NMTOKEN": f"[:{_NAME_REST}]+",
}


def value_of(term: Term) -> Value:
    if not is_literal(term):
        return Opaque(term)
    text, datatype, language = literal_parts(term)
    if term[-1] != ">":
        return Tagged(text, language) if language else text
    if parse := _NUMERAL_PARSERS.get(datatype):
        if len(text) > numbers.MAX_NUMERAL:
            return Opaque(term)
        # RDF/XML editors often leave white space around a number or date.
        value = parse(text.strip(" \t\r\n"))
    elif parse := _TEXT_PARSERS.get(datatype):
        value = parse(text)
    else:
        return Opaque(term)
    return Opaque(term, ill_typed=True) if value is None else value


def moment_of(term: Term) -> Moment | None:
    return value if isinstance(value := value_of(term), Moment) else None


def duration_of(term: Term) -> Duration | None:
    return value if isinstance(value := value_of(term), Duration) else None


def number(value: Any) -> numbers.Number:
    if type(value) not in numbers.NUMBER_TYPES:
        raise NoValue
    return value


def integer(value: Value) -> int:
    if (whole := number(value)) % 1 != 0:
        raise NoValue
    return int(whole)


def identity(value: Value) -> Hashable:
    """Equal for two values iff OWL 2 holds them identical, which is stricter than equal.

    0.0 is not -0.0, NaN is NaN, and one instant in two time zones is two values.
    """
    if isinstance(value, bool):
        return "boolean", value
    if isinstance(value, int | Fraction):
        return value
    if isinstance(value, float):
        return "float" if isinstance(value, Single) else "double", value.hex()
    if isinstance(value, str | Tagged):
        return term_of(value)
    if isinstance(value, Duration):
        return "duration", value.months, value.seconds
    return value


def text_of(value: Value) -> str:
    """A literal's value as XPath casts it to a string, whatever its spelling was."""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int | Fraction):
        return numbers.decimal_text(value)
    if isinstance(value, float):
        return numbers.floating_text(value)
    if isinstance(value, Opaque):
        return literal_parts(value.term)[0]
    return value.text if isinstance(value, Tagged | Token) else str(value)


def term_of(value: Value) -> Term:
    if type(value) is int:
        return f'"{value}"^^<{XSD}integer>'
    if type(value) is str:
        return literal(value)
    if type(value) is bool:
        return f'"{"true" if value else "false"}"^^<{XSD}boolean>'
    if isinstance(value, Opaque):
        return value.term
    if isinstance(value, Tagged):
        return literal(value.text, language=value.language)
    if isinstance(value, Token):
        return literal(value.text, value.datatype)
    kind = value.kind if isinstance(value, Moment | Duration) else _KINDS[type(value)]
    text = text_of(value)
    if isinstance(value, Fraction | float) and text.lstrip("-").isdigit():
        text += ".0"
    return literal(text, XSD + kind)


def _parse_string(pattern: str, text: str) -> str | None:
    return text if re.fullmatch(pattern, text) else None


def _parse_plain(text: str) -> str | Tagged | None:
    text, at, language = text.rpartition("@")
    if not language:
        return text if at else None
    return Tagged(text, language.lower()) if at and re.fullmatch(_LANGUAGE, language) else None


def _parse_uri(text: str) -> Token | None:
    """Nearly any text is a URI reference once escaped, but a first colon must end a scheme."""
    text = text.strip(" \t\r\n")
    return Token(text, ANY_URI) if is_absolute(text) or not re.match("[^:/?#]*:", text) else None


def _parse_hex(text: str) -> Token | None:
    text = text.strip(" \t\r\n")
    valid = len(text) % 2 == 0 and re.fullmatch("[0-9A-Fa-f]*", text)
    return Token(text.upper(), f"{XSD}hexBinary") if valid else None


def _parse_base64(text: str) -> Token | None:
    text = re.sub("[ \t\r\n]", "", text)
    try:
        again = binascii.b2a_base64(binascii.a2b_base64(text), newline=False).decode()
    except ValueError:
        return None
    return Token(text, f"{XSD}base64Binary") if again == text else None


def _parse_xml(text: str) -> Token | None:
    from xml.etree.ElementTree import ParseError, canonicalize

    try:
        # Inside an element no DOCTYPE can stand, so no entity is ever declared or fetched.
        canonical = canonicalize(f"<x>{text}</x>", with_comments=True)
    except (ParseError, ValueError):
        return None
    return Token(canonical[len("<x>") : -len("</x>")], f"{RDF}XMLLiteral")


_KINDS: dict[type, str] = {Fraction: "decimal", float: "double", Single: "float"}
_NUMERAL_PARSERS: dict[str, Callable[[str], Value | None]] = {
    **{
        XSD + kind: partial(numbers.parse_integer, *bounds)
        for kind, bounds in numbers.INTEGER_RANGES.items()
    },
    **{XSD + kind: partial(dates.parse_moment, kind) for kind in dates.MOMENT_TYPES},
    **{XSD + kind: partial(dates.parse_duration, kind) for kind in dates.DURATION_TYPES},
    f"{XSD}decimal": numbers.parse_decimal,
    f"{OWL}rational": numbers.parse_rational,
    f"{XSD}double": partial(numbers.parse_floating, False),
    f"{XSD}float": partial(numbers.parse_floating, True),
    f"{XSD}boolean": {"true": True, "1": True, "false": False, "0": False}.get,
}
_TEXT_PARSERS: dict[str, Callable[[str], Value | None]] = {
    **{XSD + kind: partial(_parse_string, pattern) for kind, pattern in STRING_TYPES.items()},
    f"{RDF}PlainLiteral": _parse_plain,
    f"{RDF}XMLLiteral": _parse_xml,
    ANY_URI: _parse_uri,
    f"{XSD}hexBinary": _parse_hex,
    f"{XSD}base64Binary": _parse_base64,
}
