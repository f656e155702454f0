"""Taking facts back by DRed: delete all that may rest on them, then derive again."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from rulegen.engine.fixpoint import Engine
from rulegen.engine.join import Bindings, Pattern
from rulegen.engine.operator import Operator
from rulegen.engine.plan import Job
from rulegen.engine.task import ProjectionTask, RuleTask
from rulegen.storage.columns import Column, among, concatenate, distinct, pack, unpack
from rulegen.storage.store import NO_CLASS, Key


class _StartOverError(Exception):
    """What would have to be undone is more than rows: axioms, equalities or an operator's work."""


def retract(engine: Engine, removed: dict[Key, Column]) -> bool:
    """Undo rows that have just left the given store, up to the next `engine.run()`.

    Gives False, having changed nothing, if it cannot: then reason afresh.
    """
    workspace, plan = engine.workspace, engine.plan
    tasks = plan.tasks
    if any(task.has_wildcard for task in tasks):
        return False
    if not all(head.key for task in tasks for head in task.heads):
        return False
    try:
        overdeleted = _Overdeletion(engine).of(removed)
    except _StartOverError:
        return False
    for key, keys in overdeleted.items():
        workspace.store.table(key).remove(keys)
        workspace.changed.add(key)
    # Views are stale until their operators update, and what reads them then runs in full anyway.
    stale = {j for key in overdeleted for j in plan.readers.get(key, ()) if isinstance(j, Operator)}
    rerun = {job for operator in stale for job in plan.readers.get(operator, ())}
    by_value = workspace.dictionary.by_value
    for task in tasks:
        for head in task.heads:
            if head.key not in overdeleted or task in rerun or task.is_idle():
                continue
            if task.filters or not task.patterns or isinstance(task, ProjectionTask):
                task.start_over()
                engine.wake([task])
                continue
            concluding = head.bind_fitting(overdeleted[head.key], by_value)
            task.conclude(task.solve(task.goals(), concluding))
    return True


class _Overdeletion:
    """Finds every row with a derivation that uses a removed one. The tables stay as they are."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._plan = engine.plan
        self._workspace = engine.workspace
        self._overdeleted: dict[Key, Column] = {}
        self._waiting: dict[Key, list[Column]] = defaultdict(list)
        self._stale: set[Operator] = set()
        self._written = {key for each in engine.plan.operators for key in each.writes()}
        # For each class, the one-atom rules that fill it straight from a table of given rows.
        self._direct: dict[Key, list[tuple[Pattern, Pattern]]] = defaultdict(list)
        for task in engine.plan.tasks:
            if len(task.patterns) == 1 and not task.filters and (body := task.patterns[0]).key:
                given = self._workspace.given.tables.get(body.key)
                # Only classes: an object might be a literal that is given in another spelling.
                for head in task.heads if given else ():
                    if head.key and head.key.class_ != NO_CLASS:
                        source = body._replace(only=given, any_one=True)
                        self._direct[head.key].append((head, source))

    def of(self, removed: dict[Key, Column]) -> dict[Key, Column]:
        for key, keys in removed.items():
            self._waiting[key].append(keys)
        while self._waiting:
            waiting, self._waiting = self._waiting, defaultdict(list)
            for key, batches in waiting.items():
                keys = self._newly_overdeleted(key, distinct(concatenate(batches)))
                for job in self._plan.readers.get(key, ()) if len(keys) else ():
                    if self._is_withdrawn(job):
                        continue
                    if isinstance(job, Operator):
                        self._through_operator(job)
                    elif key in job.consulted:
                        raise _StartOverError
                    elif not job.is_idle():
                        self._note(job, self._using(job, key, keys))
        return self._overdeleted

    def _is_withdrawn(self, job: Job) -> bool:
        """What a job with a negation gave is taken back whole, when its stratum is reached."""
        if job.negates():
            self._engine.outdate(job)
        return bool(job.negates())

    def _newly_overdeleted(self, key: Key, keys: Column) -> Column:
        workspace = self._workspace
        if (
            workspace.same.merged
            and workspace.same.counts(np.concatenate(unpack(keys))).max(initial=0) > 1
        ):
            raise _StartOverError
        if workspace.dictionary.has_respellings():
            keys = distinct(workspace.store.table(key).spellings(keys))
        if key in workspace.given.tables:
            keys = workspace.given.tables[key].unknown(keys)
        if key in self._overdeleted:
            keys = keys[~among(self._overdeleted[key], keys)]
        if len(keys) and (key in workspace.base_relations or key in self._written):
            raise _StartOverError
        keys = self._unsupported(key, keys)
        if len(keys):
            self._overdeleted[key] = np.sort(np.append(self._overdeleted.get(key, keys[:0]), keys))
        return keys

    def _unsupported(self, key: Key, keys: Column) -> Column:
        """A row that follows from a given one in one step stays, with all that rests on it."""
        by_value = self._workspace.dictionary.by_value
        for head, body in self._direct[key]:
            if not len(keys):
                break
            for bound in body.extend(head.bind_fitting(keys, by_value), self._workspace):
                kept = pack(bound.value(head.subject), bound.value(head.object))
                keys = keys[~among(np.sort(kept), keys)]
        return keys

    def _using(self, task: RuleTask, key: Key, keys: Column) -> Iterator[Bindings]:
        for number, pattern in enumerate(task.patterns):
            if pattern.key == key:
                yield from task.from_rows(number, keys, task.goals(but=number))

    def _through_operator(self, operator: Operator) -> None:
        if not operator.only_gives_views:
            raise _StartOverError
        if operator in self._stale:
            return
        self._stale.add(operator)
        for job in self._plan.readers.get(operator, ()):
            if self._is_withdrawn(job):
                continue
            if isinstance(job, Operator):
                raise _StartOverError
            if isinstance(job, ProjectionTask):
                head = job.heads[0]
                assert head.key
                self._waiting[head.key] += [
                    pack(view.things(), head.key.class_) for view in job.views[0]
                ]
            else:
                self._note(job, job.solve(job.goals()))

    def _note(self, task: RuleTask, bindings: Iterable[Bindings]) -> None:
        for bound in bindings:
            for _, key, keys, _ in task.conclusions(bound):
                self._waiting[key].append(keys)
