"""The tokens of rule text."""

import re
from typing import NamedTuple

from rulegen.errors import InputError, Span

_TOKEN = re.compile(
    r"""
      (?P<space>    \s+ | (?:\#|//)[^\n]* )
    | (?P<variable> \?:?\w(?:\w|-(?!>))* )
    | (?P<iri>      <[^<>"{}|^`\\\x00-\x20]*> )
    | (?P<string>   "(?:[^"\\\n]|\\.)*" )
    | (?P<arrow>    -> | => | → )
    | (?P<language> @[A-Za-z]+(?:-[A-Za-z0-9]+)* )
    | (?P<label>    \[[^\]\n]*\] )
    | (?P<number>   [+-]?(?:\d+\.\d*[eE][+-]?\d+|\d*\.\d+(?:[eE][+-]?\d+)?|\d+(?:[eE][+-]?\d+)?)
                    [fF]?(?![\w:]) )
    | (?P<name>     (?:[^\W\d][\w.-]*)?:(?:[\w%](?:[\w.%-]*[\w%])?)? | \w(?:[\w.-]*\w)? )
    | (?P<mark>     \^\^ | [\^∧,()./|] )
    """,
    re.VERBOSE,
)


class Token(NamedTuple):
    kind: str  # a group of the pattern above, a mark itself, or "end"
    text: str
    line: int
    column: int


def tokenize(text: str, file: str) -> list[Token]:
    tokens = []
    line, line_start, position = 1, 0, 0
    while position < len(text):
        match = _TOKEN.match(text, position)
        column = position - line_start + 1
        if match is None:
            found = text[position]
            hints = {'"': "end the string on its line", "<": "an IRI has no spaces, and ends in >"}
            raise InputError(
                f"unexpected {found!r} in a rule", Span(file, line, column), hints.get(found)
            )
        kind, found, position = str(match.lastgroup), match[0], match.end()
        if kind != "space":
            tokens.append(Token(found if kind == "mark" else kind, found, line, column))
        elif "\n" in found:
            line += found.count("\n")
            line_start = match.start() + found.rindex("\n") + 1
    last = tokens[-1] if tokens else Token("", "", 1, 1)
    return [*tokens, Token("end", "", last.line, last.column + len(last.text))]
