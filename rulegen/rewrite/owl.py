"""The DL-Lite axioms among some OWL statements. Each other axiom is named in a warning."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import chain, combinations, count, product
from math import prod

from rulegen.logic.lists import list_members
from rulegen.logic.rules import Atom, Origin, atom_of
from rulegen.logic.statements import Statements
from rulegen.logic.terms import (
    AUX,
    FIRST,
    OWL,
    RDFS,
    THING,
    TYPE,
    Term,
    is_blank,
    is_iri,
    is_literal,
    literal_parts,
    shorten,
)
from rulegen.rewrite.model import GENERATED, Role
from rulegen.rewrite.tbox import OutsideLogic, TBox, is_datatype

_X, _Y = "?x", "?y"
_EVERYTHING = (THING, f"<{RDFS}Resource>", f"<{RDFS}Literal>")
_CONSTRUCTORS = ("intersectionOf", "unionOf", "complementOf", "oneOf")
_LOWER_BOUNDS = ("minCardinality", "minQualifiedCardinality", "cardinality", "qualifiedCardinality")
_EXPRESSION_WORDS = (
    *_CONSTRUCTORS,
    *("inverseOf", "onProperty", "someValuesFrom", "allValuesFrom", "hasValue", "hasSelf"),
    *_LOWER_BOUNDS,
    *("maxCardinality", "maxQualifiedCardinality", "onClass", "onDataRange", "onDatatype"),
    *("members", "sourceIndividual", "assertionProperty", "targetIndividual", "targetValue"),
)
_UNUSABLE_PROPERTIES = {
    f"<{OWL}sameAs>": "different names are taken to be different things",
    f"<{OWL}propertyChainAxiom>": "it has no property chains",
    f"<{OWL}hasKey>": "it has no keys",
}
_UNUSABLE_TYPES = {
    f"<{OWL}TransitiveProperty>": "it has no transitive properties",
    f"<{OWL}ReflexiveProperty>": "it has no reflexive properties",
    f"<{OWL}NegativePropertyAssertion>": "it has no negative facts",
}
# For one axiom. These also end the reading of an expression that contains itself.
_MAX_DEPTH = 50
_MAX_PARTS = 5_000


def read_owl(
    statements: Statements,
    tbox: TBox,
    prefixes: Mapping[str, str],
    unnamed: list[tuple[Term, Term]],
) -> None:
    """Add the axioms to `tbox`. `unnamed` are the rdf:type pairs whose class is a blank node."""
    _Reader(statements, tbox, prefixes).read(unnamed)


def _owl(name: str) -> Term:
    return f"<{OWL}{name}>"


class _Reader:
    def __init__(self, statements: Statements, tbox: TBox, prefixes: Mapping[str, str]) -> None:
        self.statements = statements
        self.tbox = tbox
        self.prefixes = prefixes
        self.numbers = count()
        self.axiom = Origin("")
        self.parts = 0

    def read(self, unnamed: list[tuple[Term, Term]]) -> None:
        for predicate, readers in self.property_readers().items():
            for subject, value in self.statements.pairs(predicate):
                self.use(subject, predicate, value, [partial(r, subject, value) for r in readers])
        for class_, reader in self.type_readers().items():
            for subject in self.statements.instances(class_):
                self.use(subject, TYPE, class_, [partial(reader, subject)])
        for predicate in map(_owl, _CONSTRUCTORS):
            for name, value in self.statements.pairs(predicate):
                if is_iri(name):
                    self.use(name, predicate, value, self.definition(name))
        for subject, value in self.statements.pairs(_owl("inverseOf")):
            if is_iri(subject):
                self.use(subject, _owl("inverseOf"), value, self.inverses(subject, value))
        for subject, class_ in unnamed:
            self.use(subject, TYPE, class_, [partial(_refuse, "a fact needs a named class")])

    def property_readers(self) -> dict[Term, list[Callable[[Term, Term], None]]]:
        return {
            f"<{RDFS}subClassOf>": [self.subclass],
            _owl("equivalentClass"): [self.subclass, lambda a, b: self.subclass(b, a)],
            _owl("disjointWith"): [self.disjoint_classes],
            _owl("disjointUnionOf"): [self.disjoint_union],
            f"<{RDFS}domain>": [lambda p, c: self.conclude([self.role(p).atom(_X, _Y)], _X, c)],
            f"<{RDFS}range>": [lambda p, c: self.conclude([self.role(p).atom(_X, _Y)], _Y, c)],
            f"<{RDFS}subPropertyOf>": [self.subproperty],
            _owl("equivalentProperty"): [self.subproperty, lambda a, b: self.subproperty(b, a)],
            _owl("propertyDisjointWith"): [self.disjoint_properties],
            **{name: [partial(_refuse, why)] for name, why in _UNUSABLE_PROPERTIES.items()},
        }

    def type_readers(self) -> dict[Term, Callable[[Term], None]]:
        tbox, role = self.tbox, self.role
        return {
            _owl("FunctionalProperty"): lambda p: tbox.make_functional(role(p), self.axiom),
            _owl("InverseFunctionalProperty"): lambda p: tbox.make_functional(
                role(p).inverted(), self.axiom
            ),
            _owl("SymmetricProperty"): lambda p: self.subproperty(p, p, inverse=True),
            _owl("AsymmetricProperty"): lambda p: tbox.deny(
                [role(p).atom(_X, _Y), role(p).atom(_Y, _X)], self.axiom
            ),
            _owl("IrreflexiveProperty"): lambda p: tbox.deny([role(p).atom(_X, _X)], self.axiom),
            _owl("AllDisjointClasses"): partial(self.pairwise, self.disjoint_classes),
            _owl("AllDisjointProperties"): partial(self.pairwise, self.disjoint_properties),
            **{name: partial(_refuse, why) for name, why in _UNUSABLE_TYPES.items()},
        }

    def use(self, subject: Term, verb: Term, value: Term, steps: list[Callable[[], None]]) -> None:
        self.axiom = Origin(" ".join(self.text(term) for term in (subject, verb, value)))
        for step in steps:
            self.parts = 0
            self.attempt(step)

    def attempt(self, step: Callable[[], None]) -> None:
        try:
            step()
        except OutsideLogic as reason:
            self.tbox.leave_out(self.axiom, reason)

    def definition(self, name: Term) -> list[Callable[[], None]]:
        """OWL 1 puts a constructor straight on the class that it defines."""

        def sufficient() -> None:
            for body in self.built_conditions(name, _X, 0):
                self.tbox.include(body, atom_of(name, _X), self.axiom)

        return [sufficient, lambda: self.conclude_built([atom_of(name, _X)], _X, name, 0)]

    def inverses(self, first: Term, second: Term) -> list[Callable[[], None]]:
        return [
            partial(self.subproperty, a, b, True) for a, b in ((first, second), (second, first))
        ]

    def subclass(self, narrow: Term, wide: Term) -> None:
        if wide not in _EVERYTHING:
            for body in self.conditions(narrow, _X):
                self.conclude(body, _X, wide)

    def subproperty(self, narrow: Term, wide: Term, inverse: bool = False) -> None:
        head = self.role(wide).atom(*((_Y, _X) if inverse else (_X, _Y)))
        self.tbox.include([self.role(narrow).atom(_X, _Y)], head, self.axiom)

    def disjoint_classes(self, first: Term, second: Term) -> None:
        self.parts = 0
        for one, other in product(self.conditions(first, _X), self.conditions(second, _X)):
            self.tbox.deny([*one, *other], self.axiom)

    def disjoint_properties(self, first: Term, second: Term) -> None:
        self.tbox.deny([self.role(each).atom(_X, _Y) for each in (first, second)], self.axiom)

    def disjoint_union(self, whole: Term, members: Term) -> None:
        for part in self.items(members):
            self.attempt(partial(self.subclass, part, whole))
        for pair in combinations(self.items(members), 2):
            self.attempt(partial(self.disjoint_classes, *pair))
        raise OutsideLogic("a union cannot be a conclusion")

    def pairwise(self, disjoint: Callable[[Term, Term], None], node: Term) -> None:
        for pair in combinations(self.items(self.value(node, "members")), 2):
            self.attempt(partial(disjoint, *pair))

    def conditions(self, class_: Term, thing: Term, depth: int = 0) -> list[list[Atom]]:
        """The ways to be in a class, each a conjunction."""
        if is_blank(class_):
            return self.built_conditions(class_, thing, depth)
        return [[]] if class_ in _EVERYTHING else [[atom_of(_named_class(class_), thing)]]

    def built_conditions(self, node: Term, thing: Term, depth: int) -> list[list[Atom]]:
        self.count_part(depth)
        if members := self.value(node, "unionOf") or self.value(node, "intersectionOf"):
            parts = [self.conditions(each, thing, depth + 1) for each in self.items(members)]
            if self.value(node, "unionOf"):
                return list(chain(*parts))
            self.count_part(depth, prod(map(len, parts)))
            return [list(chain(*bodies)) for bodies in product(*parts)]
        role, filler, is_exact = self.existential(node)
        if filler not in _EVERYTHING or not is_exact:
            raise OutsideLogic("a condition can only ask that a property has some value")
        return [[role.atom(thing, f"{GENERATED}{next(self.numbers)}")]]

    def conclude(self, body: list[Atom], thing: Term, class_: Term, depth: int = 0) -> None:
        if is_blank(class_):
            self.conclude_built(body, thing, class_, depth)
        elif class_ not in _EVERYTHING:
            self.tbox.include(body, atom_of(_named_class(class_), thing), self.axiom)

    def conclude_built(self, body: list[Atom], thing: Term, node: Term, depth: int) -> None:
        self.count_part(depth)
        if members := self.value(node, "intersectionOf"):
            for each in self.items(members):
                self.attempt(partial(self.conclude, body, thing, each, depth + 1))
        elif excluded := self.value(node, "complementOf"):
            for other in self.conditions(excluded, thing, depth + 1):
                self.tbox.deny([*body, *other], self.axiom)
        elif self.value(node, "unionOf"):
            raise OutsideLogic("a union cannot be a conclusion")
        else:
            role, filler, is_exact = self.existential(node)
            name = f"<{AUX}filler{next(self.numbers)}>" if is_blank(filler) else filler
            classes = [] if name in _EVERYTHING or is_datatype(name) else [_named_class(name)]
            self.tbox.invent(body, thing, role, classes, self.axiom)
            if is_blank(filler):
                self.conclude([atom_of(name, _X)], _X, filler, depth + 1)
            if not is_exact or is_datatype(name):
                raise OutsideLogic("it is read only as: the property has some value")

    def existential(self, node: Term) -> tuple[Role, Term, bool]:
        """A role and a class in which it has some value, and whether the node says only that."""
        if property_ := self.value(node, "onProperty"):
            if filler := self.value(node, "someValuesFrom"):
                return self.role(property_), filler, True
            filler = self.value(node, "onClass") or self.value(node, "onDataRange") or THING
            for word in _LOWER_BOUNDS:
                bound = self.value(node, word)
                number = literal_parts(bound)[0].lstrip("+0") if bound and is_literal(bound) else ""
                if number.isdecimal():
                    return self.role(property_), filler, number == "1" and word.startswith("min")
        raise OutsideLogic("it has no such class expression")

    def role(self, node: Term) -> Role:
        name = self.value(node, "inverseOf") if is_blank(node) else node
        if not name or not is_iri(name):
            raise OutsideLogic("a property needs a name")
        if name == TYPE or name.startswith((f"<{OWL}sameAs", f"<{RDFS}sub", f"<{OWL}equivalent")):
            raise OutsideLogic("it cannot speak of OWL's own properties")
        return Role(name, is_blank(node))

    def count_part(self, depth: int, parts: int = 1) -> None:
        self.parts += parts
        if depth > _MAX_DEPTH or self.parts > _MAX_PARTS:
            raise OutsideLogic("its class expression is too large, or contains itself")

    def value(self, node: Term, word: str) -> Term | None:
        return next(iter(self.statements.objects(node, _owl(word))), None)

    def items(self, cell: Term | None) -> list[Term]:
        members = list_members(self.statements, cell) if cell else None
        if members is None:
            raise OutsideLogic("its list is broken")
        return members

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
        for predicate in (f"<{RDFS}label>", *map(_owl, _EXPRESSION_WORDS)):
            for value in self.statements.objects(node, predicate)[:1]:
                yield f"{self.text(predicate)} {self.text(value, depth + 1)}"


def _refuse(reason: str, *_: Term) -> None:
    raise OutsideLogic(reason)


def _named_class(term: Term) -> Term:
    if not is_iri(term) or is_datatype(term):
        raise OutsideLogic("it has no datatypes")
    return term
