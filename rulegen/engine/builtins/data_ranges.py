"""Data ranges as built-ins. Each holds only of literals, and only when that is sure.

`inDataRange(?v, "[...]")` takes a range as a JSON list of steps, the last of which is the whole
range. A step is `["datatype", term]`, `["oneOf", term...]`, `["facet", name, term]`, or one of
`["and", i...]`, `["or", i...]` and `["not", i]` over the numbers of earlier steps.
"""

import json
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any

from rulegen.datatypes import has_known_value, in_datatype, is_ill_typed
from rulegen.datatypes.comparison import equal
from rulegen.datatypes.dates import MAX_ZONE, Duration, Moment, spans
from rulegen.datatypes.numbers import decimal_text, promote
from rulegen.datatypes.patterns import matches_whole
from rulegen.datatypes.strings import language_matches
from rulegen.datatypes.values import (
    NoValue,
    Opaque,
    Tagged,
    Token,
    Value,
    identity,
    integer,
    number,
    text_of,
)
from rulegen.engine.builtins.model import CALL, predicate, string, value_of
from rulegen.errors import InputError
from rulegen.logic.terms import XSD, Term, iri, is_literal, is_variable, literal, literal_parts

IN_DATATYPE = iri(f"{CALL}inDatatype")
NOT_IN_DATATYPE = iri(f"{CALL}notInDatatype")
IN_DATA_RANGE = iri(f"{CALL}inDataRange")
# What `not` makes of it: true wherever inDataRange is false, of names too.
UNLESS_IN_DATA_RANGE = iri(f"{CALL}unlessInDataRange")

Step = Sequence[Any]
Truth = bool | None  # None is "cannot be told"


def encode(steps: Sequence[Step]) -> Term:
    return literal(json.dumps(steps, ensure_ascii=False))


def _bounded(holds: Callable[[Any, Any], bool], value: Value, limit: Value) -> bool:
    if isinstance(value, Moment) and isinstance(limit, Moment) and value.kind == limit.kind:
        # A time without a zone may be in any zone, and must be within the limit in all of them.
        doubt = MAX_ZONE * 60 if (value.zone is None) != (limit.zone is None) else 0
        return all(holds(value.start + shift, limit.start) for shift in (-doubt, doubt))
    if isinstance(value, Duration) and isinstance(limit, Duration):
        if equal(value, limit):
            return holds(0, 0)
        # P1M is not at least P28D: the two are neither equal nor in order.
        return all(a != b and holds(a, b) for a, b in zip(spans(value), spans(limit), strict=True))
    return holds(*promote(number(value), number(limit)))


def _long(holds: Callable[[int, int], bool], value: Value, limit: Value) -> bool:
    if isinstance(value, Token) and value.datatype == f"{XSD}hexBinary":
        length = len(value.text) // 2
    elif isinstance(value, Token) and value.datatype == f"{XSD}base64Binary":
        length = len(value.text.rstrip("=")) * 3 // 4
    else:
        length = len(string(value))
    return holds(length, integer(limit))


def _has_language(value: Value, wanted: Value) -> bool:
    language = string(wanted)
    return isinstance(value, Tagged) and language_matches(value.language, language)


def _has_digits(only_fraction: bool, value: Value, limit: Value) -> bool:
    if not isinstance(value, int | Fraction):
        raise NoValue
    whole, _, fraction = decimal_text(value).lstrip("-0").partition(".")
    return len(fraction if only_fraction else whole + fraction) <= integer(limit)


FACETS: dict[str, Callable[[Value, Value], bool]] = {
    "minInclusive": partial(_bounded, operator.ge),
    "minExclusive": partial(_bounded, operator.gt),
    "maxInclusive": partial(_bounded, operator.le),
    "maxExclusive": partial(_bounded, operator.lt),
    "length": partial(_long, operator.eq),
    "minLength": partial(_long, operator.ge),
    "maxLength": partial(_long, operator.le),
    "pattern": lambda value, pattern: matches_whole(text_of(value), string(pattern)),
    "langRange": _has_language,
    "totalDigits": partial(_has_digits, False),
    "fractionDigits": partial(_has_digits, True),
}


def _facet(term: Term, name: str, limit: Term) -> Truth:
    try:
        value = value_of(term)
        return None if isinstance(value, Opaque) else FACETS[name](value, value_of(limit))
    except NoValue:
        return None


def _same(term: Term, other: Term) -> Truth:
    if has_known_value(term) and has_known_value(other):
        return identity(value_of(term)) == identity(value_of(other))
    return True if term == other else None


def _settled_by(decisive: bool, truths: list[Truth]) -> Truth:
    return decisive if decisive in truths else None if None in truths else not decisive


def _truth(term: Term, step: Step, earlier: list[Truth]) -> Truth:
    match step:
        case ["datatype", datatype]:
            return in_datatype(term, datatype)
        case ["oneOf", *members]:
            return _settled_by(True, [_same(term, member) for member in members])
        case ["facet", name, limit]:
            return _facet(term, name, limit)
        case ["and" | "or" as connective, *parts]:
            return _settled_by(connective == "or", [earlier[part] for part in parts])
        case ["not", part]:
            return None if earlier[part] is None else not earlier[part]
    raise ValueError(step)


@lru_cache(maxsize=256)
def _steps(encoded: Term) -> list[Step]:
    return json.loads(literal_parts(encoded)[0])


def _in_range(term: Term, encoded: Term) -> bool:
    if not is_literal(term) or is_ill_typed(term):
        return False
    truths: list[Truth] = []
    try:
        for step in _steps(encoded):
            truths.append(_truth(term, step, truths))
        return truths[-1] is True
    except (ValueError, LookupError, TypeError, RecursionError):
        raise InputError(f"{encoded[:60]} does not describe a data range") from None


def _checked_range(terms: tuple[Term, ...]) -> tuple[Term, ...]:
    """Trying the range on one string compiles its patterns."""
    if not is_variable(terms[1]):
        _in_range(literal(""), terms[1])
    return terms


BUILTINS = (
    predicate(IN_DATATYPE, lambda term, datatype: in_datatype(term, datatype) is True, 2),
    predicate(NOT_IN_DATATYPE, lambda term, datatype: in_datatype(term, datatype) is False, 2),
    predicate(IN_DATA_RANGE, _in_range, 2)._replace(checked=_checked_range),
    predicate(UNLESS_IN_DATA_RANGE, lambda term, steps: not _in_range(term, steps), 2),
)
