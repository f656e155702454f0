"""swrlb:equal, swrlb:lessThan and the rest. They see n² rows, so they test whole columns."""

from rulegen.datatypes import comparison
from rulegen.datatypes.comparison import Pairs
from rulegen.datatypes.values import ANY_URI, Opaque, Token, Value, value_of
from rulegen.engine.builtins.model import Builtin, Context, arities, swrlb
from rulegen.logic.terms import Term
from rulegen.storage.columns import Column, Mask


def equal(left: Term, right: Term) -> bool:
    return _is_well_typed(first := _operand(left)) and comparison.equal(first, _operand(right))


def _operand(term: Term) -> Value:
    """XPath compares an xsd:anyURI as a string."""
    value = value_of(term)
    return value.text if type(value) is Token and value.datatype == ANY_URI else value


def _is_well_typed(value: Value) -> bool:
    return not (type(value) is Opaque and value.ill_typed)


def _comparison(name: str, sign: str) -> Builtin:
    def select(columns: list[Column], context: Context) -> Mask:
        pairs = Pairs(columns[0], columns[1], lambda id: _operand(context.term(id)))
        holds = ~pairs.holds("=") if sign == "!=" else pairs.holds(sign)
        return holds & pairs.both(_is_well_typed) if "=" in sign else holds

    return Builtin(swrlb(name), arities(2), select=select)


BUILTINS = (
    _comparison("equal", "="),
    _comparison("notEqual", "!=")._replace(is_negative=True),
    _comparison("lessThan", "<"),
    _comparison("lessThanOrEqual", "<="),
    _comparison("greaterThan", ">"),
    _comparison("greaterThanOrEqual", ">="),
)
