"""OWL 2 functional syntax, with the DLSafeRule extension of the OWL API."""

import re

from rulegen.errors import Span
from rulegen.io.owl.tree import MAX_DEPTH, Argument, Node, cardinality, too_deep
from rulegen.logic.terms import OWL, RDF, RDFS, XSD, Term, literal, literal_parts
from rulegen.syntax.lexer import Dialect, Message, tokens
from rulegen.syntax.patterns import LANGUAGE, LOOSE_IRI, quoted
from rulegen.syntax.terms import IRIS, TermParser

STANDARD_PREFIXES = {"rdf": RDF, "rdfs": RDFS, "xsd": XSD, "owl": OWL}

_IN_NAME = r'[^\s()<>"=^]'
_DIGITS = rf"\d++(?!{_IN_NAME})"
# Tools write names, IRIs and language tags loosely, and `tidy` mends them.
_KINDS = {
    "mark": r"[)=]|\^\^",
    "prefix": r"Prefix\s*+\(",
    "open": r"[A-Za-z]*+\s*+\(",
    "name": f"(?!@|_:|{_DIGITS}){_IN_NAME}++",
    "iri": LOOSE_IRI,
    "string": "(?s:" + quoted('"') + ")",
    "language": r"@[\w-]++",
    "blank": f"_:{_IN_NAME}*+",
    "number": _DIGITS,
}
FUNCTIONAL = Dialect(
    tokens(_KINDS, comment=r"#[^\n]*+"),
    expected=Message("expected {wanted}, and found {found}"),
    unknown_prefix=Message("the prefix of {name!r} is not declared"),
    stray={
        "": Message("unexpected {found}"),
        '"': Message("a string is never closed"),
        "<": Message("an IRI is never closed"),
    },
    escapes="quotes",
    bare=Message(
        "{name!r} is not an IRI", "write :{name}, prefix:name or <IRI>; or is the file truncated?"
    ),
)
_PROLOGUE = "Prefix(name:=<IRI>) or Ontology("
_PLAIN_LITERAL = f"^^<{RDF}PlainLiteral>"
_TAGGED = re.compile(f"(?s)(.*)@({LANGUAGE})?")


def parse_functional(text: str, name: str, base: str) -> tuple[Node, dict[str, str]]:
    """The tree of an ontology, and its prefixes."""
    parser = _Parser(text, name, FUNCTIONAL, STANDARD_PREFIXES, base)
    return parser.ontology(), parser.declared


class _Parser(TermParser):
    def span(self, offset: int) -> Span:
        """A line alone, as in every message about an ontology."""
        return Span(self.file, self.line(offset))

    def ontology(self) -> Node:
        while self.accept("prefix"):
            self.declaration()
        if self.kind == "end":
            raise self.error("the file ends before Ontology(", hint="is it truncated?")
        if self.kind != "open" or self.text[:-1].rstrip() != "Ontology":
            raise self.expected(_PROLOGUE)
        ontology = self.node(1)
        if self.kind != "end":
            cause = f"{self.text[:40]!r} follows the end of the ontology"
            raise self.error(cause, hint="is there a ')' too many before it?")
        return ontology

    def declaration(self) -> None:
        prefix = self.prefix(_PROLOGUE)
        self.expect("=", _PROLOGUE)
        self.declare(prefix, self.full_iri(_PROLOGUE))
        self.expect(")")

    def node(self, depth: int) -> Node:
        if depth >= MAX_DEPTH:
            raise too_deep(self.span(self.start))
        arguments: list[Argument] = []
        node = Node(self.take()[:-1].rstrip(), self.line(self.previous), arguments)
        while (kind := self.kind) != ")":
            if kind in IRIS:
                arguments.append(self.iri())
            elif kind == "open":
                arguments.append(self.node(depth + 1))
            elif kind == "string":
                arguments.append(_without_plain_literal(self.literal()))
            elif kind == "blank":
                arguments.append(self.take())
            elif kind == "number":
                arguments.append(cardinality(self.take(), self.span(self.previous)))
            elif self.accept("prefix"):
                self.declaration()
            elif kind == "end":
                cause = f"the file ends inside the {node.kind}( of line {node.line}"
                raise self.error(cause, hint="is it truncated, or is a ')' missing?")
            else:
                raise self.error(f"unexpected {self.text[0]!r}")
        self.take()
        return node


def _without_plain_literal(term: Term) -> Term:
    """Rewrite `"a@en"^^rdf:PlainLiteral` as `"a"@en`."""
    if not term.endswith(_PLAIN_LITERAL):
        return term
    text = literal_parts(term)[0]
    parts = _TAGGED.fullmatch(text)
    return literal(parts[1], language=parts[2] or "") if parts else literal(text)
