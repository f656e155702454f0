"""XSD's constructor functions, such as xsd:integer("7")."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial

from rulegen.datatypes.dates import DURATION_TYPES, LAYOUTS, MOMENT_TYPES, Duration, Moment
from rulegen.datatypes.numbers import INTEGER_RANGES, Number, floating_text, to_double, to_single
from rulegen.datatypes.values import Opaque, Value, term_of, text_of
from rulegen.logic.terms import XSD, Term, is_iri, is_literal, literal
from rulegen.query.functions import ExpressionError
from rulegen.query.operators.comparison import value_of
from rulegen.query.operators.kinds import lexical_form


def _to_string(term: Term) -> Term:
    return literal(text_of(value_of(term)) if is_literal(term) else lexical_form(term))


def _cast(kind: str, term: Term) -> Term:
    value = value_of(term)
    if isinstance(value, str):
        text = value
    elif is_iri(term) and kind == "anyURI":
        text = term[1:-1]
    else:
        text = text_of(_converted(kind, value))
    cast = value_of(literal(text, XSD + kind))
    if isinstance(cast, Opaque):
        raise ExpressionError
    keeps_type = kind in INTEGER_RANGES or kind in MOMENT_TYPES
    return literal(text_of(cast), XSD + kind) if keeps_type else term_of(cast)


def _converted(kind: str, value: Value) -> Value:
    """A value whose text can be read as a `kind`, if it is in that datatype's range."""
    if isinstance(value, Number):
        if kind == "boolean":
            return value == value and bool(value)
        if kind in ("double", "float"):
            return to_double(value) if kind == "double" else to_single(value)
        if not isinstance(value, float) or math.isfinite(value):
            if kind in INTEGER_RANGES:
                return int(value)
            if kind == "decimal":
                return Fraction(floating_text(value) if isinstance(value, float) else value)
    elif isinstance(value, Moment) and kind in MOMENT_TYPES:
        kind = kind if kind in LAYOUTS else "dateTime"
        if value.kind in (kind, "dateTime") or (value.kind == "date" and kind != "time"):
            return value._replace(kind=kind)
    elif isinstance(value, Duration) and kind in DURATION_TYPES:
        months = 0 if kind == "dayTimeDuration" else value.months
        return Duration(months, 0 if kind == "yearMonthDuration" else value.seconds, kind)
    raise ExpressionError


_KINDS = ("boolean", "decimal", "float", "double", "anyURI")
OPERATORS: dict[str, Callable[..., Term]] = {
    f"<{XSD}string>": _to_string,
    **{
        f"<{XSD}{kind}>": partial(_cast, kind)
        for kind in (*_KINDS, *INTEGER_RANGES, *MOMENT_TYPES, *DURATION_TYPES)
    },
}
