"""The built-ins on strings. They ignore language tags, and take an xsd:anyURI for a string."""

from collections.abc import Callable
from functools import partial
from typing import Any

from rulegen.datatypes import patterns, strings
from rulegen.datatypes.values import NoValue, Opaque, Value, text_of
from rulegen.engine.builtins.model import (
    MANY,
    Builtin,
    check_length,
    function,
    predicate,
    string,
    value_of,
)
from rulegen.logic.terms import Term, is_literal


def _of_strings(operation: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *values: operation(*map(string, values))


def _test(name: str, holds: Callable[..., bool], most: int = 2) -> Builtin:
    return predicate(name, lambda *terms: holds(*map(string, map(value_of, terms))), 2, most)


def _concat(*values: Value) -> str:
    """Any literal may be a part, as in fn:concat."""
    if any(isinstance(each, Opaque) and not is_literal(each.term) for each in values):
        raise NoValue
    parts = [text_of(each) for each in values]
    check_length(sum(map(len, parts)))
    return "".join(parts)


def _with_pattern(builtin: Builtin, pattern_at: int) -> Builtin:
    """Have a constant pattern checked when the rule is read. Flags are the optional argument."""

    def checked(terms: tuple[Term, ...]) -> tuple[Term, ...]:
        texts = [value_of(term) for term in (terms[pattern_at], *terms[builtin.arities[0] :])]
        if all(isinstance(text, str) for text in texts):
            patterns.compiled(*texts)
        return terms

    return builtin._replace(checked=checked)


BUILTINS = (
    _test("stringEqualIgnoreCase", lambda a, b: a.casefold() == b.casefold()),
    _test("contains", str.__contains__),
    _test("containsIgnoreCase", lambda a, b: b.casefold() in a.casefold()),
    _test("startsWith", str.startswith),
    _test("endsWith", str.endswith),
    function("stringConcat", _concat, 1, MANY),
    function("substring", lambda text, *place: strings.substring(string(text), *place), 3, 4),
    function("stringLength", _of_strings(len), 2),
    function("normalizeSpace", _of_strings(strings.normalize_space), 2),
    function("upperCase", _of_strings(str.upper), 2),
    function("lowerCase", _of_strings(str.lower), 2),
    function("translate", _of_strings(strings.translate), 4),
    function("substringBefore", _of_strings(strings.before), 3),
    function("substringAfter", _of_strings(strings.after), 3),
    _with_pattern(_test("matches", patterns.matches, 3), 1),
    _with_pattern(
        function("replace", _of_strings(partial(patterns.replace, check_length)), 4, 5), 2
    ),
    _with_pattern(function("tokenize", _of_strings(patterns.tokenize), 3, 4), 2),
)
