"""The parts of dates and times."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from rulegen.datatypes.dates import LAYOUTS, Duration, Moment, zone_text
from rulegen.datatypes.values import term_of
from rulegen.logic.terms import Term, literal
from rulegen.query.functions import ExpressionError
from rulegen.query.operators.comparison import value_of


def _moment(term: Term) -> Moment:
    value = value_of(term)
    if not isinstance(value, Moment):
        raise ExpressionError
    return value


def _part(name: str, term: Term) -> Term:
    moment = _moment(term)
    if name not in LAYOUTS[moment.kind]:
        raise ExpressionError
    return term_of(Fraction(moment.second) if name == "second" else getattr(moment, name))


def _timezone(term: Term) -> Term:
    zone = _moment(term).zone
    if zone is None:
        raise ExpressionError
    return term_of(Duration(0, zone * 60, "dayTimeDuration"))


OPERATORS: dict[str, Callable[..., Term]] = {
    **{name.upper(): partial(_part, name) for name in ("year", "month", "day")},
    **{f"{name.upper()}S": partial(_part, name) for name in ("hour", "minute", "second")},
    "TIMEZONE": _timezone,
    "TZ": lambda term: literal(zone_text(_moment(term).zone)),
}
