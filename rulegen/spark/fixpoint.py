"""The engine's plan, shared between the driver and the cluster.

The driver runs what is about the schema, owl:sameAs and the components. Every other rule is a join
on the cluster. Tables that the driver's jobs read are fetched after each round.
"""

from collections import defaultdict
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
        self, workspace: Workspace, components: Sequence[Operator], cluster: Cluster
    ) -> None:
        self.rounds = Rounds(cluster, workspace)
        self._held: set[Job] = set()
        super().__init__(workspace, components)

    def wake(self, jobs: Iterable[Job]) -> None:
        """Closing a network is dear, and it must know all shapes, so it waits for the joins."""
        for job in jobs:
            if _waits_for_joins(job):
                self._held.add(job)
            elif not _is_join(job):
                super().wake([job])

    def run(self) -> None:
        while True:
            super().run()
            if self.workspace.violation:
                return
            if not self.rounds.fetch(self._read_on_driver()) and not self._advance():
                break
            progress("rounds on Spark", self.rounds.count, self.rounds.count + 1)
        self.rounds.finish(self._read_on_driver())

    def _advance(self) -> bool:
        """Do the first kind of work that there is any of, in the order of the plan's tiers."""
        plan = self.plan
        plain, later = [], defaultdict(list)
        for task in filter(_is_join, plan.tasks):
            self.rounds.body(task)  # What cannot run is refused before any round.
            if task.negated:
                later[plan.jobs[task][:2]].append(task)
            elif task.has_wildcard or any(task.views):
                later[Tier.RULES, 0].append(task)
            else:
                plain.append(task)
        if self.rounds.run(plain):
            return True
        if held := [job for job in plan.jobs if job in self._held]:
            job = min(held, key=plan.jobs.__getitem__)
            self._held.remove(job)
            super().wake([job])
            return True
        return any(self.rounds.run(later[stratum]) for stratum in sorted(later))

    def _read_on_driver(self) -> set[Key]:
        return set(self.workspace.mirrors) | {
            key
            for key, jobs in self.plan.readers.items()
            if any(not _is_join(job) and not isinstance(job, ProjectionTask) for job in jobs)
        }


def _waits_for_joins(job: Job) -> bool:
    if isinstance(job, Operator):
        return job.tier not in (Tier.EQUALITY, Tier.SPECIALISING)
    return isinstance(job, ProjectionTask)


def _is_join(job: Job) -> bool:
    if not isinstance(job, RuleTask) or isinstance(job, ProjectionTask) or job.inert:
        return False
    return bool(job.patterns or job.negated or job.has_wildcard)
