"""The well-founded model of any program. One without strata is run whole, round after round."""

from collections.abc import Callable, Mapping
from itertools import chain
from typing import Protocol, TypeVar

from rulegen.engine.bounds import Bounds, Contents, alternate, missing
from rulegen.engine.fixpoint import Engine
from rulegen.engine.undefined import undefined_fact, unsettled_choice
from rulegen.engine.workspace import Round, Workspace
from rulegen.storage.store import Key


class Assembled(Protocol):
    @property
    def workspace(self) -> Workspace: ...

    @property
    def engine(self) -> Engine: ...


Run = TypeVar("Run", bound=Assembled)


def well_founded(assemble: Callable[[Round | None], Run], prefixes: Mapping[str, str]) -> Run:
    """The finished run, out of those that `assemble` makes. An error uses the prefixes."""

    def run(round: Round) -> Run:
        made = assemble(round)
        made.engine.run()
        return made

    first = assemble(None)
    if first.engine.run():
        return first
    start = run(Round(None, None, False, {}))
    if start.workspace.violation:
        return start
    choices, tried, results = _choices(start), [], []
    while choices not in tried:
        if choices:
            start = run(Round(None, None, False, choices))
        bounds = _bounds(start, run, choices)
        tried.append(choices)
        results.append(_decided(bounds, run, choices))
        choices = _choices(bounds.lower)
    recurring = results[tried.index(choices) :]
    if result := results[-1]:
        if len(recurring) == 1 or all(each and each.workspace.violation for each in recurring):
            return result
        raise unsettled_choice(first.engine, prefixes)
    rows = missing(bounds.lower.workspace, _contents(bounds.upper))
    raise undefined_fact(rows, [bounds.upper.engine, first.engine], prefixes)


def _choices(run: Assembled) -> dict[str, object]:
    made = ((operator.name, operator.choice()) for operator in run.engine.plan.operators)
    return {name: choice for name, choice in made if choice is not None}


def _bounds(start: Run, run: Callable[[Round], Run], choices: Mapping[str, object]) -> Bounds[Run]:
    def least_model(earlier: Run, is_upper: bool) -> Run:
        return run(Round(earlier.workspace, earlier.workspace, is_upper, choices))

    return alternate(start, least_model, _contents, lambda lower: lower.engine.is_stopped())


def _decided(
    bounds: Bounds[Run], run: Callable[[Round], Run], choices: Mapping[str, object]
) -> Run | None:
    lower, upper, are_equal = bounds
    if are_equal or lower.workspace.violation:
        return lower
    if not any(operator.is_refuted for operator in upper.engine.plan.operators):
        return None
    # Anything follows from a contradiction, even that an operator was wrong to assume what led to
    # it. That is no way out: if it comes of what is sure and those assumptions, it counts.
    assuming = run(Round(upper.workspace, lower.workspace, False, choices))
    return assuming if assuming.workspace.violation else None


def _contents(run: Assembled) -> Contents:
    """Helper tables may be named differently in each round. They follow from the others."""
    plan = run.engine.plan
    negated = (each for job in plan.negating for each in job.negates() if isinstance(each, Key))
    keys = filter(run.workspace.is_public, run.workspace.store.tables)
    return run.workspace, list(dict.fromkeys(chain(negated, keys)))
