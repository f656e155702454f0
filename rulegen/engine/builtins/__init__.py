"""Built-ins: the W3C's swrlb, Stanford's swrlm, data ranges, and the user's own functions."""

from collections.abc import Callable
from functools import cache
from typing import Any, Literal, TypeVar

from rulegen.engine.builtins.columns import evaluate
from rulegen.engine.builtins.model import CALL, Builtin, Context
from rulegen.errors import InputError
from rulegen.logic.terms import SWRLB, SWRLM, Term

__all__ = ["Builtin", "Context", "builtin", "evaluate", "lookup", "names", "register"]

_Function = TypeVar("_Function", bound=Callable[..., Any])
_registered: dict[Term, Builtin] = {}


def lookup(name: Term) -> Builtin | None:
    if name not in _registered and name.startswith((SWRLB, SWRLM, CALL), 1):
        return _standard().get(name)
    return _registered.get(name)


def names() -> list[Term]:
    """The built-ins that a rule may name, sorted. Internal ones are left out."""
    return sorted(name for name in _standard() | _registered if not name.startswith(CALL, 1))


def register(
    name: str, function: Callable[..., Any], kind: Literal["test", "function"] | None = None
) -> None:
    """Make a Python function the built-in of an IRI, in place of an earlier one of the user's."""
    from rulegen.engine.builtins.python import wrap

    wrapped = wrap(name, function, kind)
    if wrapped.name in _standard():
        raise InputError(f"{name} is a standard built-in", hint="use an IRI of your own")
    _registered[wrapped.name] = wrapped


def builtin(
    name: str, *, kind: Literal["test", "function"] | None = None
) -> Callable[[_Function], _Function]:
    """Register the decorated function as the built-in with this IRI.

        @rulegen.builtin("http://example.org/initials")
        def initials(name):
            return "".join(word[0] for word in name.split())

    An atom with one argument more than the function, `ex:initials(?short, ?name)`, has the result
    first; None is no result, and a generator gives several. An atom with as many arguments is a
    test, and the function returns a bool. `kind` allows only one of the two uses.
    """
    if not isinstance(name, str):
        raise InputError("a built-in needs an IRI", hint='write @rulegen.builtin("http://...")')

    def decorate(function: _Function) -> _Function:
        register(name, function, kind)
        return function

    return decorate


@cache
def _standard() -> dict[Term, Builtin]:
    from rulegen.engine.builtins import (
        arithmetic,
        comparisons,
        data_ranges,
        dates,
        formulas,
        lists,
        strings,
        uris,
    )

    modules = (arithmetic, comparisons, data_ranges, dates, formulas, lists, strings, uris)
    return {each.name: each for module in modules for each in module.BUILTINS}
