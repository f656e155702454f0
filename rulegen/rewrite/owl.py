"""The DL-Lite axioms among some OWL statements. Each other axiom is named in a warning."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain, combinations, count, product
from math import prod
from typing import Any

from rulegen.logic.lists import list_members
from rulegen.logic.rules import Atom, Origin, atom_of
from rulegen.logic.terms import (
    AUX,
    FIRST,
    OWL,
    RDFS,
    SAME_AS,
    THING,
    TYPE,
    Term,
    Triple,
    is_blank,
    is_iri,
    shorten,
)
from rulegen.owl.axioms import Construct, Malformed, Role, cardinality, form, is_builtin_datatype
from rulegen.owl.ontology import DESCRIBING, Ontology
from rulegen.rewrite.model import GENERATED
from rulegen.rewrite.store import Store
from rulegen.rewrite.tbox import OutsideLogic, TBox

_X, _Y = "?x", "?y"
_EVERYTHING = (THING, f"<{RDFS}Resource>", f"<{RDFS}Literal>")
_UNUSABLE = {
    "PropertyChain": "it has no property chains",
    "HasKey": "it has no keys",
    "TransitiveProperty": "it has no transitive properties",
    "ReflexiveProperty": "it has no reflexive properties",
    "NegativePropertyAssertion": "it has no negative facts",
}
# For one axiom. These also end the reading of an expression that contains itself.
_MAX_DEPTH = 50
_MAX_PARTS = 5_000


def read_owl(store: Store, tbox: TBox, prefixes: Mapping[str, str]) -> None:
    """Add the axioms to `tbox`."""
    reader = _Reader(Ontology(store), tbox, prefixes)
    for axiom in reader.ontology.axioms():
        reader.origin = reader.name(axiom.triples[0])
        reader.afresh(reader.read, axiom)
    for first, second in store.pairs(SAME_AS):
        reason = "different names are taken to be different things"
        tbox.leave_out(reader.name((first, SAME_AS, second)), reason)
    for thing, class_ in store.unnamed_types():
        tbox.leave_out(reader.name((thing, TYPE, class_)), "a fact needs a named class")


class _Reader:
    def __init__(self, ontology: Ontology, tbox: TBox, prefixes: Mapping[str, str]) -> None:
        self.ontology = ontology
        self.statements = ontology.statements
        self.tbox = tbox
        self.prefixes = prefixes
        self.numbers = count()
        self.origin = Origin("")
        self.parts = 0

    def read(self, axiom: Construct | Malformed) -> None:
        if isinstance(axiom, Malformed):
            raise OutsideLogic(f"it is malformed: {axiom.reason}")
        tbox, role, origin = self.tbox, self.role, self.origin
        match form(axiom.kind), axiom.operands:
            case "SubClassOf", (narrow, wide):
                self.subclass(narrow, wide)
            case "EquivalentClasses" | "DatatypeDefinition", (first, second):
                self.both_ways(self.subclass, first, second)
            case "DisjointClasses", classes:
                self.pairwise(self.disjoint_classes, classes)
            case "DisjointUnion", (whole, *parts):
                for part in parts:
                    self.afresh(self.subclass, part, whole)
                self.pairwise(self.disjoint_classes, parts)
                raise OutsideLogic("a union cannot be a conclusion")
            case "PropertyDomain", (name, class_):
                self.conclude([role(name).atom(_X, _Y)], _X, class_)
            case "PropertyRange", (name, class_):
                self.conclude([role(name).atom(_X, _Y)], _Y, class_)
            case "SubPropertyOf", (narrow, wide):
                self.subproperty(role(narrow), role(wide))
            case "EquivalentProperties", (first, second):
                self.both_ways(self.subproperty, role(first), role(second))
            case "InverseProperties", (first, second):
                self.both_ways(self.subproperty, role(first), role(second).inverted())
            case "SymmetricProperty", (name,):
                self.subproperty(role(name), role(name).inverted())
            case "DisjointProperties", names:
                self.pairwise(self.disjoint_properties, names)
            case "AsymmetricProperty", (name,):
                tbox.deny([role(name).atom(_X, _Y), role(name).atom(_Y, _X)], origin)
            case "IrreflexiveProperty", (name,):
                tbox.deny([role(name).atom(_X, _X)], origin)
            case "FunctionalProperty", (name,):
                tbox.make_functional(role(name), origin)
            case "InverseFunctionalProperty", (name,):
                tbox.make_functional(role(name).inverted(), origin)
            case kind, _ if kind != "DifferentIndividuals":  # names differ anyway
                raise OutsideLogic(_UNUSABLE[kind])

    def attempt(self, step: Callable[..., None], *arguments: Any) -> None:
        """Take a step whose failure leaves the rest of the axiom usable."""
        try:
            step(*arguments)
        except OutsideLogic as reason:
            self.tbox.leave_out(self.origin, reason)

    def afresh(self, step: Callable[..., None], *arguments: Any) -> None:
        self.parts = 0
        self.attempt(step, *arguments)

    def both_ways(self, include: Callable[..., None], first: object, second: object) -> None:
        self.afresh(include, first, second)
        self.afresh(include, second, first)

    def pairwise(self, disjoint: Callable[[Term, Term], None], terms: Iterable[Term]) -> None:
        for pair in combinations(terms, 2):
            self.afresh(disjoint, *pair)

    def subclass(self, narrow: Term, wide: Term) -> None:
        if wide not in _EVERYTHING:
            for body in self.conditions(narrow, _X):
                self.conclude(body, _X, wide)

    def subproperty(self, narrow: Role, wide: Role) -> None:
        self.tbox.include([narrow.atom(_X, _Y)], wide.atom(_X, _Y), self.origin)

    def disjoint_classes(self, first: Term, second: Term) -> None:
        for one, other in product(self.conditions(first, _X), self.conditions(second, _X)):
            self.tbox.deny([*one, *other], self.origin)

    def disjoint_properties(self, first: Term, second: Term) -> None:
        self.tbox.deny([self.role(each).atom(_X, _Y) for each in (first, second)], self.origin)

    def conditions(self, class_: Term, thing: Term, depth: int = 0) -> list[list[Atom]]:
        """The ways to be in a class, each a conjunction."""
        if not is_blank(class_):
            return [[]] if class_ in _EVERYTHING else [[atom_of(_named_class(class_), thing)]]
        ways: list[list[Atom]] = []
        for expression in self.expressions(class_, depth):
            kind = form(expression.kind)
            if kind in ("UnionOf", "IntersectionOf"):
                parts = [self.conditions(each, thing, depth + 1) for each in expression.operands]
                if kind == "UnionOf":
                    ways += chain(*parts)
                else:
                    self.count_part(depth, prod(map(len, parts)))
                    ways += (list(chain(*bodies)) for bodies in product(*parts))
                continue
            role, filler, is_exact = self.existential(expression)
            if filler not in _EVERYTHING or not is_exact:
                raise OutsideLogic("a condition can only ask that a property has some value")
            ways.append([role.atom(thing, f"{GENERATED}{next(self.numbers)}")])
        return ways

    def conclude(self, body: list[Atom], thing: Term, class_: Term, depth: int = 0) -> None:
        if is_blank(class_):
            for expression in self.expressions(class_, depth):
                self.attempt(self.conclude_built, body, thing, expression, depth + 1)
        elif class_ not in _EVERYTHING:
            self.tbox.include(body, atom_of(_named_class(class_), thing), self.origin)

    def conclude_built(self, body: list[Atom], thing: Term, built: Construct, depth: int) -> None:
        if form(built.kind) == "IntersectionOf":
            for each in built.operands:
                self.attempt(self.conclude, body, thing, each, depth)
        elif built.kind == "ObjectComplementOf":
            for other in self.conditions(built.operands[0], thing, depth):
                self.tbox.deny([*body, *other], self.origin)
        elif form(built.kind) == "UnionOf":
            raise OutsideLogic("a union cannot be a conclusion")
        else:
            role, filler, is_exact = self.existential(built)
            name = f"<{AUX}filler{next(self.numbers)}>" if is_blank(filler) else filler
            is_datatype = is_builtin_datatype(name) and name not in _EVERYTHING
            classes = [] if is_datatype or name in _EVERYTHING else [_named_class(name)]
            self.tbox.invent(body, thing, role, classes, self.origin)
            if is_blank(filler):
                self.conclude([atom_of(name, _X)], _X, filler, depth)
            if not is_exact or is_datatype:
                raise OutsideLogic("it is read only as: the property has some value")

    def existential(self, expression: Construct) -> tuple[Role, Term, bool]:
        """A role and a class in which it has some value, and whether that is all that is said."""
        match form(expression.kind), expression.operands:
            case "SomeValuesFrom", (name, filler):
                return self.role(name), filler, True
            case "MinCardinality" | "ExactCardinality" as kind, (number, name, *fillers):
                if least := cardinality(number):
                    is_exact = kind == "MinCardinality" and least == 1
                    return self.role(name), fillers[0] if fillers else THING, is_exact
        raise OutsideLogic("it has no such class expression")

    def expressions(self, node: Term, depth: int) -> Iterator[Construct]:
        if node not in self.ontology.expressions:
            raise OutsideLogic("it has no such class expression")
        for expression in self.ontology.expressions[node]:
            self.count_part(depth)
            if isinstance(expression, Malformed):
                raise OutsideLogic(f"it is malformed: {expression.reason}")
            yield expression

    def role(self, node: Term) -> Role:
        if not (role := self.ontology.role(node)):
            raise OutsideLogic("a property needs a name")
        if role.name.startswith((TYPE, f"<{OWL}sameAs", f"<{RDFS}sub", f"<{OWL}equivalent")):
            raise OutsideLogic("it cannot speak of OWL's own properties")
        return role

    def count_part(self, depth: int, parts: int = 1) -> None:
        self.parts += parts
        if depth > _MAX_DEPTH or self.parts > _MAX_PARTS:
            raise OutsideLogic("its class expression is too large, or contains itself")

    def name(self, triple: Triple) -> Origin:
        return Origin(" ".join(map(self.text, triple)))

    def text(self, term: Term, depth: int = 0) -> str:
        """A term much as Turtle has it, with long lists and deep nesting cut short."""
        if not is_blank(term):
            return "a" if term == TYPE else shorten(term, self.prefixes)
        if depth > 2:
            return "…"
        if not self.statements.objects(term, FIRST):
            return f"[ {' ; '.join(self.details(term, depth))} ]"
        items = list_members(self.statements, term) or []
        shown = " ".join(self.text(each, depth + 1) for each in items[:8])
        return f"({shown} …)" if len(items) > 8 else f"({shown})"

    def details(self, node: Term, depth: int) -> Iterator[str]:
        for predicate in (f"<{RDFS}label>", *DESCRIBING):
            for value in self.statements.objects(node, predicate)[:1]:
                yield f"{self.text(predicate)} {self.text(value, depth + 1)}"


def _named_class(term: Term) -> Term:
    if not is_iri(term) or is_builtin_datatype(term):
        raise OutsideLogic("it has no datatypes")
    return term
