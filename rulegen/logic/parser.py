"""Rule text: Protégé's SWRL syntax, with `@prefix` lines, labels, `not` and `false`."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedInput, UnexpectedToken

from rulegen.errors import InputError, Span, did_you_mean
from rulegen.logic import terms
from rulegen.logic.rules import ANSWER, DISTINCT, RELATED, Atom, Call, Condition, Not, Origin, Rule
from rulegen.logic.terms import DIFFERENT_FROM, SAME_AS, TYPE, WELL_KNOWN_PREFIXES, XSD, Term

# Rules end without a mark and either side may be empty, so the grammar yields a flat list of
# conjunctions and arrows, which `_Reader.rules` pairs up.
_GRAMMAR = r"""
start: (prefix | LABEL | conjunction | ARROW | FALSE | STOP)*
prefix: _PREFIX NAME IRI
conjunction: atom (_AND atom)*
atom: [NOT] (NAME | IRI | VARIABLE) "(" (_argument ("," _argument)*)? ")"
_argument: VARIABLE | NAME | IRI | NUMBER | literal | path | choice
literal: STRING (LANGUAGE | "^^" (NAME | IRI))?
path: (NAME | IRI) "/" (NAME | IRI) | "^" (NAME | IRI) "/" (NAME | IRI) -> inverse_path
choice: NAME ("|" NAME)+

_PREFIX.3: /@prefix\b|(?i:prefix)(?=\s+[^\s(]*:)/
LABEL.3: /\[[^\]\n]*\]|[^\W\d][\w.-]*:(?=[ \t]+[^\s(])/
NOT.3: /not(?=\s+[^\s(])/
FALSE.3: /false\b(?![\w.:(-])/
ARROW: "->" | "→" | "=>"
STOP: "."
_AND: "^" | "∧" | ","
VARIABLE: /\?[\w][\w-]*|\?:[\w-]+/
IRI: /<[^<>"{}|^`\\\x00-\x20]*>/
NUMBER.2: /[+-]?(\d+\.\d*[eE][+-]?\d+|\d*\.\d+([eE][+-]?\d+)?|\d+([eE][+-]?\d+)?)[fF]?(?![\w:])/
NAME: /(?:[^\W\d][\w.-]*)?:(?:[\w%](?:[\w.%-]*[\w%])?)?|\w(?:[\w.-]*\w)?/
STRING: /"(?:[^"\\\n]|\\.)*"/
LANGUAGE: /@[A-Za-z]+(-[A-Za-z0-9]+)*/
%ignore /\s+/
%ignore /(#|\/\/)[^\n]*/
"""

_KEYWORD_PROPERTIES = {"sameAs": SAME_AS, "differentFrom": DIFFERENT_FROM}
_KEYWORD_CALLS = {"distinct": DISTINCT, "related": RELATED, "answer": ANSWER}
# SWRLAPI keeps each of its built-in libraries under one of these.
_BUILT_IN_NAMESPACES = (
    terms.SWRLB,
    "http://swrl.stanford.edu/ontologies/built-ins/",
    "http://sqwrl.stanford.edu/ontologies/built-ins/",
    f"{terms.AUX}call:",
)
_EXPECTED = {
    "_AND": "'^'",
    "ARROW": "'->'",
    "LPAR": "'('",
    "RPAR": "')'",
    "COMMA": "','",
    "IRI": "an <IRI>",
    "NAME": "a name",
    "VARIABLE": "a ?variable",
}


class RuleFile(NamedTuple):
    rules: tuple[Rule, ...]
    prefixes: dict[str, str]  # those that the text declares


def parse_rules(text: str, file: str, prefixes: Mapping[str, str] | None = None) -> RuleFile:
    """Read rules. A prefix is the text's own, else one of `prefixes`, else a well-known one.

    A name with one or two arguments is a class or a property unless its namespace is one of
    built-ins; any other number of arguments makes it a call.
    """
    try:
        tree = _parser().parse(text)
    except UnexpectedInput as error:
        raise _syntax_error(error, file) from None
    reader = _Reader(file, {**WELL_KNOWN_PREFIXES, **(prefixes or {})})
    return RuleFile(reader.rules(tree.children), reader.declared)


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr")


def _syntax_error(error: UnexpectedInput, file: str) -> InputError:
    if isinstance(error, UnexpectedCharacters):
        found, expected = repr(error.char), error.allowed
    else:
        assert isinstance(error, UnexpectedToken)
        found = "end of file" if error.token.type == "$END" else repr(error.token[:40])
        expected = error.expected
    wanted = sorted(_EXPECTED[name] for name in expected or () if name in _EXPECTED)
    hint = f"expected {' or '.join(wanted)}" if wanted else None
    return InputError(f"unexpected {found} in a rule", Span(file, error.line, error.column), hint)


def _is(item: Any, kind: str) -> bool:
    return (item.data if isinstance(item, Tree) else getattr(item, "type", None)) == kind


def _first_token(item: Any) -> Token:
    return (
        next(item.scan_values(lambda value: value is not None)) if isinstance(item, Tree) else item
    )


class _Reader:
    def __init__(self, file: str, prefixes: dict[str, str]) -> None:
        self.file = file
        self.prefixes = prefixes
        self.declared: dict[str, str] = {}

    def span(self, item: Any) -> Span:
        token = _first_token(item)
        return Span(self.file, token.line or 0, token.column or 0)

    def rules(self, items: list[Any]) -> tuple[Rule, ...]:
        rules: list[Rule] = []
        rest = [None, None, *reversed(items)]
        while (start := rest[-1]) is not None:
            if _is(start, "prefix"):
                self.declare(*rest.pop().children)
            elif _is(start, "STOP"):
                rest.pop()
            else:
                label = rest.pop().strip("[]:") if _is(start, "LABEL") else ""
                body = self.conjunction(rest.pop()) if _is(rest[-1], "conjunction") else ()
                if not _is(rest[-1], "ARROW"):
                    hint = "write body -> head, and join atoms with ^"
                    raise InputError("a rule needs '->'", self.span(start), hint)
                head = self.head(rest.pop(), rest)
                if not body and not head:
                    raise InputError("a rule needs a body or a head", self.span(start))
                label = label.strip() or f"rule {len(rules) + 1}"
                rules.append(Rule(body, head, Origin(label, self.span(start))))
        return tuple(rules)

    def head(self, arrow: Token, rest: list[Any]) -> tuple[Atom | Call, ...]:
        """Take the head off `rest`. On a later line and before an arrow, it is the next body."""
        if _is(rest[-1], "FALSE"):
            rest.pop()
            return ()
        if not _is(rest[-1], "conjunction"):
            return ()
        if _is(rest[-2], "ARROW") and _first_token(rest[-1]).line != arrow.line:
            return ()
        tree = rest.pop()
        if _is(rest[-1], "ARROW") and rest[-1].line == arrow.line:
            raise InputError("a rule has only one '->'", self.span(rest[-1]))
        head = self.conjunction(tree)
        if any(isinstance(each, Not) for each in head):
            raise InputError("'not' cannot stand in a rule's head", self.span(tree))
        return tuple(each for each in head if not isinstance(each, Not))

    def declare(self, name: Token, namespace: Token) -> None:
        if not name.endswith(":"):
            raise InputError(f"a prefix ends in ':', and {name} does not", self.span(name))
        self.prefixes[name[:-1]] = self.declared[name[:-1]] = namespace[1:-1]

    def conjunction(self, tree: Tree[Token]) -> tuple[Condition, ...]:
        return tuple(
            self.condition(*atom.children)
            for atom in tree.iter_subtrees_topdown()
            if atom.data == "atom"
        )

    def condition(self, negated: Any, name: Any, *arguments: Any) -> Condition:
        atom = self.atom(name, arguments)
        if not negated:
            return atom
        if isinstance(atom, Call):
            hint = "use the opposite built-in, such as swrlb:notEqual"
            raise InputError("'not' takes a class or property atom", self.span(negated), hint)
        return Not(atom)

    def atom(self, name: Token, arguments: tuple[Any, ...]) -> Atom | Call:
        if name == "related":
            return Call(RELATED, tuple(self.related_argument(each) for each in arguments))
        values = tuple(self.term(each) for each in arguments)
        if name in _KEYWORD_CALLS:
            return Call(_KEYWORD_CALLS[name], values)
        predicate = _KEYWORD_PROPERTIES.get(name) or self.term(name)
        if predicate.startswith(_BUILT_IN_NAMESPACES, 1) or len(values) not in (1, 2):
            return Call(predicate, values)
        if len(values) == 1:
            return Atom(values[0], TYPE, predicate)
        return Atom(values[0], predicate, values[1])

    def related_argument(self, item: Any) -> str:
        """`loc`, `<role>/loc`, `^<role>/loc`, `DC|EC` or a term. Bare words stay as written."""
        if _is(item, "choice"):
            return "|".join(item.children)
        if _is(item, "path") or _is(item, "inverse_path"):
            role, location = item.children
            mark = "^" if _is(item, "inverse_path") else ""
            return f"{mark}{self.term(role)}/{self.related_argument(location)}"
        return str(item) if _is(item, "NAME") and ":" not in item else self.term(item)

    def term(self, item: Any) -> Term:
        if _is(item, "literal"):
            return self.literal(*item.children)
        if isinstance(item, Tree):
            raise InputError("paths and sets stand only in related(...)", self.span(item))
        if item.type == "NUMBER":
            return _number(item)
        if item.type != "NAME":
            return str(item).replace("?:", "?")
        if item in ("true", "false"):
            return terms.literal(item, f"{XSD}boolean")
        prefix, _, local = item.rpartition(":")
        if prefix not in self.prefixes:
            hint = did_you_mean(prefix, self.prefixes) or f"declare it: @prefix {prefix}: <...> ."
            raise InputError(f"unknown prefix '{prefix}:' of {item}", self.span(item), hint)
        return terms.iri(self.prefixes[prefix] + local)

    def literal(self, quoted: Token, suffix: Token | None = None) -> Term:
        text = terms.unescape(quoted[1:-1])
        if re.search("[\ud800-\udfff]", text):
            raise InputError("an escape names half a surrogate pair", self.span(quoted))
        if suffix is None:
            return terms.literal(text)
        if suffix.type == "LANGUAGE":
            return terms.literal(text, language=suffix[1:])
        return terms.literal(text, self.term(suffix)[1:-1])


def _number(text: str) -> Term:
    if text[-1] in "fF":
        return terms.literal(text[:-1], f"{XSD}float")
    datatype = "double" if "e" in text.lower() else "decimal" if "." in text else "integer"
    return terms.literal(text, XSD + datatype)
