"""Functions on strings."""

import math
import re
from collections.abc import Callable
from functools import partial
from typing import Any
from urllib.parse import quote

from rulegen.datatypes.numbers import to_double
from rulegen.datatypes.values import Tagged, term_of
from rulegen.logic.terms import Term, literal
from rulegen.query.functions import ExpressionError
from rulegen.query.limits import LimitExceeded
from rulegen.query.operators.arithmetic import number, round_half_up
from rulegen.query.operators.comparison import boolean, value_of
from rulegen.query.operators.kinds import plain_text

MAX_TEXT = 50_000_000
_NO_FLAGS = '""'
_REPLACEMENT_PIECE = re.compile(r"\\([\\$])|\$([0-9]+)|([^\\$]+)|(.)", re.DOTALL)


def check_length(length: int) -> None:
    if length > MAX_TEXT:
        raise LimitExceeded(f"the query makes a string of over {MAX_TEXT:,} characters")


def _text(term: Term) -> Tagged:
    value = value_of(term)
    return value if isinstance(value, Tagged) else Tagged(plain_text(term), "")


def _compatible(left: Term, right: Term) -> tuple[str, str, str]:
    (text, language), (sought, other) = _text(left), _text(right)
    if other and other != language:
        raise ExpressionError
    return text, sought, language


def _test(test: Callable[[str, str], bool], left: Term, right: Term) -> Term:
    return boolean(test(*_compatible(left, right)[:2]))


def _mapped(change: Callable[[str], str], term: Term) -> Term:
    text, language = _text(term)
    return literal(change(text), language=language)


def _beside(after: bool, left: Term, right: Term) -> Term:
    text, sought, language = _compatible(left, right)
    at = text.find(sought)
    if at < 0:
        return literal("")
    return literal(text[at + len(sought) :] if after else text[:at], language=language)


def _position(term: Term) -> float:
    value = to_double(number(term))
    return round_half_up(value) if math.isfinite(value) else value


def _substring(term: Term, start: Term, length: Term | None = None) -> Term:
    text, language = _text(term)
    first = _position(start)
    end = math.inf if length is None else first + _position(length)
    if not first < end:
        return literal("", language=language)
    low, high = (int(min(max(each - 1, 0), len(text))) for each in (first, end))
    return literal(text[low:high], language=language)


def _concatenate(*terms: Term) -> Term:
    parts = [_text(term) for term in terms]
    check_length(sum(len(part.text) for part in parts))
    languages = {part.language for part in parts}
    language = languages.pop() if len(languages) == 1 else ""
    return literal("".join(part.text for part in parts), language=language)


def _digest(algorithm: str, term: Term) -> Term:
    import hashlib

    data = plain_text(term).encode()
    return literal(hashlib.new(algorithm, data, usedforsecurity=False).hexdigest())


def _with_pattern(pattern: Term, flags: Term, use: Callable[[Any, float], Term]) -> Term:
    from rulegen.engine.builtins.patterns import BadPattern, compiled, in_time

    try:
        expression = compiled(plain_text(pattern), plain_text(flags))
    except BadPattern as error:
        raise ExpressionError(error.cause) from None
    with in_time(plain_text(pattern)) as timeout:
        return use(expression, timeout)


def _matches(term: Term, pattern: Term, flags: Term = _NO_FLAGS) -> Term:
    text = _text(term).text
    return _with_pattern(
        pattern, flags, lambda expression, time: boolean(expression.search(text, timeout=time))
    )


def _replace(term: Term, pattern: Term, replacement: Term, flags: Term = _NO_FLAGS) -> Term:
    (text, language), template = _text(term), plain_text(replacement)
    quoted = "q" in plain_text(flags)
    pieces = [("", "", template, "")] if quoted else _REPLACEMENT_PIECE.findall(template)
    length = 0

    def substitute(match: Any) -> str:
        nonlocal length
        parts = [escaped or plain or _group(match, digits) for escaped, digits, plain, _ in pieces]
        length += sum(map(len, parts))
        check_length(length)
        return "".join(parts)

    def replace(expression: Any, timeout: float) -> Term:
        if any(stray for *_, stray in pieces) or expression.search("", timeout=timeout):
            raise ExpressionError
        return literal(expression.sub(substitute, text, timeout=timeout), language=language)

    return _with_pattern(pattern, flags, replace)


def _group(match: Any, digits: str) -> str:
    """`$12` is group 12 if there is one, else group 1 and then a 2."""
    if not digits:
        return ""
    groups = match.re.groups
    size = min(len(digits), len(str(groups)))
    size -= size > 1 and int(digits[:size]) > groups
    index = int(digits[:size])
    return ((match[index] or "") if index <= groups else "") + digits[size:]


OPERATORS: dict[str, Callable[..., Term]] = {
    "STRLEN": lambda term: term_of(len(_text(term).text)),
    "SUBSTR": _substring,
    "UCASE": partial(_mapped, str.upper),
    "LCASE": partial(_mapped, str.lower),
    "STRSTARTS": partial(_test, str.startswith),
    "STRENDS": partial(_test, str.endswith),
    "CONTAINS": partial(_test, str.__contains__),
    "STRBEFORE": partial(_beside, False),
    "STRAFTER": partial(_beside, True),
    "ENCODE_FOR_URI": lambda term: literal(quote(_text(term).text, safe="")),
    "CONCAT": _concatenate,
    "REGEX": _matches,
    "REPLACE": _replace,
    **{
        name.upper(): partial(_digest, name)
        for name in ("md5", "sha1", "sha256", "sha384", "sha512")
    },
}
