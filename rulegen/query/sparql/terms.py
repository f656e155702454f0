"""SPARQL's dialect, and the terms of a query."""

import re
from itertools import count

from rulegen.errors import Span
from rulegen.logic.terms import WELL_KNOWN_PREFIXES, Term
from rulegen.query.algebra import UNNAMED
from rulegen.syntax.lexer import Dialect, Message, tokens
from rulegen.syntax.patterns import COMMENT, TERMS
from rulegen.syntax.terms import TermParser

_MARKS = r"\^\^|&&|\|\||[<>!]=|[-+*/!=<>^|?.,;(){}\[\]]"
_OPEN_STRING = Message("this string never ends")
SPARQL = Dialect(
    tokens(TERMS | {"keyword": r"[A-Za-z]\w*+", "mark": _MARKS}, COMMENT),
    expected=Message("expected {wanted}, found {found}"),
    unknown_prefix=Message("unknown prefix {prefix}:", "declare it with PREFIX {prefix}: <...>"),
    stray={"": Message("unexpected {found}"), '"': _OPEN_STRING, "'": _OPEN_STRING},
    relative=Message("{iri} is relative", "write it in full, or give a BASE"),
    line_end=re.compile(r"\r\n?|\n"),
    end="the end of the query",
    prefix_mark=":",
)


class QueryTermParser(TermParser):
    def __init__(self, text: str, prefixes: dict[str, str], name: str) -> None:
        super().__init__(text, name, SPARQL, WELL_KNOWN_PREFIXES | prefixes)
        self._numbers = count()
        self.variables: dict[str, None] = {}  # in order of first use
        self.names: dict[Term, Span] = {}  # where patterns first use each IRI

    def unnamed(self) -> str:
        return f"{UNNAMED}{next(self._numbers)}"

    def variable(self) -> str:
        name = super().variable()
        self.variables[name] = None
        return name

    def noted_iri(self) -> Term:
        term = self.iri()
        if term not in self.names:
            self.names[term] = self.span(self.previous)
        return term
