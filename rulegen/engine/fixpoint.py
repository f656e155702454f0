"""Running rules and components until nothing changes, or until a contradiction."""

import heapq
from collections.abc import Iterable, Sequence
from itertools import count

from rulegen.clock import phase, progress
from rulegen.engine.operator import Operator, Tier
from rulegen.engine.plan import Fuser, Job, Plan, Planner, Priority
from rulegen.engine.task import RuleTask
from rulegen.engine.workspace import Workspace
from rulegen.errors import InputError


class Engine:
    def __init__(
        self, workspace: Workspace, components: Sequence[Operator], fuser: Fuser | None = None
    ) -> None:
        self.workspace = workspace
        self.plan = Plan({}, {}, {})
        self._planner = Planner(workspace, components, fuser)
        self._agenda: list[tuple[Priority, int, Job]] = []
        self._waiting: set[Job] = set()
        self._turn = count()
        self._inputs_seen: dict[Operator, object] = {}
        self._negating: dict[RuleTask, None] = {}
        self._wildcards: list[RuleTask] = []
        workspace.take_in_given()
        # Rules are specialised first, so that the first plan sees nearly all of them.
        for component in components:
            if component.tier == Tier.SPECIALISING:
                self._update(component)

    def run(self) -> None:
        """Reach the fixpoint. It goes on from the last one if facts have been added since."""
        workspace, done = self.workspace, 0
        while not workspace.violation:
            if workspace.program_changed:
                self._replan()
            if workspace.changed:
                for key in sorted(workspace.changed):
                    self.wake(self.plan.readers.get(key, ()))
                self.wake(self._wildcards)
                workspace.changed.clear()
            if not self._agenda:
                self._finish()
                return
            job = heapq.heappop(self._agenda)[2]
            self._waiting.remove(job)
            if isinstance(job, Operator):
                self._update(job)
            else:
                if job.negated:
                    self._negating[job] = None
                job.fire()
            done += 1
            if not done % 64:
                progress("rules", done, done + len(self._agenda))

    def _replan(self) -> None:
        with phase("compile"):
            self.plan = self._planner.plan()
        self._wildcards = [task for task in self.plan.tasks if task.has_wildcard]
        self._agenda, self._waiting = [], set()
        self.wake(self.plan.jobs)

    def wake(self, jobs: Iterable[Job]) -> None:
        for job in jobs:
            if job not in self._waiting:
                self._waiting.add(job)
                heapq.heappush(self._agenda, (self.plan.jobs[job], next(self._turn), job))

    def _update(self, component: Operator) -> None:
        table = self.workspace.store.table
        inputs = (
            [(key, position) for key in component.reads() if (position := table(key).settle())],
            [leader.version for leader in component.follows],
        )
        if self._inputs_seen.get(component) != inputs:
            self._inputs_seen[component] = inputs
            component.version += 1
            component.update()
            self.wake(self.plan.followers.get(component, ()))
            self.wake(self._wildcards)

    def _finish(self) -> None:
        for table in self.workspace.store.tables.values():
            table.forget_log()
        # The plan cannot foresee what follows through owl:sameAs or through a derived axiom.
        for task in self._negating:
            if not task.assumptions_hold():
                raise InputError(
                    f"{task.rule.origin.label} is not stratified: what it negates followed after "
                    "it ran, through owl:sameAs or an axiom that depends on a negation",
                    task.rule.origin.span,
                )
