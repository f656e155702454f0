"""SWRL, kept within OWL 2 DL: each property relates either individuals or values."""

from collections.abc import Iterator
from functools import cached_property

from rulegen.export.dialects.base import Dialect, Unsupported, culprit
from rulegen.export.kinds import THING
from rulegen.export.written import Part, Value, WrittenRule
from rulegen.io.markup import NOT_IN_XML, xml_name
from rulegen.logic import terms
from rulegen.logic.rules import DISTINCT, Atom, Rule, name_of
from rulegen.logic.terms import OWL, RDF, RDFS, SWRL, SWRLB, XSD, Term, Triple, is_literal
from rulegen.owl.axioms import is_builtin_datatype

_RESERVED = tuple(f"<{namespace}" for namespace in (RDF, RDFS, OWL, XSD, SWRL, SWRLB))
_EQUALITY = {terms.SAME_AS: "same", terms.DIFFERENT_FROM: "different"}
ANNOTATIONS = {f"<{RDFS}{name}>" for name in ("label", "comment", "seeAlso", "isDefinedBy")}


def is_schema(triple: Triple) -> bool:
    """Whether a statement is part of an axiom or a rule, not an assertion about things."""
    return _is_reserved(name_of(Atom(*triple))) and triple[1] not in ANNOTATIONS


def _is_reserved(term: Term) -> bool:
    usable = term in (terms.THING, terms.NOTHING) or term in _EQUALITY
    return term.startswith(_RESERVED) and not usable


class Swrl(Dialect):
    relational = True
    negation = "none"

    @cached_property
    def _data_properties(self) -> set[Term]:
        """Those with literal values, and those whose values meet theirs or a built-in."""
        rules, facts = self.input
        found = {p for p, kinds in self.kinds.of_property.items() if kinds - {THING}}
        found |= {s for s, _, o in facts if o == f"<{OWL}DatatypeProperty>"}
        things = {p for p, kinds in self.kinds.of_property.items() if kinds == {THING}}
        while True:
            news = set()
            for rule in rules:
                atoms = [a for a in rule.atoms + rule.conclusions if a.predicate not in _EQUALITY]
                values = {t for call in rule.calls if call.name != DISTINCT for t in call.terms}
                values |= {a.object for a in atoms if a.predicate in found or is_literal(a.object)}
                values |= {a.subject for a in atoms if is_datatype(a)}
                news |= {a.predicate for a in atoms if a.object in values and not a.is_class_atom}
            if not (news := news - found - things):
                return found - set(_EQUALITY) - {terms.TYPE}
            found |= news

    def atom(self, atom: Atom) -> Part:
        part = super().atom(atom)
        if is_datatype(atom):
            return part._replace(kind="range")
        if _is_reserved(part.name.term) or part.name.kind != "iri":
            raise Unsupported(f"OWL 2 DL does not let a rule use {part.name}")
        if atom.is_class_atom:
            return part
        data = atom.predicate in self._data_properties
        return part._replace(kind=_EQUALITY.get(atom.predicate, "data" if data else "property"))

    def fact(self, triple: Triple) -> Part:
        if triple[1] in ANNOTATIONS:
            return Dialect.atom(self, Atom(*triple))._replace(kind="annotation")
        part = super().fact(triple)
        if (part.kind == "data") != is_literal(triple[2]) or part.kind == "range":
            raise Unsupported(f"OWL 2 DL does not let {part.name} have both values and things")
        return part

    def conflict(self, rule: Rule) -> tuple[Atom, ...]:
        return (Atom(culprit(rule), terms.TYPE, terms.NOTHING),)

    def builtins(self, rule: Rule) -> Iterator[Part]:
        for call in rule.calls:
            if call.name == DISTINCT:
                # Before concluding that two things are the same, the test only saves work.
                if not _equates(rule, call.terms):
                    raise Unsupported("it cannot test that two names differ")
            elif terms.is_auxiliary(call.name):
                raise Unsupported(f"it has no counterpart of {terms.shorten(call.name)}")
            else:
                yield self.verbatim(call)

    def rule(self, rule: Rule) -> WrittenRule:
        written = super().rule(rule)
        values: set[Value] = set()
        things: set[Value] = set()
        for part in written.body + written.head:
            count = {"builtin": 0, "range": 0, "data": 1}.get(part.kind, 2)
            things.update(part.arguments[:count])
            values.update(part.arguments[count:])
        mixed = {t for t in things if t in values or t.kind == "literal"}
        if mixed := mixed | {value for value in values if value.kind == "iri"}:
            raise Unsupported(f"OWL 2 DL does not let {min(mixed)} be both a value and a thing")
        return written


class SwrlInXml(Swrl):
    def spell(self, term: Term) -> str:
        if NOT_IN_XML.search(Value(term, "").value):
            raise Unsupported(f"XML cannot hold the control characters of {term}")
        return super().spell(term)


class SwrlInRdfXml(SwrlInXml):
    def fact(self, triple: Triple) -> Part:
        part = super().fact(triple)
        if part.kind != "class" and not xml_name(triple[1][1:-1])[1]:
            raise Unsupported(f"RDF/XML cannot name the property {triple[1]}")
        return part


def is_datatype(atom: Atom) -> bool:
    return atom.is_class_atom and is_builtin_datatype(atom.object)


def _equates(rule: Rule, pair: tuple[Term, ...]) -> bool:
    equal = [{s, o} == set(pair) and p == terms.SAME_AS for s, p, o in rule.conclusions]
    return bool(equal) and all(equal)
