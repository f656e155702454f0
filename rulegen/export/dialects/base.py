"""What all targets share: the order of a body, the use of built-ins, and prefixes."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import ClassVar

from rulegen.export.kinds import LITERALS, STRING, THING, Kinds
from rulegen.export.written import Part, Relation, Value, WrittenRule
from rulegen.logic.iris import NOT_IN_IRI
from rulegen.logic.rules import DISTINCT, Atom, Call, Rule, arguments, name_of, variables
from rulegen.logic.terms import (
    AUX,
    OWN,
    SWRLB,
    TYPE,
    WELL_KNOWN_PREFIXES,
    Term,
    Triple,
    iri,
    is_iri,
    is_literal,
    is_variable,
    literal,
    shorten,
    split_iri,
)

CONFLICT = iri(f"{OWN}conflict")
_PLAIN_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_EQUALITIES = ("equal", "notEqual")
_COMPUTING = {
    *("lessThan", "lessThanOrEqual", "greaterThan", "greaterThanOrEqual", *_EQUALITIES),
    *("add", "subtract", "multiply", "divide", "unaryMinus", "abs", "ceiling", "floor", "round"),
}
# Built-ins of any number of operands. A dialect gives the text between two, or around all.
VARIADIC = ("add", "multiply", "stringConcat")


class Unsupported(Exception):
    """The reason that a target cannot express a rule or a fact."""


class Dialect:
    """Writes rules as triple patterns in Turtle's spelling. Each target changes what it must."""

    # True where each class and property is a relation, as in `p(x, y)`, and none is a variable.
    relational: ClassVar[bool] = False
    # True where the data goes into `given_` relations of its own.
    keeps_given: ClassVar[bool] = False
    # `not` works on: "any" relation, those of a "stratified" program, "stated" ones, or "none".
    negation: ClassVar[str] = "any"
    # The kinds of value that it compares and computes with correctly.
    computes: ClassVar[frozenset[str]] = LITERALS
    # By the local name of a SWRL built-in, a format for its operands.
    tests: ClassVar[Mapping[str, str]] = {}
    functions: ClassVar[Mapping[str, str]] = {}
    same: ClassVar[str] = ""
    distinct: ClassVar[str] = ""
    # Formats for a triple pattern, for a negated atom, and for a test among the conditions.
    triple: ClassVar[str] = "{} {} {}"
    negated: ClassVar[str] = "not {}"
    filter: ClassVar[str] = "{}"
    # False where a variable that only a negation has is a wildcard, which joins nothing.
    joins_in_negation: ClassVar[bool] = True
    # True where a head may be empty. Elsewhere a conflict is a triple, and maybe this class too.
    has_false: ClassVar[bool] = False
    conflict_class: ClassVar[Term | None] = None

    def __init__(
        self, prefixes: Mapping[str, str], rules: Sequence[Rule], facts: Sequence[Triple]
    ) -> None:
        self.input = rules, facts
        self._prefix_of = {OWN: "rulegen", AUX: "aux"}
        for name, namespace in (*WELL_KNOWN_PREFIXES.items(), *sorted(prefixes.items())):
            if namespace not in self._prefix_of and not NOT_IN_IRI.search(namespace):
                self.add_prefix(namespace, name)
        self.prefixes: dict[str, str] = {}
        self._values: dict[Term, Value] = {}
        self._steps = 0

    @cached_property
    def kinds(self) -> Kinds:
        return Kinds(*self.input)

    def add_prefix(self, namespace: str, wanted: str) -> None:
        plain = re.fullmatch(r"(?!(?i:xml))[A-Za-z][A-Za-z0-9]*", wanted)
        taken = set(self._prefix_of.values()) | {"sh", "log", "math", "string", "rb", "var"}
        self._prefix_of[namespace] = fresh(wanted if plain else "ns", taken)

    def prefix(self, namespace: str) -> str:
        """The prefix of a namespace, which the file will declare."""
        if namespace not in self._prefix_of:
            self.add_prefix(namespace, "ns")
        self.prefixes[self._prefix_of[namespace]] = namespace
        return self._prefix_of[namespace]

    def declare(self, relations: Sequence[Relation]) -> list[Relation]:
        """Learn every relation before any rule is written, and name each."""
        return list(relations)

    def value(self, term: Term) -> Value:
        if term not in self._values:
            self._values[term] = Value(term, self.spell(term))
        return self._values[term]

    def spell(self, term: Term) -> str:
        if is_variable(term):
            return self.variable(term[1:])
        return self.literal(term) if is_literal(term) else self.iri(term)

    def variable(self, name: str) -> str:
        return f"?{name}"

    def iri(self, term: Term) -> str:
        if NOT_IN_IRI.search(term[1:-1]):
            raise Unsupported(f"{term} is not a valid IRI")
        namespace, local = split_iri(term)
        if namespace in self._prefix_of and _PLAIN_NAME.fullmatch(local):
            return f"{self.prefix(namespace)}:{local}"
        return term

    def literal(self, term: Term) -> str:
        quoted, _, datatype = term.rpartition('"^^') if term[-1] == ">" else (term, "", "")
        return f'{quoted}"^^{self.iri(datatype)}' if datatype else term

    def name(self, atom: Atom) -> Value:
        return self.value(name_of(atom))

    def atom(self, atom: Atom) -> Part:
        name, values = self.name(atom), tuple(map(self.value, arguments(atom)))
        if self.relational:
            text = _applied(name, values)
        else:
            text = self.triple.format(*(self.value(term).text for term in atom))
        return Part("class" if atom.is_class_atom else "property", name, values, text)

    def verbatim(self, call: Call) -> Part:
        """A built-in as rule text has it."""
        values, name = tuple(map(self.value, call.terms)), self.value(call.name)
        return Part("builtin", name, values, _applied(name, values))

    def fact(self, triple: Triple) -> Part:
        if is_literal(triple[0]):
            raise Unsupported("its subject is a literal")
        return self.atom(Atom(*triple))

    def absent(self, atom: Atom, free: list[Term]) -> str:
        """The text of `not atom`, where the `free` variables mean "any"."""
        return self.negated.format(self.atom(atom))

    def conflict(self, rule: Rule) -> tuple[Atom, ...]:
        """The head that stands for an empty one."""
        thing = culprit(rule)
        typing = [Atom(thing, TYPE, self.conflict_class)] if self.conflict_class else []
        return Atom(thing, CONFLICT, literal(label_of(rule))), *typing

    def rule(self, rule: Rule) -> WrittenRule:
        if rule.conclusions != rule.head:
            raise Unsupported("only `rulegen rewrite` understands its head")
        rule = _with_plain_variables(rule)
        head = rule.conclusions if rule.head or self.has_false else self.conflict(rule)
        body = tuple(self.body(rule))
        return WrittenRule(label_of(rule), body, tuple(map(self.atom, head)), not rule.head)

    def body(self, rule: Rule) -> Iterator[Part]:
        yield from map(self.atom, rule.atoms)
        yield from self.builtins(rule)
        bound = variables(rule.atoms + rule.calls)
        for atom in rule.negated:
            part, free = self.atom(atom), [each for each in variables([atom]) if each not in bound]
            if not self.joins_in_negation and any(atom.count(each) > 1 for each in free):
                raise Unsupported("it cannot repeat a variable that only a negation has")
            yield part._replace(text=self.absent(atom, free), negated=True)

    def builtins(self, rule: Rule) -> Iterator[Part]:
        """Each comes once its operands are bound."""
        bound = set(variables(rule.atoms))
        waiting = list(rule.calls)
        while waiting:
            call = next((each for each in waiting if self._ready(each, bound)), waiting[0])
            waiting.remove(call)
            values = tuple(map(self.value, call.terms))
            text = self._call(call, rule, bound)
            yield Part("builtin", Value(call.name, shorten(call.name)), values, text)
            bound.update(variables([call]))

    def test(self, form: str, operands: list[str]) -> str:
        return self.filter.format(form.format(*operands))

    def function(self, name: str, result: str, operands: list[str], bound: bool) -> str:
        """The text that computes `result`, or checks it if it is `bound`."""
        return self.test(self.same, [result, self.expression(name, operands)])

    def step(self) -> str:
        """A new variable for an intermediate result."""
        self._steps += 1
        return f"?step_{self._steps}"

    def expression(self, name: str, operands: list[str]) -> str:
        form = self.functions[name]
        if name not in VARIADIC:
            return form.format(*operands)
        if name == "stringConcat":
            return form.format(", ".join(f"STR({each})" for each in operands))
        return form.join(operands)

    def _ready(self, call: Call, bound: set[Term]) -> bool:
        needed = call.terms[1:] if _local(call) in self.functions else call.terms
        return all(term in bound for term in needed if is_variable(term))

    def _call(self, call: Call, rule: Rule, bound: set[Term]) -> str:
        name, shown = _local(call), shorten(call.name)
        if call.name != DISTINCT and name not in self.tests and name not in self.functions:
            raise Unsupported(f"it has no counterpart of {shown}")
        if not self._ready(call, bound):
            raise Unsupported(f"it cannot solve {shown} for an operand")
        texts = [self.value(term).text for term in call.terms]
        if call.name == DISTINCT:
            return self.test(self.distinct, texts)
        form = self.tests.get(name) or "{}" + self.functions[name]
        if len(texts) < 3 if name in VARIADIC else len(texts) != _operands(form):
            raise Unsupported(f"it has no counterpart of {shown} with {len(texts)} arguments")
        if name in _COMPUTING:
            kinds = set().union(*(self.kinds.of(term, rule) for term in call.terms))
            if name in _EQUALITIES and kinds and kinds <= {STRING, THING} and self.same:
                return self.test(self.same if name == "equal" else self.distinct, texts)
            if beyond := sorted(kinds - self.computes - {THING}):
                raise Unsupported(f"its {shown} does not work on {beyond[0]}")
        if name in self.tests:
            return self.test(form, texts)
        known = call.terms[0] in bound or not is_variable(call.terms[0])
        return self.function(name, texts[0], texts[1:], known)


def fresh(wanted: str, taken: Iterable[str]) -> str:
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted}{number}"
    return name


def label_of(rule: Rule) -> str:
    """The origin of a rule as one line that no comment syntax can take for more."""
    origin = rule.origin
    axioms = "; ".join(" ".join(map(_brief, axiom)) for axiom in origin.axioms[:3])
    text = f"{origin.label}: {axioms}" if axioms else origin.label
    if origin.span:
        file = re.split(r"[/\\]", origin.span.file)[-1]
        text += f" ({file}:{origin.span.line})" if origin.span.line else f" ({file})"
    return one_line(text)


def one_line(text: str) -> str:
    printable = "".join(c if c.isprintable() and c != "\\" else " " for c in text)
    return " ".join(printable.split())


def culprit(rule: Rule) -> Term:
    """The thing to name in a conflict."""
    subjects = (atom.subject for atom in rule.atoms if not is_literal(atom.subject))
    return next(subjects, iri(f"{OWN}data"))


def _applied(name: Value, values: Iterable[Value]) -> str:
    return f"{name.text}({', '.join(each.text for each in values)})"


def _brief(term: Term) -> str:
    return "a" if term == TYPE else split_iri(term)[1] or term if is_iri(term) else term


def _local(call: Call) -> str:
    namespace, local = split_iri(call.name)
    return local if namespace == SWRLB else ""


def _operands(form: str) -> int:
    return form.count("{}") + len(set(re.findall(r"\{\d\}", form)))


def _with_plain_variables(rule: Rule) -> Rule:
    """Rename variables to what every target takes, also one that capitalises them."""
    taken = {"this", "none", "true", "false", "scope"}
    names = {}
    for variable in variables(rule.body + rule.head):
        plain = re.sub(r"[^a-z0-9]", "", variable.lower())
        name = fresh(plain if plain[:1].isalpha() else f"v{plain}", taken)
        taken.add(name)
        names[variable] = f"?{name}"
    return rule.substitute(names)
