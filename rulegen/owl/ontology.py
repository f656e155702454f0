"""Statements read as axioms: the W3C's "OWL 2 Mapping to RDF Graphs", from RDF to OWL.

As in OWL's RDF-based semantics, nothing needs a declaration, and a node that is built in several
ways is equivalent to each. A construct is of the Object sort unless it shows that it is about data.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property

from rulegen.logic.lists import list_members
from rulegen.logic.rules import WHOLE_LIST
from rulegen.logic.statements import Statements
from rulegen.logic.terms import (
    NIL,
    RDF,
    RDFS,
    TYPE,
    XSD,
    Term,
    Triple,
    is_blank,
    is_iri,
    is_literal,
    shorten,
)
from rulegen.owl.axioms import Construct, Malformed, Role, cardinality, is_builtin_datatype, owl

FACETS = (
    *(f"<{XSD}{end}{kind}>" for end in ("min", "max") for kind in ("Inclusive", "Exclusive")),
    *(f"<{XSD}{name}>" for name in ("length", "minLength", "maxLength", "pattern")),
    *(f"<{RDF}langRange>", f"<{XSD}totalDigits>", f"<{XSD}fractionDigits>"),
)
UNKNOWN_FACET = "a datatype restriction with an unknown facet"

_EQUIVALENT, _INVERSE_OF, _ON_DATATYPE = map(owl, ("equivalentClass", "inverseOf", "onDatatype"))
# The triples that a construct needs beside its main one: for each, the predicates that will do.
_PROPERTY = [owl("onProperty")]
_QUALIFIER = [owl("onClass"), owl("onDataRange")]
_MEMBERS, _DISTINCT = [owl("members")], [owl("members"), owl("distinctMembers")]
_SOURCE, _TARGET = [owl("sourceIndividual")], [owl("targetIndividual"), owl("targetValue")]
_ASSERTION = [[owl("assertionProperty")], _SOURCE, _TARGET]
# The kind that each predicate or class makes. {} is for Object or Data.
_CONSTRUCTORS = {
    owl("intersectionOf"): "{}IntersectionOf",
    owl("unionOf"): "{}UnionOf",
    owl("complementOf"): "ObjectComplementOf",
    owl("oneOf"): "{}OneOf",
    owl("datatypeComplementOf"): "DataComplementOf",
    _INVERSE_OF: "ObjectInverseOf",
}
_RESTRICTIONS = {
    owl("someValuesFrom"): ("{}SomeValuesFrom", [_PROPERTY]),
    owl("allValuesFrom"): ("{}AllValuesFrom", [_PROPERTY]),
    owl("hasValue"): ("{}HasValue", [_PROPERTY]),
    owl("hasSelf"): ("ObjectHasSelf", [_PROPERTY]),
    owl("minCardinality"): ("{}MinCardinality", [_PROPERTY]),
    owl("minQualifiedCardinality"): ("{}MinCardinality", [_PROPERTY, _QUALIFIER]),
    owl("cardinality"): ("{}ExactCardinality", [_PROPERTY]),
    owl("qualifiedCardinality"): ("{}ExactCardinality", [_PROPERTY, _QUALIFIER]),
    owl("maxCardinality"): ("{}MaxCardinality", [_PROPERTY]),
    owl("maxQualifiedCardinality"): ("{}MaxCardinality", [_PROPERTY, _QUALIFIER]),
}
_AXIOMS = {
    f"<{RDFS}subClassOf>": "SubClassOf",
    _EQUIVALENT: "EquivalentClasses",
    owl("disjointWith"): "DisjointClasses",
    owl("disjointUnionOf"): "DisjointUnion",
    f"<{RDFS}domain>": "{}PropertyDomain",
    f"<{RDFS}range>": "{}PropertyRange",
    f"<{RDFS}subPropertyOf>": "Sub{}PropertyOf",
    owl("equivalentProperty"): "Equivalent{}Properties",
    owl("propertyDisjointWith"): "Disjoint{}Properties",
    owl("propertyChainAxiom"): "ObjectPropertyChain",
    owl("hasKey"): "HasKey",
    _INVERSE_OF: "InverseObjectProperties",
}
_CHARACTERISTICS = {
    owl("FunctionalProperty"): "Functional{}Property",
    **{
        owl(f"{name}Property"): f"{name}ObjectProperty"
        for name in (
            "InverseFunctional",
            "Symmetric",
            "Asymmetric",
            "Irreflexive",
            "Transitive",
            "Reflexive",
        )
    },
}
_GROUPS = {
    owl("AllDisjointClasses"): ("DisjointClasses", [_MEMBERS]),
    owl("AllDisjointProperties"): ("Disjoint{}Properties", [_MEMBERS]),
    owl("AllDifferent"): ("DifferentIndividuals", [_DISTINCT]),
}
_OF_LISTS = {
    *map(owl, ("intersectionOf", "unionOf", "oneOf", "withRestrictions", "disjointUnionOf")),
    *(owl("propertyChainAxiom"), owl("hasKey"), *_DISTINCT),
}
# What describes the blank node of a construct, in the order in which people write it.
DESCRIBING = (
    *(*_CONSTRUCTORS, *_PROPERTY, *_RESTRICTIONS, *_QUALIFIER, _ON_DATATYPE, *_MEMBERS),
    *(*_SOURCE, owl("assertionProperty"), *_TARGET),
)


class Ontology:
    """The axioms among some statements, read when first asked for.

    An assertion of one triple is a fact, and is left where it is: that of a class, of a property,
    of owl:sameAs or of owl:differentFrom.
    """

    def __init__(self, statements: Statements) -> None:
        self.statements = statements
        self._datatypes = set(statements.instances(f"<{RDFS}Datatype>"))
        self._data = self._datatypes.union(statements.instances(owl("DatatypeProperty")))

    @cached_property
    def expressions(self) -> dict[Term, list[Construct | Malformed]]:
        """By blank node. Where OWL 1 builds on a name, a made-up node is equivalent to the name."""
        found: dict[Term, list[Construct | Malformed]] = {}
        for each in self._expressions():
            node = each.triples[0][0]
            found.setdefault(node if is_blank(node) else f"_:{node}{len(found)}", []).append(each)
        return found

    def axioms(self) -> Iterator[Construct | Malformed]:
        for predicate, kind in _AXIOMS.items():
            for pair in self.statements.pairs(predicate):
                if predicate != _INVERSE_OF or not is_blank(pair[0]):
                    yield self._build(kind, pair, ((pair[0], predicate, pair[1]),))
        for class_, kind in _CHARACTERISTICS.items():
            for node in self.statements.instances(class_):
                yield self._build(kind, (node,), ((node, TYPE, class_),))
        yield from self._axioms_with_a_node()
        for name, nodes in self._made_up.items():
            for node in nodes:
                triples = self.expressions[node][0].triples[:1]
                kind = "DatatypeDefinition" if name in self._datatypes else "EquivalentClasses"
                yield Construct(kind, (name, node), triples)

    def equivalents(self, term: Term) -> list[Term]:
        """What a class or a datatype is defined as."""
        return [*self.statements.objects(term, _EQUIVALENT), *self._made_up.get(term, ())]

    def role(self, term: Term) -> Role | None:
        """None if the term is neither a property nor, however indirectly, the inverse of one."""
        seen = set()
        while is_blank(term) and term not in seen:
            seen.add(term)
            term = next(iter(self.statements.objects(term, _INVERSE_OF)), term)
        return Role(term, len(seen) % 2 == 1) if is_iri(term) else None

    def is_datatype(self, term: Term) -> bool:
        return is_builtin_datatype(term) or term in self._datatypes

    @cached_property
    def _made_up(self) -> dict[Term, list[Term]]:
        nodes: dict[Term, list[Term]] = {}
        for node, found in self.expressions.items():
            if (name := found[0].triples[0][0]) != node:
                nodes.setdefault(name, []).append(node)
        return nodes

    def _axioms_with_a_node(self) -> Iterator[Construct | Malformed]:
        instances = self.statements.instances
        groups = set()
        for class_, (kind, needs) in _GROUPS.items():
            for node in instances(class_):
                groups.add(node)
                yield from self._completed(kind, (node, TYPE, class_), needs, shorten(class_))
        for triple in self._triples(*_DISTINCT):
            if triple[0] not in groups:
                yield Malformed(f"{shorten(triple[1])} without its type", (triple,))
        # The rules of OWL 2 RL do not ask for this one's type.
        negative = owl("NegativePropertyAssertion")
        stated = {triple[0]: triple for triple in self._triples(*_SOURCE)}
        stated |= {node: (node, TYPE, negative) for node in instances(negative)}
        kind = "Negative{}PropertyAssertion"
        for main in stated.values():
            yield from self._completed(kind, main, _ASSERTION, shorten(negative))

    def _expressions(self) -> Iterator[Construct | Malformed]:
        for main in self._triples(*_CONSTRUCTORS):
            if main[1] != _INVERSE_OF or is_blank(main[0]):
                yield self._build(_CONSTRUCTORS[main[1]], main[2:], (main,))
        # No data range of OWL 2 takes the values of several properties.
        several = {triple[0]: triple for triple in self._triples(owl("onProperties"))}
        yield from (Malformed("owl:onProperties", (triple,)) for triple in several.values())
        restricted = set(several)
        for main in self._triples(*_RESTRICTIONS):
            kind, needs = _RESTRICTIONS[main[1]]
            restricted.add(main[0])
            if "Cardinality" in kind and cardinality(main[2]) is None:
                yield Malformed("a cardinality that is no whole number", (main,))
            elif main[0] not in several:
                yield from self._completed(kind, main, needs, "a restriction")
        for node in self.statements.instances(class_ := owl("Restriction")):
            if node not in restricted:
                has_property = self.statements.objects(node, *_PROPERTY)
                lack = "a value or cardinality" if has_property else "owl:onProperty"
                yield Malformed(f"a restriction without {lack}", ((node, TYPE, class_),))
        yield from map(self._datatype_restriction, self._triples(_ON_DATATYPE))

    def _datatype_restriction(self, main: Triple) -> Construct | Malformed:
        operands, triples = [main[2]], [main]
        for listing in self._about(main[0], [owl("withRestrictions")]):
            built = self._build("", (listing[2],), (listing,))
            if isinstance(built, Malformed):
                return built._replace(triples=(main, listing))
            triples += built.triples
            for member in built.operands:
                facets = [each for each in self._about(member, FACETS) if is_literal(each[2])]
                if not facets:
                    return Malformed(UNKNOWN_FACET, tuple(triples))
                triples += facets
                operands += (term for facet in facets for term in facet[1:])
        return Construct("DatatypeRestriction", tuple(operands), tuple(triples))

    def _completed(
        self, kind: str, main: Triple, needs: list[list[Term]], subject: str
    ) -> list[Construct | Malformed]:
        """A construct for each way to give the main triple's node what else it needs."""
        node, _, value = main
        ways: list[tuple[tuple[Term, ...], tuple[Triple, ...]]]
        ways = [((value,) if "Cardinality" in kind else (), (main,))]
        for predicates in needs:
            ways = [
                ((*operands, each), (*triples, (node, predicate, each)))
                for operands, triples in ways
                for predicate in predicates
                for each in self.statements.objects(node, predicate)
            ]
            if not ways:
                return [Malformed(f"{subject} without {shorten(predicates[0])}", (main,))]
        filler = (value,) if "Value" in kind else ()
        return [self._build(kind, operands + filler, triples) for operands, triples in ways]

    def _build(
        self, kind: str, operands: tuple[Term, ...], triples: tuple[Triple, ...]
    ) -> Construct | Malformed:
        """If the last triple has a list, its members take the place of the last operand."""
        node, predicate, value = triples[-1]
        if predicate in _OF_LISTS:
            if (members := list_members(self.statements, value)) is None:
                return Malformed(f"{shorten(predicate)} with a malformed list", triples)
            operands, triples = (*operands[:-1], *members), (*triples, (value, WHOLE_LIST, NIL))
        if "{}" in kind:
            last = operands[-1] if operands else node
            is_data = (
                predicate == _QUALIFIER[1]
                or not self._data.isdisjoint((node, *operands))
                or is_literal(last)
                or is_builtin_datatype(last)
            )
            kind = kind.replace("{}", "Data" if is_data else "Object")
        elif predicate == _EQUIVALENT and node in self._datatypes:
            kind = "DatatypeDefinition"
        return Construct(kind, operands, triples)

    def _triples(self, *predicates: Term) -> list[Triple]:
        pairs = self.statements.pairs
        return [(node, each, value) for each in predicates for node, value in pairs(each)]

    def _about(self, node: Term, predicates: Iterable[Term]) -> list[Triple]:
        objects = self.statements.objects
        return [(node, each, value) for each in predicates for value in objects(node, each)]
