"""OWL/XML, with the DLSafeRule extension of the OWL API."""

from typing import NamedTuple
from xml.parsers import expat

from rulegen.errors import InputError, Span
from rulegen.io.owl.functional import FUNCTIONAL, STANDARD_PREFIXES
from rulegen.io.owl.tree import MAX_DEPTH, Argument, Node, cardinality, too_deep
from rulegen.logic import terms
from rulegen.logic.iris import resolve
from rulegen.logic.terms import LANG_STRING, OWL, RDF, XSD_STRING, Term

_XML = "http://www.w3.org/XML/1998/namespace"
_ENTITIES = frozenset(
    ("Class", "Datatype", "ObjectProperty", "DataProperty", "AnnotationProperty", "NamedIndividual")
)
_TEXT_ELEMENTS = frozenset(("Literal", "IRI", "AbbreviatedIRI", "Import"))


class _Open(NamedTuple):
    node: Node
    attributes: dict[str, str]
    base: str
    language: str


def parse_owlxml(xml: bytes, name: str, base: str) -> tuple[Node, dict[str, str]]:
    """The tree of an ontology, and its prefixes. The XML is well formed and has no DOCTYPE."""
    reader = _Reader(name, base)
    reader.parser.Parse(xml, True)
    return reader.ontology, reader.prefixes


class _Reader:
    def __init__(self, name: str, base: str) -> None:
        self.name = name
        self.prefixes: dict[str, str] = {}
        self.in_scope = dict(STANDARD_PREFIXES)
        self.ontology = Node("Ontology", 1)
        self.stack = [_Open(Node("", 1), {}, base, "")]
        self.text: list[str] = []
        self.parser = expat.ParserCreate(namespace_separator=" ")
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = self.characters

    @property
    def span(self) -> Span:
        return Span(self.name, self.parser.CurrentLineNumber)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        namespace, _, kind = tag.rpartition(" ")
        parent = self.stack[-1]
        if namespace not in (OWL, "") or parent.node.kind in _TEXT_ELEMENTS:
            raise InputError(f"<{kind}> has no place here in OWL/XML", self.span)
        if len(self.stack) >= MAX_DEPTH:
            raise too_deep(self.span)
        base = parent.base
        if f"{_XML} base" in attributes:
            base = resolve(attributes[f"{_XML} base"], base)
        elif len(self.stack) == 1 and "ontologyIRI" in attributes:  # As the OWL API does.
            base = resolve(attributes["ontologyIRI"], base)
        language = attributes.get(f"{_XML} lang", parent.language)
        node = Node(kind, self.parser.CurrentLineNumber)
        self.stack.append(_Open(node, attributes, base, language))
        self.text.clear()

    def characters(self, text: str) -> None:
        kind = self.stack[-1].node.kind
        if kind in _TEXT_ELEMENTS:
            self.text.append(text)
        elif text.strip():
            raise InputError(f"<{kind}> cannot hold the text {text.strip()[:40]!r}", self.span)

    def end(self, _tag: str) -> None:
        element = self.stack.pop()
        if len(self.stack) > 1:
            self.stack[-1].node.arguments += self.meaning(element)
            return
        self.ontology = element.node
        names = [element.attributes.get(key) for key in ("ontologyIRI", "versionIRI")]
        element.node.arguments[:0] = [terms.iri(resolve(n, element.base)) for n in names if n]

    def meaning(self, element: _Open) -> list[Argument]:
        """What an element is in functional syntax."""
        node, kind = element.node, element.node.kind
        text = "".join(self.text)
        if node.arguments and (kind in _ENTITIES or kind in ("Prefix", "AnonymousIndividual")):
            raise InputError(f"<{kind}> cannot hold other elements", self.span)
        if kind in _ENTITIES and self.stack[-1].node.kind != "Declaration":
            return [self.iri(element)]
        if kind in _ENTITIES or kind in ("Variable", "BuiltInAtom"):
            node.arguments.insert(0, self.iri(element))
        elif kind.endswith("Cardinality"):
            digits = self.attribute(element, "cardinality").strip()
            node.arguments.insert(0, cardinality(digits, self.span))
        elif kind == "Import":
            node.arguments.append(terms.iri(resolve(text.strip(), element.base)))
        elif kind == "Literal":
            return [self.literal(text, element)]
        elif kind == "IRI":
            return [terms.iri(resolve(text.strip(), element.base))]
        elif kind == "AbbreviatedIRI":
            return [self.expanded(text.strip())]
        elif kind == "AnonymousIndividual":
            return ["_:" + self.attribute(element, "nodeID").removeprefix("_:")]
        elif kind == "FacetRestriction":
            facet = resolve(self.attribute(element, "facet"), element.base)
            return [terms.iri(facet), *node.arguments]
        elif kind == "Prefix":
            prefix = self.attribute(element, "name").removesuffix(":")
            namespace = resolve(self.attribute(element, "IRI"), element.base)
            self.prefixes[prefix] = self.in_scope[prefix] = namespace
            return []
        return [node]

    def attribute(self, element: _Open, key: str) -> str:
        if key not in element.attributes:
            raise InputError(f"<{element.node.kind}> lacks its {key} attribute", self.span)
        return element.attributes[key]

    def iri(self, element: _Open) -> Term:
        if "abbreviatedIRI" in element.attributes:
            return self.expanded(element.attributes["abbreviatedIRI"])
        return terms.iri(resolve(self.attribute(element, "IRI"), element.base))

    def expanded(self, name: str) -> Term:
        return FUNCTIONAL.expand(name, self.in_scope, lambda: self.span)

    def literal(self, text: str, element: _Open) -> Term:
        datatype = element.attributes.get("datatypeIRI")
        if datatype in (None, f"{RDF}PlainLiteral", LANG_STRING):
            return terms.literal(text, XSD_STRING, element.language)
        return terms.literal(text, resolve(datatype or "", element.base))
