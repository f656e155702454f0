"""RDF lists. These read the lists of the input and never make new ones."""

from collections.abc import Callable, Hashable, Iterable

from rulegen.datatypes import value_key
from rulegen.engine.builtins.model import (
    MANY,
    Arguments,
    Builtin,
    Context,
    Mismatch,
    all_but_first,
    arities,
    result_term,
    swrlb,
)
from rulegen.logic.terms import FIRST, NIL, REST, Term

Keys = list[Hashable]


def _members(cell: Term | None, context: Context) -> list[Term]:
    """A list's members. One that is broken or circular is no list."""
    members: dict[Term, Term] = {}
    while cell != NIL:
        if cell is None or cell in members:
            raise Mismatch
        firsts, rests = context.objects(cell, FIRST), context.objects(cell, REST)
        if not firsts or not rests:
            raise Mismatch
        members[cell], cell = firsts[0], rests[0]
    return list(members.values())


def _key(term: Term) -> Hashable:
    key = value_key(term)
    return term if key is None else key


def _relation(name: str, holds: Callable[..., bool], least: int, most: int = 0) -> Builtin:
    """A test of lists, whose members are compared by value."""

    def solve(arguments: Arguments, context: Context) -> list[Arguments]:
        lists = [[_key(member) for member in _members(each, context)] for each in arguments]
        return [arguments] if holds(*lists) else []

    return Builtin(swrlb(name), arities(least, most), solve)


def _reader(name: str, read: Callable[[Term, Context], Iterable[Term]]) -> Builtin:
    def solve(arguments: Arguments, context: Context) -> list[Arguments]:
        cell = arguments[1]
        assert cell is not None
        return [(term, cell) for term in read(cell, context)]

    return Builtin(swrlb(name), arities(2), solve, all_but_first)


def _is_concatenation(whole: Keys, *parts: Keys) -> bool:
    return whole == [member for part in parts for member in part]


def _is_intersection(common: Keys, left: Keys, right: Keys) -> bool:
    return set(common) == set(left) & set(right)


def _is_subtraction(rest: Keys, left: Keys, right: Keys) -> bool:
    return set(rest) == set(left) - set(right)


def _has_sublist(whole: Keys, part: Keys) -> bool:
    # As text, the search is linear however repetitive the lists are.
    codes = {key: f"{code}," for code, key in enumerate(dict.fromkeys(whole + part))}
    text, wanted = ("," + "".join(codes[key] for key in keys) for keys in (whole, part))
    return wanted in text


BUILTINS = (
    _relation("listConcat", _is_concatenation, 1, MANY),
    _relation("listIntersection", _is_intersection, 3),
    _relation("listSubtraction", _is_subtraction, 3),
    _relation("sublist", _has_sublist, 2),
    _reader("member", _members),
    _reader("length", lambda cell, context: [result_term(len(_members(cell, context)))]),
    _reader("first", lambda cell, context: context.objects(cell, FIRST)),
    _reader("rest", lambda cell, context: context.objects(cell, REST)),
    Builtin(swrlb("empty"), arities(1), lambda arguments, context: [(NIL,)], all_but_first),
)
