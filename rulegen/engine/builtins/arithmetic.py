"""The built-ins on numbers and booleans."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial, reduce
from typing import Any

import numpy as np

from rulegen.datatypes import arithmetic
from rulegen.datatypes.numbers import Number, rounded, to_double
from rulegen.datatypes.values import NoValue, Value, number
from rulegen.engine.builtins.model import (
    MANY,
    MAX_DIGITS,
    composite,
    function,
    limited,
    too_many_digits,
)
from rulegen.logic.terms import SWRLM


def ieee(operation: Callable[..., Any], *operands: Value) -> float:
    """Compute in doubles, with INF and NaN where Python would raise."""
    with np.errstate(all="ignore"):
        return float(operation(*(to_double(number(each)) for each in operands)))


def _fold(operation: Callable[[Value, Value], Number], first: Value, *rest: Value) -> Number:
    return reduce(lambda total, each: limited(operation(total, each)), rest, number(first))


def _power(base: Any, exponent: Any) -> Number:
    """Unlike XPath's math:pow, it is exact where it can be."""
    if isinstance(base, float) or exponent.denominator != 1:
        return ieee(np.power, base, exponent)
    if not base and exponent < 0:
        raise NoValue
    size = max(abs(base.numerator), base.denominator)
    if size > 1 and abs(exponent.numerator) > MAX_DIGITS / math.log10(size):
        raise too_many_digits()
    power = Fraction(base) ** exponent.numerator
    return int(power) if isinstance(base, int) and exponent >= 0 else rounded(power)


def _opposite(value: Value) -> bool:
    if not isinstance(value, bool):
        raise NoValue
    return not value


BUILTINS = (
    function("add", partial(_fold, arithmetic.add), 2, MANY),
    function("multiply", partial(_fold, arithmetic.multiply), 2, MANY),
    function("subtract", arithmetic.subtract, 3),
    function("divide", arithmetic.divide, 3),
    function("integerDivide", arithmetic.integer_divide, 3),
    function("mod", arithmetic.mod, 3),
    function("pow", partial(arithmetic.calculate, _power), 3),
    function("unaryPlus", number, 2),
    function("unaryMinus", arithmetic.negate, 2),
    function("abs", arithmetic.absolute, 2),
    function("ceiling", arithmetic.ceiling, 2),
    function("floor", arithmetic.floor, 2),
    function("round", arithmetic.round_half_up, 2),
    function("roundHalfToEven", arithmetic.round_half_to_even, 2, 3),
    function("sin", partial(ieee, np.sin), 2),
    function("cos", partial(ieee, np.cos), 2),
    function("tan", partial(ieee, np.tan), 2),
    function(f"<{SWRLM}sqrt>", partial(ieee, np.sqrt), 2),
    function(f"<{SWRLM}log>", partial(ieee, np.log), 2),
    composite("booleanNot", _opposite, lambda value: [_opposite(value)], 2),
)
