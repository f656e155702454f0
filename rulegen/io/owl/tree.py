"""Axioms as trees, in the shape of OWL 2's functional syntax."""

from dataclasses import dataclass, field

from rulegen.errors import InputError, Span
from rulegen.logic.terms import Term

# The mapping recurses, so this stays well inside Python's stack.
MAX_DEPTH = 150


@dataclass(slots=True)
class Node:
    """`SubClassOf(:A :B)` is Node("SubClassOf", line, ["<…A>", "<…B>"])."""

    kind: str
    line: int
    arguments: list["Argument"] = field(default_factory=list)


# An int is a cardinality.
Argument = Node | Term | int


def too_deep(span: Span) -> InputError:
    hint = "give a name to one of the inner expressions"
    return InputError(f"expressions are nested past the limit of {MAX_DEPTH} levels", span, hint)


def cardinality(digits: str, span: Span) -> int:
    if not (digits.isascii() and digits.isdigit() and len(digits) < 100):
        raise InputError(f"{digits[:40]!r} is not a cardinality", span, "use a whole number")
    return int(digits)
