"""XPath's functions on numbers. Integers and decimals are exact, and the rest follow IEEE 754."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

from rulegen.datatypes.numbers import (
    MAX_NUMERAL,
    Number,
    Single,
    promote,
    rounded,
    to_double,
    to_single,
)
from rulegen.datatypes.values import NoValue, Value, integer, number


def calculate(operation: Callable[[Any, Any], Number], left: Value, right: Value) -> Number:
    """Apply an operation to two numbers in their common type."""
    first, second = promote(number(left), number(right))
    result = operation(first, second)
    return to_single(result) if type(first) is Single else result


def divide(left: Value, right: Value) -> Number:
    quotient = calculate(_quotient, left, right)
    return rounded(quotient) if isinstance(quotient, Fraction) else quotient


def integer_divide(left: Value, right: Value) -> int:
    return integer(_rounding(math.trunc, calculate(_quotient, left, right)))


def round_half_to_even(value: Value, places: Value = 0) -> Number:
    # No number has digits beyond these places, and 10 ** places must stay cheap.
    digits = max(-MAX_NUMERAL - 1, min(integer(places), MAX_NUMERAL))
    return _rounding(lambda operand: round(Fraction(operand), digits), value)


def _quotient(left: Any, right: Any) -> Number:
    if isinstance(left, float):
        return left / right if right else left * math.copysign(math.inf, right)
    if not right:
        raise NoValue
    return Fraction(left, right)


def _remainder(left: Any, right: Any) -> Number:
    if isinstance(left, float):
        return math.fmod(left, right) if right and math.isfinite(left) else math.nan
    return left - right * int(_quotient(left, right))


def _unary(operation: Callable[[Any], Number], value: Value) -> Number:
    """A result in the type of its operand."""
    operand = number(value)
    return (to_single if type(operand) is Single else type(operand))(operation(operand))


def _rounding(operation: Callable[[Any], Number], value: Value) -> Number:
    if not isinstance(value, float):
        return _unary(operation, value)
    if not math.isfinite(value):
        return value
    return _unary(lambda operand: math.copysign(to_double(operation(operand)), operand), value)


add = partial(calculate, operator.add)
subtract = partial(calculate, operator.sub)
multiply = partial(calculate, operator.mul)
mod = partial(calculate, _remainder)
negate = partial(_unary, operator.neg)
absolute = partial(_unary, abs)
ceiling = partial(_rounding, math.ceil)
floor = partial(_rounding, math.floor)
round_half_up = partial(_rounding, lambda operand: math.floor(Fraction(operand) + Fraction(1, 2)))
