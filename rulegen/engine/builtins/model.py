"""What a built-in is, and how one is made from a function of values."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple, Protocol

from rulegen.datatypes import values
from rulegen.datatypes.dates import Duration, Moment
from rulegen.datatypes.values import ANY_URI, NoValue, Tagged, Token, Value
from rulegen.errors import InputError
from rulegen.logic.terms import AUX, SWRLB, Term, iri, is_iri
from rulegen.storage.columns import Column, Mask

CALL = f"{AUX}call:"
MAX_DIGITS = 1000
MAX_STRING = 1_000_000
MANY = 1 << 30  # as a number of arguments: no upper limit
_TOO_LARGE = 10**MAX_DIGITS

Arguments = tuple[Term | None, ...]
Bound = tuple[bool, ...]


class Context(Protocol):
    """What built-ins need of the store."""

    def term(self, id: int, /) -> Term: ...

    def intern(self, term: Term, /) -> int: ...

    def objects(self, subject: Term, predicate: Term, /) -> Sequence[Term]: ...


def all_but_first(bound: Bound) -> bool:
    return all(bound[1:])


class Builtin(NamedTuple):
    name: Term
    arities: range
    # Given the arguments, None where unbound, it yields a term for every argument. Those at bound
    # positions need not match: the caller compares them by value.
    solve: Callable[[Arguments, Context], Iterable[Sequence[Term | None]]] | None = None
    # Whether it can run with just these arguments bound.
    ready: Callable[[Bound], bool] = all
    # In place of `solve`: a test of whole columns, all of them bound.
    select: Callable[[list[Column], Context], Mask] | None = None
    # A rule's arguments as it takes them. Raises InputError if their constants can never work.
    checked: Callable[[tuple[Term, ...]], tuple[Term, ...]] = tuple
    reads: tuple[Term, ...] = ()  # the predicates that it looks up
    is_negative: bool = False  # a test that can cease to hold when two things turn out to be one
    reads_names: bool = False  # its result can depend on which name of a thing it is given


def arities(least: int, most: int | None = None) -> range:
    return range(least, (most or least) + 1)


def swrlb(name: str) -> Term:
    """An <iri> stays as it is."""
    return name if is_iri(name) else iri(SWRLB + name)


@lru_cache(maxsize=1 << 14)
def value_of(term: Term) -> Value:
    """The engine may pass any spelling of a value, so a duration's datatype must not show."""
    value = values.value_of(term)
    return Duration(value.months, value.seconds) if isinstance(value, Duration) else value


def values_of(terms: Iterable[Term | None]) -> list[Value]:
    """The values of the bound arguments."""
    return [value_of(term) for term in terms if term is not None]


def predicate(name: str, holds: Callable[..., object], least: int, most: int = 0) -> Builtin:
    """A test of terms."""

    def solve(arguments: Arguments, context: Context) -> list[Arguments]:
        return [arguments] if holds(*arguments) else []

    return Builtin(swrlb(name), arities(least, most), solve)


def function(name: str, compute: Callable[..., Any], least: int, most: int = 0) -> Builtin:
    """A built-in whose first argument is a function of the others. A list is several results."""

    def solve(arguments: Arguments, context: Context) -> list[Arguments]:
        results = compute(*values_of(arguments[1:]))
        results = results if isinstance(results, list) else [results]
        return [(result_term(result), *arguments[1:]) for result in results]

    return Builtin(swrlb(name), arities(least, most), solve, all_but_first)


def result_term(value: Value) -> Term:
    """The literal of a computed value, unless that is past a limit."""
    return values.term_of(limited(value))


def limited(value: Any) -> Any:
    if isinstance(value, int | Fraction):
        if abs(value.numerator) >= _TOO_LARGE or value.denominator >= _TOO_LARGE:
            raise too_many_digits()
    elif isinstance(value, str):
        check_length(len(value))
    elif isinstance(value, Moment | Duration | Token):
        for part in value:
            limited(part)
    return value


def too_many_digits() -> InputError:
    hint = "bound the rule with a comparison, or compute with doubles"
    return InputError(f"the result has more than {MAX_DIGITS:,} digits", hint=hint)


def check_length(length: int) -> None:
    if length > MAX_STRING:
        hint = "if the rule feeds on its own results, bound it with swrlb:stringLength"
        raise InputError(f"the result is longer than {MAX_STRING:,} characters", hint=hint)


def string(value: Value) -> str:
    """The text of a string, with a language tag or not, or of an xsd:anyURI."""
    if isinstance(value, str):
        return value
    if isinstance(value, Tagged) or (isinstance(value, Token) and value.datatype == ANY_URI):
        return value.text
    raise NoValue


def whole_or_parts(bound: Bound) -> bool:
    return bound[0] or all(bound[1:])


def composite(
    name: str,
    compose: Callable[..., Value],
    split: Callable[[Value], Sequence[Value]],
    arity: int,
) -> Builtin:
    """A built-in that makes its first argument from the parts that follow, or takes it apart."""

    def solve(arguments: Arguments, context: Context) -> list[Arguments]:
        whole, *parts = arguments
        if whole is None or all(parts):
            return [(result_term(compose(*values_of(parts))), *parts)]
        return [(whole, *map(result_term, split(value_of(whole))))]

    return Builtin(swrlb(name), arities(arity), solve, whole_or_parts)
