"""OWL 2 functional syntax, with the DLSafeRule extension of the OWL API."""

import re

from rulegen.errors import InputError, Span
from rulegen.io.owl.tree import MAX_DEPTH, Argument, Node, cardinality, expand, too_deep
from rulegen.logic import terms
from rulegen.logic.iris import resolve
from rulegen.logic.terms import RDF, XSD_STRING, Term

_IRI = r"<[^<>\n]*+>"
_NAME = r'[^\s()<>"=^@#][^\s()<>"=^]*+'
_TOKEN = re.compile(
    rf"""(?:\s++|\#[^\n]*+)*+(?:
      (?P<prefix>Prefix\s*+\(\s*+(?P<short>[^\s:()]*+):\s*+=\s*+(?P<namespace>{_IRI})\s*+\))
    | (?P<open>(?P<kind>[A-Za-z]*+)\s*+\()
    | (?P<close>\))
    | (?P<literal>"(?P<text>(?:[^"\\]++|\\.)*+)"
        (?:\s*+\^\^\s*+(?P<datatype>{_IRI}|{_NAME})|\s*+@(?P<language>[\w-]++))?)
    | (?P<name>{_IRI}|{_NAME})
    | (?P<other>.)
    | (?P<end>\Z))""",
    re.VERBOSE | re.DOTALL,
)
_QUOTED_PAIR = re.compile(r'\\(["\\])')
_PLAIN_LITERAL = re.compile(r"(?s)(.*)@([A-Za-z]+(?:-[A-Za-z0-9]+)*)?")


def parse_functional(text: str, name: str, base: str) -> tuple[Node, dict[str, str]]:
    """The tree of an ontology, and its prefixes."""
    reader = _Reader(name, base)
    return reader.read(text), reader.prefixes


class _Reader:
    def __init__(self, name: str, base: str) -> None:
        self.name = name
        self.base = base
        self.line = 1
        self.prefixes: dict[str, str] = {}
        self.known: dict[str, Term] = {}

    @property
    def span(self) -> Span:
        return Span(self.name, self.line)

    def read(self, text: str) -> Node:
        top = Node("", 1)
        stack = [top]
        counted = 0
        for token in _TOKEN.finditer(text):
            kind = token.lastgroup or ""
            start = token.start(kind)
            self.line += text.count("\n", counted, start)
            counted = start
            if kind == "end":
                break
            if len(stack) == 1:
                self.check_top_level(token, top)
            if kind == "open":
                node = Node(token["kind"], self.line)
                stack[-1].arguments.append(node)
                stack.append(node)
                if len(stack) > MAX_DEPTH:
                    raise too_deep(self.span)
            elif kind == "close":
                stack.pop()
            elif kind == "name":
                stack[-1].arguments.append(self.named(token[kind]))
            elif kind == "literal":
                stack[-1].arguments.append(self.literal(token))
            elif kind == "prefix":
                self.prefixes[token["short"]] = resolve(token["namespace"][1:-1], self.base)
                self.known.clear()
            else:
                unclosed = {'"': "a string is never closed", "<": "an IRI is never closed"}
                cause = unclosed.get(token[kind], f"unexpected {token[kind]!r}")
                raise InputError(cause, self.span)
        if len(stack) > 1:
            cause = f"the file ends inside the {stack[-1].kind}( of line {stack[-1].line}"
            raise InputError(cause, self.span, "is it truncated, or is a ')' missing?")
        for ontology in top.arguments:
            if isinstance(ontology, Node):
                return ontology
        raise InputError("the file ends before Ontology(", self.span, "is it truncated?")

    def check_top_level(self, token: re.Match[str], top: Node) -> None:
        found = token[token.lastgroup or 0][:40]
        if top.arguments:
            hint = "is there a ')' too many before it?"
            raise InputError(f"{found!r} follows the end of the ontology", self.span, hint)
        if token.lastgroup != "prefix" and token["kind"] != "Ontology":
            cause = f"expected Prefix(name:=<IRI>) or Ontology(, and found {found!r}"
            raise InputError(cause, self.span)

    def named(self, word: str) -> Argument:
        if word.isdigit():
            return cardinality(word, self.span)
        return word if word.startswith("_:") else self.iri(word)

    def iri(self, word: str) -> Term:
        if word not in self.known:
            if word[0] == "<":
                self.known[word] = terms.iri(resolve(word[1:-1], self.base))
            elif ":" in word:
                self.known[word] = terms.iri(expand(word, self.prefixes, self.span))
            else:
                hint = f"write :{word[:40]}, prefix:name or <IRI>; or is the file truncated?"
                raise InputError(f"{word[:40]!r} is not an IRI", self.span, hint)
        return self.known[word]

    def literal(self, token: re.Match[str]) -> Term:
        text = _QUOTED_PAIR.sub(r"\1", token["text"])
        datatype = self.iri(token["datatype"])[1:-1] if token["datatype"] else XSD_STRING
        if datatype == f"{RDF}PlainLiteral":
            parts = _PLAIN_LITERAL.fullmatch(text)
            return (
                terms.literal(parts[1], language=parts[2] or "") if parts else terms.literal(text)
            )
        return terms.literal(text, datatype, token["language"] or "")
