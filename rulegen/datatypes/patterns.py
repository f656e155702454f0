"""XPath's regular expressions, with limits on the time and memory that one may take."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from rulegen.datatypes.values import NoValue
from rulegen.errors import InputError

MAX_SECONDS = 1.0
MAX_PATTERN = 10_000
# The regex package writes counted repeats out when it compiles them.
MAX_UNROLLED = 100_000

_FLAGS = {"s": re.DOTALL, "m": re.MULTILINE, "i": re.IGNORECASE, "x": re.VERBOSE, "q": 0}
_PIECE = r"(?s)\\.|\[(?:\\.|[^\]\\])*\]|\{\s*(\d+)[\d,\s]*\}|."
_XSD_ONLY = r"\\[icIC]|\\[pP]\{Is|-\["
_REPLACEMENT_PIECE = r"(?s)\\([\\$])|\$0*([0-9]{1,9})|([^\\$]+)|(.)"


class BadPattern(InputError):
    """Text that is no regular expression. It is an error in a rule, and no value in data."""


def matches(text: str, pattern: str, flags: str = "") -> bool:
    with _in_time(pattern):
        return _expression(pattern, flags).search(text, timeout=MAX_SECONDS) is not None


def matches_whole(text: str, pattern: str) -> bool:
    """XSD's pattern facet. It is part of a schema, so a bad pattern is an error."""
    with _in_time(pattern):
        return compiled(pattern).fullmatch(text, timeout=MAX_SECONDS) is not None


def tokenize(text: str, pattern: str, flags: str = "") -> list[str]:
    if not text:
        return []
    with _in_time(pattern):
        found = _separator(pattern, flags).finditer(text, timeout=MAX_SECONDS)
        cuts = [0, *(cut for match in found for cut in match.span()), len(text)]
    return [text[start:end] for start, end in zip(cuts[::2], cuts[1::2], strict=True)]


def replace(
    check_length: Callable[[int], None], text: str, pattern: str, replacement: str, flags: str = ""
) -> str:
    """`check_length` sees the result grow, and raises before it takes too much memory."""
    growth = 0

    def substitute(match: Any) -> str:
        nonlocal growth
        parts = [part if isinstance(part, str) else match[part] or "" for part in template]
        growth += sum(map(len, parts)) - len(match[0])
        check_length(match.end() + growth)
        return "".join(parts)

    with _in_time(pattern):
        expression = _separator(pattern, flags)
        template = [replacement] if "q" in flags else _template(replacement, expression.groups)
        result = expression.sub(substitute, text, timeout=MAX_SECONDS)
    check_length(len(result))
    return result


@lru_cache(maxsize=256)
def compiled(pattern: str, flags: str = "") -> Any:
    """XPath's syntax, and the lookarounds and inline flags that rules written for Java use."""
    import regex

    if not set(flags) <= set(_FLAGS):
        raise BadPattern(f"unknown flags {flags!r}", hint=f"use any of {', '.join(_FLAGS)}")
    if len(pattern) > MAX_PATTERN or ("q" not in flags and _unrolled(pattern) > MAX_UNROLLED):
        hint = f"the limits are {MAX_PATTERN:,} characters, {MAX_UNROLLED:,} with repeats unrolled"
        raise InputError(f"the regular expression {pattern[:60]!r} is too large", hint=hint)
    options = sum(_FLAGS[flag] for flag in set(flags))
    try:
        if "q" in flags:
            return regex.compile(re.escape(pattern), options & re.IGNORECASE)
        return regex.compile(_translated(pattern, options), options)
    except (regex.error, ValueError, OverflowError, RecursionError) as error:
        raise BadPattern(f"{pattern[:60]!r} is not a regular expression: {error}") from None


def _expression(pattern: str, flags: str) -> Any:
    try:
        return compiled(pattern, flags)
    except BadPattern:
        raise NoValue from None


def _separator(pattern: str, flags: str) -> Any:
    """An expression that cuts text into pieces. It may not match the empty string."""
    expression = _expression(pattern, flags)
    if expression.search("", timeout=MAX_SECONDS):
        raise NoValue
    return expression


def _template(replacement: str, groups: int) -> list[str | int]:
    """A replacement as text and group numbers. With under twelve groups, `$12` is `$1` and `2`."""
    parts: list[str | int] = []
    for escaped, digits, text, stray in re.findall(_REPLACEMENT_PIECE, replacement):
        if stray:
            raise NoValue
        used = len(digits)
        while used > 1 and int(digits[:used]) > groups:
            used -= 1
        if digits and int(digits[:used]) <= groups:
            parts.append(int(digits[:used]))
        parts.append(escaped + text + digits[used:])
    return parts


@contextmanager
def _in_time(pattern: str) -> Iterator[None]:
    try:
        yield
    except (TimeoutError, MemoryError):
        cause = f"the regular expression {pattern[:60]!r} took over {MAX_SECONDS:g} s on one string"
        raise InputError(cause, hint="avoid repeats that can overlap, such as (a|aa)+") from None


def _translated(pattern: str, options: int) -> str:
    if re.search(_XSD_ONLY, pattern):
        from elementpath.regex import RegexError, translate_pattern

        try:
            return translate_pattern(pattern, options, xsd_version="1.1")
        except RegexError:
            pass  # Not XSD after all, as in `(?i)a-[0-9]`.
    if options & re.MULTILINE or "(?m" in pattern:
        return pattern
    # Python's `$` also matches before a final line break.
    return re.sub(_PIECE, lambda piece: r"\Z" if piece[0] == "$" else piece[0], pattern)


def _unrolled(pattern: str) -> int:
    """About how long a pattern is with its counted repeats written out."""
    groups, last = [0], 0
    for piece in re.finditer(_PIECE, pattern):
        if piece[0] == "(":
            groups.append(0)
        elif piece[1]:
            times = max(int(piece[1].lstrip("0")[:9] or 0), 1)
            groups[-1] += last * (times - 1)
            last *= times
        elif not piece[0].isspace():
            last = groups.pop() + 1 if piece[0] == ")" and len(groups) > 1 else 1
            groups[-1] += last
    return sum(groups)
