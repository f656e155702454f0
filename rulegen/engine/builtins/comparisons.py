"""swrlb:equal, swrlb:lessThan and the rest. They see n² rows, so they test whole columns."""

from collections.abc import Callable

from rulegen.engine.builtins.model import Builtin, Context, Ids, arities, swrlb
from rulegen.engine.builtins.ordering import Mask, Pairs


def _comparison(name: str, holds: Callable[[Pairs], Mask], swapped: bool = False) -> Builtin:
    def select(columns: list[Ids], context: Context) -> Mask:
        left, right = reversed(columns) if swapped else columns
        return holds(Pairs(left, right, context))

    return Builtin(swrlb(name), arities(2), select=select)


def _differ(pairs: Pairs) -> Mask:
    return ~pairs.equal() & pairs.well_typed()


def _at_most(pairs: Pairs) -> Mask:
    return pairs.less() | pairs.equal()


BUILTINS = (
    _comparison("equal", Pairs.equal),
    _comparison("notEqual", _differ)._replace(is_negative=True),
    _comparison("lessThan", Pairs.less),
    _comparison("lessThanOrEqual", _at_most),
    _comparison("greaterThan", Pairs.less, swapped=True),
    _comparison("greaterThanOrEqual", _at_most, swapped=True),
)
