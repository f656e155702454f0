"""Strings, as in XPath's Functions and Operators. Positions count characters from 1."""

import math
import re
from collections.abc import Callable
from functools import partial
from typing import Any

from rulegen.datatypes.numbers import to_double
from rulegen.datatypes.values import Opaque, Value, text_of
from rulegen.engine.builtins.arithmetic import round_half_up
from rulegen.engine.builtins.model import (
    MANY,
    Arguments,
    Builtin,
    Mismatch,
    check_length,
    function,
    number,
    predicate,
    string,
    value_of,
)
from rulegen.engine.builtins.patterns import BadPattern, compiled, in_time
from rulegen.logic.terms import is_literal


def _of_strings(operation: Callable[..., Any]) -> Callable[..., Any]:
    def apply(*values: Value) -> Any:
        try:
            return operation(*map(string, values))
        except BadPattern:
            raise Mismatch from None

    return apply


def _concat(*values: Value) -> str:
    """Any literal may be a part, as in fn:concat."""
    if any(isinstance(each, Opaque) and not is_literal(each.term) for each in values):
        raise Mismatch
    parts = [text_of(each) for each in values]
    check_length(sum(map(len, parts)))
    return "".join(parts)


def _position(value: Value) -> float:
    position = to_double(number(value))
    return float(round_half_up(position)) if math.isfinite(position) else position


def _substring(value: Value, start: Value, length: Value | None = None) -> str:
    text, first = string(value), _position(start)
    end = math.inf if length is None else first + _position(length)
    if not first < end:
        return ""
    low, high = (int(max(1, min(each, len(text) + 1))) - 1 for each in (first, end))
    return text[low:high]


def _translate(text: str, old: str, new: str) -> str:
    # Backwards, so that a character's first place in `old` decides.
    places = reversed(range(len(old)))
    return text.translate({ord(old[at]): new[at : at + 1] for at in places})


def _normalize_space(text: str) -> str:
    return re.sub("[ \t\r\n]+", " ", text).strip(" ")


def _before(text: str, part: str) -> str:
    return text[: max(text.find(part), 0)]


def _after(text: str, part: str) -> str:
    return text.partition(part)[2] if part else text


def _matches(text: str, pattern: str, flags: str = "") -> bool:
    with in_time(pattern) as timeout:
        return compiled(pattern, flags).search(text, timeout=timeout) is not None


def _separators(text: str, pattern: str, flags: str) -> list[Any]:
    expression = compiled(pattern, flags)
    with in_time(pattern) as timeout:
        if expression.search("", timeout=timeout):
            raise Mismatch
        return list(expression.finditer(text, timeout=timeout))


def _between(text: str, matches: list[Any]) -> list[str]:
    cuts = [0, *(cut for match in matches for cut in match.span()), len(text)]
    return [text[start:end] for start, end in zip(cuts[::2], cuts[1::2], strict=True)]


def _tokenize(text: str, pattern: str, flags: str = "") -> list[str]:
    return _between(text, _separators(text, pattern, flags)) if text else []


def _template(replacement: str, groups: int) -> list[str | int]:
    """A replacement as text and group numbers. With under twelve groups, `$12` is `$1` and `2`."""
    parts: list[str | int] = []
    for escaped, digits, text, stray in re.findall(
        r"(?s)\\([\\$])|\$([0-9]{1,9})|([^\\$]+)|(.)", replacement
    ):
        if stray:
            raise Mismatch
        used = len(digits)
        while used > 1 and int(digits[:used]) > max(groups, 9):
            used -= 1
        if digits and int(digits[:used]) <= groups:
            parts.append(int(digits[:used]))
        parts.append(escaped + text + digits[used:])
    return parts


def _replace(text: str, pattern: str, replacement: str, flags: str = "") -> str:
    matches = _separators(text, pattern, flags)
    groups = compiled(pattern, flags).groups
    template = [replacement] if "q" in flags else _template(replacement, groups)
    first, *rest = _between(text, matches)
    pieces, length = [first], len(first)
    for match, kept in zip(matches, rest, strict=True):
        for part in (*template, kept):
            pieces.append(part if isinstance(part, str) else match[part] or "")
            length += len(pieces[-1])
        check_length(length)
    return "".join(pieces)


def _check_pattern(pattern_at: int, flags_at: int, arguments: Arguments) -> None:
    pattern, flags = arguments[pattern_at], (*arguments, '""')[flags_at]
    texts = [value_of(term) for term in (pattern, flags) if term]
    if len(texts) == 2 and all(isinstance(text, str) for text in texts):
        compiled(*texts)


def _with_pattern(builtin: Builtin, pattern_at: int) -> Builtin:
    """Have a constant pattern checked when the rule is read. Flags are the optional argument."""
    return builtin._replace(check=partial(_check_pattern, pattern_at, builtin.arities[0]))


BUILTINS = (
    predicate("stringEqualIgnoreCase", _of_strings(lambda a, b: a.casefold() == b.casefold()), 2),
    predicate("contains", _of_strings(lambda text, part: part in text), 2),
    predicate("containsIgnoreCase", _of_strings(lambda a, b: b.casefold() in a.casefold()), 2),
    predicate("startsWith", _of_strings(str.startswith), 2),
    predicate("endsWith", _of_strings(str.endswith), 2),
    function("stringConcat", _concat, 1, MANY),
    function("substring", _substring, 3, 4),
    function("stringLength", _of_strings(len), 2),
    function("normalizeSpace", _of_strings(_normalize_space), 2),
    function("upperCase", _of_strings(str.upper), 2),
    function("lowerCase", _of_strings(str.lower), 2),
    function("translate", _of_strings(_translate), 4),
    function("substringBefore", _of_strings(_before), 3),
    function("substringAfter", _of_strings(_after), 3),
    _with_pattern(predicate("matches", _of_strings(_matches), 2, 3), 1),
    _with_pattern(function("replace", _of_strings(_replace), 4, 5), 2),
    _with_pattern(function("tokenize", _of_strings(_tokenize), 3, 4), 2),
)
