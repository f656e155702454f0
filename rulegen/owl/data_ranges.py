"""OWL data ranges, written in RDF, as calls of the data-range built-ins."""

from rulegen.datatypes.membership import KNOWN_DATATYPES
from rulegen.engine.builtins import data_ranges
from rulegen.engine.builtins.data_ranges import FACETS, Step
from rulegen.errors import InputError
from rulegen.logic.lists import list_members
from rulegen.logic.rules import Call
from rulegen.logic.statements import Statements
from rulegen.logic.terms import OWL, RDF, RDFS, XSD, Term, is_iri, is_literal, shorten

MAX_DEPTH = 100

_CONNECTIVES = {f"<{OWL}intersectionOf>": "and", f"<{OWL}unionOf>": "or"}
_FACET_NAMES = {f"<{RDF if name == 'langRange' else XSD}{name}>": name for name in FACETS}


def is_datatype(term: Term, statements: Statements | None) -> bool:
    if term in KNOWN_DATATYPES or term.startswith(XSD, 1):
        return True
    return statements is not None and term in statements.instances(f"<{RDFS}Datatype>")


def data_range_call(
    value: Term, data_range: Term, statements: Statements | None, *, negated: bool = False
) -> Call:
    """The call that tests a value against a data range. A named range is looked up."""
    named: list[Step] = [["datatype", data_range]]
    steps = named if statements is None else _Steps(statements).of(data_range)
    if negated:
        return Call(data_ranges.UNLESS_IN_DATA_RANGE, (value, data_ranges.encode(steps)))
    if steps == named:
        return Call(data_ranges.IN_DATATYPE, (value, data_range))
    return Call(data_ranges.IN_DATA_RANGE, (value, data_ranges.encode(steps)))


class _Steps:
    def __init__(self, statements: Statements) -> None:
        self.statements = statements
        self.steps: list[Step] = []
        self.numbers: dict[Term, int] = {}

    def of(self, data_range: Term) -> list[Step]:
        self.number(data_range, ())
        return self.steps

    def add(self, *step: object) -> int:
        self.steps.append(list(step))
        return len(self.steps) - 1

    def number(self, node: Term, above: tuple[Term, ...]) -> int:
        """The step that stands for a range. One that is used twice is written once."""
        if node in above:
            raise InputError("a data range is defined by itself")
        if len(above) > MAX_DEPTH:
            raise InputError(f"a data range is nested more than {MAX_DEPTH} deep")
        if node not in self.numbers:
            known = node in KNOWN_DATATYPES
            ways = [] if known else self.definitions(node, (*above, node))
            if is_iri(node) and not ways:
                ways.append(self.add("datatype", node))
            if not ways:
                raise InputError("a data range is neither a datatype nor built from datatypes")
            self.numbers[node] = ways[0] if len(ways) == 1 else self.add("or", *ways)
        return self.numbers[node]

    def definitions(self, node: Term, above: tuple[Term, ...]) -> list[int]:
        objects = self.statements.objects
        equivalents = objects(node, f"<{OWL}equivalentClass>")
        ways = [self.number(each, above) for each in equivalents if each not in above]
        for predicate, connective in _CONNECTIVES.items():
            for cell in objects(node, predicate):
                parts = [self.number(each, above) for each in self.members(cell)]
                ways.append(self.add(connective, *parts))
        for cell in objects(node, f"<{OWL}oneOf>"):
            ways.append(self.add("oneOf", *self.members(cell)))
        for other in objects(node, f"<{OWL}datatypeComplementOf>"):
            ways.append(self.add("not", self.number(other, above)))
        for base in objects(node, f"<{OWL}onDatatype>"):
            lists = objects(node, f"<{OWL}withRestrictions>")
            facets = [i for cell in lists for each in self.members(cell) for i in self.facets(each)]
            ways.append(self.add("and", self.number(base, above), *facets))
        return ways

    def facets(self, node: Term) -> list[int]:
        found = [
            self.add("facet", name, limit)
            for predicate, name in _FACET_NAMES.items()
            for limit in self.statements.objects(node, predicate)
            if is_literal(limit)
        ]
        if not found:
            hint = f"use a literal with one of {', '.join(map(shorten, _FACET_NAMES))}"
            raise InputError("a datatype restriction has an unknown facet", hint=hint)
        return found

    def members(self, cell: Term) -> list[Term]:
        if (members := list_members(self.statements, cell)) is None:
            raise InputError("a data range has a malformed list")
        return members
