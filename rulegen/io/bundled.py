"""The imports that need no file and no download."""

from pathlib import Path

from rulegen.io.catalog import loosely
from rulegen.logic.terms import GEO, OWN, TIME, WELL_KNOWN_PREFIXES
from rulegen.resources import ONTOLOGIES

# Vocabularies whose class hierarchy, domains and ranges rulegen ships.
_FILES = {
    TIME: "time.ttl",
    "http://www.w3.org/2006/time#2016": "time.ttl",
    "http://www.w3.org/2006/time/rel": "time-relations.ttl",
    GEO: "geosparql.ttl",
    "http://www.opengis.net/ont/geosparql/1.0": "geosparql.ttl",
    "http://www.opengis.net/ont/geosparql/1.1": "geosparql.ttl",
    "http://schemas.opengis.net/geosparql/1.0/geosparql_vocab_all.rdf": "geosparql.ttl",
    WELL_KNOWN_PREFIXES["sf"]: "simple-features.ttl",
}
# Vocabularies whose meaning is in the reasoner or in a calculus.
_BUILT_IN = (
    *(WELL_KNOWN_PREFIXES[name] for name in ("rdf", "rdfs", "owl", "xsd", "schema")),
    *(WELL_KNOWN_PREFIXES[name] for name in ("swrl", "swrlb", "swrlm", "sqwrl")),
    "http://www.daml.org/rules/proposal/swrl.owl",
    "http://www.daml.org/rules/proposal/swrlb.owl",
    "http://swrl.stanford.edu/ontologies/3.3/swrla.owl",
    "http://clarkparsia.com/pellet/spatial",
    "http://www.intelligence.tuc.gr/Temporal-IntervalBased",
    "http://data.ordnancesurvey.co.uk/ontology/spatialrelations/",
    "http://geovocab.org/spatial",
)


def is_bundled(iri: str) -> bool:
    return iri.startswith(OWN) or loosely(iri) in map(loosely, (*_FILES, *_BUILT_IN))


def bundled_file(iri: str) -> Path | None:
    """The axioms that rulegen ships for a vocabulary, if it needs any."""
    for name, file in _FILES.items():
        if loosely(name) == loosely(iri):
            return ONTOLOGIES / "imports" / file
    return None
