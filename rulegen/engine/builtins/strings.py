"""The built-ins on strings. They ignore language tags, and take an xsd:anyURI for a string."""

from collections.abc import Callable
from functools import partial
from typing import Any

from rulegen.datatypes import patterns, strings
from rulegen.datatypes.values import NoValue, Opaque, Value, text_of
from rulegen.engine.builtins.model import (
    MANY,
    Arguments,
    Builtin,
    check_length,
    function,
    predicate,
    string,
    value_of,
)
from rulegen.logic.terms import is_literal


def _of_strings(operation: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *values: operation(*map(string, values))


def _concat(*values: Value) -> str:
    """Any literal may be a part, as in fn:concat."""
    if any(isinstance(each, Opaque) and not is_literal(each.term) for each in values):
        raise NoValue
    parts = [text_of(each) for each in values]
    check_length(sum(map(len, parts)))
    return "".join(parts)


def _check_pattern(pattern_at: int, flags_at: int, arguments: Arguments) -> None:
    pattern, flags = arguments[pattern_at], (*arguments, '""')[flags_at]
    texts = [value_of(term) for term in (pattern, flags) if term]
    if len(texts) == 2 and all(isinstance(text, str) for text in texts):
        patterns.compiled(*texts)


def _with_pattern(builtin: Builtin, pattern_at: int) -> Builtin:
    """Have a constant pattern checked when the rule is read. Flags are the optional argument."""
    return builtin._replace(check=partial(_check_pattern, pattern_at, builtin.arities[0]))


BUILTINS = (
    predicate("stringEqualIgnoreCase", _of_strings(lambda a, b: a.casefold() == b.casefold()), 2),
    predicate("contains", _of_strings(str.__contains__), 2),
    predicate("containsIgnoreCase", _of_strings(lambda a, b: b.casefold() in a.casefold()), 2),
    predicate("startsWith", _of_strings(str.startswith), 2),
    predicate("endsWith", _of_strings(str.endswith), 2),
    function("stringConcat", _concat, 1, MANY),
    function("substring", lambda text, *place: strings.substring(string(text), *place), 3, 4),
    function("stringLength", _of_strings(len), 2),
    function("normalizeSpace", _of_strings(strings.normalize_space), 2),
    function("upperCase", _of_strings(str.upper), 2),
    function("lowerCase", _of_strings(str.lower), 2),
    function("translate", _of_strings(strings.translate), 4),
    function("substringBefore", _of_strings(strings.before), 3),
    function("substringAfter", _of_strings(strings.after), 3),
    _with_pattern(predicate("matches", _of_strings(patterns.matches), 2, 3), 1),
    _with_pattern(
        function("replace", _of_strings(partial(patterns.replace, check_length)), 4, 5), 2
    ),
    _with_pattern(function("tokenize", _of_strings(patterns.tokenize), 3, 4), 2),
)
