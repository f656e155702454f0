"""Telling a file's syntax from the way it starts."""

import re
from enum import Enum, auto

from rulegen.errors import InputError, Span
from rulegen.files import refuse_web_page
from rulegen.syntax.patterns import LOOSE_IRI, quoted

HEAD_CHARACTERS = 1 << 20


class Syntax(Enum):
    EMPTY = auto()
    XML = auto()  # RDF/XML or OWL/XML
    JSON_LD = auto()
    FUNCTIONAL = auto()
    LINES = auto()  # starts as N-Triples or N-Quads, and may go on as Turtle
    TURTLE = auto()  # or TriG
    RULES = auto()
    NETWORK = auto()


_SPACE = r"(?:\s++|(?:#|//)[^\n]*+)*+"
_PROLOGUE = re.compile(
    rf"(?i)(?:{_SPACE}@?(?:prefix\s++[^\s:]*+:|base)\s*+{LOOSE_IRI}\s*+\.?)*+{_SPACE}"
)
_LEADING_SPACE = re.compile(_SPACE)
_XML = re.compile(r"(?s)<[?!]|<[\w.:-]++\s++[\w.:-]++\s*+=|<([\w.:-]++)\s*+>.*</\1>")
_JSON = re.compile(r'\{\s*+(?:"|\}\s*+$|$)|\[\s*+(?:[{\["]|\]\s*+$|$)')
_FUNCTIONAL = re.compile(rf"Prefix\s*+\(\s*+[^\s:]*+:\s*+=|Ontology\s*+\((?!\s*+\?){_SPACE}")
_NETWORK = re.compile(r"\d++[ \t]*+(?:#|\r?\n|$|\d)")
_NODE = rf"(?:{LOOSE_IRI}|_:[^\s<]++)"
_LINE = re.compile(rf'{_NODE}[ \t]*+{LOOSE_IRI}[ \t]*+(?:<|_:|")')
_ARROW = r"(?:->|→|=>)"
_ATOM = rf"(?:{_ARROW}|(?:not\s++)?(?:{LOOSE_IRI}|\??[\w.:%-]++)\s*+\()"
_RULE = re.compile(_ATOM)
_LABELLED_RULE = re.compile(rf"(?:\[[^\]\n]*+\]|[\w.-]++:){_SPACE}{_ATOM}")
_OPAQUE = re.compile("|".join((LOOSE_IRI, quoted('"', r"\n"), r"'[^'\n]*+'", r"#[^\n]*+")))
_OTHER_SYNTAXES = (
    (r"(?:Prefix|Ontology):\s", "OWL Manchester syntax", "save it as RDF/XML or Turtle"),
    (r"format-version:", "an OBO file", "convert it with `robot convert`"),
    (r"version https://git-lfs", "a Git LFS pointer", "get the file with `git lfs pull`"),
    (r"%PDF-", "a PDF document", None),
    (r"\{\\rtf", "rich text (RTF)", "save it as plain text"),
)
# Files that rulegen does read, but through a flag. No Turtle starts like one of them.
_BY_FLAG = (
    (r"(?i:select|ask|construct|describe)[\s?*{]", "a SPARQL query", "--query-file"),
    (r"\w++[ \t]*+=|\[prefixes\]", "TOML", "--calculus or --mapping"),
    (r"(?:comp_table_file|converse_file|calculus_size)\s", "a GQR calculus", "--calculus"),
)


def sniff(head: str, name: str) -> Syntax:
    """The syntax of a file that starts with `head`. Its name only breaks ties."""
    extension = name.lower().removesuffix(".gz").rpartition(".")[2]
    start = _end_of(_LEADING_SPACE, head)
    if start == len(head) < HEAD_CHARACTERS:
        return Syntax.EMPTY
    _refuse_other_syntaxes(head, start, name)
    if _XML.match(head, start):
        return Syntax.XML
    if _JSON.match(head, start):
        return Syntax.JSON_LD
    if _FUNCTIONAL.match(head, start):
        return Syntax.FUNCTIONAL
    if _NETWORK.match(head, start):
        return Syntax.NETWORK
    if _LINE.match(head, start):
        return Syntax.LINES
    body = _end_of(_PROLOGUE, head)
    if _RULE.match(head, body):
        return Syntax.RULES
    if _LABELLED_RULE.match(head, body) or extension == "swrl":
        bare = _OPAQUE.sub(" ", head[body : body + 20_000])
        if re.search(rf"{_ARROW}|\?\w", bare) or not bare.strip():
            return Syntax.RULES
    if extension == "csp" and body == start:
        return Syntax.NETWORK
    for pattern, what, flag in _BY_FLAG:
        if re.compile(pattern).match(head, body):
            raise InputError(f"this is {what}, not data", Span(name), f"give it with {flag}")
    return Syntax.TURTLE


def _end_of(pattern: re.Pattern[str], text: str) -> int:
    found = pattern.match(text)
    return found.end() if found else 0


def _refuse_other_syntaxes(head: str, start: int, name: str) -> None:
    refuse_web_page(head[start:], name, "RDF, rules or a network")
    for pattern, what, advice in _OTHER_SYNTAXES:
        if re.compile(pattern).match(head, start):
            raise InputError(f"this is {what}, which rulegen does not read", Span(name), advice)
    if head.startswith("\0", start) or head.count("\0", 0, 1024) > 8:
        raise InputError("this is a binary file, not text", Span(name))
