"""A user's Python function as a built-in, with ordinary Python values in and out."""

import datetime
import inspect
import re
import sys
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np

from rulegen.datatypes import dates
from rulegen.datatypes.dates import Duration, Moment
from rulegen.datatypes.numbers import decimal_text, rounded
from rulegen.datatypes.values import NoValue, Opaque, Value, term_of
from rulegen.engine.builtins.model import (
    MANY,
    MAX_DIGITS,
    Arguments,
    Bound,
    Builtin,
    Context,
    result_term,
    too_many_digits,
    value_of,
)
from rulegen.errors import InputError, unknown
from rulegen.logic.iris import FORBIDDEN, SCHEME
from rulegen.logic.terms import XSD_STRING, Term, iri, is_blank, is_iri, literal, literal_parts

MAX_RESULTS = 1_000_000
_IRI = f"{SCHEME}[^{FORBIDDEN}]*"
_MICROSECOND = datetime.timedelta(microseconds=1)


def wrap(name: str, function: Callable[..., Any], kind: str | None) -> Builtin:
    name = str(name).removeprefix("<").removesuffix(">")
    if not re.fullmatch(_IRI, name):
        hint = "name a built-in in full, such as http://example.org/f"
        raise InputError(f"{name!r} is not an IRI", hint=hint)
    if kind not in (None, "test", "function"):
        raise unknown("kind of built-in", str(kind), ("test", "function"))
    if not callable(function):
        raise InputError(f"built-in <{name}> needs a function, not {function!r}")
    least, most, returns_bool = _signature(function)
    if kind is None and least != most:
        # The number of arguments cannot tell the two uses apart.
        kind = "test" if returns_bool else "function"

    def is_test(arity: int) -> bool:
        return kind == "test" or (kind is None and arity == least)

    def ready(bound: Bound) -> bool:
        return all(bound if is_test(len(bound)) else bound[1:])

    def solve(arguments: Arguments, context: Context) -> list[Arguments]:
        if is_test(len(arguments)):
            return [arguments] if _verdict(_call(function, arguments)) else []
        results = _call(function, arguments[1:])
        return [(_to_term(each), *arguments[1:]) for each in results if each is not None]

    accepted = range(least + (kind == "function"), most + (kind != "test") + 1)
    return Builtin(iri(name), accepted, solve, ready, reads_names=True)


def _signature(function: Callable[..., Any]) -> tuple[int, int, bool]:
    """The least and most positional arguments, and whether it is annotated to return a bool."""
    try:
        signature = inspect.signature(function)
    except ValueError:
        return 0, MANY, False
    parameters = signature.parameters.values()
    positional = [each for each in parameters if each.kind <= each.POSITIONAL_OR_KEYWORD]
    is_open = any(each.kind == each.VAR_POSITIONAL for each in parameters)
    least = sum(each.default is each.empty for each in positional)
    most = MANY if is_open else len(positional)
    return least, most, signature.return_annotation in (bool, "bool")


def _call(function: Callable[..., Any], arguments: Arguments) -> list[Any]:
    given = [_to_python(term) for term in arguments if term is not None]
    try:
        result = function(*given)
        if isinstance(result, set | frozenset):
            result = sorted(result, key=repr)
        several = isinstance(result, Iterator | list | tuple | range)
        results = list(islice(result, MAX_RESULTS + 1)) if several else [result]
    except Exception as error:
        shown = ", ".join(repr(each)[:60] for each in given)
        raise InputError(f"{type(error).__name__} for ({shown}): {error}") from error
    if len(results) > MAX_RESULTS:
        raise InputError(f"one call gave more than {MAX_RESULTS:,} results")
    return results


def _verdict(results: list[Any]) -> bool:
    match results:
        case [None | bool() | np.bool_() | re.Match() as verdict]:
            return bool(verdict)
    hint = "return True or False, or give the atom a first argument for the result"
    raise InputError("it is used as a test but did not return a bool", hint=hint)


def _to_python(term: Term) -> Any:
    value = value_of(term)
    if isinstance(value, Opaque) and value.ill_typed:
        raise NoValue
    if isinstance(value, bool | int | str):
        return value
    if isinstance(value, float):
        return float(value)
    if isinstance(value, Fraction):
        # 1.0 and 1 are one value, and the function must not see which spelling came first.
        return int(value) if value.denominator == 1 else Decimal(decimal_text(value))
    try:
        if isinstance(value, Duration) and not value.months:
            return round(value.seconds * 10**6) * _MICROSECOND
        if isinstance(value, Moment) and value.kind in ("dateTime", "date", "time"):
            return _to_datetime(value)
    except (ValueError, OverflowError):
        pass  # Python has no such date, so the function gets the literal.
    return _to_rdflib(term_of(value))


def _to_datetime(moment: Moment) -> datetime.date | datetime.time:
    if moment.kind == "date":
        return datetime.date(moment.year, moment.month, moment.day)
    kind = datetime.time if moment.kind == "time" else datetime.datetime
    return kind.fromisoformat(str(moment))


def _to_rdflib(term: Term) -> Any:
    import rdflib

    if is_iri(term):
        return rdflib.URIRef(term[1:-1])
    if is_blank(term):
        return rdflib.BNode(term[2:])
    text, datatype, language = literal_parts(term)
    if language:
        return rdflib.Literal(text, lang=language)
    return rdflib.Literal(text, datatype=datatype, normalize=False)


def _to_term(result: Any) -> Term:
    if isinstance(result, str) and re.search("[\ud800-\udfff]", result):
        raise InputError("it returned half a surrogate pair")
    if rdflib := sys.modules.get("rdflib"):
        if isinstance(result, rdflib.URIRef):
            if not re.fullmatch(_IRI, result):
                raise InputError(f"it returned {str(result)[:60]!r}, which is not an IRI")
            return iri(str(result))
        if isinstance(result, rdflib.BNode):
            return f"_:{result}"
        if isinstance(result, rdflib.Literal):
            return literal(str(result), str(result.datatype or XSD_STRING), result.language or "")
    return result_term(_to_value(result.item() if isinstance(result, np.generic) else result))


def _to_value(result: Any) -> Value:
    for plain in (bool, int, float, str):
        if isinstance(result, plain):
            return plain(result)
    if isinstance(result, Decimal):
        if not result.is_finite():
            return float(result)
        if abs(result.adjusted()) > MAX_DIGITS:
            raise too_many_digits()
    if isinstance(result, Decimal | Fraction):
        return rounded(Fraction(result))
    if isinstance(result, datetime.timedelta):
        return Duration(0, Fraction(result // _MICROSECOND, 10**6), "dayTimeDuration")
    kinds = {datetime.datetime: "dateTime", datetime.date: "date", datetime.time: "time"}
    for python_type, kind in kinds.items():
        if isinstance(result, python_type) and (
            moment := dates.parse_moment(kind, result.isoformat())  # type: ignore[attr-defined]
        ):
            return moment
    hint = "return a number, string, bool, date, time, timedelta or rdflib term"
    raise InputError(f"it returned {repr(result)[:60]}, which has no RDF form", hint=hint)
