"""From tokens to terms."""

import re
from collections.abc import Mapping

from rulegen.logic.iris import is_absolute, mend, resolve
from rulegen.logic.terms import ESCAPE, XSD, XSD_STRING, Term, literal, unescape
from rulegen.syntax.lexer import Cursor, Dialect, Message

IRIS = ("iri", "name")
_UNKNOWN_ESCAPE = Message("this has an unknown escape", r"write a backslash as \\")


class TermParser(Cursor):
    """What a language's parser builds on. Each method takes the tokens that it reads."""

    def __init__(
        self, text: str, file: str, dialect: Dialect, prefixes: Mapping[str, str], base: str = ""
    ) -> None:
        super().__init__(text, file, dialect)
        self.prefixes = dict(prefixes)
        self.declared: dict[str, str] = {}  # the prefixes that the text itself declares
        self.base = base
        self._iris: dict[str, Term] = {}  # by spelling

    def at_prefix(self) -> bool:
        """Whether the token is a name with nothing after its colon, such as `ex:`."""
        return self.kind == "name" and self.text.find(":") == len(self.text) - 1

    def prefix(self, wanted: str) -> str:
        if not self.at_prefix():
            raise self.expected(wanted)
        return self.take()[:-1]

    def declare(self, prefix: str, namespace: Term) -> None:
        self.prefixes[prefix] = self.declared[prefix] = namespace[1:-1]
        self._iris.clear()

    def rebase(self, base: Term) -> None:
        self.base = base[1:-1]
        self._iris.clear()

    def variable(self) -> Term:
        """`?x`, which some write as `$x` or `?:x`."""
        return "?" + self.expect("variable", "a variable")[1:].removeprefix(":")

    def constant(self, wanted: str) -> Term:
        if self.kind in ("TRUE", "FALSE") or self.text in ("true", "false"):
            return literal(self.take().lower(), f"{XSD}boolean")
        if self.kind == "number":
            return _number(self.take())
        return self.literal() if self.kind == "string" else self.iri(wanted)

    def literal(self) -> Term:
        text = self.string()
        if self.kind == "language":
            return literal(text, language=self.take()[1:])
        return literal(text, self.iri("a datatype")[1:-1] if self.accept("^^") else XSD_STRING)

    def string(self) -> str:
        quoted = self.expect("string", "a string")
        text = quoted[3:-3] if quoted.startswith(('"""', "'''")) else quoted[1:-1]
        if self.dialect.escapes == "quotes":
            return re.sub(r'\\(["\\])', r"\1", text) if "\\" in text else text
        return self._unescaped(text, self.previous, strictly=self.dialect.escapes == "strict")

    def iri(self, wanted: str = "an IRI") -> Term:
        if self.kind not in IRIS:
            raise self.expected(wanted)
        text = self.take()
        return self._iris.get(text) or self.iri_of(text, self.previous)

    def full_iri(self, wanted: str) -> Term:
        return self.iri_of(self.expect("iri", wanted), self.previous)

    def iri_of(self, text: str, start: int) -> Term:
        """The IRI that a token already taken stands for."""
        if term := self._iris.get(text):
            return term
        if text[0] == "<":
            term = f"<{self._resolved(text, start)}>"
        elif self.dialect.bare and ":" not in text:
            raise self.dialect.bare.error(self.span(start), name=text[:40])
        else:
            term = self.dialect.expand(text, self.prefixes, lambda: self.span(start))
        self._iris[text] = term
        return term

    def _resolved(self, written: str, start: int) -> str:
        text = written[1:-1]
        if self.dialect.escapes != "quotes":
            text = mend(self._unescaped(text, start, strictly=True))
        if self.base:
            return resolve(text, self.base)
        if self.dialect.relative and not is_absolute(text):
            raise self.dialect.relative.error(self.span(start), iri=written)
        return text

    def _unescaped(self, text: str, start: int, strictly: bool) -> str:
        if strictly and "\\" in text and "\\" in ESCAPE.sub("", text):
            raise _UNKNOWN_ESCAPE.error(self.span(start))
        text = unescape(text)
        if not text.isascii() and re.search("[\ud800-\udfff]", text):
            raise self.dialect.surrogate.error(self.span(start))
        return text


def _number(text: str) -> Term:
    if text[-1] in "fF":
        return literal(text[:-1], f"{XSD}float")
    datatype = "double" if "e" in text.lower() else "decimal" if "." in text else "integer"
    return literal(text, XSD + datatype)
