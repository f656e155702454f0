"""OWL's rules about literals, which as they stand need a literal for a subject."""

from collections.abc import Sequence

from rulegen.export.dialects.base import Dialect, label_of
from rulegen.export.dialects.swrl import ANNOTATIONS, Swrl, is_datatype
from rulegen.export.grounding import patterns
from rulegen.export.kinds import FRACTION, INTEGER, MOMENT, THING, Kinds
from rulegen.logic.rules import DISTINCT, Call, Rule
from rulegen.logic.terms import OWL, SAME_AS, SWRLB, Triple, iri

_NOT_EQUAL = iri(f"{SWRLB}notEqual")
_DATA_PROPERTY = iri(f"{OWL}DatatypeProperty")
_NAMED = 5


def adapt_owl_rules(
    rules: Sequence[Rule], facts: Sequence[Triple], dialect: type[Dialect]
) -> tuple[list[Rule], list[str]]:
    """The rules to write, and warnings that name the others."""
    swrl = issubclass(dialect, Swrl)
    warnings = []
    checks = [rule for rule in rules if _checks_datatypes(rule)]
    others = [rule for rule in rules if not _checks_datatypes(rule)]
    # If a rule depends on these, they stay, and are refused like any other.
    if checks and (swrl or not any(is_datatype(atom) for rule in others for atom in rule.atoms)):
        warnings.append(f"literals are not checked against datatypes: left out {_names(checks)}")
        rules = others
    if swrl and (annotating := [rule for rule in rules if _is_about_annotations(rule)]):
        warnings.append(f"annotations entail nothing in OWL 2 DL: left out {_names(annotating)}")
        rules = [rule for rule in rules if not _is_about_annotations(rule)]
    if any(_equates(rule) for rule in rules):
        kinds = Kinds(rules, facts)
        declared = {subject for subject, _, object_ in facts if object_ == _DATA_PROPERTY}
        rules = [_with_one_value(rule, kinds, declared, dialect) for rule in rules]
    return list(rules), warnings


def _with_one_value(rule: Rule, kinds: Kinds, declared: set[str], dialect: type[Dialect]) -> Rule:
    """Two values cannot be made the same, so a rule that would do that finds a conflict."""
    if not _equates(rule):
        return rule
    one, _, other = rule.conclusions[0]
    known = kinds.of(one, rule)
    of_data = any(atom.object == one and atom.predicate in declared for atom in rule.atoms)
    if THING in known or not (known or of_data):
        return rule
    by_value = known & {FRACTION, MOMENT} or (INTEGER in known and "notEqual" in dialect.tests)
    test = Call(_NOT_EQUAL if by_value or issubclass(dialect, Swrl) else DISTINCT, (one, other))
    body = (each for each in rule.body if not (isinstance(each, Call) and each.name == DISTINCT))
    return Rule((*body, test), (), rule.origin)


def _equates(rule: Rule) -> bool:
    return bool(rule.origin.axioms) and [atom.predicate for atom in rule.conclusions] == [SAME_AS]


def _checks_datatypes(rule: Rule) -> bool:
    typing = rule.origin.axioms and rule.head and all(map(is_datatype, rule.conclusions))
    return bool(typing) or rule.origin.label.startswith("dt-")


def _is_about_annotations(rule: Rule) -> bool:
    return bool(rule.origin.axioms) and any(a.predicate in ANNOTATIONS for a in patterns(rule))


def _names(rules: Sequence[Rule]) -> str:
    labels = list(dict.fromkeys(f"[{label_of(rule)}]" for rule in rules))
    more = f" and {len(labels) - _NAMED} more" if len(labels) > _NAMED else ""
    return ", ".join(labels[:_NAMED]) + more
