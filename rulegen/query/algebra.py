"""A query as a tree, after the SPARQL algebra.

Variables keep their question mark. Those that stand for blank nodes, the middles of paths and
aggregates start with `?.`, which no query can spell.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from rulegen.errors import Span
from rulegen.logic.terms import Term, Triple, is_variable

UNNAMED = "?."
Variables = frozenset[str]


class Call(NamedTuple):
    name: str  # an operator, a keyword in capitals, or an <iri>
    arguments: tuple["Expression", ...]

    @property
    def is_by_iri(self) -> bool:
        return self.name.startswith("<") and self.name.endswith(">")


class Exists(NamedTuple):
    pattern: "Node"


Expression = Term | Call | Exists


class Aggregate(NamedTuple):
    name: str
    argument: Expression | None  # None is the star of COUNT(*)
    distinct: bool = False
    separator: str = " "


def variables_of(*expressions: Expression) -> Variables:
    found: set[str] = set()
    for each in expressions:
        if isinstance(each, Call):
            found |= variables_of(*each.arguments)
        elif isinstance(each, Exists):
            found |= each.pattern.mentioned
        elif is_variable(each):
            found.add(each)
    return frozenset(found)


def _variables(terms: Iterable[Term]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(is_variable, terms)))


class Node:
    """A graph pattern. Nodes never change, and compare by identity."""

    # The patterns and expressions within it that see the bindings from outside.
    parts: tuple["Node", ...] = ()
    expressions: tuple[Expression, ...] = ()

    @cached_property
    def scope(self) -> tuple[str, ...]:
        """The variables that a solution may bind, in the order in which they are written."""
        return _variables(name for part in self.parts for name in part.scope)

    @cached_property
    def certain(self) -> Variables:
        """The variables that every solution binds."""
        return self.parts[0].certain if self.parts else frozenset(self.scope)

    @cached_property
    def mentioned(self) -> Variables:
        """The variables whose values could change its solutions."""
        inner = (part.mentioned for part in self.parts)
        return variables_of(*self.expressions).union(self.scope, *inner)


@dataclass(eq=False)
class Basic(Node):
    """Triple patterns, and conditions on their variables that are tested as early as can be."""

    triples: tuple[Triple, ...] = ()
    conditions: tuple[Expression, ...] = ()

    @cached_property
    def scope(self) -> tuple[str, ...]:
        return _variables(term for triple in self.triples for term in triple)


@dataclass(eq=False)
class Path(Node):
    """A path under `*`, `+` or `?`. One `step` leads from the variable `source` to `target`."""

    start: Term
    end: Term
    step: Node
    source: str
    target: str
    may_stay: bool
    may_repeat: bool

    @cached_property
    def scope(self) -> tuple[str, ...]:
        return _variables((self.start, self.end))


@dataclass(eq=False)
class Values(Node):
    variables: tuple[str, ...]
    rows: tuple[tuple[Term | None, ...], ...]

    @cached_property
    def scope(self) -> tuple[str, ...]:
        return self.variables

    @cached_property
    def certain(self) -> Variables:
        places = enumerate(self.variables)
        return frozenset(name for at, name in places if all(row[at] for row in self.rows))


@dataclass(eq=False)
class Join(Node):
    parts: tuple[Node, ...]

    @cached_property
    def certain(self) -> Variables:
        return frozenset().union(*(part.certain for part in self.parts))


@dataclass(eq=False)
class Union(Node):
    parts: tuple[Node, ...]

    @cached_property
    def certain(self) -> Variables:
        return frozenset.intersection(*(part.certain for part in self.parts))


@dataclass(eq=False)
class Refinement(Node):
    """A node that extends or drops each solution of `inner`."""

    inner: Node

    def __post_init__(self) -> None:
        self.parts = (self.inner,)

    @cached_property
    def shielded(self) -> Variables:
        """The variables that it must see as `inner` leaves them, not as bound from outside."""
        others = (part.mentioned for part in self.parts[1:])
        return variables_of(*self.expressions).union(*others) - self.inner.certain


@dataclass(eq=False)
class Filter(Refinement):
    expressions: tuple[Expression, ...]  # all must be true


@dataclass(eq=False)
class Bind(Refinement):
    variable: str
    expression: Expression

    def __post_init__(self) -> None:
        self.parts, self.expressions = (self.inner,), (self.variable, self.expression)

    @cached_property
    def scope(self) -> tuple[str, ...]:
        return *self.inner.scope, self.variable


@dataclass(eq=False)
class Optional(Refinement):
    other: Node
    expressions: tuple[Expression, ...]  # the filters of `other` that also see `inner`

    def __post_init__(self) -> None:
        self.parts = self.inner, self.other


@dataclass(eq=False)
class Minus(Refinement):
    other: Node

    def __post_init__(self) -> None:
        self.parts = self.inner, self.other

    @cached_property
    def scope(self) -> tuple[str, ...]:
        return self.inner.scope


@dataclass(eq=False)
class Group(Node):
    inner: Node
    keys: tuple[str, ...]
    aggregates: dict[Aggregate, str]  # with the variable that stands for each

    @cached_property
    def scope(self) -> tuple[str, ...]:
        return *self.keys, *self.aggregates.values()

    @cached_property
    def certain(self) -> Variables:
        return self.inner.certain.intersection(self.keys)


@dataclass(eq=False)
class Select(Node):
    inner: Node
    variables: tuple[str, ...]
    order: tuple[tuple[Expression, bool], ...] = ()  # each key, and whether it descends
    distinct: bool = False
    offset: int = 0
    limit: int | None = None

    @cached_property
    def scope(self) -> tuple[str, ...]:
        return self.variables

    @cached_property
    def certain(self) -> Variables:
        return self.inner.certain.intersection(self.variables)


@dataclass(eq=False)
class Query:
    form: str  # SELECT, ASK, CONSTRUCT or DESCRIBE
    select: Select
    template: tuple[Triple, ...]  # of CONSTRUCT
    described: tuple[Term, ...]
    prefixes: dict[str, str]
    names: dict[Term, Span]  # the IRIs of its patterns, and where each is first used
    base: str
