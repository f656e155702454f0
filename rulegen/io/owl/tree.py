"""Axioms as trees, in the shape of OWL 2's functional syntax."""

from dataclasses import dataclass, field

from rulegen.errors import InputError, Span, did_you_mean
from rulegen.logic.terms import OWL, RDF, RDFS, XSD, Term

# The mapping recurses, so this stays well inside Python's stack.
MAX_DEPTH = 150

STANDARD_PREFIXES = {"rdf": RDF, "rdfs": RDFS, "xsd": XSD, "owl": OWL}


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


def expand(name: str, prefixes: dict[str, str], span: Span) -> str:
    """The IRI that `prefix:local` stands for."""
    prefix, colon, local = name.partition(":")
    if not colon:
        prefix, local = "", name
    namespace = prefixes.get(prefix, STANDARD_PREFIXES.get(prefix))
    if namespace is None:
        hint = did_you_mean(prefix, [*prefixes, *STANDARD_PREFIXES])
        raise InputError(f"the prefix of {name!r} is not declared", span, hint)
    return namespace + local


def cardinality(digits: str, span: Span) -> int:
    if not (digits.isascii() and digits.isdigit() and len(digits) < 100):
        raise InputError(f"{digits[:40]!r} is not a cardinality", span, "use a whole number")
    return int(digits)
