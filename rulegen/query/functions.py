"""Extension functions: what a query can call by IRI."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, NamedTuple, Protocol

from rulegen.datatypes.values import NoValue
from rulegen.engine.operator import Operator
from rulegen.engine.workspace import Workspace
from rulegen.errors import InputError, Span, did_you_mean
from rulegen.logic.terms import WELL_KNOWN_PREFIXES, Term, shorten
from rulegen.qualitative.calculus_network import CalculusNetwork
from rulegen.storage.columns import Column

GEOF = WELL_KNOWN_PREFIXES["geof"]
# SPARQL's type error: a FILTER drops the row, and a BIND leaves its variable unbound.
ExpressionError = NoValue


class Reasoned(Protocol):
    """The parts of a finished run."""

    workspace: Workspace
    networks: dict[str, CalculusNetwork]
    operators: list[Operator]


@dataclass
class Context:
    """What a function may use. It lasts for one query."""

    run: Reasoned
    possible: bool = False
    check: Callable[[], None] = lambda: None  # call it in long work: it raises when time is up
    cache: dict[Hashable, Any] = field(default_factory=dict)
    warnings: dict[str, None] = field(default_factory=dict)

    def warn(self, message: str) -> None:
        self.warnings[message] = None


# It is called once for each distinct list of arguments, all of them bound.
Function = Callable[[Context, list[Term]], Term]
# Given one constant argument and its position (0 or 1): the ids of exactly those terms of the data
# that make the function true as its other argument. Of things that are owl:sameAs, one will do.
# The function is then not called. None declines, and ExpressionError means that nothing matches.
Plan = Callable[[Context, Term, int], Column | None]


class Extension(NamedTuple):
    function: Function
    arity: tuple[int, int] | None  # the fewest and the most arguments
    plan: Plan | None


_EXTENSIONS: dict[str, Extension] = {}


def register(
    iri: str, function: Function, *, arity: tuple[int, int] | None = None, plan: Plan | None = None
) -> None:
    """Let queries call `function`. A test of two arguments may offer a `plan` for FILTERs."""
    _EXTENSIONS[iri.strip("<>")] = Extension(function, arity, plan)


def extension(iri: str, span: Span | None = None) -> Extension:
    if iri.startswith(GEOF):
        import_module("rulegen.query.geo")
    if iri not in _EXTENSIONS:
        name, known = shorten(f"<{iri}>"), [shorten(f"<{each}>") for each in _EXTENSIONS]
        raise InputError(f"unknown function {name}", span, did_you_mean(name, known))
    return _EXTENSIONS[iri]
