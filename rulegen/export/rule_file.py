"""A rule file: the program for one target, with every rule spelt or refused."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from rulegen.errors import InputError, Span
from rulegen.export import assemble
from rulegen.export.assemble import Source
from rulegen.export.dialects.base import Dialect, Unsupported, label_of, one_line
from rulegen.export.dialects.datalog import given
from rulegen.export.dialects.swrl import Swrl, is_schema
from rulegen.export.grounding import Grounder
from rulegen.export.negation import check_negation, dependencies_of
from rulegen.export.owl_rules import adapt_owl_rules
from rulegen.export.relations import relation_rules
from rulegen.export.selection import Choices, Selection
from rulegen.export.targets import Target
from rulegen.export.written import Part, Relation, WrittenRule
from rulegen.logic.rules import Atom, Rule
from rulegen.logic.terms import Triple, statement

Item = TypeVar("Item", Rule, Triple)
Result = TypeVar("Result")

_NAMED_REFUSALS = 10


@dataclass(frozen=True)
class RuleFile:
    target: Target
    dialect: Dialect
    selections: Sequence[Selection]
    relations: Sequence[Relation]
    rules: Sequence[WrittenRule]
    facts: Sequence[Part]
    skipped: Sequence[str]
    notes: Sequence[str]


class Refusals:
    """The rules and facts that a target cannot express."""

    def __init__(self, target: str) -> None:
        self._target = target
        self._found: dict[str, Span | None] = {}

    def add(self, item: Rule | Triple, reason: str) -> None:
        if isinstance(item, Rule):
            what, span = f"the rule [{label_of(item)}]", item.origin.span
        else:
            what, span = f"the statement {statement(item)[:-2]}", None
        self._found[f"{self._target} cannot express {what}: {reason}"] = span

    def attempt(self, step: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        results = []
        for item in items:
            try:
                results.append(step(item))
            except Unsupported as reason:
                self.add(item, str(reason))
        return results

    def settle(self, skip: bool | None) -> list[str]:
        """Warnings if they are skipped, or an error. None says that the user has no such choice."""
        messages = list(self._found)
        if messages and not skip:
            more = len(messages) - _NAMED_REFUSALS
            cause = "\n".join(messages[:_NAMED_REFUSALS] + [f"and {more} more"] * (more > 0))
            hint = None if skip is None else "--skip-unsupported leaves these out, with a warning"
            raise InputError(cause, self._found[messages[0]], hint)
        return messages


def rule_file(
    target: Target,
    choices: Choices,
    source: Source,
    with_facts: bool,
    skip_unsupported: bool | None,
) -> RuleFile:
    source, _ = assemble.with_named_blanks(source)
    selections, bridges = assemble.select_all(choices, source)
    refusals = Refusals(target.name)
    notes: list[str] = []
    facts = list(source.facts)
    rules, left_out = adapt_owl_rules(source.rules, facts, target.dialect)
    if issubclass(target.dialect, Swrl):
        rules, facts, notes = _for_owl_reasoners(rules, facts, with_facts)
    if target.dialect.relational:
        inputs = [each.iri for selection in selections for each in selection.inputs]
        grounder = Grounder(rules, facts, inputs)
        rules = [each for some in refusals.attempt(grounder.instances, rules) for each in some]
    dialect = target.dialect(source.prefixes, rules, source.facts)
    rules, facts = [*bridges, *rules], facts if with_facts else []
    if dialect.keeps_given:
        reading = assemble.reading_rules(rules, source.facts, selections)
        rules = [*reading, *(assemble.into_given(rule, selections) for rule in rules)]
        facts = [assemble.as_given(Atom(*fact)) for fact in facts]
    naming = given if dialect.keeps_given else None
    program = [rule for each in selections for rule in relation_rules(each, naming)] + rules
    relations = dialect.declare(assemble.relations_of(program, facts, selections))
    graph = dependencies_of(program if any(rule.negated for rule in program) else [])

    def write(rule: Rule) -> WrittenRule:
        check_negation(rule, graph, dialect.negation)
        return dialect.rule(rule)

    written = refusals.attempt(write, program)
    stated = refusals.attempt(dialect.fact, facts)
    skipped = [one_line(each) for each in left_out + refusals.settle(skip_unsupported)]
    return RuleFile(target, dialect, selections, relations, written, stated, skipped, notes)


def _for_owl_reasoners(
    rules: list[Rule], facts: list[Triple], with_facts: bool
) -> tuple[list[Rule], list[Triple], list[str]]:
    """Leave out what SWRL's reasoners have built in, and what is in the file as rules."""
    notes = []
    kept = [rule for rule in rules if not rule.origin.label.startswith("eq-")]
    if len(kept) < len(rules):
        notes.append("The rules of owl:sameAs (eq-*) are left to the reasoner, which has them.")
    assertions = [fact for fact in facts if not is_schema(fact)]
    if with_facts and len(assertions) < len(facts):
        count = len(facts) - len(assertions)
        notes.append(
            f"{count} statements of the schema are not copied: their rules stand for them."
        )
    return kept, assertions, notes
