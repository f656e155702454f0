"""The targets that compute with SPARQL's expressions: SPARQL Update, SHACL-AF and RDFox."""

import re
from typing import ClassVar

from rulegen.export.dialects.base import Dialect, culprit
from rulegen.export.kinds import MOMENT, NUMBERS, STRING
from rulegen.logic.rules import Atom, Rule
from rulegen.logic.terms import NOTHING, TYPE, Term, iri

COMPARISONS = {
    "equal": "{} = {}",
    "notEqual": "{} != {}",
    "lessThan": "{} < {}",
    "lessThanOrEqual": "{} <= {}",
    "greaterThan": "{} > {}",
    "greaterThanOrEqual": "{} >= {}",
}
ARITHMETIC = {"add": " + ", "multiply": " * ", "subtract": "{} - {}", "unaryMinus": "0 - {}"}
TEXT_TESTS = {
    "contains": "CONTAINS({}, {})",
    "startsWith": "STRSTARTS({}, {})",
    "endsWith": "STRENDS({}, {})",
    "matches": "REGEX({}, {})",
}
TEXT_FUNCTIONS = {
    "stringConcat": "CONCAT({})",
    "stringLength": "STRLEN({})",
    "upperCase": "UCASE({})",
    "lowerCase": "LCASE({})",
    "substringBefore": "STRBEFORE({}, {})",
    "substringAfter": "STRAFTER({}, {})",
}
_VIOLATION = iri("https://rdfox.com/vocabulary#ConstraintViolation")


class Expressions(Dialect):
    computes = NUMBERS | {STRING, MOMENT}
    tests: ClassVar = {
        **COMPARISONS,
        **TEXT_TESTS,
        "stringEqualIgnoreCase": "LCASE({}) = LCASE({})",
        "containsIgnoreCase": "CONTAINS(LCASE({}), LCASE({}))",
    }
    functions: ClassVar = {
        **ARITHMETIC,
        **TEXT_FUNCTIONS,
        "divide": "{} / {}",
        "abs": "ABS({})",
        "ceiling": "CEIL({})",
        "floor": "FLOOR({})",
        "round": "ROUND({})",
        "substring": "SUBSTR({}, {}, {})",
        "replace": "REPLACE({}, {}, {})",
        "booleanNot": "!{}",
    }
    same = "{} = {}"
    distinct = "!sameTerm({}, {})"

    def test(self, form: str, operands: list[str]) -> str:
        return f"FILTER({form.format(*operands)})"

    def function(self, name: str, result: str, operands: list[str], bound: bool) -> str:
        expression = self.expression(name, operands)
        return f"FILTER({result} = ({expression}))" if bound else self.bind(result, expression)

    def bind(self, result: str, expression: str) -> str:
        return f"BIND({expression} AS {result})"


class Shacl(Expressions):
    # Rules run in rounds, not in strata, so a derived fact could arrive after its negation fired.
    negation = "stated"

    def literal(self, term: Term) -> str:
        # Some parsers resolve \u before all else, even after an escaped backslash.
        return re.sub(r"\\(?:\\([uU])|.)", _respell_u, super().literal(term))

    def bind(self, result: str, expression: str) -> str:
        # An expression that fails leaves its variable unbound and the solution standing.
        return f"{super().bind(result, expression)} FILTER(BOUND({result}))"

    def absent(self, atom: Atom, free: list[Term]) -> str:
        return f"FILTER NOT EXISTS {{ {self.pattern(atom)} }}"


class Sparql(Shacl):
    def conflict(self, rule: Rule) -> tuple[Atom, ...]:
        return (*super().conflict(rule), Atom(culprit(rule), TYPE, NOTHING))


class RdFox(Expressions):
    negation = "stratified"
    distinct = "{} != {}"

    def pattern(self, atom: Atom) -> str:
        return f"[{', '.join(self.value(term).text for term in atom)}]"

    def absent(self, atom: Atom, free: list[Term]) -> str:
        exists = f"EXISTS {', '.join(free)} IN " if free else ""
        return f"NOT {exists}{self.pattern(atom)}"

    def conflict(self, rule: Rule) -> tuple[Atom, ...]:
        return (*super().conflict(rule), Atom(culprit(rule), TYPE, _VIOLATION))


def _respell_u(match: re.Match[str]) -> str:
    return rf"\\\U{ord(match[1]):08X}" if match[1] else match[0]
