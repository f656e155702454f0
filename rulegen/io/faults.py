"""pyoxigraph's faults in our words."""

import re

RDF_STAR = "triples inside triples (RDF-star, RDF 1.2) are not supported"
REIFY = "describe the statement with rdf:Statement or owl:Axiom"

_POSITION = re.compile(r"Parser error (?:at|between) line .*?: ")


def cause_of(error: Exception) -> str:
    if isinstance(error, SyntaxError):
        return _POSITION.sub("", error.msg, count=1)[:300]
    return "a single term is longer than the parser's limit of 16 MiB"
