"""Rule text: Protégé's SWRL syntax, with `@prefix` lines, labels, `not` and `false`.

Every run reads the OWL rules, and building a generated parser took longer than a small job does.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

from rulegen.errors import InputError, Span, did_you_mean
from rulegen.logic import terms
from rulegen.logic.rules import ANSWER, DISTINCT, RELATED, Atom, Call, Condition, Not, Origin, Rule
from rulegen.logic.terms import DIFFERENT_FROM, SAME_AS, TYPE, WELL_KNOWN_PREFIXES, XSD, Term
from rulegen.syntax.tokens import Token, tokenize

_KEYWORD_PROPERTIES = {"sameAs": SAME_AS, "differentFrom": DIFFERENT_FROM}
_KEYWORD_CALLS = {"distinct": DISTINCT, "related": RELATED, "answer": ANSWER}
# SWRLAPI keeps each of its built-in libraries under one of these.
_BUILT_IN_NAMESPACES = (
    terms.SWRLB,
    "http://swrl.stanford.edu/ontologies/built-ins/",
    "http://sqwrl.stanford.edu/ontologies/built-ins/",
    f"{terms.AUX}call:",
)
_PREDICATES = ("name", "iri", "variable")

Conjunction = tuple[Condition, ...]


class RuleFile(NamedTuple):
    rules: tuple[Rule, ...]
    prefixes: dict[str, str]  # those that the text declares


def parse_rules(text: str, file: str, prefixes: Mapping[str, str] | None = None) -> RuleFile:
    """Read rules. A prefix is the text's own, else one of `prefixes`, else a well-known one.

    A name with one or two arguments is a class or a property unless its namespace is one of
    built-ins; any other number of arguments makes it a call.
    """
    parser = _Parser(tokenize(text, file), file, {**WELL_KNOWN_PREFIXES, **(prefixes or {})})
    return RuleFile(parser.rules(), parser.declared)


class _Parser:
    def __init__(self, tokens: list[Token], file: str, prefixes: dict[str, str]) -> None:
        self.tokens = [*tokens, tokens[-1]]  # so that looking ahead never runs off the end
        self.position = 0
        self.file = file
        self.prefixes = prefixes
        self.declared: dict[str, str] = {}

    def peek(self, ahead: int = 0) -> Token:
        return self.tokens[self.position + ahead]

    def accept(self, *kinds: str) -> Token | None:
        token = self.tokens[self.position]
        if token.kind not in kinds:
            return None
        self.position += 1
        return token

    def expect(self, wanted: str, *kinds: str) -> Token:
        token = self.accept(*kinds)
        if token is None:
            found = repr(self.peek().text[:40]) if self.peek().text else "end of file"
            raise InputError(
                f"unexpected {found} in a rule", self.span(self.peek()), f"expected {wanted}"
            )
        return token

    def span(self, token: Token) -> Span:
        return Span(self.file, token.line, token.column)

    def rules(self) -> tuple[Rule, ...]:
        rules: list[Rule] = []
        while self.peek().kind != "end":
            if self.at_prefix():
                self.declare()
            elif not self.accept("."):
                rules.append(self.rule(len(rules) + 1))
        return tuple(rules)

    def at_prefix(self) -> bool:
        return self.peek().text.lower() in ("@prefix", "prefix") and self.peek(1).kind != "("

    def declare(self) -> None:
        self.position += 1
        name = self.expect("a prefix, such as ex:", "name")
        if not name.text.endswith(":"):
            raise InputError(f"a prefix ends in ':', and {name.text} does not", self.span(name))
        namespace = self.expect("an <IRI>", "iri").text[1:-1]
        self.prefixes[name.text[:-1]] = self.declared[name.text[:-1]] = namespace

    def at_label(self) -> bool:
        token = self.peek()
        return token.kind == "label" or (token.text.endswith(":") and self.peek(1).kind != "(")

    def rule(self, number: int) -> Rule:
        start, label = self.peek(), ""
        if self.at_label():
            label = start.text[1:-1] if start.kind == "label" else start.text[:-1]
            self.position += 1
        body = () if self.peek().kind == "arrow" else self.conjunction()
        if self.peek().kind != "arrow" and self.peek().line > self.tokens[self.position - 1].line:
            hint = "write body -> head, and join atoms with ^"
            raise InputError("a rule needs '->'", self.span(start), hint)
        head = self.head(self.expect("'^' or '->'", "arrow"))
        if not body and not head:
            raise InputError("a rule needs a body or a head", self.span(start))
        return Rule(body, head, Origin(label.strip() or f"rule {number}", self.span(start)))

    def head(self, arrow: Token) -> tuple[Atom | Call, ...]:
        """Rules end without a mark. Atoms on a later line and before an arrow are the next body."""
        first, start = self.peek(), self.position
        if first.text == "false" and self.peek(1).kind != "(":
            self.position += 1
            return ()
        if first.kind in ("end", ".", "arrow") or self.at_label() or self.at_prefix():
            return ()
        head = self.conjunction()
        following, last = self.peek(), self.tokens[self.position - 1]
        if following.kind == "arrow" and first.line != arrow.line:
            self.position = start
            return ()
        if following.line == last.line and following.kind not in ("end", ".", "label"):
            self.expect("'^' or the end of the rule")
        if any(isinstance(each, Not) for each in head):
            raise InputError("'not' cannot stand in a rule's head", self.span(first))
        return tuple(each for each in head if not isinstance(each, Not))

    def conjunction(self) -> Conjunction:
        conditions = [self.condition()]
        while self.accept("^", "∧", ","):
            conditions.append(self.condition())
        return tuple(conditions)

    def condition(self) -> Condition:
        start = self.peek()
        if start.text != "not":
            return self.atom()
        self.position += 1
        bracketed = self.accept("(")
        atom = self.atom()
        if bracketed:
            self.expect("')'", ")")
        if isinstance(atom, Call):
            hint = "use the opposite built-in, such as swrlb:notEqual"
            raise InputError("'not' takes a class or property atom", self.span(start), hint)
        return Not(atom)

    def atom(self) -> Atom | Call:
        name = self.expect("an atom, such as ex:Person(?x)", *_PREDICATES)
        self.expect("'('", "(")
        argument = self.related_argument if name.text == "related" else self.argument
        values: list[Term] = []
        while not self.accept(")"):
            if values:
                self.expect("',' or ')'", ",")
            values.append(argument())
        if name.text in _KEYWORD_CALLS:
            return Call(_KEYWORD_CALLS[name.text], tuple(values))
        predicate = _KEYWORD_PROPERTIES.get(name.text) or self.named(name)
        if predicate.startswith(_BUILT_IN_NAMESPACES, 1) or len(values) not in (1, 2):
            return Call(predicate, tuple(values))
        if len(values) == 1:
            return Atom(values[0], TYPE, predicate)
        return Atom(values[0], predicate, values[1])

    def argument(self) -> Term:
        token = self.expect("a ?variable, a name or a literal", *_PREDICATES, "number", "string")
        if token.kind == "number":
            return _number(token.text)
        if token.kind == "string":
            return self.literal(token)
        if token.text in ("true", "false"):
            return terms.literal(token.text, f"{XSD}boolean")
        return self.named(token)

    def related_argument(self) -> str:
        """`loc`, `<role>/loc`, `^<role>/loc`, `DC|EC` or a term. Bare words stay as written."""
        mark = "^" if self.accept("^") else ""
        if mark or self.peek(1).kind == "/":
            role = self.named(self.expect("a role", "name", "iri"))
            self.expect("'/'", "/")
            return f"{mark}{role}/{self.word()}"
        words = [self.word()]
        while self.accept("|"):
            words.append(self.expect("a relation", "name").text)
        return "|".join(words)

    def word(self) -> str:
        bare = ":" not in self.peek().text and self.accept("name")
        return bare.text if bare else self.argument()

    def named(self, token: Token) -> Term:
        if token.kind != "name":
            return token.text.replace("?:", "?", 1) if token.kind == "variable" else token.text
        prefix, _, local = token.text.rpartition(":")
        if prefix not in self.prefixes:
            hint = did_you_mean(prefix, self.prefixes) or f"declare it: @prefix {prefix}: <...> ."
            raise InputError(f"unknown prefix '{prefix}:' of {token.text}", self.span(token), hint)
        return terms.iri(self.prefixes[prefix] + local)

    def literal(self, quoted: Token) -> Term:
        text = terms.unescape(quoted.text[1:-1])
        if re.search("[\ud800-\udfff]", text):
            raise InputError("an escape names half a surrogate pair", self.span(quoted))
        if language := self.accept("language"):
            return terms.literal(text, language=language.text[1:])
        if self.accept("^^"):
            return terms.literal(text, self.named(self.expect("a datatype", "name", "iri"))[1:-1])
        return terms.literal(text)


def _number(text: str) -> Term:
    if text[-1] in "fF":
        return terms.literal(text[:-1], f"{XSD}float")
    datatype = "double" if "e" in text.lower() else "decimal" if "." in text else "integer"
    return terms.literal(text, XSD + datatype)
