"""Warnings for terms that are almost, but not quite, ones that we act on."""

from collections.abc import Iterator
from difflib import get_close_matches
from functools import cache, lru_cache

from rulegen.api.inputs import Inputs
from rulegen.calculus.vocabulary import vocabularies
from rulegen.logic.terms import GEO, OWL, RDF, RDFS, TIME, Term, is_iri, split_iri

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


def near_misses(inputs: Inputs) -> Iterator[str]:
    terms = inputs.dictionary.terms
    in_rules = [atom.predicate for rule in inputs.rules for atom in rule.atoms + rule.conclusions]
    stated = [terms[key.predicate] for key, table in inputs.given.tables.items() if table.size()]
    for term in dict.fromkeys(stated + in_rules):
        if is_iri(term) and (meant := _meant(term)):
            place = inputs.place_of(term)
            where = f"{place}: " if place else ""
            yield f"{where}{term} has no special meaning; did you mean <{meant}>?"


def _meant(term: Term) -> str | None:
    namespace, name = split_iri(term)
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
