"""Warnings about the axioms that OWL 2 RL's rules use in part or not at all."""

from collections import defaultdict
from functools import cache
from itertools import product

from rulegen.logic.lists import list_members
from rulegen.logic.statements import Statements
from rulegen.logic.terms import RDFS, SWRL, THING, Term, is_iri, shorten
from rulegen.owl.axioms import Construct, Malformed, cardinality, form, owl
from rulegen.owl.ontology import Ontology

# A class expression stands where membership is tested, or where it is concluded.
_SUB, _SUPER = "on the subclass side", "on the superclass side"
_OTHER_SIDE = {_SUB: _SUPER, _SUPER: _SUB}
# Where an axiom puts its first operand, and the others.
_SIDES = {
    "SubClassOf": ([_SUB], [_SUPER]),
    "EquivalentClasses": ([_SUB, _SUPER], [_SUB, _SUPER]),
    "DatatypeDefinition": ([_SUB, _SUPER], [_SUB, _SUPER]),
    "DisjointClasses": ([_SUB], [_SUB]),
    "HasKey": ([_SUB], []),
    "PropertyDomain": ([], [_SUPER]),
    "PropertyRange": ([], [_SUPER]),
}
_IN_RL = {
    _SUB: {"IntersectionOf", "UnionOf", "OneOf", "SomeValuesFrom", "HasValue", "InverseOf"},
    _SUPER: {"IntersectionOf", "ComplementOf", "AllValuesFrom", "HasValue", "InverseOf"},
}
# Where an expression puts its classes: on its own side, or on the other.
_KEEPS_SIDE = {"IntersectionOf", "UnionOf", "SomeValuesFrom", "AllValuesFrom"}
_SWAPS_SIDE = {"ObjectComplementOf", "ObjectMaxCardinality"}
_NEVER_IN_RL = {
    "ObjectHasSelf": "owl:hasSelf",
    "DataComplementOf": "owl:datatypeComplementOf",
    "DatatypeRestriction": "a datatype restriction (owl:withRestrictions)",
    "ReflexiveObjectProperty": "owl:ReflexiveProperty",
    "DisjointUnion": "owl:disjointUnionOf",
}
_BOTTOM = {owl("bottomObjectProperty"), owl("bottomDataProperty")}
_SPECIAL = {owl("topObjectProperty"), owl("topDataProperty"), *_BOTTOM}
# Editors put every property under the top one, which says nothing.
_SPECIAL_IN = {"SubPropertyOf": _BOTTOM, "EquivalentProperties": _SPECIAL}
_short = cache(shorten)


def outside_rl(statements: Statements) -> list[str]:
    """One warning for each kind of axiom or expression, with a count and an example."""
    survey = _Survey(statements)
    survey.check_uses()
    survey.check_the_rest()
    return [_warning(kind, found) for kind, found in sorted(survey.found.items())]


def _warning(kind: str, found: dict[object, Term | None]) -> str:
    example = min(filter(None, found.values()), default=None)
    count = f"{len(found):,} time{'s' * (len(found) > 1)}"
    where = f", as with {shorten(example)}" if example else ""
    return f"outside OWL 2 RL, so not fully used: {kind} ({count}{where})"


def _named(*terms: Term | None) -> Term | None:
    return next((term for term in terms if term and is_iri(term)), None)


class _Survey:
    def __init__(self, statements: Statements) -> None:
        self.statements = statements
        self.ontology = Ontology(statements)
        self.expressions = self.ontology.expressions
        self.found: dict[str, dict[object, Term | None]] = defaultdict(dict)
        # For each side, the nodes that stand there, and what each is about.
        self.seen: dict[str, dict[Term, Term | None]] = {_SUB: {}, _SUPER: {}}

    def note(self, kind: str, construct: Construct | Malformed, about: Term | None = None) -> None:
        node, _, _ = main = construct.triples[0]
        self.found[kind][main] = node if is_iri(node) else about or self.property_of(node)

    def property_of(self, node: Term) -> Term | None:
        return _named(*self.statements.objects(node, owl("onProperty")))

    def check_uses(self) -> None:
        for axiom in self.ontology.axioms():
            if isinstance(axiom, Malformed):
                self.note(axiom.reason, axiom)
            else:
                self.check_axiom(axiom)
        for node in self.expressions:
            if node not in self.seen[_SUPER] and (instances := self.statements.instances(node)):
                self.check_expression(node, _SUPER, instances[0])
        if self.expressions:
            self.check_rules(f"<{SWRL}body>", _SUB, [f"<{SWRL}classPredicate>"])
            self.check_rules(
                f"<{SWRL}head>", _SUPER, [f"<{SWRL}classPredicate>", f"<{SWRL}dataRange>"]
            )

    def check_axiom(self, axiom: Construct) -> None:
        kind, operands = form(axiom.kind), axiom.operands
        if kind in _SIDES:
            subject, _, value = axiom.triples[0]
            for place, node in enumerate(operands):
                if node in self.expressions:
                    for side in _SIDES[kind][place > 0]:
                        self.check_expression(node, side, value if node == subject else subject)
            if THING in operands and kind in ("SubClassOf", "EquivalentClasses"):
                self.check_thing(kind, *operands)
        elif axiom.kind in _NEVER_IN_RL:
            self.note(_NEVER_IN_RL[axiom.kind], axiom)
        elif kind in _SPECIAL_IN and operands[1] in _SPECIAL_IN[kind]:
            self.note(shorten(operands[1]), axiom)

    def check_thing(self, kind: str, first: Term, second: Term) -> None:
        if kind == "EquivalentClasses" and second == THING:
            first, second = second, first
        if first == THING and second not in (THING, f"<{RDFS}Resource>"):
            self.found[f"owl:Thing {_SUB}"][second] = _named(second, THING)

    def check_rules(self, part: Term, side: str, predicates: list[Term]) -> None:
        for rule, cell in self.statements.pairs(part):
            for atom, predicate in product(list_members(self.statements, cell) or (), predicates):
                for node in self.statements.objects(atom, predicate):
                    self.check_expression(node, side, rule)

    def check_expression(self, root: Term, side: str, context: Term) -> None:
        """A warning's example is the context, if that is a name, or else a property in the root."""
        pending = [(root, side, context if is_iri(context) else None)]
        while pending:
            node, side, about = pending.pop()
            if node in self.seen[side]:
                continue
            about = self.seen[side][node] = about or self.property_of(node)
            for each in self.expressions.get(node, ()):
                if isinstance(each, Malformed):
                    continue
                if fault := _fault(each, side):
                    self.note(fault, each, about)
                if (swaps := each.kind in _SWAPS_SIDE) or form(each.kind) in _KEEPS_SIDE:
                    for part in filter(self.expressions.__contains__, each.operands):
                        pending.append((part, _OTHER_SIDE[side] if swaps else side, about))

    def check_the_rest(self) -> None:
        """What is at fault wherever it stands."""
        about = self.seen[_SUB] | self.seen[_SUPER]
        for node, expressions in self.expressions.items():
            for each in expressions:
                if isinstance(each, Malformed):
                    self.note(each.reason, each, about.get(node))
                elif not _SPECIAL.isdisjoint(each.operands):
                    self.note(shorten(min(_SPECIAL & {*each.operands})), each, about.get(node))
        for name in _BOTTOM:
            for pair in self.statements.pairs(name):
                self.found[shorten(name)][pair] = _named(*pair)


def _fault(expression: Construct, side: str) -> str | None:
    kind, operands = form(expression.kind), expression.operands
    if expression.kind in _NEVER_IN_RL:
        return _NEVER_IN_RL[expression.kind]
    if kind in _IN_RL[side]:
        return None
    name = _short(expression.triples[0][1])
    if side == _SUPER and kind == "MinCardinality" and cardinality(operands[0]) == 0:
        return None  # says nothing
    if side == _SUPER and kind == "MaxCardinality":
        from rulegen.datatypes import value_key

        # The rules match a number, and not its digits as text.
        if value_key(operands[0]) not in (0, 1):
            return f"{name} other than 0 or 1"
        is_of_data = expression.kind == "DataMaxCardinality" and len(operands) == 3
        return f"{name} on a data range" if is_of_data else None
    return f"{name} {side}"
