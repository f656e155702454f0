"""The functions on strings. Most pass on the language tag of their first argument."""

from collections.abc import Callable
from functools import partial
from urllib.parse import quote

from rulegen.datatypes import patterns, strings
from rulegen.datatypes.values import NoValue, Tagged, Value
from rulegen.query.limits import LimitExceeded

MAX_TEXT = 50_000_000


def check_length(length: int) -> None:
    if length > MAX_TEXT:
        raise LimitExceeded(f"the query makes a string of over {MAX_TEXT:,} characters")


def plain(value: Value) -> str:
    """A string that has no language."""
    if not isinstance(value, str):
        raise NoValue
    return value


def _text(value: Value) -> tuple[str, str]:
    """A string's text and language."""
    return value if isinstance(value, Tagged) else (plain(value), "")


def _changed(change: Callable[..., str], value: Value, *more: Value) -> Tagged:
    text, language = _text(value)
    return Tagged(change(text, *more), language)


def _compatible(value: Value, part: Value) -> tuple[str, str, str]:
    (text, language), (sought, other) = _text(value), _text(part)
    if other and other != language:
        raise NoValue
    return text, sought, language


def _test(test: Callable[[str, str], bool], value: Value, part: Value) -> bool:
    return test(*_compatible(value, part)[:2])


def _beside(side: Callable[[str, str], str], value: Value, part: Value) -> Value:
    text, sought, language = _compatible(value, part)
    return Tagged(side(text, sought), language) if sought in text else ""


def _concatenate(*values: Value) -> Tagged:
    parts = [_text(value) for value in values]
    check_length(sum(len(text) for text, _ in parts))
    languages = {language for _, language in parts}
    language = languages.pop() if len(languages) == 1 else ""
    return Tagged("".join(text for text, _ in parts), language)


def _replace(text: str, *more: Value) -> str:
    return patterns.replace(check_length, text, *map(plain, more))


def _digest(algorithm: str, value: Value) -> str:
    import hashlib

    return hashlib.new(algorithm, plain(value).encode(), usedforsecurity=False).hexdigest()


OPERATORS: dict[str, Callable[..., Value]] = {
    "STRLEN": lambda value: len(_text(value)[0]),
    "SUBSTR": partial(_changed, strings.substring),
    "UCASE": partial(_changed, str.upper),
    "LCASE": partial(_changed, str.lower),
    "STRSTARTS": partial(_test, str.startswith),
    "STRENDS": partial(_test, str.endswith),
    "CONTAINS": partial(_test, str.__contains__),
    "STRBEFORE": partial(_beside, strings.before),
    "STRAFTER": partial(_beside, strings.after),
    "ENCODE_FOR_URI": lambda value: quote(_text(value)[0], safe=""),
    "CONCAT": _concatenate,
    "LANGMATCHES": lambda tag, wanted: strings.language_matches(plain(tag), plain(wanted)),
    "REGEX": lambda value, *more: patterns.matches(_text(value)[0], *map(plain, more)),
    "REPLACE": partial(_changed, _replace),
    **{
        name.upper(): partial(_digest, name)
        for name in ("md5", "sha1", "sha256", "sha384", "sha512")
    },
}
