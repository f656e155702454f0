"""OWL 2's structural model, under the names of its functional syntax.

Nothing nests. An operand is a term, and a blank node stands for the expressions that
`Ontology.expressions` has under it, as it does in the rules of OWL 2 RL. So an expression is read
once, however deep, shared or circular it is, and already has the name that a normal form needs.
Code that follows operands must end circles itself.

`triples` are the statements that a construct came from, the main one first, and without those of
its operands. They can serve as a rule's `Origin.axioms`.
"""

import re
from functools import cache, lru_cache
from numbers import Rational
from typing import NamedTuple

from rulegen.logic.rules import Atom
from rulegen.logic.terms import OWL, RDF, RDFS, XSD, Term, Triple, is_literal, literal_parts

_DATATYPES_BESIDE_XSD = {
    *(f"<{RDFS}Literal>", f"<{OWL}real>", f"<{OWL}rational>"),
    *(f"<{RDF}{name}>" for name in ("langString", "PlainLiteral", "XMLLiteral", "HTML")),
}


class Construct(NamedTuple):
    """An axiom, a class or property expression, or a data range.

    Operands come as in the functional syntax, with two exceptions. `HasKey` has one list of
    properties, and `ObjectPropertyChain` is an axiom: its superproperty, and then the chain.
    """

    kind: str  # "SubClassOf", "ObjectSomeValuesFrom"
    operands: tuple[Term, ...]
    triples: tuple[Triple, ...]


class Malformed(NamedTuple):
    """Statements that start an axiom or an expression, and do not make one."""

    reason: str  # "a restriction without owl:onProperty"
    triples: tuple[Triple, ...]


class Role(NamedTuple):
    """What a property expression comes to: a property, forwards or backwards."""

    name: Term
    inverse: bool = False

    def atom(self, start: Term, end: Term) -> Atom:
        return Atom(end, self.name, start) if self.inverse else Atom(start, self.name, end)

    def inverted(self) -> "Role":
        return Role(self.name, not self.inverse)


@cache
def form(kind: str) -> str:
    """What twins have in common: `UnionOf` for both `ObjectUnionOf` and `DataUnionOf`."""
    return kind if "Datatype" in kind else kind.replace("Object", "").replace("Data", "")


@lru_cache(maxsize=64)
def cardinality(term: Term) -> int | None:
    """None unless it is a whole number. Old files leave out the number's datatype."""
    from rulegen.datatypes import value_key

    value = value_key(term)
    if isinstance(value, Rational):
        return int(value) if value == abs(int(value)) else None
    text = literal_parts(term)[0] if is_literal(term) else ""
    return int(text) if re.fullmatch(r"\+?[0-9]{1,99}", text) else None


def is_builtin_datatype(term: Term) -> bool:
    return term.startswith(XSD, 1) or term in _DATATYPES_BESIDE_XSD


def owl(name: str) -> Term:
    return f"<{OWL}{name}>"
