"""The answer to a query."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from rulegen.logic.terms import Term, Triple
from rulegen.storage.columns import Column

Row = tuple[Term | None, ...]

_SPELT_AT_ONCE = 1 << 16


@dataclass
class Answer:
    """DESCRIBE gives a "construct". Rows stay columns of ids until they are read."""

    kind: Literal["select", "ask", "construct"]
    variables: list[str] = field(default_factory=list)  # without the question mark
    boolean: bool = False
    prefixes: dict[str, str] = field(default_factory=dict)  # all that the query could use
    warnings: list[str] = field(default_factory=list)
    size: int = 0  # of solutions or triples
    columns: list[Column] = field(default_factory=list, repr=False)
    spell: Callable[[Column], list[Term | None]] = field(default=lambda ids: [], repr=False)

    def stream(self, convert: Callable[[list[Term | None]], list[Any]] = list) -> Iterator[Any]:
        """The rows, with their terms converted a stretch of one column at a time."""
        for start in range(0, self.size, _SPELT_AT_ONCE):
            end = min(start + _SPELT_AT_ONCE, self.size)
            spelt = [convert(self.spell(ids[start:end])) for ids in self.columns]
            yield from zip(*spelt, strict=True) if spelt else [()] * (end - start)

    @cached_property
    def rows(self) -> list[Row]:
        """The solutions, with None for an unbound variable."""
        return list(self.stream()) if self.kind == "select" else []

    @cached_property
    def triples(self) -> list[Triple]:
        return list(self.stream()) if self.kind == "construct" else []
