"""The targets that compute with SPARQL's expressions: SPARQL Update, SHACL-AF and RDFox."""

import re
from typing import ClassVar

from rulegen.export.dialects.base import Dialect
from rulegen.export.kinds import MOMENT, NUMBERS, STRING
from rulegen.logic.rules import Atom
from rulegen.logic.terms import NOTHING, Term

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
    filter = "FILTER({})"
    bind: ClassVar[str] = "BIND({1} AS {0})"

    def function(self, name: str, result: str, operands: list[str], bound: bool) -> str:
        expression = self.expression(name, operands)
        return ("FILTER({} = ({}))" if bound else self.bind).format(result, expression)


class Shacl(Expressions):
    # Rules run in rounds, not in strata, so a derived fact could arrive after its negation fired.
    negation = "stated"
    negated = "FILTER NOT EXISTS {{ {} }}"
    # An expression that fails leaves its variable unbound and the solution standing.
    bind = "BIND({1} AS {0}) FILTER(BOUND({0}))"

    def literal(self, term: Term) -> str:
        # Some parsers resolve \u before all else, even after an escaped backslash.
        return re.sub(r"\\(?:\\([uU])|.)", _respell_u, super().literal(term))


class Sparql(Shacl):
    conflict_class = NOTHING


class RdFox(Expressions):
    negation = "stratified"
    distinct = "{} != {}"
    triple = "[{}, {}, {}]"
    conflict_class = "<https://rdfox.com/vocabulary#ConstraintViolation>"

    def absent(self, atom: Atom, free: list[Term]) -> str:
        exists = f"EXISTS {', '.join(free)} IN " if free else ""
        return f"NOT {exists}{self.atom(atom)}"


def _respell_u(match: re.Match[str]) -> str:
    return rf"\\\U{ord(match[1]):08X}" if match[1] else match[0]
