"""Which rule came nearest to a fact that does not follow, and where it failed."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from rulegen.engine.compiled import CompiledRule
from rulegen.engine.join import solve
from rulegen.engine.workspace import Workspace
from rulegen.logic.rules import Atom, Condition, Rule, variables
from rulegen.logic.terms import Term, Triple, is_variable

MAX_TRIED_RULES = 300


class Attempt(NamedTuple):
    """A rule's conditions under one choice of values, without those that wait for a failed one."""

    rule: Rule
    met: list[Condition]
    failed: list[Condition]


def nearest_rule(fact: Triple, workspace: Workspace) -> Attempt | None:
    """Of the rules that could conclude the fact, the one with the largest share of its body met."""
    candidates = islice(_concluding(fact, workspace), MAX_TRIED_RULES)
    attempts = (_attempt(rule, body, workspace) for rule, body in candidates)
    return max(
        (each for each in attempts if each.failed and fact not in each.failed),
        key=lambda each: (len(each.met) / len(each.rule.body), bool(each.rule.origin.span)),
        default=None,
    )


def _concluding(fact: Triple, workspace: Workspace) -> Iterator[tuple[Rule, Sequence[Condition]]]:
    """Each such rule, the user's first, with its body as the fact binds it."""
    for rule in sorted(workspace.rules, key=lambda rule: not rule.origin.span):
        for head in rule.conclusions:
            values: dict[Term, Term] = {}
            for pattern, term in zip(head, fact, strict=True):
                wanted = values.setdefault(pattern, term) if is_variable(pattern) else pattern
                if workspace.id(wanted) != workspace.id(term):
                    break
            else:
                yield rule, rule.substitute(values).body


def _attempt(rule: Rule, body: Sequence[Condition], workspace: Workspace) -> Attempt:
    """Add one condition at a time, the most bound first, and keep each that still has a match."""
    met: list[Condition] = []
    failed: list[Condition] = []
    values: dict[Term, Term] = {}
    waiting = list(body)
    while ready := [each for each in waiting if _is_ready(each, values, body)]:
        chosen = min(ready, key=lambda each: len(set(variables([each])) - values.keys()))
        waiting.remove(chosen)
        found = _match(rule._replace(body=(*met, chosen), head=()), workspace)
        if found is None:
            failed.append(chosen)
        else:
            met.append(chosen)
            values = found
    return Attempt(rule, *([each.substitute(values) for each in some] for some in (met, failed)))


def _is_ready(condition: Condition, values: dict[Term, Term], body: Sequence[Condition]) -> bool:
    if isinstance(condition, Atom):
        return True
    from rulegen.owl.safety import is_ready

    return is_ready(condition, values, body)


def _match(rule: Rule, workspace: Workspace) -> dict[Term, Term] | None:
    task = CompiledRule(rule, workspace)
    for bound in solve([*task.patterns, *task.filters], workspace):
        return {name: workspace.term(int(ids[0])) for name, ids in bound.columns.items()}
    return None
