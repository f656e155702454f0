"""The words of a query, and the terms that they spell."""

import re
from bisect import bisect_right
from functools import cached_property
from itertools import count
from typing import NamedTuple

from rulegen.errors import InputError, Span, did_you_mean
from rulegen.logic.iris import is_absolute, mend, resolve
from rulegen.logic.terms import WELL_KNOWN_PREFIXES, XSD, Term, literal, unescape
from rulegen.query.algebra import UNNAMED

_LETTER = r"\w\u00b7\u0300-\u036f\u203f\u2040"
_CODE = r"\\u[0-9A-Fa-f]{4}|\\U[0-9A-Fa-f]{8}"
_LOCAL = rf"[{_LETTER}:-]++|%[0-9A-Fa-f]{{2}}|\\[_~.!$&'()*+,;=/?#@%-]"
_LABEL = rf"(?:\.*+[{_LETTER}-]++)*+"
_TOKEN = re.compile(
    rf"""(?:\s++|\#[^\r\n]*+)*+(?:
      (?P<variable>[?$][{_LETTER}]++)
    | (?P<iri><(?:[^<>"{{}}|^`\\\x00-\x20]++|{_CODE})*+>)
    | (?P<name>(?:[^\W\d_]{_LABEL})?:(?:(?!-)(?:{_LOCAL})(?:\.*+(?:{_LOCAL}))*+)?)
    | (?P<blank>_:\w{_LABEL})
    | (?P<word>[A-Za-z]\w*+)
    | (?P<double>[+-]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)[eE][+-]?[0-9]++)
    | (?P<decimal>[+-]?[0-9]*+\.[0-9]++)
    | (?P<integer>[+-]?[0-9]++)
    | (?P<long>"{{3}}(?:[^"\\]++|\\.|"(?!""))*+"{{3}}|'{{3}}(?:[^'\\]++|\\.|'(?!''))*+'{{3}})
    | (?P<string>"(?:[^"\\\r\n]++|\\.)*+"|'(?:[^'\\\r\n]++|\\.)*+')
    | (?P<language>@[A-Za-z]++(?:-[A-Za-z0-9]++)*+)
    | (?P<sign>\^\^|&&|\|\||[<>!]=|[-+*/!=<>^|?.,;(){{}}\[\]])
    | (?P<end>\Z)
    | (?P<stray>.))""",
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(r"""\\(?:u[0-9A-Fa-f]{4}|U00(?:0[0-9A-Fa-f]|10)[0-9A-Fa-f]{4}|[tbnrf"'\\])""")
_SURROGATE = re.compile("[\ud800-\udfff]")

NUMBERS = ("integer", "decimal", "double")
IRIS = ("iri", "name")


class Token(NamedTuple):
    kind: str  # a keyword in capitals, a sign, or the name of one of _TOKEN's other groups
    text: str
    start: int


class TermParser:
    def __init__(self, text: str, prefixes: dict[str, str], name: str) -> None:
        self._text = text
        self._name = name
        self._matches = _TOKEN.finditer(text)
        self._numbers = count()
        self.prefixes = WELL_KNOWN_PREFIXES | prefixes
        self.base = ""
        self.variables: dict[str, None] = {}  # in order of first use
        self.token = Token("end", "", 0)
        self.take()

    def take(self) -> Token:
        taken = self.token
        if match := next(self._matches, None):
            group = match.lastgroup or ""
            text = match[group]
            kind = text.upper() if group == "word" else text if group == "sign" else group
            self.token = Token(kind, text, match.start(group))
            if kind == "stray":
                quote = text in "\"'"
                raise self.error("this string never ends" if quote else f"unexpected {text!r}")
        return taken

    def accept(self, kind: str) -> bool:
        return self.token.kind == kind and bool(self.take())

    def expect(self, kind: str, what: str = "") -> Token:
        if self.token.kind != kind:
            raise self.expected(what or repr(kind))
        return self.take()

    def expected(self, what: str, keywords: tuple[str, ...] = ()) -> InputError:
        kind, text, _ = self.token
        found = "the end of the query" if kind == "end" else repr(text[:40])
        hint = did_you_mean(text, keywords) if kind.isupper() else None
        return self.error(f"expected {what}, found {found}", hint=hint)

    def error(self, cause: str, at: Token | None = None, hint: str | None = None) -> InputError:
        return InputError(cause, self.span(at or self.token), hint)

    def span(self, token: Token) -> Span:
        line = bisect_right(self._line_starts, token.start)
        return Span(self._name, line, token.start - self._line_starts[line - 1] + 1)

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(found.end() for found in re.finditer(r"\r\n?|\n", self._text))]

    def unnamed(self) -> str:
        return f"{UNNAMED}{next(self._numbers)}"

    def variable(self) -> str:
        name = "?" + self.expect("variable", "a variable").text[1:]
        self.variables[name] = None
        return name

    def iri(self) -> Term:
        if self.token.kind not in IRIS:
            raise self.expected("an IRI")
        token = self.take()
        if token.kind == "name":
            prefix, _, local = token.text.partition(":")
            if prefix not in self.prefixes:
                near = did_you_mean(f"{prefix}:", (f"{each}:" for each in self.prefixes))
                hint = near or f"declare it with PREFIX {prefix}: <...>"
                raise self.error(f"unknown prefix {prefix}:", token, hint)
            return "<" + self.prefixes[prefix] + local.replace("\\", "") + ">"
        text = mend(self._unescaped(token, 1))
        if not self.base and not is_absolute(text):
            raise self.error(f"{token.text} is relative", token, "write it in full, or give a BASE")
        return f"<{resolve(text, self.base)}>"

    def string(self) -> str:
        if self.token.kind not in ("string", "long"):
            raise self.expected("a string")
        token = self.take()
        return self._unescaped(token, 3 if token.kind == "long" else 1)

    def constant(self, what: str) -> Term:
        kind = self.token.kind
        if kind in IRIS:
            return self.iri()
        if kind in NUMBERS:
            return literal(self.take().text, XSD + kind)
        if kind in ("TRUE", "FALSE"):
            return literal(self.take().text.lower(), f"{XSD}boolean")
        if kind not in ("string", "long"):
            raise self.expected(what)
        text = self.string()
        if self.token.kind == "language":
            return literal(text, language=self.take().text[1:])
        return literal(text, self.iri()[1:-1]) if self.accept("^^") else literal(text)

    def _unescaped(self, token: Token, quotes: int) -> str:
        text = token.text[quotes:-quotes]
        if "\\" in text and "\\" in _ESCAPE.sub("", text):
            raise self.error("this has an unknown escape", token, r"write a backslash as \\")
        text = unescape(text)
        if _SURROGATE.search(text):
            raise self.error("this is not valid Unicode", token)
        return text
