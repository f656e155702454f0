"""RDF lists. These read the lists of the input and never make new ones."""

from collections.abc import Callable, Iterable, Iterator
from itertools import product

from rulegen.engine.builtins.model import (
    MANY,
    Arguments,
    Builtin,
    Context,
    all_but_first,
    arities,
    result_term,
    swrlb,
)
from rulegen.logic.lists import list_readings
from rulegen.logic.terms import FIRST, NIL, REST, Term

Members = list[Term]  # equal ones are one term

_LINKS = (FIRST, REST)


def _readings(head: Term | None, context: Context) -> Iterator[Members]:
    """A list that is broken or circular has none."""
    assert head is not None
    return ([member for _, member in cells] for cells in list_readings(context, head))


def _relation(name: str, holds: Callable[..., bool], least: int, most: int = 0) -> Builtin:
    """A test of lists, whose members are compared by value."""

    def solve(arguments: Arguments, context: Context) -> list[Arguments]:
        readings = product(*(_readings(each, context) for each in arguments))
        return [arguments] if any(holds(*lists) for lists in readings) else []

    return Builtin(swrlb(name), arities(least, most), solve, reads=_LINKS)


def _reader(name: str, read: Callable[[Term, Context], Iterable[Term]]) -> Builtin:
    def solve(arguments: Arguments, context: Context) -> list[Arguments]:
        cell = arguments[1]
        assert cell is not None
        return [(term, cell) for term in read(cell, context)]

    return Builtin(swrlb(name), arities(2), solve, all_but_first, reads=_LINKS)


def _members(head: Term, context: Context) -> list[Term]:
    return [member for members in _readings(head, context) for member in members]


def _lengths(head: Term, context: Context) -> list[Term]:
    return [result_term(len(members)) for members in _readings(head, context)]


def _is_concatenation(whole: Members, *parts: Members) -> bool:
    return whole == [member for part in parts for member in part]


def _is_intersection(common: Members, left: Members, right: Members) -> bool:
    return set(common) == set(left) & set(right)


def _is_subtraction(rest: Members, left: Members, right: Members) -> bool:
    return set(rest) == set(left) - set(right)


def _has_sublist(whole: Members, part: Members) -> bool:
    # As text, the search is linear however repetitive the lists are.
    codes = {key: f"{code}," for code, key in enumerate(dict.fromkeys(whole + part))}
    text, wanted = ("," + "".join(codes[key] for key in keys) for keys in (whole, part))
    return wanted in text


BUILTINS = (
    _relation("listConcat", _is_concatenation, 1, MANY),
    _relation("listIntersection", _is_intersection, 3)._replace(is_negative=True),
    _relation("listSubtraction", _is_subtraction, 3)._replace(is_negative=True),
    _relation("sublist", _has_sublist, 2),
    _reader("member", _members),
    _reader("length", _lengths),
    _reader("first", lambda cell, context: context.objects(cell, FIRST)),
    _reader("rest", lambda cell, context: context.objects(cell, REST)),
    Builtin(swrlb("empty"), arities(1), lambda arguments, context: [(NIL,)], all_but_first),
)
