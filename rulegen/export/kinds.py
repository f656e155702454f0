"""Which kinds of value a variable can hold, as far as the input shows.

Most targets compute on fewer kinds than SWRL does, and go wrong on the others without a word.
"""

from collections import defaultdict
from collections.abc import Sequence

from rulegen.logic.rules import Rule
from rulegen.logic.terms import (
    LANG_STRING,
    OWL,
    RDFS,
    SWRLB,
    XSD,
    XSD_STRING,
    Term,
    Triple,
    iri,
    is_literal,
    is_variable,
    literal_parts,
)

INTEGER, FRACTION, STRING, MOMENT = "integers", "fractions", "strings", "dateTimes"
OTHER, THING = "other literals", "individuals"
NUMBERS = frozenset({INTEGER, FRACTION})
LITERALS = NUMBERS | {STRING, MOMENT, OTHER}

_INTEGERS = """integer int long short byte nonNegativeInteger positiveInteger nonPositiveInteger
    negativeInteger unsignedLong unsignedInt unsignedShort unsignedByte"""
_BY_DATATYPE = {
    **{XSD + name: INTEGER for name in _INTEGERS.split()},
    **{XSD + name: FRACTION for name in ("decimal", "double", "float")},
    XSD_STRING: STRING,
    LANG_STRING: STRING,
    f"{XSD}dateTime": MOMENT,
}
_TEXT_RESULTS = "stringConcat upperCase lowerCase substring substringBefore substringAfter replace"
_RESULTS = {
    **{iri(SWRLB + name): STRING for name in _TEXT_RESULTS.split()},
    iri(f"{SWRLB}stringLength"): INTEGER,
    iri(f"{SWRLB}divide"): FRACTION,
}
_RANGE, _OBJECT_PROPERTY = iri(f"{RDFS}range"), iri(f"{OWL}ObjectProperty")


def kind_of(term: Term) -> str:
    return _BY_DATATYPE.get(literal_parts(term)[1], OTHER) if is_literal(term) else THING


class Kinds:
    """The kinds of each property's values: stated, declared as its range, or concluded."""

    def __init__(self, rules: Sequence[Rule], facts: Sequence[Triple]) -> None:
        self.of_property: dict[Term, set[str]] = defaultdict(set)
        for subject, predicate, value in facts:
            self.of_property[predicate].add(kind_of(value))
            if predicate == _RANGE and value.startswith(XSD, 1):
                self.of_property[subject].add(_BY_DATATYPE.get(value[1:-1], OTHER))
            elif value == _OBJECT_PROPERTY:
                self.of_property[subject].add(THING)
        growing = True
        while growing:
            growing = False
            for rule in rules:
                for _, predicate, value in rule.conclusions:
                    news = self.of(value, rule) - self.of_property[predicate]
                    if news and not is_variable(predicate):
                        self.of_property[predicate] |= news
                        growing = True

    def of(self, term: Term, rule: Rule, seen: tuple[Term, ...] = ()) -> set[str]:
        """The kinds of a term in a rule. The set is empty where nothing is known."""
        if not is_variable(term):
            return {kind_of(term)}
        if term in seen:
            return set()
        if binding := [atom.predicate for atom in rule.atoms if atom.object == term]:
            return set().union(*(self.of_property[predicate] for predicate in binding))
        if any(atom.subject == term for atom in rule.atoms):
            return {THING}
        found: set[str] = set()
        for name, (_, *operands) in (call for call in rule.calls if call.terms[:1] == (term,)):
            if name in _RESULTS:
                return {_RESULTS[name]}
            found = found.union(*(self.of(each, rule, (*seen, term)) for each in operands))
        return found
