"""The targets with a relation for each class and property: clingo, pyDatalog and Soufflé."""

import builtins
import keyword
import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

from rulegen.export.dialects.base import CONFLICT, Dialect, Unsupported, culprit
from rulegen.export.dialects.sparql import ARITHMETIC, COMPARISONS
from rulegen.export.kinds import FRACTION, INTEGER, NUMBERS, STRING, kind_of
from rulegen.export.written import Part, Relation, Value, WrittenRule
from rulegen.logic.iris import SCHEME
from rulegen.logic.rules import DISTINCT, Atom, Rule, predicate_of, variables
from rulegen.logic.terms import (
    AUX,
    OWN,
    XSD,
    XSD_STRING,
    Term,
    Triple,
    iri,
    is_iri,
    literal,
    literal_parts,
    split_iri,
)

Constant = str | int | float

_GIVEN = f"<{AUX}given:"
_LIKE_IRI = re.compile(rf"{SCHEME}\S*")
_NEEDS_QUOTES = re.compile(r'\A[<"]|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]')
# What its files import, its aggregates, and the names that `site` adds to Python's own.
_PYDATALOG_WORDS = """pyDatalog pyEngine concat rank running_sum
    exit quit help license copyright credits"""
# The keywords of its scanner, and the names that a C preprocessor defines.
_SOUFFLE_WORDS = """as autoinc band bnot bor brie bshl bshr bshru btree btree_delete bxor cat
    contains count debug_delta eqrel false fold inline input land lnot lor lxor
    magic match max mean min nil no_inline no_magic ord output overridable
    printsize range recursive_iteration_cnt stateful strlen substr sum to_float
    to_number to_string to_unsigned true linux unix i386 defined RAM_DOMAIN_SIZE"""


def given(term: Term) -> Term:
    """The relation that holds what the data states of a class or property."""
    return f"{_GIVEN}{term}>"


def stated_as(term: Term) -> Term | None:
    """The inverse of `given`."""
    return term[len(_GIVEN) : -1] if term.startswith(_GIVEN) else None


class Datalog(Dialect):
    """Constants are numbers and strings. An IRI is its text, and so is a string literal.

    Any other literal, and a string that would look like something else, is a string that holds its
    N-Triples spelling. So two terms share a constant only if they are equal numbers.
    """

    relational = True
    keeps_given = True
    negation = "stratified"
    computes = frozenset({INTEGER})
    tests: ClassVar = COMPARISONS
    functions: ClassVar = ARITHMETIC
    same = "{} = {}"
    distinct = "{} != {}"
    joins_in_negation = False
    has_wildcard: ClassVar[bool] = True  # `_`
    reserved: ClassVar[frozenset[str]] = frozenset()
    largest: ClassVar[float] = 2**31 - 1
    escapes: ClassVar = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n"})

    def declare(self, relations: Sequence[Relation]) -> list[Relation]:
        self._names = {(CONFLICT, 2): "conflict"}
        taken = {"conflict"}
        plain = {each: _identifier(each) for each in relations if each.role != "given"}
        # Those that can keep their spelling choose first.
        for each in sorted(plain, key=lambda each: self.legal(plain[each]) != plain[each]):
            name = plain[each]
            if not taken.isdisjoint((self.legal(name), f"given_{name}")):
                name = f"{self.prefix(split_iri(each.term)[0])}_{name}"
            while not taken.isdisjoint((self.legal(name), f"given_{name}")):
                name += "_"
            taken |= {self.legal(name), f"given_{name}"}
            self._names[each.term, each.arity] = self.legal(name)
            self._names[given(each.term), each.arity] = f"given_{name}"
        return [replace(each, name=self._names[each.term, each.arity]) for each in relations]

    def legal(self, name: str) -> str:
        return f"{name}_" if name in self.reserved else name

    def constant(self, term: Term) -> Constant:
        if is_iri(term):
            return term[1:-1] if _LIKE_IRI.fullmatch(term[1:-1]) else term
        text, datatype, _ = literal_parts(term)
        if kind_of(term) == INTEGER and re.fullmatch(r"[+-]?[0-9]{1,40}", text):
            return int(text) if abs(int(text)) <= self.largest else term
        if kind_of(term) == FRACTION and FRACTION in self.computes:
            return number if (number := finite(text)) is not None else term
        plain = not _LIKE_IRI.fullmatch(text) and not _NEEDS_QUOTES.search(text)
        return text if datatype == XSD_STRING and plain else term

    def term_of(self, constant: Constant) -> Term:
        """The inverse of `constant`, for a number up to its datatype."""
        if not isinstance(constant, str):
            return literal(repr(constant), XSD + ("integer" if type(constant) is int else "double"))
        if constant.startswith(("<", '"')):
            return constant
        return iri(constant) if _LIKE_IRI.fullmatch(constant) else literal(constant)

    def variable(self, name: str) -> str:
        return name.capitalize()

    def iri(self, term: Term) -> str:
        return self.literal(term)

    def literal(self, term: Term) -> str:
        constant = self.constant(term)
        return f'"{constant.translate(self.escapes)}"' if type(constant) is str else str(constant)

    def name(self, atom: Atom) -> Value:
        term, arity = predicate_of(atom)
        return self.value(stated_as(term) or term)._replace(text=self._names[term, arity])

    def fact(self, triple: Triple) -> Part:
        return self.atom(Atom(*triple))

    def absent(self, atom: Atom, free: list[Term]) -> str:
        wildcards = dict.fromkeys(free, "?_") if self.has_wildcard else {}
        return super().absent(atom.substitute(wildcards), free)

    def conflict(self, rule: Rule) -> tuple[Atom, ...]:
        pairs = (atom for atom in rule.atoms if not atom.is_class_atom)
        subject, _, object_ = next(pairs, (culprit(rule),) * 3)
        return (Atom(subject, CONFLICT, object_),)

    def rule(self, rule: Rule) -> WrittenRule:
        for term in (term for call in rule.calls if call.name != DISTINCT for term in call.terms):
            if kind_of(term) == INTEGER and isinstance(self.constant(term), str):
                raise Unsupported(f"it cannot compute with {literal_parts(term)[0]}")
        return super().rule(rule)


class Clingo(Datalog):
    functions: ClassVar = {**ARITHMETIC, "abs": "|{}|"}
    reserved = frozenset({"not"})

    def legal(self, name: str) -> str:
        return super().legal(re.sub(r"^[A-Z]+", lambda capitals: capitals[0].lower(), name))


class PyDatalog(Datalog):
    computes = NUMBERS | {STRING}
    tests: ClassVar = {**COMPARISONS, "equal": "{} == {}"}
    functions: ClassVar = {**ARITHMETIC, "divide": "{} / {}"}
    same = "{} == {}"
    negated = "~{}"
    filter = "({})"
    has_wildcard = False
    largest = math.inf
    reserved = frozenset([*keyword.kwlist, *dir(builtins), *_PYDATALOG_WORDS.split()])

    def legal(self, name: str) -> str:
        # It gives a meaning of its own to these names with one underscore too, as in `sum_`.
        return f"{name}_p" if name.rstrip("_") in self.reserved | {"mean"} else name

    def variable(self, name: str) -> str:
        return f"{name.upper()}_" if name.upper() in self._names.values() else name.upper()

    def literal(self, term: Term) -> str:
        return repr(self.constant(term))

    def rule(self, rule: Rule) -> WrittenRule:
        # Python would work these out itself, and hand pyDatalog a bare True or False.
        if any(not variables([call]) for call in rule.calls) or (rule.body and not rule.atoms):
            raise Unsupported("it needs an atom in the body and a variable in each built-in")
        return super().rule(rule)


class Souffle(Datalog):
    """Every column holds symbols, so that one relation can mix things, text and numbers."""

    tests: ClassVar = {
        name: form.replace("{}", "to_number({})") for name, form in COMPARISONS.items()
    }
    negated = "!{}"
    escapes: ClassVar = Datalog.escapes | str.maketrans({"\t": "\\t", "\r": "\\r"})
    reserved = frozenset(_SOUFFLE_WORDS.split())

    def constant(self, term: Term) -> Constant:
        constant = super().constant(term)
        looks_numeric = isinstance(constant, str) and re.fullmatch(r"-?[0-9]+", constant)
        return term if looks_numeric else constant

    def literal(self, term: Term) -> str:
        return f'"{str(self.constant(term)).translate(self.escapes)}"'

    def expression(self, name: str, operands: list[str]) -> str:
        numbers = [f"to_number({each})" for each in operands]
        return f"to_string({super().expression(name, numbers)})"


def finite(text: str) -> float | None:
    decimal = re.fullmatch(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?", text)
    return float(text) if decimal and math.isfinite(float(text)) else None


def _identifier(relation: Relation) -> str:
    namespace, local = split_iri(relation.term)
    if relation.role == "helper" and namespace.startswith(OWN) and namespace.endswith("#"):
        local = f"{namespace[:-1].rpartition(':')[2]}_{local}"
    name = re.sub(r"[^A-Za-z0-9_]", "_", local)
    return name if name[:1].isalpha() else f"p_{name}"
