"""What the reader must find follows the W3C's "OWL 2 Mapping to RDF Graphs"."""

import pytest

from rulegen.engine.builtins import data_ranges
from rulegen.io.load import load_sources
from rulegen.logic.lists import list_readings
from rulegen.logic.rules import WHOLE_LIST
from rulegen.logic.terms import FIRST, REST, TYPE, shorten, split_iri
from rulegen.owl.axioms import Construct, Malformed, Role, cardinality
from rulegen.owl.ontology import FACETS, Ontology
from tests.owl.from_turtle import PREFIXES, stored, turtle

DECLARATIONS = "Declaration(DataProperty(:d)) Declaration(Datatype(:T))"
CLASSES = [
    "ObjectIntersectionOf(:A ObjectUnionOf(:B ObjectComplementOf(:C)))",
    "ObjectOneOf(:a :b)",
    "ObjectSomeValuesFrom(ObjectInverseOf(:p) ObjectAllValuesFrom(:q :B))",
    "ObjectHasValue(:p :a)",
    "ObjectHasSelf(:p)",
    *(
        f"Object{bound}Cardinality(2 :p{c})"
        for bound in ("Min", "Max", "Exact")
        for c in ("", " :B")
    ),
    *(f"Data{bound}Cardinality(2 :d{t})" for bound in ("Min", "Max", "Exact") for t in ("", " :T")),
    "DataSomeValuesFrom(:undeclared xsd:int)",
    "DataAllValuesFrom(:d DataIntersectionOf(:T DataUnionOf(xsd:int DataComplementOf(:T))))",
    'DataSomeValuesFrom(:d DataOneOf("a" "b"))',
    'DataSomeValuesFrom(:d DatatypeRestriction(xsd:string xsd:pattern "a+" xsd:length "1"))',
    'DataHasValue(:undeclared "a")',
]
CHARACTERISTICS = (
    "Functional InverseFunctional Reflexive Irreflexive Symmetric Asymmetric Transitive"
)
AXIOMS = [
    *(f"SubClassOf(:A {each})" for each in CLASSES),
    *(f"{each}ObjectProperty(:p)" for each in CHARACTERISTICS.split()),
    "EquivalentClasses(:A :B)",
    "DisjointClasses(:A :B)",
    "DisjointClasses(:A :B ObjectHasSelf(:p))",
    "DisjointUnion(:A :B :C)",
    "SubObjectPropertyOf(ObjectInverseOf(:p) :q)",
    "SubDataPropertyOf(:d :e)",
    "EquivalentObjectProperties(:p :q)",
    "EquivalentDataProperties(:d :e)",
    "DisjointObjectProperties(:p :q :r)",
    "DisjointDataProperties(:d :e)",
    "InverseObjectProperties(:p :q)",
    "ObjectPropertyDomain(:p :A)",
    "ObjectPropertyRange(:p :A)",
    "DataPropertyDomain(:d :A)",
    "DataPropertyRange(:undeclared xsd:int)",
    "FunctionalDataProperty(:d)",
    'DatatypeDefinition(:T DataOneOf("a"))',
    "DifferentIndividuals(:a :b :c)",
    "NegativeObjectPropertyAssertion(:p :a :b)",
    'NegativeDataPropertyAssertion(:d :a "a")',
]
RESPELT = {
    "SubObjectPropertyOf(ObjectPropertyChain(:p :q) :r)": "ObjectPropertyChain(:r :p :q)",
    "HasKey(:A (:p) (:d))": "HasKey(:A :p :d)",
}


def written(ontology, construct):
    """In functional syntax."""
    if isinstance(construct, Malformed):
        return construct.reason

    def operand(term):
        if term in ontology.expressions:
            return " = ".join(written(ontology, each) for each in ontology.expressions[term])
        return str(cardinality(term)) if "Integer>" in term else shorten(term, PREFIXES)

    return f"{construct.kind}({' '.join(map(operand, construct.operands))})"


def axioms(text):
    ontology = Ontology(turtle(text))
    return [written(ontology, each) for each in ontology.axioms()]


def mapped(folder, axiom):
    path = folder / "a.ofn"
    path.write_text(f"Prefix(:=<http://example.org/>) Ontology({DECLARATIONS} {axiom})")
    return set(load_sources([path]).documents[0])


@pytest.mark.parametrize("axiom", [*AXIOMS, *RESPELT])
def test_an_axiom_comes_back_from_rdf_with_its_triples(tmp_path, axiom):
    triples = mapped(tmp_path, axiom)
    ontology = Ontology(stored(triples))
    (found,) = ontology.axioms()
    assert written(ontology, found) == RESPELT.get(axiom, axiom)

    constructs = [found, *(each for built in ontology.expressions.values() for each in built)]
    cited = {triple for each in constructs for triple in each.triples}
    lists = {triple for triple in cited if triple[1] == WHOLE_LIST}
    paths = (path for head, _, _ in lists for path in list_readings(ontology.statements, head))
    cells = {cell for path in paths for cell, _ in path}
    assert cited - lists <= triples
    assert all(p == TYPE or (p in (FIRST, REST) and s in cells) for s, p, _ in triples - cited)


def test_facts_are_not_read():
    assert (
        axioms(":a a :A, [ owl:oneOf (:a) ] ; :p 1 ; owl:sameAs :b ; owl:differentFrom :c .") == []
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            ":A owl:unionOf (:B :C) ; owl:onProperty :p ; owl:hasValue :a",
            [
                "EquivalentClasses(:A ObjectUnionOf(:B :C))",
                "EquivalentClasses(:A ObjectHasValue(:p :a))",
            ],
        ),
        (
            ":T a rdfs:Datatype ; owl:oneOf ()",
            ["DatatypeDefinition(:T DataOneOf())"],
        ),
        (
            ":A rdfs:subClassOf [ owl:onProperty :p, :q ; owl:hasValue :a ]",
            ["SubClassOf(:A ObjectHasValue(:p :a) = ObjectHasValue(:q :a))"],
        ),
        (
            "[] owl:sourceIndividual :a ; owl:assertionProperty :p ; owl:targetIndividual :b",
            ["NegativeObjectPropertyAssertion(:p :a :b)"],
        ),
        ("[] a owl:AllDifferent ; owl:distinctMembers (:a :b)", ["DifferentIndividuals(:a :b)"]),
    ],
)
def test_forms_that_only_rdf_has(text, expected):
    assert axioms(f"{text} .") == expected


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (":A owl:hasKey :l . :l rdf:first :p", "owl:hasKey with a malformed list"),
        (":A owl:unionOf :l . :l rdf:first :B, :C ; rdf:rest ()", "owl:unionOf with a malformed"),
        ("[] a owl:AllDisjointClasses ; owl:member (:A :B)", "without owl:members"),
        ("[] owl:members (:A :B)", "owl:members without its type"),
        ("[] owl:sourceIndividual :a ; owl:assertionProperty :p", "without owl:targetIndividual"),
        (":A a owl:Restriction", "a restriction without owl:onProperty"),
        (":A owl:onProperty :p ; owl:qualifiedCardinality 1", "a restriction without owl:onClass"),
        (":A owl:onProperty :p ; owl:minCardinality -1", "no whole number"),
        (":A owl:onProperties (:p :q) ; owl:someValuesFrom :T", "owl:onProperties"),
        (
            ":T owl:onDatatype xsd:int ; owl:withRestrictions :l",
            "withRestrictions with a malformed",
        ),
        (":T owl:onDatatype xsd:int ; owl:withRestrictions ([ xsd:least 1 ])", "unknown facet"),
    ],
)
def test_what_is_malformed_is_a_value(text, reason):
    (found,) = axioms(f"{text} .")
    assert reason in found


@pytest.mark.parametrize(
    ("spelling", "number"),
    [("01", 1), ("1.0", 1), ('"2"', 2), ("1.5", None), ("true", None), (":a", None)],
)
def test_cardinalities(spelling, number):
    ((_, term),) = turtle(f":a a {spelling} .").pairs(TYPE)
    assert cardinality(term) == number


def test_deep_shared_and_circular_expressions_are_read_once():
    nodes = [f"_:n{number}" for number in range(5000)]
    pairs = zip(nodes, [*nodes[1:], nodes[0]], strict=True)
    ontology = Ontology(turtle("".join(f"{a} owl:unionOf ({b} {b}) ." for a, b in pairs)))
    found = [each for built in ontology.expressions.values() for each in built]
    assert len(found) == len(set(found)) == 5000
    assert all(isinstance(each, Construct) and len(each.operands) == 2 for each in found)


def test_inverses_cancel():
    text = "_:a owl:inverseOf :p . _:b owl:inverseOf _:a . _:c owl:inverseOf _:c ."
    role, name = Ontology(turtle(text)).role, "<http://example.org/p>"
    assert [role(f"_:{each}") for each in "abcd"] == [Role(name, True), Role(name), None, None]


def test_each_facet_that_is_read_can_be_tested():
    assert {split_iri(each)[1] for each in FACETS} == set(data_ranges.FACETS)
