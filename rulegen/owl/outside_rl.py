"""Warnings about the axioms that OWL 2 RL's rules use in part or not at all."""

from collections import defaultdict
from collections.abc import Iterator

from rulegen.logic.lists import list_members
from rulegen.logic.statements import Statements
from rulegen.logic.terms import OWL, RDFS, SWRL, THING, Term, is_iri, shorten

# A class expression stands where membership is tested, or where it is concluded.
_SUB, _SUPER = "on the subclass side", "on the superclass side"
_OTHER_SIDE = {_SUB: _SUPER, _SUPER: _SUB}
_QUALIFIED = ("minQualifiedCardinality", "maxQualifiedCardinality", "qualifiedCardinality")
_CARDINALITIES = ("minCardinality", "maxCardinality", "cardinality", *_QUALIFIED)
_RESTRICTIONS = ("someValuesFrom", "allValuesFrom", "hasValue", "hasSelf", *_CARDINALITIES)
_OF_LISTS = ("intersectionOf", "unionOf", "oneOf")
_CONSTRUCTORS = (*_RESTRICTIONS, *_OF_LISTS, "complementOf", "datatypeComplementOf", "onDatatype")
_IN_RL = {
    _SUB: {"intersectionOf", "unionOf", "oneOf", "someValuesFrom", "hasValue"},
    _SUPER: {"intersectionOf", "complementOf", "allValuesFrom", "hasValue"},
}
_ON_EITHER_SIDE = {
    "hasSelf": "owl:hasSelf",
    "datatypeComplementOf": "owl:datatypeComplementOf",
    "onDatatype": "a datatype restriction (owl:withRestrictions)",
}
_LIST_AXIOMS = ("members", "distinctMembers", "propertyChainAxiom", "hasKey")
_SPECIAL_PROPERTIES = (
    "topObjectProperty",
    "topDataProperty",
    "bottomObjectProperty",
    "bottomDataProperty",
)

# An expression, its side, and a named thing that the axiom is about (if it has one).
_Use = tuple[Term, str, Term | None]


def outside_rl(statements: Statements) -> list[str]:
    """One warning for each kind of axiom or expression, with a count and an example."""
    survey = _Survey(statements)
    survey.check_expressions()
    survey.check_axioms()
    survey.check_structure()
    return [_warning(kind, found) for kind, found in sorted(survey.found.items())]


def _warning(kind: str, found: dict[object, Term | None]) -> str:
    example = min(filter(None, found.values()), default=None)
    count = f"{len(found):,} time{'s' * (len(found) > 1)}"
    where = f", as with {shorten(example)}" if example else ""
    return f"outside OWL 2 RL, so not fully used: {kind} ({count}{where})"


def _owl(name: str) -> Term:
    return f"<{OWL}{name}>"


def _number(term: Term) -> object:
    from rulegen.datatypes import value_key

    return value_key(term)


def _named(*terms: Term | None) -> Term | None:
    return next((term for term in terms if term and is_iri(term)), None)


class _Survey:
    def __init__(self, statements: Statements) -> None:
        self.statements = statements
        self.found: dict[str, dict[object, Term | None]] = defaultdict(dict)
        self.expressions: dict[Term, list[tuple[str, Term]]] = {}
        self.about: dict[Term, Term | None] = {}
        for name in _CONSTRUCTORS:
            for node, value in statements.pairs(_owl(name)):
                self.expressions.setdefault(node, []).append((name, value))

    def objects(self, node: Term, name: str) -> list[Term]:
        return list(self.statements.objects(node, _owl(name)))

    def members(self, cell: Term) -> list[Term]:
        return list_members(self.statements, cell) or []

    def check_expressions(self) -> None:
        pending = [use for use in self.uses() if use[0] in self.expressions][::-1]
        seen = set()
        while pending:
            node, side, about = pending.pop()
            if (node, side) in seen:
                continue
            seen.add((node, side))
            about = self.about[node] = _named(node, about, *self.objects(node, "onProperty"))
            for name, value in self.expressions[node]:
                if kind := self.fault(node, name, value, side):
                    self.found[kind][node] = about
                parts = self.parts(node, name, value, side)
                pending += ((part, at, about) for part, at in parts if part in self.expressions)

    def uses(self) -> Iterator[_Use]:
        """Where the axioms and SWRL rules put class expressions."""
        if not self.expressions:
            return
        pairs = self.statements.pairs
        sides = {
            f"<{RDFS}subClassOf>": ([_SUB], [_SUPER]),
            _owl("equivalentClass"): ([_SUB, _SUPER], [_SUB, _SUPER]),
            _owl("disjointWith"): ([_SUB], [_SUB]),
            _owl("hasKey"): ([_SUB], []),
            f"<{RDFS}domain>": ([], [_SUPER]),
            f"<{RDFS}range>": ([], [_SUPER]),
        }
        for predicate, (left_sides, right_sides) in sides.items():
            for left, right in pairs(predicate):
                yield from ((left, side, right) for side in left_sides)
                yield from ((right, side, left) for side in right_sides)
        for node in self.statements.instances(_owl("AllDisjointClasses")):
            for cell in self.objects(node, "members"):
                yield from ((member, _SUB, None) for member in self.members(cell))
        for node in self.expressions:
            if is_iri(node):  # a name given an expression's properties is equivalent to it
                yield from ((node, _SUB, node), (node, _SUPER, node))
            elif instances := self.statements.instances(node):
                yield node, _SUPER, instances[0]
        for part, side in (("body", _SUB), ("head", _SUPER)):
            for rule, cell in pairs(f"<{SWRL}{part}>"):
                for atom in self.members(cell):
                    classes = [*self.statements.objects(atom, f"<{SWRL}classPredicate>")]
                    if side == _SUPER:
                        classes += self.statements.objects(atom, f"<{SWRL}dataRange>")
                    yield from ((each, side, rule) for each in classes)

    def fault(self, node: Term, name: str, value: Term, side: str) -> str | None:
        if name in _IN_RL[side]:
            return None
        if name in _ON_EITHER_SIDE:
            return _ON_EITHER_SIDE[name]
        if side == _SUPER and name.startswith("min") and _number(value) == 0:
            return None  # says nothing
        if side == _SUPER and name.startswith("max"):
            if _number(value) not in (0, 1):
                return f"owl:{name} other than 0 or 1"
            return f"owl:{name} on a data range" if self.objects(node, "onDataRange") else None
        return f"owl:{name} {side}"

    def parts(self, node: Term, name: str, value: Term, side: str) -> list[tuple[Term, str]]:
        if name in ("intersectionOf", "unionOf"):
            return [(member, side) for member in self.members(value)]
        if name in ("someValuesFrom", "allValuesFrom"):
            return [(value, side)]
        if name == "complementOf":
            return [(value, _OTHER_SIDE[side])]
        if name == "maxQualifiedCardinality":
            return [(each, _OTHER_SIDE[side]) for each in self.objects(node, "onClass")]
        return []

    def check_axioms(self) -> None:
        statements = self.statements
        for node in statements.instances(_owl("ReflexiveProperty")):
            self.found["owl:ReflexiveProperty"][node] = _named(node)
        for name in ("disjointUnionOf", "onProperties"):
            for pair in statements.pairs(_owl(name)):
                self.found[f"owl:{name}"][pair] = _named(pair[0])
        for predicate in (f"<{RDFS}subClassOf>", _owl("equivalentClass")):
            for other in statements.objects(THING, predicate):
                if other not in (THING, f"<{RDFS}Resource>"):
                    self.found[f"owl:Thing {_SUB}"][other] = _named(other, self.about.get(other))
        for other, equivalent in statements.pairs(_owl("equivalentClass")):
            if equivalent == THING != other:
                self.found[f"owl:Thing {_SUB}"][other] = _named(other, self.about.get(other))
        self.check_special_properties()

    def check_special_properties(self) -> None:
        """Editors put every property under the top one, which says nothing."""
        special = {_owl(name): name for name in _SPECIAL_PROPERTIES}
        for predicate in (
            f"<{RDFS}subPropertyOf>",
            _owl("equivalentProperty"),
            _owl("onProperty"),
        ):
            for subject, term in self.statements.pairs(predicate):
                name = special.get(term)
                if name and not (name.startswith("top") and "subPropertyOf" in predicate):
                    self.found[f"owl:{name}"][subject] = _named(subject, self.about.get(subject))
        for term, name in special.items():
            if name.startswith("bottom"):
                for pair in self.statements.pairs(term):
                    self.found[f"owl:{name}"][pair] = _named(*pair)

    def check_structure(self) -> None:
        for name in (*_OF_LISTS, *_LIST_AXIOMS):
            for node, cell in self.statements.pairs(_owl(name)):
                if list_members(self.statements, cell) is None:
                    about = _named(node, self.about.get(node))
                    self.found[f"owl:{name} with a malformed list"][node, cell] = about
        restrictions = dict.fromkeys(self.statements.instances(_owl("Restriction")))
        for node in restrictions | self.expressions:
            names = {name for name, _ in self.expressions.get(node, ())} & set(_RESTRICTIONS)
            if (names or node in restrictions) and (lack := self.lack(node, names)):
                about = _named(node, self.about.get(node), *self.objects(node, "onProperty"))
                self.found[f"a restriction without {lack}"][node] = about

    def lack(self, node: Term, names: set[str]) -> str | None:
        if not self.objects(node, "onProperty") and not self.objects(node, "onProperties"):
            return "owl:onProperty"
        if not names:
            return "a value or cardinality"
        qualifiers = self.objects(node, "onClass") + self.objects(node, "onDataRange")
        return "owl:onClass" if names & set(_QUALIFIED) and not qualifiers else None
