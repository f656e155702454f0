"""Axiom trees as RDF, by the W3C's "OWL 2 Mapping to RDF Graphs" and SWRL's RDF syntax."""

from collections.abc import Sequence
from itertools import count, pairwise
from typing import Any

from rulegen.io.document import Document
from rulegen.io.owl.grammar import check
from rulegen.io.owl.tree import Node
from rulegen.logic.terms import FIRST, NIL, RDFS, REST, SWRL, TYPE, XSD, Term, Triple, literal
from rulegen.owl.axioms import form, owl

# Once `check` has passed, each argument is of the sort that its place calls for.
Arguments = Sequence[Any]


def _rdfs(name: str) -> Term:
    return f"<{RDFS}{name}>"


def _swrl(name: str) -> Term:
    return f"<{SWRL}{name}>"


def _named_after(shape: str) -> Term:
    """`owl:someValuesFrom` for `SomeValuesFrom`."""
    return owl(shape[0].lower() + shape[1:])


_ENTITY_TYPES = {"Datatype": _rdfs("Datatype"), "DataProperty": owl("DatatypeProperty")}
_CARDINALITIES = {
    "MinCardinality": ("minCardinality", "minQualifiedCardinality"),
    "MaxCardinality": ("maxCardinality", "maxQualifiedCardinality"),
    "ExactCardinality": ("cardinality", "qualifiedCardinality"),
}
# Axioms that give one triple for each pair of neighbouring arguments.
_LINKS = {
    "SubClassOf": _rdfs("subClassOf"),
    "EquivalentClasses": owl("equivalentClass"),
    "DisjointClasses": owl("disjointWith"),
    "DatatypeDefinition": owl("equivalentClass"),
    "InverseObjectProperties": owl("inverseOf"),
    "SameIndividual": owl("sameAs"),
    "DifferentIndividuals": owl("differentFrom"),
    **{
        template.format(sort): predicate
        for sort in ("Object", "Data", "Annotation")
        for template, predicate in (
            ("Sub{}PropertyOf", _rdfs("subPropertyOf")),
            ("Equivalent{}Properties", owl("equivalentProperty")),
            ("Disjoint{}Properties", owl("propertyDisjointWith")),
            ("{}PropertyDomain", _rdfs("domain")),
            ("{}PropertyRange", _rdfs("range")),
        )
    },
}
# What those axioms become when they have more than two arguments.
_GROUPS = {
    "DisjointClasses": "AllDisjointClasses",
    "DisjointObjectProperties": "AllDisjointProperties",
    "DisjointDataProperties": "AllDisjointProperties",
    "DifferentIndividuals": "AllDifferent",
}
_ATOMS = {
    "ClassAtom": ("ClassAtom", "classPredicate", "argument1"),
    "DataRangeAtom": ("DataRangeAtom", "dataRange", "argument1"),
    "ObjectPropertyAtom": ("IndividualPropertyAtom", "propertyPredicate", "argument1", "argument2"),
    "DataPropertyAtom": ("DatavaluedPropertyAtom", "propertyPredicate", "argument1", "argument2"),
    "SameIndividualAtom": ("SameIndividualAtom", "argument1", "argument2"),
    "DifferentIndividualsAtom": ("DifferentIndividualsAtom", "argument1", "argument2"),
}


def to_document(ontology: Node, prefixes: dict[str, str], name: str) -> Document:
    """The statements of an ontology. Its terms are still to be tidied."""
    check(ontology, name)
    mapper = _Mapper()
    mapper.ontology(ontology.arguments)
    return Document.from_triples(name, dict.fromkeys(mapper.triples), prefixes)


def _is(argument: Any, kind: str) -> bool:
    return isinstance(argument, Node) and argument.kind == kind


def _split(node: Node) -> tuple[Arguments, Arguments]:
    """A node's annotations, and its other arguments."""
    annotations = [each for each in node.arguments if _is(each, "Annotation")]
    return annotations, [each for each in node.arguments if not _is(each, "Annotation")]


def _forwards(link: Any, source: Any, target: Any) -> Arguments:
    """Rewrite `inverse(p)(a, b)` as `p(b, a)`."""
    while isinstance(link, Node):
        link, source, target = link.arguments[0], target, source
    return link, source, target


class _Mapper:
    def __init__(self) -> None:
        self.triples: list[Triple] = []
        self.numbers = count()

    def fresh(self, kind: Term | None = None) -> Term:
        # No label in the file can hold a NUL.
        node = f"_:\0{next(self.numbers)}"
        if kind:
            self.add(node, TYPE, kind)
        return node

    def add(self, subject: Term, predicate: Term, value: Term) -> None:
        self.triples.append((subject, predicate, value))

    def sequence(self, members: Arguments, cell_type: Term | None = None) -> Term:
        values = [self.term(member) for member in members]
        cells = [*(self.fresh(cell_type) for _ in values), NIL]
        for value, (cell, rest) in zip(values, pairwise(cells), strict=True):
            self.add(cell, FIRST, value)
            self.add(cell, REST, rest)
        return cells[0]

    def ontology(self, arguments: Arguments) -> None:
        names = [each for each in arguments[:2] if isinstance(each, str)]
        ontology = names[0] if names else self.fresh()
        self.add(ontology, TYPE, owl("Ontology"))
        for version in names[1:]:
            self.add(ontology, owl("versionIRI"), version)
        for node in arguments[len(names) :]:
            if node.kind == "Import":
                self.add(ontology, owl("imports"), node.arguments[0])
            elif node.kind == "Annotation":
                self.annotate(ontology, [node])
            else:
                self.axiom(node)

    def annotate(self, subject: Term, annotations: Arguments) -> None:
        for annotation in annotations:
            inner, (predicate, value) = _split(annotation)
            self.state((subject, predicate, value), inner, "Annotation")

    def state(self, triple: Triple, annotations: Arguments, kind: str = "Axiom") -> None:
        self.triples.append(triple)
        if annotations:
            node = self.fresh(owl(kind))
            for part, term in zip(("Source", "Property", "Target"), triple, strict=True):
                self.add(node, owl(f"annotated{part}"), term)
            self.annotate(node, annotations)

    def axiom(self, node: Node) -> None:
        kind = node.kind
        annotations, arguments = _split(node)
        if kind == "DLSafeRule":
            self.annotate(self.rule(arguments), annotations)
        elif kind in _GROUPS and len(arguments) > 2:
            group = self.fresh(owl(_GROUPS[kind]))
            self.add(group, owl("members"), self.sequence(arguments))
            self.annotate(group, annotations)
        elif kind.startswith("Negative"):
            denial = self.fresh(owl("NegativePropertyAssertion"))
            target = "targetValue" if "Data" in kind else "targetIndividual"
            parts = ("assertionProperty", "sourceIndividual", target)
            for part, value in zip(parts, _forwards(*arguments), strict=True):
                self.add(denial, owl(part), value)
            self.annotate(denial, annotations)
        else:
            for triple in self.main_triples(kind, arguments):
                self.state(triple, annotations)

    def main_triples(self, kind: str, arguments: Arguments) -> list[Triple]:
        first, *rest = arguments
        if _is(first, "ObjectPropertyChain"):
            chain = self.sequence(first.arguments)
            return [(self.term(rest[0]), owl("propertyChainAxiom"), chain)]
        if kind in _LINKS:
            return [(a, _LINKS[kind], b) for a, b in pairwise(map(self.term, arguments))]
        if kind == "Declaration":
            return [(first.arguments[0], TYPE, _ENTITY_TYPES.get(first.kind, owl(first.kind)))]
        if kind == "ClassAssertion":
            return [(rest[0], TYPE, self.term(first))]
        if kind.endswith("Assertion"):
            predicate, subject, value = _forwards(*arguments)
            return [(subject, predicate, value)]
        if kind == "DisjointUnion":
            return [(first, owl("disjointUnionOf"), self.sequence(rest))]
        if kind == "HasKey":
            groups = (each.arguments if _is(each, "") else [each] for each in rest)
            key = [member for group in groups for member in group]
            return [(self.term(first), owl("hasKey"), self.sequence(key))]
        return [(self.term(first), TYPE, owl(form(kind)))]

    def term(self, argument: Any) -> Term:
        """The term that stands for an expression, an atom or a name."""
        if not isinstance(argument, Node):
            return str(argument)
        kind = argument.kind
        arguments: Arguments = argument.arguments
        if kind.endswith("Variable"):
            self.add(arguments[0], TYPE, _swrl("Variable"))
            return str(arguments[0])
        if kind.endswith("Atom"):
            return self.atom(kind, arguments)
        if kind == "DatatypeRestriction":
            return self.facets(arguments[0], arguments[1:])
        of_data, shape = kind.startswith("Data"), form(kind)
        if not shape.endswith("Of"):
            return self.restriction(shape, of_data, arguments)
        node_type = _rdfs("Datatype") if of_data else owl("Class")
        node = self.fresh(None if shape == "InverseOf" else node_type)
        is_unary = shape in ("InverseOf", "ComplementOf")
        value = self.term(arguments[0]) if is_unary else self.sequence(arguments)
        predicate = _named_after("DatatypeComplementOf" if kind == "DataComplementOf" else shape)
        self.add(node, predicate, value)
        return node

    def restriction(self, shape: str, of_data: bool, arguments: Arguments) -> Term:
        node = self.fresh(owl("Restriction"))
        if shape == "HasSelf":
            properties = arguments
            self.add(node, owl("hasSelf"), literal("true", f"{XSD}boolean"))
        elif shape not in _CARDINALITIES:
            properties = arguments[:-1]
            self.add(node, _named_after(shape), self.term(arguments[-1]))
        else:
            properties, fillers = arguments[1:2], arguments[2:]
            number = literal(str(arguments[0]), f"{XSD}nonNegativeInteger")
            self.add(node, owl(_CARDINALITIES[shape][len(fillers)]), number)
            for filler in fillers:
                self.add(node, owl("onDataRange" if of_data else "onClass"), self.term(filler))
        if len(properties) == 1:
            self.add(node, owl("onProperty"), self.term(properties[0]))
        else:
            self.add(node, owl("onProperties"), self.sequence(properties))
        return node

    def facets(self, datatype: Term, facets_and_values: Arguments) -> Term:
        node = self.fresh(_rdfs("Datatype"))
        self.add(node, owl("onDatatype"), datatype)
        members = []
        for facet, value in zip(facets_and_values[::2], facets_and_values[1::2], strict=True):
            members.append(self.fresh())
            self.add(members[-1], facet, value)
        self.add(node, owl("withRestrictions"), self.sequence(members))
        return node

    def rule(self, arguments: Arguments) -> Term:
        *names, body, head = arguments
        rule = names[0] if names else self.fresh()
        self.add(rule, TYPE, _swrl("Imp"))
        self.add(rule, _swrl("body"), self.sequence(body.arguments, _swrl("AtomList")))
        self.add(rule, _swrl("head"), self.sequence(head.arguments, _swrl("AtomList")))
        return rule

    def atom(self, kind: str, arguments: Arguments) -> Term:
        if kind == "BuiltInAtom":
            atom = self.fresh(_swrl("BuiltinAtom"))
            self.add(atom, _swrl("builtin"), arguments[0])
            self.add(atom, _swrl("arguments"), self.sequence(arguments[1:]))
            return atom
        if kind == "ObjectPropertyAtom":
            arguments = _forwards(*arguments)
        atom_type, *parts = _ATOMS[kind]
        atom = self.fresh(_swrl(atom_type))
        for part, argument in zip(parts, arguments, strict=True):
            self.add(atom, _swrl(part), self.term(argument))
        return atom
