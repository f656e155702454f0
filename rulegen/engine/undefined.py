"""The error for a program whose well-founded model leaves a fact neither true nor false."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from rulegen.engine.fixpoint import Engine
from rulegen.engine.operator import Operator
from rulegen.engine.plan import Job
from rulegen.engine.task import RuleTask
from rulegen.errors import InputError, Span
from rulegen.logic.strata import Node
from rulegen.logic.terms import SAME_AS, shorten
from rulegen.storage.columns import Column
from rulegen.storage.store import Key

_MAX_NAMED_JOBS = 8


class UndefinedError(InputError):
    pass


class _Cycle(NamedTuple):
    """A job, and something that it negates although that depends on it."""

    job: Job
    negated: Node
    engine: Engine

    @property
    def span(self) -> Span | None:
        return self.job.rule.origin.span if isinstance(self.job, RuleTask) else None

    def error(self, what: str, prefixes: Mapping[str, str]) -> InputError:
        workspace, negated, plan = self.engine.workspace, self.negated, self.engine.plan
        name = f"what {negated.name} gives" if isinstance(negated, Operator) else "any relation"
        if isinstance(negated, Key):
            name = shorten(workspace.name_of(negated), prefixes)
        names: dict[Node, str] = {job: job.name for job in plan.jobs}
        path = [names[job] for job in plan.graph.jobs_between(self.job, negated)]
        if len(path) > _MAX_NAMED_JOBS:
            path[_MAX_NAMED_JOBS - 1 : -1] = ["…"]
        label = self.job.rule.origin.label if isinstance(self.job, RuleTask) else self.job.name
        hint = "let nothing that a rule negates depend on that rule's conclusion"
        if negated == workspace.key(SAME_AS):
            hint = "distinct and notEqual negate sameAs: leave them out of a rule that leads to it"
        return UndefinedError(
            f"{label} is not stratified, and leaves {what} undefined: it rests on the absence of "
            f"{name}, which follows by {' → '.join(path)}",
            self.span,
            hint,
        )


def _cycles(engine: Engine) -> list[_Cycle]:
    """Those of the user's rules come first."""
    plan = engine.plan
    found = (
        _Cycle(j, n, engine) for j in plan.negating for n in plan.graph.negated_in_recursion(j)
    )
    return sorted(found, key=lambda cycle: cycle.span is None)


def undefined_fact(
    rows: Iterable[tuple[Key, Column, Column]],
    engines: Sequence[Engine],
    prefixes: Mapping[str, str],
) -> InputError:
    """Name one of the undefined rows, and a cycle of the first engine that has one for it."""
    term = engines[0].workspace.term
    examples: dict[Node, str] = {}
    for key, subjects, objects in rows:
        pairs = zip(subjects[:1000].tolist(), objects[:1000].tolist(), strict=True)
        fact = min((term(s), term(key.predicate), term(o)) for s, o in pairs)
        examples.setdefault(key, " ".join(shorten(each, prefixes) for each in fact))
    cycles = [cycle for engine in engines for cycle in _cycles(engine)]
    cycle = next((each for each in cycles if each.negated in examples), cycles[0])
    return cycle.error(examples.get(cycle.negated) or min(examples.values()), prefixes)


def unsettled_choice(engine: Engine, prefixes: Mapping[str, str]) -> InputError:
    cycles = _cycles(engine)
    choosing = (e for e in cycles if isinstance(e.job, Operator) and e.job.choice() is not None)
    cycle = next(choosing, cycles[0])
    return cycle.error("its result", prefixes)
