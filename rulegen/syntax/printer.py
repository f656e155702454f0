"""Rules as the text that the parser reads."""

from collections.abc import Iterable, Mapping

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


def program_text(rules: Iterable[Rule], prefixes: Mapping[str, str] = WELL_KNOWN_PREFIXES) -> str:
    """A whole rule file, each rule under its label."""
    lines = [f"@prefix {prefix}: <{namespace}> ." for prefix, namespace in prefixes.items()]
    for rule in rules:
        label = " ".join(rule.origin.label.replace("]", ")").split())
        lines.append(f"[{label}] {rule_text(rule, prefixes)}")
    return "\n".join(lines) + "\n"
