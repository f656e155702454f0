"""The scheduler: it runs a plan's jobs, a stratum at a time, until nothing changes."""

import heapq
from collections.abc import Iterable, Sequence
from itertools import count

from rulegen.clock import phase, progress
from rulegen.engine.bounds import alternate
from rulegen.engine.operator import Operator, Tier
from rulegen.engine.plan import Fuser, Job, Plan, Planner, Priority
from rulegen.engine.task import RuleTask
from rulegen.engine.workspace import Round, Workspace, untraced
from rulegen.logic.strata import Node, Wildcard
from rulegen.storage.columns import pack
from rulegen.storage.store import NO_CLASS, Key


class Engine:
    """A job that reads negatively waits until all below it is complete. So every fact and every
    violation is final when it is found.
    """

    def __init__(
        self, workspace: Workspace, operators: Sequence[Operator], fuser: Fuser | None = None
    ) -> None:
        self.workspace = workspace
        self.plan = Plan({})
        self._planner = Planner(workspace, operators, fuser)
        self._agenda: list[tuple[Priority, int, Job]] = []
        self._waiting: set[Job] = set()
        self._turn = count()
        self._top = 0  # the highest stratum
        self._wildcards: list[RuleTask] = []
        self._held: set[Node] = set()  # jobs that the agenda does not take
        # For each job that has read negatively, the state of what it read then.
        self._assumed: dict[Job, object] = {}
        workspace.take_in_given()
        # Rules are specialised first, so that the first plan sees nearly all of them.
        for operator in operators:
            if operator.tier == Tier.SPECIALISING:
                operator.refresh()

    def run(self) -> bool:
        """Reach the fixpoint, going on from the last one if facts have come or gone since.

        False if that cannot be done in this workspace: see `rounds.well_founded`.
        """
        stratum = 0
        while not self.is_stopped():
            if self.workspace.program_changed:
                if self._assumed or not self._replan():
                    return False
                stratum = 0
            if self.work(stratum):
                continue
            stratum += 1
            if stratum > self._top:
                self.finish()
                break
            if not self._enter(stratum):
                return False
        return True

    def is_stopped(self) -> bool:
        """Within a round a violation is provisional, unless it is sure to last."""
        round = self.workspace.round
        is_provisional = round is not None and (round.is_upper or bool(round.choices))
        return self.workspace.violation is not None and not is_provisional

    def work(self, stratum: int) -> bool:
        """Run the first job that waits in this stratum or below, if there is one."""
        workspace = self.workspace
        if workspace.changed:
            for key in sorted(workspace.changed):
                self.wake(self.plan.readers.get(key, ()))
            self.wake(self._wildcards)
            workspace.changed.clear()
        if not self._agenda or self._agenda[0][0].stratum > stratum:
            return False
        _, turn, job = heapq.heappop(self._agenda)
        self._waiting.remove(job)
        if isinstance(job, RuleTask):
            job.fire()
        elif job.refresh():
            self.wake(self.plan.readers.get(job, ()))
            if job.is_refuted and workspace.round and workspace.round.is_upper:
                self._explode(job)
        if not turn % 64:
            progress("rules", turn, turn + len(self._agenda))
        return True

    def wake(self, jobs: Iterable[Job]) -> None:
        for job in jobs:
            if job not in self._waiting and job not in self._held:
                self._waiting.add(job)
                heapq.heappush(self._agenda, (self.plan.jobs[job], next(self._turn), job))

    def finish(self) -> None:
        for table in self.workspace.store.tables.values():
            table.forget_log()

    def outdate(self, job: Job) -> None:
        """Have a job that reads negatively run afresh, and so all that depends on it."""
        self._assumed[job] = None

    def can_alternate(self, jobs: Sequence[Job]) -> bool:
        """Whether an unstratified recursion can run within this workspace, on its own tables."""
        return all(
            isinstance(job, RuleTask) and all(head.key for head in job.heads) for job in jobs
        )

    def _explode(self, operator: Operator) -> None:
        """An upper bound must have all that could follow, and from a contradiction anything can."""
        self.workspace.program_changed = True  # The planner replaces its views.
        for key in operator.writes():
            if isinstance(key, Key) and key.class_ != NO_CLASS:
                self.workspace.add(key, pack(operator.domain(), key.class_), untraced)

    def _replan(self) -> bool:
        round = self.workspace.round
        with phase("compile"):
            plan = self.plan = self._planner.plan()
        self._top = max((each.stratum for each in plan.jobs.values()), default=0)
        self._wildcards = [task for task in plan.tasks if task.has_wildcard]
        self._agenda, self._waiting, self._held = [], set(), set()
        if round is None:
            self._held.update(plan.unstratified())
        elif round.for_rules is None:
            self._held.update(plan.negating)
            self._held.update(o for o in plan.operators if not self._held.isdisjoint(o.follows))
        self.wake(plan.jobs)
        return round is not None or self.can_alternate(plan.unstratified())

    def _enter(self, stratum: int) -> bool:
        """All below is complete, so this is the moment at which negative reads are judged."""
        plan = self.plan
        jobs = [job for job in plan.negating if plan.jobs[job].stratum == stratum]
        states = {job: self._negated_state(job) for job in jobs}
        outdated = [job for job in jobs if self._assumed.get(job, states[job]) != states[job]]
        if outdated and not self._withdraw(outdated):
            return False
        self._assumed |= states
        cyclic = [t for t in plan.tasks if t in self._held and plan.jobs[t].stratum == stratum]
        return not cyclic or self._alternate(sorted(cyclic, key=plan.jobs.__getitem__))

    def _negated_state(self, job: Job) -> object:
        workspace, negated = self.workspace, job.negates()
        keys = [each for each in negated if isinstance(each, Key)]
        if len(keys) < len(negated):
            keys = [*workspace.store.tables, *workspace.views]
        return workspace.state_of(keys), workspace.same.merged

    def _withdraw(self, jobs: list[Job]) -> bool:
        """Take back all that depends on some jobs, for it to be derived again."""
        plan = self.plan
        stale = plan.graph.descendants(jobs)
        affected = [job for job in plan.jobs if job in stale]
        if any(isinstance(each, Wildcard) for job in affected for each in job.writes()):
            return False
        keys = {node for node in stale if isinstance(node, Key)}
        self.workspace.forget(keys)
        for job in plan.jobs:
            if job in stale or not keys.isdisjoint(job.writes()):
                job.start_over()
                self.wake([job])
        for job in affected:
            self._assumed.pop(job, None)
        return True

    def _alternate(self, tasks: list[RuleTask]) -> bool:
        """The alternating fixpoint of some plain rules. False if it leaves a fact undefined."""
        workspace = self.workspace
        keys = workspace.with_base_relations({h.key for t in tasks for h in t.heads if h.key})
        start = workspace.snapshot(keys)

        def least_model(earlier: Workspace, is_upper: bool) -> Workspace:
            workspace.restore(start, keys)
            workspace.round = Round(earlier, None, is_upper, {})
            for task in tasks:
                task.compile()
            state = None
            while state != (state := workspace.state_of(keys)):
                for task in tasks:
                    task.fire()
            return workspace.snapshot(keys)

        bounds = alternate(start, least_model, lambda each: (each, keys))
        workspace.round = None
        return bounds.are_equal
