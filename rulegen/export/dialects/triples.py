"""The rule languages of triple patterns: Jena, N3 and GraphDB."""

import re
from collections.abc import Iterator
from typing import ClassVar

from rulegen.export.dialects.base import Dialect, Unsupported
from rulegen.export.kinds import MOMENT, NUMBERS
from rulegen.export.written import Part
from rulegen.logic.iris import NOT_IN_IRI
from rulegen.logic.rules import Rule
from rulegen.logic.terms import XSD_STRING, Term, is_variable, literal_parts, split_iri


class Neutral(Dialect):
    """Takes every rule as it is, for a user's template to spell."""

    has_false = True

    def builtins(self, rule: Rule) -> Iterator[Part]:
        return map(self.verbatim, rule.calls)


class Jena(Dialect):
    negation = "stated"
    computes = NUMBERS | {MOMENT}
    tests: ClassVar = {
        "equal": "equal({}, {})",
        "notEqual": "notEqual({}, {})",
        "lessThan": "lessThan({}, {})",
        "lessThanOrEqual": "le({}, {})",
        "greaterThan": "greaterThan({}, {})",
        "greaterThanOrEqual": "ge({}, {})",
    }
    # Its `quotient` rounds integers, and its `regex` matches whole strings only.
    functions: ClassVar = {
        "add": "sum",
        "multiply": "product",
        "subtract": "difference({}, {})",
        "stringConcat": "strConcat",
    }
    same = "equal({}, {})"
    distinct = "notEqual({}, {})"
    triple = "({} {} {})"
    negated = "noValue{}"
    joins_in_negation = False

    def iri(self, term: Term) -> str:
        text = super().iri(term)
        # Its tokenizer cuts IRIs at these characters, except in the declaration of a prefix.
        return f"{self.prefix(term[1:-1])}:" if re.search(r"[()\[\],']", text) else text

    def literal(self, term: Term) -> str:
        text, datatype, language = literal_parts(term)
        if language:
            raise Unsupported("its rule syntax has no language tags")
        if re.search(r"\r|[\x00-\x09\x0b-\x20]\n", text):
            raise Unsupported("it would change the line ends of a literal")
        # A backslash only quotes the next character. At the start of a line it prevents a comment.
        quoted = "'" + re.sub(r"""[\\'"]|(?<=\n).""", r"\\\g<0>", text) + "'"
        if datatype == XSD_STRING:
            return quoted
        if NOT_IN_IRI.search(datatype):
            raise Unsupported(f"<{datatype}> is not a valid IRI")
        namespace, local = split_iri(f"<{datatype}>")
        if not local.isalnum():
            namespace, local = datatype, ""
        return f"{quoted}^^{self.prefix(namespace)}:{local}"

    def function(self, name: str, result: str, operands: list[str], bound: bool) -> str:
        builtin = self.functions[name].partition("(")[0]
        calls = []
        while len(operands) > 2 and name != "stringConcat":
            step = self.step()
            calls.append(f"{builtin}({operands[0]}, {operands[1]}, {step})")
            operands = [step, *operands[2:]]
        return " ".join([*calls, f"{builtin}({', '.join(operands)}, {result})"])


class N3(Dialect):
    negation = "stated"
    computes = NUMBERS
    tests: ClassVar = {
        "equal": "{} math:equalTo {}",
        "notEqual": "{} math:notEqualTo {}",
        "lessThan": "{} math:lessThan {}",
        "lessThanOrEqual": "{} math:notGreaterThan {}",
        "greaterThan": "{} math:greaterThan {}",
        "greaterThanOrEqual": "{} math:notLessThan {}",
        "contains": "{} string:contains {}",
        "startsWith": "{} string:startsWith {}",
        "endsWith": "{} string:endsWith {}",
        "matches": "{} string:matches {}",
    }
    functions: ClassVar = {
        "add": "({}) math:sum",
        "multiply": "({}) math:product",
        "stringConcat": "({}) string:concatenation",
        "subtract": "({} {}) math:difference",
        "divide": "({} {}) math:quotient",
        "unaryMinus": "{} math:negation",
        "abs": "{} math:absoluteValue",
    }
    same = "{} log:equalTo {}"
    distinct = "{} log:notEqualTo {}"
    negated = "?scope log:notIncludes {{ {} }}"
    has_false = True

    def iri(self, term: Term) -> str:
        if term.startswith(("<http://www.w3.org/2000/10/swap/", "<http://eulersharp.")):
            raise Unsupported(f"it would run {term} as a built-in")
        return super().iri(term)

    def function(self, name: str, result: str, operands: list[str], bound: bool) -> str:
        form = self.functions[name]
        call = form.format(" ".join(operands)) if "({})" in form else form.format(*operands)
        if not bound or name == "stringConcat":
            return f"{call} {result}"
        step = self.step()
        return f"{call} {step} . {step} math:equalTo {result}"


class GraphDb(Dialect):
    negation = "none"
    distinct = "[Constraint {} != {}]"
    has_false = True

    def variable(self, name: str) -> str:
        return name

    def iri(self, term: Term) -> str:
        namespace, local = split_iri(term)
        if super().iri(term) == term and not re.fullmatch(r"[A-Za-z]\w*", local, re.ASCII):
            return term
        return f"<{self.prefix(namespace)}:{local}>"

    def literal(self, term: Term) -> str:
        text = super().literal(term)
        quoted, _, datatype = text.rpartition('"^^<')
        return f'{quoted}"^^{datatype[:-1]}' if text[-1] == ">" else text

    def body(self, rule: Rule) -> Iterator[Part]:
        if not rule.atoms and (rule.body or not rule.head):
            raise Unsupported("a rule needs a premise")
        # A constraint has a variable on its left.
        calls = [c._replace(terms=tuple(sorted(c.terms, key=_constant))) for c in rule.calls]
        if any(call.terms and _constant(call.terms[0]) for call in calls):
            raise Unsupported("it cannot compare two constants")
        return super().body(rule._replace(body=(*rule.atoms, *calls)))


def _constant(term: Term) -> bool:
    return not is_variable(term)
