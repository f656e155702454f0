"""Numbers and booleans. Integers and decimals are exact; floats and doubles follow IEEE 754."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import partial, reduce
from typing import Any

import numpy as np

from rulegen.datatypes.numbers import Number, Single, rounded, to_double, to_single
from rulegen.datatypes.values import Value
from rulegen.engine.builtins.model import (
    MANY,
    MAX_DIGITS,
    Arguments,
    Builtin,
    Context,
    Mismatch,
    arities,
    function,
    integer,
    limited,
    number,
    result_term,
    swrlb,
    too_many_digits,
    values_of,
)
from rulegen.engine.builtins.ordering import promote
from rulegen.logic.terms import SWRLM


def ieee(operation: Callable[..., Any], *operands: Number) -> float:
    """Compute in doubles, with INF and NaN where Python would raise."""
    with np.errstate(all="ignore"):
        return float(operation(*map(to_double, operands)))


def round_half_up(value: Number) -> int:
    return math.floor(Fraction(value) + Fraction(1, 2))


def _like(model: Number, result: Number) -> Number:
    """A result in the type of its operand."""
    if isinstance(model, float):
        return to_single(result) if isinstance(model, Single) else to_double(result)
    return Fraction(result) if isinstance(model, Fraction) else result


def _binary(
    exact: Callable[..., Number], floating: Callable[..., float] | None, left: Value, right: Value
) -> Number:
    first, second = number(left), number(right)
    if type(first) is not type(second):
        first, second = promote(first, second)
    if isinstance(first, float):
        return _like(first, ieee(floating, first, second) if floating else exact(first, second))
    try:
        return limited(exact(first, second))
    except ZeroDivisionError:
        raise Mismatch from None


def _fold(operation: Callable[..., Number], first: Value, *rest: Value) -> Number:
    return reduce(partial(_binary, operation, None), rest, number(first))


def _quotient(left: int | Fraction, right: int | Fraction) -> Fraction:
    return rounded(Fraction(left) / right)


def _remainder(left: int | Fraction, right: int | Fraction) -> Number:
    return left - right * int(Fraction(left) / right)


def _integer_divide(left: Value, right: Value) -> int:
    quotient = _binary(lambda top, bottom: Fraction(top) / bottom, np.divide, left, right)
    if isinstance(quotient, float) and not math.isfinite(quotient):
        raise Mismatch
    return int(quotient)


def _power(base: int | Fraction, exponent: int | Fraction) -> Number:
    if exponent.denominator != 1:
        return ieee(np.power, base, exponent)
    size = max(abs(base.numerator), base.denominator)
    if size > 1 and abs(exponent.numerator) > MAX_DIGITS / math.log10(size):
        raise too_many_digits()
    power = Fraction(base) ** exponent.numerator
    return int(power) if isinstance(base, int) and exponent >= 0 else rounded(power)


def _unary(operation: Callable[..., Number], value: Value) -> Number:
    return _like(number(value), operation(value))


def _rounding(operation: Callable[..., Any], value: Value) -> Number:
    operand = number(value)
    if not isinstance(operand, float):
        return _like(operand, operation(operand))
    if not math.isfinite(operand):
        return operand
    return _like(operand, math.copysign(to_double(operation(operand)), operand))


def _round_half_to_even(value: Value, places: Value = 0) -> Number:
    # No number has digits beyond these places, and 10 ** places must stay cheap.
    digits = max(-5 * MAX_DIGITS, min(integer(places), 5 * MAX_DIGITS))
    return _rounding(lambda x: round(x if isinstance(x, int) else Fraction(x), digits), value)


def _real(operation: Callable[..., float], value: Value) -> float:
    return ieee(operation, number(value))


def _boolean_not(arguments: Arguments, context: Context) -> list[Arguments]:
    value = values_of(arguments)[-1]
    if not isinstance(value, bool):
        raise Mismatch
    first, second = arguments
    opposite = result_term(not value)
    return [(opposite, second) if second else (first, opposite)]


BUILTINS = (
    function("add", partial(_fold, operator.add), 2, MANY),
    function("multiply", partial(_fold, operator.mul), 2, MANY),
    function("subtract", partial(_fold, operator.sub), 3),
    function("divide", partial(_binary, _quotient, np.divide), 3),
    function("integerDivide", _integer_divide, 3),
    function("mod", partial(_binary, _remainder, np.fmod), 3),
    function("pow", partial(_binary, _power, np.power), 3),
    function("unaryPlus", number, 2),
    function("unaryMinus", partial(_unary, operator.neg), 2),
    function("abs", partial(_unary, abs), 2),
    function("ceiling", partial(_rounding, math.ceil), 2),
    function("floor", partial(_rounding, math.floor), 2),
    function("round", partial(_rounding, round_half_up), 2),
    function("roundHalfToEven", _round_half_to_even, 2, 3),
    function("sin", partial(_real, np.sin), 2),
    function("cos", partial(_real, np.cos), 2),
    function("tan", partial(_real, np.tan), 2),
    function(f"{SWRLM}sqrt", partial(_real, np.sqrt), 2),
    function(f"{SWRLM}log", partial(_real, np.log), 2),
    Builtin(swrlb("booleanNot"), arities(2), _boolean_not, any),
)
