"""OWL's data ranges as calls of the data-range built-ins."""

from rulegen.datatypes.membership import KNOWN_DATATYPES
from rulegen.engine.builtins import data_ranges
from rulegen.engine.builtins.data_ranges import Step
from rulegen.errors import InputError
from rulegen.logic.rules import Call
from rulegen.logic.terms import Term, is_iri, shorten, split_iri
from rulegen.owl.axioms import Construct, Malformed, form
from rulegen.owl.ontology import FACETS, UNKNOWN_FACET, Ontology

MAX_DEPTH = 100


def data_range_call(
    value: Term, data_range: Term, ontology: Ontology, *, negated: bool = False
) -> Call:
    """The call that tests a value against a data range. A named range is looked up."""
    steps = _Steps(ontology, data_range).steps
    if negated:
        return Call(data_ranges.UNLESS_IN_DATA_RANGE, (value, data_ranges.encode(steps)))
    if steps == [["datatype", data_range]]:
        return Call(data_ranges.IN_DATATYPE, (value, data_range))
    return Call(data_ranges.IN_DATA_RANGE, (value, data_ranges.encode(steps)))


class _Steps:
    def __init__(self, ontology: Ontology, data_range: Term) -> None:
        self.ontology = ontology
        self.steps: list[Step] = []
        self.numbers: dict[Term, int] = {}
        self.number(data_range, ())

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
            ways = [] if node in KNOWN_DATATYPES else self.definitions(node, (*above, node))
            if is_iri(node) and not ways:
                ways.append(self.add("datatype", node))
            if not ways:
                raise InputError("a data range is neither a datatype nor built from datatypes")
            self.numbers[node] = ways[0] if len(ways) == 1 else self.add("or", *ways)
        return self.numbers[node]

    def definitions(self, node: Term, above: tuple[Term, ...]) -> list[int]:
        equivalents = self.ontology.equivalents(node)
        ways = [self.number(each, above) for each in equivalents if each not in above]
        for expression in self.ontology.expressions.get(node, ()):
            if isinstance(expression, Malformed):
                facets = f"use a literal with one of {', '.join(map(shorten, FACETS))}"
                hint = facets if expression.reason == UNKNOWN_FACET else None
                raise InputError(f"a data range has {expression.reason}", hint=hint)
            if step := self.step(expression, above):
                ways.append(self.add(*step))
        return ways

    def step(self, expression: Construct, above: tuple[Term, ...]) -> Step | None:
        """None for what only a class can be. Files often do not say which a union is."""
        operands = expression.operands
        match form(expression.kind):
            case "IntersectionOf":
                return ["and", *(self.number(each, above) for each in operands)]
            case "UnionOf":
                return ["or", *(self.number(each, above) for each in operands)]
            case "OneOf":
                return ["oneOf", *operands]
            case "ComplementOf" if expression.kind == "DataComplementOf":
                return ["not", self.number(operands[0], above)]
            case "DatatypeRestriction":
                limits = zip(operands[1::2], operands[2::2], strict=True)
                facets = [self.add("facet", split_iri(name)[1], limit) for name, limit in limits]
                return ["and", self.number(operands[0], above), *facets]
        return None
