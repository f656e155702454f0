"""Rule text: Protégé's SWRL syntax, with `@prefix` lines, labels, `not` and `false`.

Every run reads the OWL rules, and building a generated parser took longer than a small job does.
"""

from collections.abc import Mapping
from typing import NamedTuple

from rulegen.logic import terms
from rulegen.logic.rules import ANSWER, DISTINCT, RELATED, Atom, Call, Condition, Not, Origin, Rule
from rulegen.logic.terms import DIFFERENT_FROM, SAME_AS, TYPE, WELL_KNOWN_PREFIXES, Term
from rulegen.syntax.lexer import Dialect, Message, tokens
from rulegen.syntax.patterns import NUMBER, TERMS, local_name, quoted
from rulegen.syntax.terms import TermParser

_KINDS = TERMS | {
    "variable": r"\?:?\w(?:\w++|-(?!>))*+",
    "number": rf"{NUMBER}[fF]?(?![\w:])",
    # A name may be bare. `S1::A` is a label and a name.
    "name": rf"(?:[^\W\d][\w.-]*+)?:(?:(?!:){local_name('%')})?|\w(?:[\w.-]*\w)?",
    "blank": None,
    "string": quoted('"', r"\n"),
    "mark": r"\^\^|[\^∧,()./|]",
    "arrow": "->|=>|→",
    "label": r"\[[^\]\n]*+\]",
}
_UNEXPECTED = "unexpected {found} in a rule"
RULE_TEXT = Dialect(
    tokens(_KINDS, comment=r"(?:#|//)[^\n]*+"),
    expected=Message(_UNEXPECTED, "expected {wanted}"),
    unknown_prefix=Message(
        "unknown prefix '{prefix}:' of {name}", "declare it: @prefix {prefix}: <...> ."
    ),
    stray={
        "": Message(_UNEXPECTED),
        '"': Message(_UNEXPECTED, "end the string on its line"),
        "<": Message(_UNEXPECTED, "an IRI has no spaces, and ends in >"),
    },
    escapes="lenient",
    surrogate=Message("an escape names half a surrogate pair"),
)

_KEYWORD_PROPERTIES = {"sameAs": SAME_AS, "differentFrom": DIFFERENT_FROM}
_KEYWORD_CALLS = {"distinct": DISTINCT, "related": RELATED, "answer": ANSWER}
# SWRLAPI keeps each of its built-in libraries under one of these.
_BUILT_IN_NAMESPACES = (
    terms.SWRLB,
    "http://swrl.stanford.edu/ontologies/built-ins/",
    "http://sqwrl.stanford.edu/ontologies/built-ins/",
    f"{terms.AUX}call:",
)

Conjunction = tuple[Condition, ...]


class RuleFile(NamedTuple):
    rules: tuple[Rule, ...]
    prefixes: dict[str, str]  # those that the text declares


def parse_rules(text: str, file: str, prefixes: Mapping[str, str] | None = None) -> RuleFile:
    """Read rules. A prefix is the text's own, else one of `prefixes`, else a well-known one.

    A name with one or two arguments is a class or a property unless its namespace is one of
    built-ins; any other number of arguments makes it a call.
    """
    parser = _Parser(text, file, RULE_TEXT, {**WELL_KNOWN_PREFIXES, **(prefixes or {})})
    return RuleFile(parser.rules(), parser.declared)


def parse_constant(text: str, file: str, prefixes: Mapping[str, str]) -> Term:
    parser = TermParser(text, file, RULE_TEXT, prefixes)
    term = parser.constant("a term")
    parser.expect("end", "nothing more")
    return term


class _Parser(TermParser):
    def rules(self) -> tuple[Rule, ...]:
        rules: list[Rule] = []
        while self.kind != "end":
            if self.at_declaration():
                self.declaration()
            elif not self.accept("."):
                rules.append(self.rule(len(rules) + 1))
        return tuple(rules)

    def at_declaration(self) -> bool:
        return self.text.lower() in ("@prefix", "prefix") and not self.precedes("(")

    def declaration(self) -> None:
        self.take()
        if self.kind == "name" and not self.text.endswith(":"):
            raise self.error(f"a prefix ends in ':', and {self.text} does not")
        prefix = self.prefix("a prefix, such as ex:")
        self.declare(prefix, self.full_iri("an <IRI>"))

    def at_label(self) -> bool:
        return self.kind == "label" or (self.at_prefix() and not self.precedes("("))

    def at_new_line(self) -> bool:
        return self.line(self.start) > self.line(self.previous)

    def rule(self, number: int) -> Rule:
        start, label = self.token, ""
        if self.at_label():
            label = start.text[1:-1] if start.kind == "label" else start.text[:-1]
            self.take()
        body = () if self.kind == "arrow" else self.conjunction()
        if self.kind != "arrow" and self.at_new_line():
            raise self.error(
                "a rule needs '->'", start, "write body -> head, and join atoms with ^"
            )
        head = self.head()
        if not body and not head:
            raise self.error("a rule needs a body or a head", start)
        return Rule(body, head, Origin(label.strip() or f"rule {number}", self.span(start.start)))

    def head(self) -> tuple[Atom | Call, ...]:
        """Rules end without a mark. Atoms on a later line and before an arrow are the next body."""
        self.expect("arrow", "'^' or '->'")
        first, is_below = self.token, self.at_new_line()
        if first.text == "false" and not self.precedes("("):
            self.take()
            return ()
        if first.kind in ("end", ".", "arrow") or self.at_label() or self.at_declaration():
            return ()
        head = self.conjunction()
        if self.kind == "arrow" and is_below:
            self.rewind(first.start)
            return ()
        if self.kind not in ("end", ".", "label") and not self.at_new_line():
            raise self.expected("'^' or the end of the rule")
        if any(isinstance(each, Not) for each in head):
            raise self.error("'not' cannot stand in a rule's head", first)
        return tuple(each for each in head if not isinstance(each, Not))

    def conjunction(self) -> Conjunction:
        conditions = [self.condition()]
        while self.kind in ("^", "∧", ","):
            self.take()
            conditions.append(self.condition())
        return tuple(conditions)

    def condition(self) -> Condition:
        if self.text != "not":
            return self.atom()
        start = self.token
        self.take()
        bracketed = self.accept("(")
        atom = self.atom()
        if bracketed:
            self.expect(")")
        if isinstance(atom, Call):
            hint = "use the opposite built-in, such as swrlb:notEqual"
            raise self.error("'not' takes a class or property atom", start, hint)
        return Not(atom)

    def atom(self) -> Atom | Call:
        name, start = self.text, self.start
        variable = self.variable() if self.kind == "variable" else None
        if not (variable or self.accept("name") or self.accept("iri")):
            raise self.expected("an atom, such as ex:Person(?x)")
        values = self.arguments(self.related_argument if name == "related" else self.argument)
        if name in _KEYWORD_CALLS:
            return Call(_KEYWORD_CALLS[name], values)
        predicate = variable or _KEYWORD_PROPERTIES.get(name) or self.iri_of(name, start)
        if predicate.startswith(_BUILT_IN_NAMESPACES, 1) or len(values) not in (1, 2):
            return Call(predicate, values)
        if len(values) == 1:
            return Atom(values[0], TYPE, predicate)
        return Atom(values[0], predicate, values[1])

    def argument(self) -> Term:
        if self.kind == "variable":
            return self.variable()
        return self.constant("a ?variable, a name or a literal")

    def related_argument(self) -> str:
        """`loc`, `<role>/loc`, `^<role>/loc`, `DC|EC` or a term. Bare words stay as written."""
        mark = "^" if self.accept("^") else ""
        if mark or self.precedes("/"):
            role = self.iri("a role")
            self.expect("/")
            return f"{mark}{role}/{self.word()}"
        words = [self.word()]
        while self.accept("|"):
            words.append(self.expect("name", "a relation"))
        return "|".join(words)

    def word(self) -> str:
        is_bare = self.kind == "name" and ":" not in self.text
        return self.take() if is_bare else self.argument()
