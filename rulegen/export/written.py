"""Terms, conditions and rules as templates see them. docs/targets.md describes each field."""

from dataclasses import dataclass
from typing import NamedTuple

from rulegen.logic.terms import Term, is_iri, is_literal, is_variable, literal_parts, split_iri


class Value(NamedTuple):
    term: Term  # in N-Triples spelling
    text: str  # in the target's spelling

    def __str__(self) -> str:
        return self.text

    @property
    def kind(self) -> str:
        if is_variable(self.term):
            return "variable"
        return "literal" if is_literal(self.term) else "iri"

    @property
    def value(self) -> str:
        """A variable's name, an IRI, or a literal's text."""
        if is_literal(self.term):
            return literal_parts(self.term)[0]
        return self.term[1:] if is_variable(self.term) else self.term[1:-1]

    @property
    def local(self) -> str:
        return split_iri(self.term)[1] if is_iri(self.term) else self.value

    @property
    def datatype(self) -> str:
        return literal_parts(self.term)[1] if is_literal(self.term) else ""

    @property
    def language(self) -> str:
        return literal_parts(self.term)[2] if is_literal(self.term) else ""


class Part(NamedTuple):
    """One condition or conclusion."""

    kind: str  # "class", "property" or "builtin"; SWRL tells more apart
    name: Value
    arguments: tuple[Value, ...]
    text: str
    negated: bool = False

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class WrittenRule:
    label: str  # on one line
    body: tuple[Part, ...]
    head: tuple[Part, ...]
    conflict: bool


@dataclass(frozen=True)
class Relation:
    """A class or property of the file, under its name in the target."""

    term: Term
    name: str
    arity: int
    role: str  # "given", "public" or "helper"
