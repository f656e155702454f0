"""Numbers to and from text. An integer is an int, a decimal a Fraction, a double a float."""

import math
import re
import struct
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

Exact = int | Fraction
Number = int | Fraction | float

# Python refuses to convert longer numerals, since that takes quadratic time.
MAX_NUMERAL = 4000
# Decimals that do not end, such as a third, are rounded to this many significant digits.
_ROUNDING = Context(prec=28)

INTEGER_RANGES: dict[str, tuple[float, float]] = {
    "integer": (-math.inf, math.inf),
    "nonNegativeInteger": (0, math.inf),
    "positiveInteger": (1, math.inf),
    "nonPositiveInteger": (-math.inf, 0),
    "negativeInteger": (-math.inf, -1),
    "long": (-(2**63), 2**63 - 1),
    "int": (-(2**31), 2**31 - 1),
    "short": (-(2**15), 2**15 - 1),
    "byte": (-(2**7), 2**7 - 1),
    "unsignedLong": (0, 2**64 - 1),
    "unsignedInt": (0, 2**32 - 1),
    "unsignedShort": (0, 2**16 - 1),
    "unsignedByte": (0, 2**8 - 1),
}

_NUMERAL = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
_INTEGER = re.compile(r"[+-]?[0-9]+")
_DECIMAL = re.compile(_NUMERAL)
_RATIONAL = re.compile(r"[+-]?[0-9]+/0*[1-9][0-9]*")
_FLOATING = re.compile(rf"({_NUMERAL})(?:[eE][+-]?[0-9]+)?")
_SPECIAL = {"INF": math.inf, "+INF": math.inf, "-INF": -math.inf, "NaN": math.nan}


class Single(float):
    """An xsd:float. Make one with `to_single`, which rounds."""


NUMBER_TYPES = (int, Fraction, float, Single)  # to test `type(value)`, since a bool is an int


def to_double(number: Number) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def to_single(number: Number) -> Single:
    try:
        return Single(struct.unpack("<f", struct.pack("<f", to_double(number)))[0])
    except OverflowError:
        return Single(math.inf if number > 0 else -math.inf)


def promote(left: Number, right: Number) -> tuple[Any, Any]:
    """Two numbers in their common type: double, else float, else as they are."""
    if type(left) is float or type(right) is float:
        return to_double(left), to_double(right)
    if type(left) is Single or type(right) is Single:
        return to_single(left), to_single(right)
    return left, right


def exact(numeral: str) -> Exact:
    """The value of a valid decimal numeral: an int if it is whole."""
    whole, _, fraction = numeral.partition(".")
    if fraction := fraction.rstrip("0"):
        return Fraction(int(whole + fraction), 10 ** len(fraction))
    return int(whole) if whole.strip("+-") else 0


def parse_integer(low: float, high: float, text: str) -> int | None:
    return number if _INTEGER.fullmatch(text) and low <= (number := int(text)) <= high else None


def parse_decimal(text: str) -> Fraction | None:
    return Fraction(exact(text)) if _DECIMAL.fullmatch(text) else None


def parse_rational(text: str) -> Fraction | None:
    return Fraction(text) if _RATIONAL.fullmatch(text) else None


def parse_floating(single: bool, text: str) -> float | None:
    """A float or double. A numeral too large or small for the type is ill-typed, as in XSD 1.0."""
    convert = to_single if single else float
    if text in _SPECIAL:
        return convert(_SPECIAL[text])
    if not (match := _FLOATING.fullmatch(text)):
        return None
    number = convert(float(text))
    vanished = number == 0 and match[1].strip("+-0.")
    return None if math.isinf(number) or vanished else number


def rounded(number: Fraction) -> Fraction:
    """The number itself if its decimal expansion ends, else a decimal very near it."""
    if pow(10, number.denominator.bit_length(), number.denominator) == 0:
        return number
    whole = int(number)
    rest = number - whole
    return whole + Fraction(_ROUNDING.divide(rest.numerator, rest.denominator))


def decimal_text(number: Exact) -> str:
    """The shortest decimal numeral, without a point if the number is whole."""
    if number.denominator == 1:
        return str(number.numerator)
    number = rounded(Fraction(number))
    digits = number.numerator.bit_length() + number.denominator.bit_length()
    return format(Context(prec=digits).divide(number.numerator, number.denominator), "f")


def floating_text(number: float) -> str:
    """The shortest text that reads back as this float or double, as XPath casts it to a string."""
    if not math.isfinite(number):
        return "NaN" if math.isnan(number) else "INF" if number > 0 else "-INF"
    shortest = repr(float(number))
    if isinstance(number, Single):
        candidates = (f"{number:.{places}e}" for places in range(9))
        shortest = next(text for text in candidates if to_single(float(text)) == number)
    digits = Decimal(shortest).normalize(_ROUNDING)
    if number == 0 or 1e-6 <= abs(number) < 1e6:
        return format(digits, "f")
    mantissa, exponent = format(digits, "E").split("E")
    return f"{mantissa if '.' in mantissa else mantissa + '.0'}E{int(exponent)}"
