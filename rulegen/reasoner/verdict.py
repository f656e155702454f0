"""Whether finding no conflict shows that there is none."""

from collections.abc import Mapping
from itertools import chain
from typing import NamedTuple

from rulegen.engine.operator import Operator
from rulegen.engine.plan import Job
from rulegen.engine.task import ProjectionTask
from rulegen.qualitative.calculus_network import CalculusNetwork
from rulegen.qualitative.closure.edges import Edges
from rulegen.qualitative.network import LabelView
from rulegen.reasoner.conflicts import Conflict
from rulegen.reasoner.run import Run
from rulegen.storage.store import Key

VERDICTS = INCONSISTENT, NO_CONFLICT_FOUND, CONSISTENT = (
    "inconsistent",
    "no-conflict-found",
    "consistent",
)


class Findings(NamedTuple):
    """What a check found, with the prefixes to say it in."""

    is_inconsistent: bool
    doubts: list[str]
    conflicts: list[Conflict]
    prefixes: Mapping[str, str]

    @property
    def verdict(self) -> str:
        return VERDICTS[0 if self.is_inconsistent else 1 if self.doubts else 2]


def reasons_to_doubt(run: Run, networks_decided: bool = False) -> list[str]:
    """Why a run without a conflict may still have no model. None: the method decides the input."""
    reasons = []
    if run.inputs.outside_rl:
        reasons.append("some axioms are outside OWL 2 RL, and have only part of their effect")
    if len(run.inputs.rules) < run.inputs.rules_read:
        reasons.append("some rules were left out")
    for name, network in run.networks.items():
        if len(network.things) or run.labels[name].has_open_pairs:
            undecided = None if networks_decided else not_tractable(network.closure.edges)
            reasons += filter(None, [undecided, _has_cases(run, network)])
    reasons += (reason for operator in run.operators for reason in operator.doubts())
    return list(dict.fromkeys(reasons))


def not_tractable(edges: Edges) -> str | None:
    from rulegen.calculus.tractable import why_undecided

    return why_undecided(edges.calculus, edges.masks) if edges.has_cycle() else None


def _has_cases(run: Run, network: CalculusNetwork) -> str | None:
    """A rule fires only on what is certain, so a conflict that each case has would be missed."""
    plan = run.engine.plan
    for first in plan.tasks:
        negated = (
            run.workspace.views.get(key, ()) for key in first.negates() if isinstance(key, Key)
        )
        views = [*chain(*first.views), *(attached.view for attached in chain(*negated))]
        reads_it = any(isinstance(view, LabelView) and view.network is network for view in views)
        if not reads_it or isinstance(first, ProjectionTask):
            continue
        seen: set[Job] = {first}
        unvisited: list[Job] = [first]
        while unvisited:
            job = unvisited.pop()
            if isinstance(job, Operator) or not job.heads:
                return (
                    f"{first.rule.origin.label} reads {network.calculus.name} relations and can "
                    "lead to a conflict, but fires only where a relation is certain"
                )
            readers = (
                each for head in job.heads if head.key for each in plan.readers.get(head.key, ())
            )
            unvisited += (each for each in readers if each not in seen)
            seen.update(unvisited)
    return None
