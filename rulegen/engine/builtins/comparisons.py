"""swrlb:equal, swrlb:lessThan and the rest. They see n² rows, so they test whole columns."""

from collections.abc import Callable

from rulegen.engine.builtins.model import Arguments, Builtin, Context, Ids, arities, swrlb
from rulegen.engine.builtins.ordering import Mask, Pairs, equal


def _comparison(name: str, holds: Callable[[Pairs], Mask], swapped: bool = False) -> Builtin:
    def select(columns: list[Ids], context: Context) -> Mask:
        left, right = reversed(columns) if swapped else columns
        return holds(Pairs(left, right, context))

    return Builtin(swrlb(name), arities(2), _copy, select=select)


def _copy(arguments: Arguments, context: Context) -> list[Arguments]:
    """Only swrlb:equal runs with an argument unbound, and gives it the other's value."""
    term = arguments[0] or arguments[1]
    return [(term, term)] if term and equal(term, term) else []


def _at_most(pairs: Pairs) -> Mask:
    return pairs.less() | pairs.equal()


BUILTINS = (
    _comparison("equal", Pairs.equal)._replace(ready=any),
    _comparison("notEqual", lambda pairs: ~pairs.equal() & pairs.well_typed()),
    _comparison("lessThan", Pairs.less),
    _comparison("lessThanOrEqual", _at_most),
    _comparison("greaterThan", Pairs.less, swapped=True),
    _comparison("greaterThanOrEqual", _at_most, swapped=True),
)
