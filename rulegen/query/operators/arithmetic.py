"""Arithmetic on numbers, and on dates and durations as in XPath."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import partial

from rulegen.datatypes.dates import Duration, Moment
from rulegen.datatypes.numbers import MAX_NUMERAL, Number, Single, rounded, to_single
from rulegen.datatypes.values import term_of
from rulegen.logic.terms import Term
from rulegen.query.functions import ExpressionError
from rulegen.query.operators.comparison import promoted, value_of

_OVERFLOW = 10**MAX_NUMERAL


def number(term: Term) -> Number:
    value = value_of(term)
    if isinstance(value, bool) or not isinstance(value, Number):
        raise ExpressionError
    return value


def calculate(operation: Callable[..., Number], left: Number, right: Number) -> Number:
    left, right = promoted(left, right)
    result = operation(left, right)
    if not isinstance(result, float) and max(map(abs, result.as_integer_ratio())) >= _OVERFLOW:
        raise ExpressionError
    return to_single(result) if isinstance(left, Single) else result


def quotient(left: Number, right: Number) -> Number:
    if isinstance(left, float) or isinstance(right, float):
        return left / right if right else left * math.copysign(math.inf, right)
    if not right:
        raise ExpressionError
    return rounded(Fraction(left, right))


def _binary(operation: Callable[..., Number], left: Term, right: Term) -> Term:
    return term_of(calculate(operation, number(left), number(right)))


def _unary(operation: Callable[..., Number], term: Term) -> Term:
    value = number(term)
    return term_of(type(value)(operation(value)))


def _whole(operation: Callable[..., int], value: Number) -> Number:
    if isinstance(value, float):
        return math.copysign(operation(value), value) if math.isfinite(value) else value
    return operation(value)


def round_half_up(value: Number) -> int:
    return math.floor(Fraction(value) + Fraction(1, 2))


def _shifted(start: object, length: Duration) -> Term:
    if isinstance(start, Moment):
        return term_of(start.plus(length))
    if isinstance(start, Duration):
        months, seconds = start.months + length.months, start.seconds + length.seconds
        if months * seconds >= 0:
            kind = start.kind if start.kind == length.kind else "duration"
            return term_of(Duration(months, seconds, kind))
    raise ExpressionError


def _plus(left: Term, right: Term | None = None) -> Term:
    if right is None:
        return _unary(operator.pos, left)
    one, other = value_of(left), value_of(right)
    if isinstance(other, Duration):
        return _shifted(one, other)
    return _shifted(other, one) if isinstance(one, Duration) else _binary(operator.add, left, right)


def _minus(left: Term, right: Term | None = None) -> Term:
    if right is None:
        return _unary(operator.neg, left)
    one, other = value_of(left), value_of(right)
    if isinstance(other, Duration):
        return _shifted(one, -other)
    if isinstance(one, Moment) and isinstance(other, Moment) and one.kind == other.kind:
        return term_of(Duration(0, one.start - other.start, "dayTimeDuration"))
    return _binary(operator.sub, left, right)


OPERATORS: dict[str, Callable[..., Term]] = {
    "+": _plus,
    "-": _minus,
    "*": partial(_binary, operator.mul),
    "/": partial(_binary, quotient),
    "ABS": partial(_unary, abs),
    "CEIL": partial(_unary, partial(_whole, math.ceil)),
    "FLOOR": partial(_unary, partial(_whole, math.floor)),
    "ROUND": partial(_unary, partial(_whole, round_half_up)),
}
