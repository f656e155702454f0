"""Terms, each a string in its canonical N-Triples spelling, and the names that rules rely on.

`<iri>`, `_:label`, `"text"`, `"text"@en` and `"1"^^<datatype>` are constants; `?x` is a variable.
Canonical means as pyoxigraph writes it: no `^^xsd:string`, lower-case language tags, and only
quotes, backslashes and control characters escaped.
"""

import re
from collections.abc import Mapping

Term = str
Triple = tuple[Term, Term, Term]

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
XSD = "http://www.w3.org/2001/XMLSchema#"
SWRL = "http://www.w3.org/2003/11/swrl#"
SWRLB = "http://www.w3.org/2003/11/swrlb#"
SWRLM = "http://swrl.stanford.edu/ontologies/built-ins/3.4/swrlm.owl#"
GEO = "http://www.opengis.net/ont/geosparql#"
TIME = "http://www.w3.org/2006/time#"
OWN = "urn:rulegen:"
# Predicates, classes and things that exist only while reasoning. They never reach the output.
AUX = "urn:rulegen:aux:"

WELL_KNOWN_PREFIXES = {
    "rdf": RDF,
    "rdfs": RDFS,
    "owl": OWL,
    "xsd": XSD,
    "swrl": SWRL,
    "swrlb": SWRLB,
    "swrlm": SWRLM,
    "sqwrl": "http://sqwrl.stanford.edu/ontologies/built-ins/3.4/sqwrl.owl#",
    "geo": GEO,
    "geof": "http://www.opengis.net/def/function/geosparql/",
    "sf": "http://www.opengis.net/ont/sf#",
    "uom": "http://www.opengis.net/def/uom/OGC/1.0/",
    "time": TIME,
    "schema": "http://schema.org/",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    **{
        name: f"{OWN}{name}#"
        for name in ("rcc8", "rcc5", "rcc3", "rcc2", "allen", "point", "cone9", "csd9", "cardinal")
    },
}

TYPE = f"<{RDF}type>"
FIRST = f"<{RDF}first>"
REST = f"<{RDF}rest>"
NIL = f"<{RDF}nil>"
SAME_AS = f"<{OWL}sameAs>"
DIFFERENT_FROM = f"<{OWL}differentFrom>"
THING = f"<{OWL}Thing>"
NOTHING = f"<{OWL}Nothing>"
XSD_STRING = f"{XSD}string"
LANG_STRING = f"{RDF}langString"

_UNESCAPED = {"t": "\t", "b": "\b", "n": "\n", "r": "\r", "f": "\f", '"': '"', "\\": "\\"}
_ESCAPES = {code: f"\\u{code:04X}" for code in (*range(0x20), 0x7F, 0xFFFE, 0xFFFF)} | {
    ord(character): f"\\{letter}" for letter, character in _UNESCAPED.items()
}
ESCAPE = re.compile(
    r"\\(?:u([0-9A-Fa-f]{4})|U(000[0-9A-Fa-f]{5}|0010[0-9A-Fa-f]{4})|(['tbnrf\"\\]))"
)
_PLAIN_LOCAL_NAME = re.compile(r"[A-Za-z0-9_](?:[A-Za-z0-9_-]*[A-Za-z0-9_])?")


def is_variable(term: Term) -> bool:
    return term[0] == "?"


def is_iri(term: Term) -> bool:
    return term[0] == "<"


def is_blank(term: Term) -> bool:
    return term[0] == "_"


def is_literal(term: Term) -> bool:
    return term[0] == '"'


def is_auxiliary(term: Term) -> bool:
    return term.startswith(AUX, 1) and is_iri(term)


def iri(text: str) -> Term:
    return f"<{text}>"


def literal(text: str, datatype: str = XSD_STRING, language: str = "") -> Term:
    quoted = f'"{text.translate(_ESCAPES)}"'
    if language:
        return f"{quoted}@{language.lower()}"
    return quoted if datatype == XSD_STRING else f"{quoted}^^<{datatype}>"


def literal_parts(term: Term) -> tuple[str, str, str]:
    """A literal's text, datatype IRI and language tag."""
    end = term.rindex('"')
    text, suffix = unescape(term[1:end]), term[end + 1 :]
    if suffix.startswith("@"):
        return text, LANG_STRING, suffix[1:]
    return text, suffix[3:-1] or XSD_STRING, ""


def unescape(text: str) -> str:
    """Resolve N-Triples escapes. Any other backslash stays, as in a regular expression's `\\d`."""
    return ESCAPE.sub(_unescape_one, text) if "\\" in text else text


def _unescape_one(match: re.Match[str]) -> str:
    short, long, letter = match.groups()
    return _UNESCAPED.get(letter, letter) if letter else chr(int(short or long, 16))


def split_iri(term: Term) -> tuple[str, str]:
    """An IRI's namespace and local name."""
    cut = max(term.rfind("#"), term.rfind("/"), term.rfind(":"), 0) + 1
    return term[1:cut], term[cut:-1]


def shorten(term: Term, prefixes: Mapping[str, str] = WELL_KNOWN_PREFIXES) -> str:
    """Write a term with a prefix where one fits. The result is valid Turtle and rule text."""
    if is_literal(term) and term[-1] == ">":
        cut = term.rindex('"') + 3
        return term[:cut] + shorten(term[cut:], prefixes)
    if is_iri(term):
        for prefix, namespace in prefixes.items():
            if term.startswith(namespace, 1):
                local = term[1 + len(namespace) : -1]
                if _PLAIN_LOCAL_NAME.fullmatch(local):
                    return f"{prefix}:{local}"
    return term


def statement(triple: Triple) -> str:
    """A triple as a line of N-Triples."""
    return f"{triple[0]} {triple[1]} {triple[2]} ."
