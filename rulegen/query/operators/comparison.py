"""Truth, equality and order of terms. A time without a zone counts as UTC."""

import math
from functools import lru_cache
from typing import Any

from rulegen.datatypes import values
from rulegen.datatypes.dates import Duration, Moment, spans
from rulegen.datatypes.numbers import INTEGER_RANGES, Number, Single, to_double, to_single
from rulegen.datatypes.values import Opaque, Tagged, Value
from rulegen.logic.terms import XSD, Term, is_blank, is_literal, literal_parts
from rulegen.query.functions import ExpressionError

TRUE, FALSE = (f'"{word}"^^<{XSD}boolean>' for word in ("true", "false"))
_FALSE_IF_ILL_TYPED = {XSD + k for k in (*INTEGER_RANGES, "decimal", "float", "double", "boolean")}

value_of = lru_cache(maxsize=4096)(values.value_of)


def boolean(value: object) -> Term:
    return TRUE if value else FALSE


def family(value: Value) -> str:
    """Two values can be compared if they are of one family. Values with no order have none."""
    if isinstance(value, bool):
        return "boolean"
    if isinstance(value, Number):
        return "number"
    if isinstance(value, Moment):
        return value.kind
    if isinstance(value, Tagged):
        return f"text@{value.language}"
    return "text" if isinstance(value, str) else "duration" if isinstance(value, Duration) else ""


def promoted(left: Number, right: Number) -> tuple[Number, Number]:
    if type(left) is float or type(right) is float:
        return to_double(left), to_double(right)
    if isinstance(left, Single) or isinstance(right, Single):
        return to_single(left), to_single(right)
    return left, right


def effective_boolean(term: Term) -> bool:
    value = value_of(term)
    if isinstance(value, Number):
        return value == value and bool(value)
    if isinstance(value, str | Tagged):
        return not term.startswith('""')
    if is_literal(term) and literal_parts(term)[1] in _FALSE_IF_ILL_TYPED:
        return False
    raise ExpressionError


def _difference(left: Any, right: Any) -> float:
    """Below, at or above zero for two values of one family. NaN if neither comes first."""
    if isinstance(left, Duration):
        signs = {_difference(*pair) for pair in zip(spans(left), spans(right), strict=True)}
        return signs.pop() if len(signs) == 1 else math.nan
    if isinstance(left, Moment):
        left, right = left.start, right.start
    elif isinstance(left, Number):
        left, right = promoted(left, right)
    return -1 if left < right else 1 if left > right else 0 if left == right else math.nan


def compare(left: Term, right: Term) -> float:
    one, other = value_of(left), value_of(right)
    if not family(one) or family(one) != family(other):
        raise ExpressionError
    return _difference(one, other)


def equal(left: Term, right: Term) -> bool:
    if not is_literal(left) or not is_literal(right):
        return left == right
    one, other = value_of(left), value_of(right)
    if family(one) and family(one) == family(other):
        return _difference(one, other) == 0
    unknown = isinstance(one, Opaque) or isinstance(other, Opaque)
    if unknown and left != right and not isinstance(one, Tagged) and not isinstance(other, Tagged):
        raise ExpressionError
    return type(one) is type(other) and one == other


def magnitudes(terms: list[Term]) -> tuple[list[int], list[float]]:
    """Each term's family as a number (0 for none), and a float that may be NaN.

    Where the floats of two terms of one family differ, the terms compare as the floats do.
    """
    found = [value_of(term) for term in terms]
    texts = sorted({_text(value) for value in found})
    places = {text: place for place, text in enumerate(texts)}
    families, sizes = {"": 0}, []
    for value in found:
        if isinstance(value, str | Tagged):
            sizes.append(float(places[_text(value)]))
        elif isinstance(value, Number) and not isinstance(value, Single):
            sizes.append(to_double(value))
        else:
            sizes.append(to_double(value.start) if isinstance(value, Moment) else math.nan)
    return [families.setdefault(family(value), len(families)) for value in found], sizes


def _text(value: Value) -> str:
    return value if isinstance(value, str) else value.text if isinstance(value, Tagged) else ""


def sort_key(term: Term) -> tuple[int, str, Any]:
    """ORDER BY's order. Dates, years and dateTimes share the time line."""
    if not is_literal(term):
        return (1, "", term) if is_blank(term) else (2, "", term[1:-1])
    value = value_of(term)
    if isinstance(value, Number) and value == value:
        return 3, family(value), value
    if isinstance(value, Moment):
        return 4, "" if value.kind.startswith(("date", "gYear")) else value.kind, value.start
    if isinstance(value, Duration):
        return 5, "", spans(value)
    if isinstance(value, str | Tagged):
        return 6, "", (value, "") if isinstance(value, str) else tuple(value)
    return 7, "", literal_parts(term)
