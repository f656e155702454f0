"""Running a built-in over columns of term ids, with one Python call per distinct row."""

from collections.abc import Iterator, Sequence

import numpy as np

from rulegen.datatypes.comparison import classes
from rulegen.datatypes.values import NoValue
from rulegen.engine.builtins.comparisons import equal
from rulegen.engine.builtins.model import Arguments, Builtin, Context
from rulegen.errors import InputError
from rulegen.logic.terms import Term, shorten
from rulegen.storage.columns import NO_ROWS, Column, spread


def evaluate(
    builtin: Builtin, columns: Sequence[Column | None], size: int, context: Context
) -> tuple[Column, list[Column | None]]:
    """For each solution, its input row (ascending) and the ids of the unbound arguments.

    A column of None is an unbound argument; in the result, None stands at the bound ones. The
    caller ensures that the built-in is ready, and compares the columns of a repeated variable.
    """
    given = [column for column in columns if column is not None]
    if size == 0:
        return NO_ROWS, [NO_ROWS if column is None else None for column in columns]
    if builtin.select:
        return np.flatnonzero(builtin.select(given, context)), [None] * len(columns)

    examples, groups = classes(given, size)
    counts = []
    found: dict[int, list[int]] = {at: [] for at, column in enumerate(columns) if column is None}
    for arguments in _arguments(columns, examples, context):
        solutions = _solve(builtin, arguments, context)
        counts.append(len(solutions))
        for solution in solutions:
            for ids, term in zip(found.values(), solution, strict=True):
                ids.append(context.intern(term))
    rows, picks = spread(np.array(counts, np.int64), groups)
    filled = {at: np.array(ids, np.int64)[picks] for at, ids in found.items()}
    return rows, [filled.get(at) for at in range(len(columns))]


def _solve(builtin: Builtin, arguments: Arguments, context: Context) -> list[tuple[Term, ...]]:
    """The distinct ways to fill the unbound arguments: `[()]` for a test that holds."""
    assert builtin.solve
    solutions: dict[tuple[Term, ...], None] = {}
    try:
        for candidate in builtin.solve(arguments, context):
            filled = []
            for given, term in zip(arguments, candidate, strict=True):
                assert term is not None
                if given is None:
                    filled.append(term)
                elif given is not term and not equal(given, term):
                    break
            else:
                solutions[tuple(filled)] = None
    except NoValue:
        return []
    except InputError as error:
        cause = f"built-in {shorten(builtin.name)}: {error.cause}"
        raise InputError(cause, error.span, error.hint) from error.__cause__
    return list(solutions)


def _arguments(
    columns: Sequence[Column | None], rows: Column, context: Context
) -> Iterator[Arguments]:
    terms = [
        [None] * len(rows) if column is None else map(context.term, column[rows].tolist())
        for column in columns
    ]
    return zip(*terms, strict=True) if terms else iter([()])
