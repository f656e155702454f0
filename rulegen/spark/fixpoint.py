"""The engine's plan, shared between the driver and the cluster.

The driver runs what is about the schema, owl:sameAs and the operators. Every other rule is a join
on the cluster. Tables that the driver's jobs read are fetched after each round.
"""

from collections.abc import Iterable, Sequence

from rulegen.clock import progress
from rulegen.engine.fixpoint import Engine
from rulegen.engine.operator import Operator, Tier
from rulegen.engine.plan import Job
from rulegen.engine.task import ProjectionTask, RuleTask
from rulegen.engine.workspace import Workspace
from rulegen.spark.rounds import Rounds
from rulegen.spark.session import Cluster
from rulegen.storage.store import Key


class ClusterEngine(Engine):
    def __init__(
        self, workspace: Workspace, operators: Sequence[Operator], cluster: Cluster
    ) -> None:
        self.rounds = Rounds(cluster, workspace)
        self._after_joins: set[Job] = set()
        super().__init__(workspace, operators)

    def can_alternate(self, jobs: Sequence[Job]) -> bool:
        return not jobs

    def wake(self, jobs: Iterable[Job]) -> None:
        """An operator's work is dear, so it waits for the joins."""
        for job in jobs:
            if _waits_for_joins(job):
                self._after_joins.add(job)
            elif not _is_join(job):
                super().wake([job])

    def work(self, stratum: int) -> bool:
        if super().work(stratum) or self.rounds.fetch(self._read_on_driver()):
            return True
        progress("rounds on Spark", self.rounds.count, self.rounds.count + 1)
        return self._advance(stratum)

    def finish(self) -> None:
        super().finish()
        self.rounds.finish(self._read_on_driver())

    def _advance(self, stratum: int) -> bool:
        """Do the first kind of work that there is any of: plain joins, operators, other joins."""
        plan = self.plan
        joins = list(filter(_is_join, plan.tasks))
        for task in joins:
            self.rounds.body(task)  # What cannot run is refused before any round.
        ready = [task for task in joins if plan.jobs[task].stratum <= stratum]
        later = {task: None for task in ready if task.has_wildcard or any(task.views)}
        if self.rounds.run([task for task in ready if task not in later]):
            return True
        waiting = [job for job in plan.jobs if job in self._after_joins]
        job = min(waiting, key=plan.jobs.__getitem__, default=None)
        if job and plan.jobs[job].stratum <= stratum:
            self._after_joins.remove(job)
            super().wake([job])
            return True
        return self.rounds.run(list(later))

    def _read_on_driver(self) -> set[Key]:
        keys = set(self.workspace.base_relations)
        for job, (reads, negates, _) in self.plan.graph.jobs.items():
            if isinstance(job, RuleTask) and (_is_join(job) or isinstance(job, ProjectionTask)):
                reads, negates = job.consulted, ()  # Built-ins run on the driver.
            keys.update(each for each in (*reads, *negates) if isinstance(each, Key))
        return keys


def _waits_for_joins(job: Job) -> bool:
    if isinstance(job, Operator):
        return job.tier not in (Tier.EQUALITY, Tier.SPECIALISING)
    return isinstance(job, ProjectionTask)


def _is_join(job: Job) -> bool:
    if not isinstance(job, RuleTask) or isinstance(job, ProjectionTask) or job.is_redundant:
        return False
    return bool(job.patterns or job.negated or job.has_wildcard)
