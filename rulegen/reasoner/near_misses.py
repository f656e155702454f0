"""Warnings for terms that are almost, but not quite, ones that we act on."""

from collections.abc import Iterator
from difflib import get_close_matches
from functools import cache, lru_cache

from rulegen.calculus.vocabulary import vocabularies
from rulegen.logic.terms import (
    GEO,
    OWL,
    OWN,
    RDF,
    RDFS,
    SWRLB,
    SWRLM,
    TIME,
    Term,
    is_iri,
    split_iri,
)
from rulegen.reasoner.inputs import Inputs
from rulegen.storage.store import NO_CLASS

# Beside the vocabularies' relations: the other properties of namespaces whose terms have an effect.
_OTHER_PROPERTIES = {
    RDF: "type first rest value subject predicate object",
    RDFS: "subClassOf subPropertyOf domain range label comment seeAlso isDefinedBy member",
    OWL: """sameAs differentFrom equivalentClass equivalentProperty disjointWith
        propertyDisjointWith inverseOf propertyChainAxiom hasKey intersectionOf unionOf
        complementOf oneOf onProperty onProperties
        onClass onDataRange onDatatype withRestrictions someValuesFrom allValuesFrom
        hasValue hasSelf cardinality minCardinality maxCardinality qualifiedCardinality
        minQualifiedCardinality maxQualifiedCardinality members distinctMembers disjointUnionOf
        datatypeComplementOf sourceIndividual assertionProperty targetIndividual targetValue imports
        versionInfo versionIRI priorVersion deprecated backwardCompatibleWith incompatibleWith
        annotatedSource annotatedProperty annotatedTarget topObjectProperty topDataProperty""",
    GEO: "hasGeometry hasDefaultGeometry defaultGeometry asWKT asGML asGeoJSON asKML asDGGS",
    TIME: """hasBeginning hasEnd inside hasInside disjoint notDisjoint equals inXSDDate
        inXSDDateTime inXSDDateTimeStamp inXSDgYear inXSDgYearMonth inDateTime hasXSDDuration
        hasDuration hasDateTimeDescription hasDurationDescription xsdDateTime""",
}
_CLASSES = {
    RDF: "Property List Statement Bag Seq Alt XMLLiteral PlainLiteral",
    RDFS: "Class Resource Literal Datatype Container ContainerMembershipProperty",
    OWL: """Class Thing Nothing NamedIndividual Ontology Restriction DataRange Axiom Annotation
        ObjectProperty DatatypeProperty AnnotationProperty OntologyProperty FunctionalProperty
        InverseFunctionalProperty TransitiveProperty SymmetricProperty AsymmetricProperty
        ReflexiveProperty IrreflexiveProperty AllDifferent AllDisjointClasses AllDisjointProperties
        NegativePropertyAssertion DeprecatedClass DeprecatedProperty""",
}


def near_misses(inputs: Inputs) -> Iterator[str]:
    terms = inputs.dictionary.terms
    in_rules = [atom.predicate for rule in inputs.rules for atom in rule.atoms + rule.conclusions]
    stated = [terms[key.predicate] for key, table in inputs.given.tables.items() if table.size()]
    keys = (key for key, table in inputs.given.tables.items() if table.size())
    classes = [terms[key.class_] for key in keys if key.class_ != NO_CLASS]
    found = {term: _meant_class(term) for term in classes if is_iri(term)}
    properties = (
        term for term in stated + in_rules if is_iri(term) and not term.startswith(OWN, 1)
    )
    found |= {term: meant_property(term) for term in dict.fromkeys(properties)}
    for term, meant in found.items():
        if meant:
            place = inputs.place_of(term)
            where = f"{place}: " if place else ""
            yield f"{where}{term} has no special meaning; did you mean <{meant}>?"


def _meant_class(term: Term) -> str | None:
    namespace, name = split_iri(term)
    home = _known_namespace(namespace)
    if home not in _CLASSES or name in _CLASSES.get(namespace, "").split():
        return None
    for each in (home, *_CLASSES):
        by_lower = {known.lower(): known for known in _CLASSES[each].split()}
        if near := get_close_matches(name.lower(), by_lower, n=1, cutoff=0.85):
            return each + by_lower[near[0]]
    return None


def meant_property(term: Term) -> str | None:
    """The IRI of the property or built-in that `term` nearly is."""
    namespace, name = split_iri(term)
    for built_ins in (SWRLB, SWRLM):
        if namespace != built_ins and _loosely(namespace) == _loosely(built_ins):
            return built_ins + name
    known = _known()
    if name in known.get(namespace, ()):
        return None
    meant_namespace = _known_namespace(namespace)
    if meant_namespace is None:
        return None
    by_lower = {each.lower(): each for each in known[meant_namespace]}
    # schema.org has thousands of other properties, so there only a very near name counts.
    cutoff = 0.92 if "schema.org" in namespace else 0.85
    if near := get_close_matches(name.lower(), by_lower, n=1, cutoff=cutoff):
        return meant_namespace + by_lower[near[0]]
    siblings = (RDF, RDFS, OWL) if meant_namespace in (RDF, RDFS, OWL) else ()
    return next((each + name for each in siblings if name in known[each]), None)


@lru_cache(maxsize=256)
def _known_namespace(namespace: str) -> str | None:
    alike = [each for each in _known() if _loosely(each) == _loosely(namespace)]
    return namespace if namespace in alike else next(iter(alike), None)


def _loosely(namespace: str) -> str:
    return namespace.replace("https:", "http:").replace("//www.", "//").rstrip("#/").lower()


@cache
def _known() -> dict[str, set[str]]:
    known = {namespace: set(names.split()) for namespace, names in _OTHER_PROPERTIES.items()}
    for vocabulary in vocabularies():
        names = (split_iri(term)[1] for term in vocabulary.stating())
        known.setdefault(vocabulary.namespace, set()).update(names)
    return known
