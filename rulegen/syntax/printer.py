"""Rules as the text that the parser reads."""

from collections.abc import Mapping

from rulegen.logic.rules import ANSWER, DISTINCT, RELATED, Call, Condition, Not, Rule
from rulegen.logic.terms import WELL_KNOWN_PREFIXES, Term, shorten

_KEYWORDS = {DISTINCT: "distinct", RELATED: "related", ANSWER: "answer"}


def condition_text(condition: Condition, prefixes: Mapping[str, str] = WELL_KNOWN_PREFIXES) -> str:
    if isinstance(condition, Not):
        return f"not {condition_text(condition.atom, prefixes)}"
    terms: tuple[Term, ...]
    if isinstance(condition, Call):
        name, terms = _KEYWORDS.get(condition.name, condition.name), condition.terms
    elif condition.is_class_atom:
        name, terms = condition.object, (condition.subject,)
    else:
        name, terms = condition.predicate, (condition.subject, condition.object)
    return f"{shorten(name, prefixes)}({', '.join(shorten(term, prefixes) for term in terms)})"


def rule_text(rule: Rule, prefixes: Mapping[str, str] = WELL_KNOWN_PREFIXES) -> str:
    body = " ^ ".join(condition_text(each, prefixes) for each in rule.body)
    head = " ^ ".join(condition_text(each, prefixes) for each in rule.head)
    return f"{body} -> {head or 'false'}".lstrip()


def labelled_rule(rule: Rule, prefixes: Mapping[str, str] = WELL_KNOWN_PREFIXES) -> str:
    label = " ".join(rule.origin.label.replace("]", ")").split())
    return f"[{label}] {rule_text(rule, prefixes)}"


def prefix_lines(prefixes: Mapping[str, str]) -> list[str]:
    return [f"@prefix {prefix}: <{namespace}> ." for prefix, namespace in prefixes.items()]
