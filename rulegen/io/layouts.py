"""How each output syntax spells terms and joins them.

All have one shape. A run of triples with the same subject and predicate is written as
`subject middle object (joiner object)* tail`, so one kernel serves them all.
"""

import re
from collections.abc import Iterable, Mapping
from json import dumps
from typing import NamedTuple

from rulegen.errors import InputError
from rulegen.io.markup import escape_xml, xml_name
from rulegen.logic.iris import FORBIDDEN, SCHEME, is_absolute, mend
from rulegen.logic.terms import (
    RDF,
    TYPE,
    WELL_KNOWN_PREFIXES,
    XSD_STRING,
    Term,
    literal_parts,
    split_iri,
    unescape,
)

_PREFIX = r"[A-Za-z](?:[A-Za-z0-9_.-]*[A-Za-z0-9_-])?"
_NAMESPACE = re.compile(f"{SCHEME}[^{FORBIDDEN}]*")
_LOCAL_NAME = re.compile(r"[A-Za-z0-9_](?:[A-Za-z0-9_.-]*[A-Za-z0-9_-])?")
_SOUND_IRI = re.compile(rf"<{SCHEME}[^\\]*")
_RESERVED_IN_RDFXML = {
    *("RDF", "ID", "about", "parseType", "resource", "nodeID", "datatype"),
    *("Description", "li", "aboutEach", "aboutEachPrefix", "bagID"),
}
_USE_TURTLE = "write to a .ttl or .nt file instead"


class Joints(NamedTuple):
    middle: str
    joiner: str  # Empty if each triple repeats its subject.
    tail: str


def sound(term: Term) -> Term:
    """A term that RDF allows. Those of an rdflib graph can hold any text as an IRI."""
    if term[0] == "<":
        if _SOUND_IRI.fullmatch(term):
            return term
        if not is_absolute(term[1:]):
            hint = "use absolute IRIs, such as <http://example.org/name>"
            raise InputError(f"RDF cannot hold the relative IRI {term}", hint=hint)
        return f"<{mend(unescape(term[1:-1]))}>"
    if term[-1] == ">":
        cut = term.rindex('"') + 3
        return term[:cut] + sound(term[cut:])
    return term


class NTriples:
    """Also N-Quads, whose default graph looks the same."""

    footer = ""
    separator = ""  # What each subject starts with, except the first of the file.
    subjects_like_objects = True
    legal_prefix = f"(?:{_PREFIX})?"

    def __init__(self, prefixes: Mapping[str, str]) -> None:
        self.prefixes: dict[str, str] = {}  # by namespace
        self.used: set[str] = set()  # namespaces
        for prefix, namespace in (*prefixes.items(), *WELL_KNOWN_PREFIXES.items()):
            valid = re.fullmatch(self.legal_prefix, prefix) and _NAMESPACE.fullmatch(namespace)
            if valid and prefix not in self.prefixes.values():
                self.prefixes.setdefault(namespace, prefix)

    def header(self, namespaces: Iterable[str]) -> str:
        return ""

    def subject(self, term: Term) -> str:
        return self.object(term)

    def object(self, term: Term) -> str:
        return term

    def joints(self, predicate: Term) -> Joints:
        return Joints(f" {predicate} ", "", " .\n")


class Turtle(NTriples):
    """Also TriG, whose default graph looks the same."""

    def header(self, namespaces: Iterable[str]) -> str:
        lines = sorted(f"@prefix {self.prefixes[each]}: <{each}> .\n" for each in namespaces)
        return "".join(lines) + "\n" if lines else ""

    def object(self, term: Term) -> str:
        if term[0] == "<":
            namespace, local = split_iri(term)
            if namespace in self.prefixes and _LOCAL_NAME.fullmatch(local):
                self.used.add(namespace)
                return f"{self.prefixes[namespace]}:{local}"
        elif term[-1] == ">":
            cut = term.rindex('"') + 3
            return term[:cut] + self.object(term[cut:])
        return term

    def joints(self, predicate: Term) -> Joints:
        verb = "a" if predicate == TYPE else self.object(predicate)
        return Joints(f" {verb} ", ",\n    ", " .\n")


class JsonLd(NTriples):
    """The expanded form, which needs no context."""

    footer = "\n]\n"
    separator = ","
    subjects_like_objects = False

    def header(self, namespaces: Iterable[str]) -> str:
        return "["

    def subject(self, term: Term) -> str:
        return f",\n  {self.object(term)[:-1]}"

    def object(self, term: Term) -> str:
        if term[0] != '"':
            return f'{{"@id": "{term[1:-1] if term[0] == "<" else term}"}}'
        text, datatype, language = literal_parts(term)
        value = {"@value": text}
        if language:
            value["@language"] = language
        elif datatype != XSD_STRING:
            value["@type"] = datatype
        return dumps(value, ensure_ascii=False)

    def joints(self, predicate: Term) -> Joints:
        return Joints(f', "{predicate[1:-1]}": [', ", ", "]}")


class RdfXml(NTriples):
    footer = "</rdf:RDF>\n"
    subjects_like_objects = False
    legal_prefix = f"(?!(?i:xml)){_PREFIX}"

    def __init__(self, prefixes: Mapping[str, str]) -> None:
        super().__init__({"rdf": RDF} | {p: n for p, n in prefixes.items() if p != "rdf"})
        self.used.add(RDF)

    def header(self, namespaces: Iterable[str]) -> str:
        names = sorted(f'\n  xmlns:{self.prefixes[each]}="{_xml(each)}"' for each in namespaces)
        return f'<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF{"".join(names)}>\n'

    def subject(self, term: Term) -> str:
        return f"  <rdf:Description {_reference(term, 'about')}>\n"

    def object(self, term: Term) -> str:
        """The end of the property's start tag, and what follows it."""
        if term[0] != '"':
            return f" {_reference(term, 'resource')}>"
        text, datatype, language = literal_parts(term)
        if language:
            return f' xml:lang="{language}">{_xml(text)}'
        typed = "" if datatype == XSD_STRING else f' rdf:datatype="{_xml(datatype)}"'
        return f"{typed}>{_xml(text)}"

    def joints(self, predicate: Term) -> Joints:
        namespace, tag = xml_name(predicate[1:-1])
        if not tag:
            cause = f"cannot spell the property {predicate}, which does not end in an XML name"
            raise InputError(f"RDF/XML {cause}", hint=_USE_TURTLE)
        if namespace == RDF and tag in _RESERVED_IN_RDFXML:
            cause = f"RDF/XML reserves the name of the property {predicate}"
            raise InputError(cause, hint=_USE_TURTLE)
        if namespace in self.prefixes:
            self.used.add(namespace)
            start = tag = f"{self.prefixes[namespace]}:{tag}"
        else:
            start = f'{tag} xmlns="{_xml(namespace)}"'
        opening, closing = f"    <{start}", f"</{tag}>\n"
        return Joints(opening, closing + opening, f"{closing}  </rdf:Description>\n")


def _reference(term: Term, attribute: str) -> str:
    if term[0] == "_":  # An XML name cannot start with a digit, and a label can.
        return f'rdf:nodeID="_{term[2:]}"'
    return f'rdf:{attribute}="{_xml(term[1:-1])}"'


def _xml(text: str) -> str:
    return escape_xml(text, "RDF/XML cannot hold the character {code} of {text}", _USE_TURTLE)


LAYOUTS: dict[str, type[NTriples]] = {
    "nt": NTriples,
    "nq": NTriples,
    "ttl": Turtle,
    "trig": Turtle,
    "jsonld": JsonLd,
    "rdf": RdfXml,
}
