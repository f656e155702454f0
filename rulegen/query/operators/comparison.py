"""Truth, equality and order of terms."""

from functools import lru_cache
from typing import Any

from rulegen.datatypes import values
from rulegen.datatypes.comparison import Pairs
from rulegen.datatypes.dates import Duration, Moment, spans
from rulegen.datatypes.numbers import INTEGER_RANGES, Number
from rulegen.datatypes.values import NoValue, Opaque, Tagged
from rulegen.logic.terms import XSD, Term, is_blank, is_literal, literal_parts
from rulegen.storage.columns import Mask

_FALSE_IF_ILL_TYPED = {XSD + k for k in (*INTEGER_RANGES, "decimal", "float", "double", "boolean")}

value_of = lru_cache(maxsize=4096)(values.value_of)


def effective_boolean(term: Term) -> bool:
    value = value_of(term)
    if isinstance(value, Number):
        return value == value and bool(value)
    if isinstance(value, str | Tagged):
        return not term.startswith('""')
    if is_literal(term) and literal_parts(term)[1] in _FALSE_IF_ILL_TYPED:
        return False
    raise NoValue


def compare(sign: str, pairs: Pairs) -> tuple[Mask, Mask]:
    """Where a comparison of literals holds, and where it is no error."""
    holds = pairs.holds(sign)
    if sign != "=":
        return holds, pairs.have_order()
    # A literal that we cannot read may have any value, except one with a language.
    known = pairs.both(lambda value: not isinstance(value, Opaque))
    return holds, holds | known | ~pairs.both(lambda value: not isinstance(value, Tagged))


def sort_key(term: Term) -> tuple[int, str, Any]:
    """ORDER BY's order. Dates, years and dateTimes share the time line."""
    if not is_literal(term):
        return (1, "", term) if is_blank(term) else (2, "", term[1:-1])
    value = value_of(term)
    if isinstance(value, Number) and value == value:
        return 3, "boolean" if isinstance(value, bool) else "number", value
    if isinstance(value, Moment):
        return 4, "" if value.kind.startswith(("date", "gYear")) else value.kind, value.start
    if isinstance(value, Duration):
        return 5, "", spans(value)
    if isinstance(value, str | Tagged):
        return 6, "", (value, "") if isinstance(value, str) else tuple(value)
    return 7, "", literal_parts(term)
