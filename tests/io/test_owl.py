"""Expected graphs are from tables 1 and 2 of "OWL 2 Mapping to RDF Graphs", and from SWRL."""

import pytest

from rulegen.errors import InputError
from rulegen.logic.terms import OWL, WELL_KNOWN_PREFIXES, XSD
from tests.io.samples import load, same_graph, statements

PREFIXES = "".join(f"@prefix {p}: <{n}> .\n" for p, n in WELL_KNOWN_PREFIXES.items())
ON = "a owl:Restriction ; owl:onProperty :p ;"
TWO = "'2'^^xsd:nonNegativeInteger"
EXPRESSIONS = {
    "ObjectIntersectionOf(:A :B)": "a owl:Class ; owl:intersectionOf (:A :B)",
    "ObjectUnionOf(:A :B)": "a owl:Class ; owl:unionOf (:A :B)",
    "ObjectComplementOf(:A)": "a owl:Class ; owl:complementOf :A",
    "ObjectOneOf(:a _:b)": "a owl:Class ; owl:oneOf (:a [])",
    "ObjectSomeValuesFrom(:p :A)": f"{ON} owl:someValuesFrom :A",
    "ObjectAllValuesFrom(:p :A)": f"{ON} owl:allValuesFrom :A",
    "ObjectHasValue(:p :a)": f"{ON} owl:hasValue :a",
    "ObjectHasSelf(:p)": f"{ON} owl:hasSelf true",
    "ObjectMinCardinality(2 :p)": f"{ON} owl:minCardinality {TWO}",
    "ObjectMaxCardinality(2 :p :A)": f"{ON} owl:maxQualifiedCardinality {TWO} ; owl:onClass :A",
    "DataExactCardinality(2 :p)": f"{ON} owl:cardinality {TWO}",
    "DataExactCardinality(2 :p :D)": f"{ON} owl:qualifiedCardinality {TWO} ; owl:onDataRange :D",
    'DataHasValue(:p "a\\"\\\\n")': f"{ON} owl:hasValue 'a\"\\\\n'",
    "DataAllValuesFrom(:p :q :D)": "a owl:Restriction ; owl:onProperties (:p :q) ; "
    "owl:allValuesFrom :D",
}
RANGES = {
    "DataUnionOf(:D :E)": "owl:unionOf (:D :E)",
    "DataComplementOf(:D)": "owl:datatypeComplementOf :D",
    'DataOneOf("a"^^xsd:string "b@EN"^^rdf:PlainLiteral)': "owl:oneOf ('a' 'b'@en)",
    'DatatypeRestriction(:D :min "1" :max "2")': "owl:onDatatype :D ; "
    "owl:withRestrictions ([:min '1'] [:max '2'])",
}
AXIOMS = {
    **{f"SubClassOf(:C {a})": f":C rdfs:subClassOf [{b}]" for a, b in EXPRESSIONS.items()},
    **{
        f"DatatypeDefinition(:T {a})": f":T owl:equivalentClass [a rdfs:Datatype ; {b}]"
        for a, b in RANGES.items()
    },
    "Declaration(DataProperty(:p)) Declaration(Datatype(:D)) Declaration(Class(:A))": (
        ":p a owl:DatatypeProperty . :D a rdfs:Datatype . :A a owl:Class"
    ),
    "EquivalentClasses(:A :B :C)": ":A owl:equivalentClass :B . :B owl:equivalentClass :C",
    "DisjointClasses(:A :B)": ":A owl:disjointWith :B",
    "DisjointClasses(:A :B :C)": "[] a owl:AllDisjointClasses ; owl:members (:A :B :C)",
    "DisjointUnion(:A :B :C)": ":A owl:disjointUnionOf (:B :C)",
    "SubObjectPropertyOf(ObjectInverseOf(:p) :q)": "[owl:inverseOf :p] rdfs:subPropertyOf :q",
    "SubObjectPropertyOf(ObjectPropertyChain(:p :q) :r)": ":r owl:propertyChainAxiom (:p :q)",
    "EquivalentDataProperties(:p :q)": ":p owl:equivalentProperty :q",
    "DisjointObjectProperties(:p :q)": ":p owl:propertyDisjointWith :q",
    "DisjointDataProperties(:p :q :r)": "[] a owl:AllDisjointProperties ; owl:members (:p :q :r)",
    "InverseObjectProperties(:p :q)": ":p owl:inverseOf :q",
    "ObjectPropertyDomain(:p :A) AnnotationPropertyRange(:p :B)": (
        ":p rdfs:domain :A ; rdfs:range :B"
    ),
    "InverseFunctionalObjectProperty(:p)": ":p a owl:InverseFunctionalProperty",
    "FunctionalDataProperty(:p)": ":p a owl:FunctionalProperty",
    "HasKey(:A (:p) (:q :r)) HasKey(:B () (:q))": ":A owl:hasKey (:p :q :r) . :B owl:hasKey (:q)",
    "SameIndividual(:a :b :c)": ":a owl:sameAs :b . :b owl:sameAs :c",
    "DifferentIndividuals(:a :b)": ":a owl:differentFrom :b",
    "DifferentIndividuals(:a :b :c)": "[] a owl:AllDifferent ; owl:members (:a :b :c)",
    "ClassAssertion(:A _:x) ObjectPropertyAssertion(ObjectInverseOf(:p) :a _:x)": "[a :A] :p :a",
    'NegativeDataPropertyAssertion(:p :a "v")': "[] a owl:NegativePropertyAssertion ; "
    "owl:sourceIndividual :a ; owl:assertionProperty :p ; owl:targetValue 'v'",
    'Annotation(:p "v")': ":o :p 'v'",
    'SubClassOf(Annotation(Annotation(:q "w") :p "v") :A :B)': """:A rdfs:subClassOf :B .
        _:x a owl:Axiom ; owl:annotatedSource :A ; owl:annotatedProperty rdfs:subClassOf ;
            owl:annotatedTarget :B ; :p 'v' .
        [] a owl:Annotation ; owl:annotatedSource _:x ; owl:annotatedProperty :p ;
            owl:annotatedTarget 'v' ; :q 'w'""",
    """DLSafeRule(Annotation(rdfs:label "r")
        Body(DataPropertyAtom(:p :a Variable(:x)) BuiltInAtom(:f Variable(:x) "1")) Head())""": """
        :x a swrl:Variable . [] a swrl:Imp ; rdfs:label 'r' ; swrl:head () ; swrl:body [
          a swrl:AtomList ; rdf:first [a swrl:DatavaluedPropertyAtom ; swrl:propertyPredicate :p ;
                                       swrl:argument1 :a ; swrl:argument2 :x] ;
          rdf:rest [a swrl:AtomList ; rdf:rest () ;
                    rdf:first [a swrl:BuiltinAtom ; swrl:builtin :f ; swrl:arguments (:x '1')]]]""",
}


def functional(folder, axioms):
    return statements(load(folder, f"Prefix(:=<http://e/>)\nOntology(:o\n{axioms})"))


@pytest.mark.parametrize("axiom", AXIOMS)
def test_mapping_to_rdf(tmp_path, axiom):
    turtle = f"{PREFIXES}@prefix : <http://e/> . :o a owl:Ontology . {AXIOMS[axiom]} ."
    assert same_graph(functional(tmp_path, axiom), statements(load(tmp_path, turtle)))


def test_owlxml_says_the_same_as_functional_syntax(tmp_path):
    xml = f"""<Ontology xmlns="{OWL}" xml:base="http://e/" ontologyIRI="o">
      <Declaration><Class IRI="A"/></Declaration>
      <HasKey><Class IRI="A"/><ObjectInverseOf><ObjectProperty IRI="p"/></ObjectInverseOf>
        <DataProperty IRI="q"/></HasKey>
      <ClassAssertion>
        <Annotation><AnnotationProperty abbreviatedIRI="rdfs:seeAlso"/><IRI>b</IRI></Annotation>
        <DataMinCardinality cardinality="2"><DataProperty IRI="q"/>
          <DatatypeRestriction><Datatype abbreviatedIRI="xsd:int"/>
            <FacetRestriction facet="{XSD}minInclusive"><Literal> 1</Literal></FacetRestriction>
          </DatatypeRestriction></DataMinCardinality>
        <AnonymousIndividual nodeID="x"/></ClassAssertion>
      <DLSafeRule><Body><BuiltInAtom IRI="f"><Variable IRI="x"/></BuiltInAtom></Body>
        <Head><ClassAtom><Class IRI="A"/><Variable IRI="x"/></ClassAtom></Head></DLSafeRule>
    </Ontology>"""
    axioms = """Declaration(Class(:A)) HasKey(:A (ObjectInverseOf(:p)) (:q))
      ClassAssertion(Annotation(rdfs:seeAlso :b)
        DataMinCardinality(2 :q DatatypeRestriction(xsd:int xsd:minInclusive " 1")) _:x)
      DLSafeRule(Body(BuiltInAtom(:f Variable(:x))) Head(ClassAtom(:A Variable(:x))))"""
    assert statements(load(tmp_path, xml)) == functional(tmp_path, axioms)


@pytest.mark.parametrize(
    ("axioms", "message"),
    [
        ("\nSubclassOf(:A :B)", "input:4: .*\nhint: did you mean SubClassOf"),
        ('SubClassOf(:A "b")', r"input:3: .*takes \(class, class\), not \(IRI, literal\)"),
        ("ObjectUnionOf(:A :B)", "expected an axiom, and found ObjectUnionOf"),
        ("SubClassOf(e:A :B)", "the prefix of 'e:A' is not declared"),
        ("SubClassOf(:A :B))\nSubClassOf(:A :B)", "input:4: .*follows the end"),
        ('Annotation(:p "open)', "never closed"),
    ],
)
def test_errors(tmp_path, axioms, message):
    with pytest.raises(InputError, match=message):
        functional(tmp_path, axioms)
