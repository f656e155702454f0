"""Taking facts back without starting over: delete all that rests on them, then derive again."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from rulegen.engine.fixpoint import Engine
from rulegen.engine.join import Bindings, Pattern
from rulegen.engine.operator import Operator
from rulegen.engine.task import ProjectionTask, RuleTask
from rulegen.storage.columns import Column, among, concatenate, distinct, pack, unpack
from rulegen.storage.store import NO_CLASS, Key


class _StartOverError(Exception):
    """What would have to be undone is more than rows: axioms, equalities or a component's work."""


def is_monotone(engine: Engine) -> bool:
    """Whether more facts can only give more conclusions."""
    return not any(task.negated for task in engine.plan.tasks)


def retract(engine: Engine, removed: dict[Key, Column]) -> bool:
    """Undo rows that have just left the given store, up to the next `engine.run()`.

    Gives False, having changed nothing, if it cannot: then reason afresh.
    """
    workspace = engine.workspace
    tasks = engine.plan.tasks
    if not is_monotone(engine) or any(task.has_wildcard for task in tasks):
        return False
    if not all(head.key for task in tasks for head in task.heads):
        return False
    try:
        doomed = _Overdeletion(engine).of(removed)
    except _StartOverError:
        return False
    for key, keys in doomed.items():
        workspace.store.table(key).remove(keys)
        workspace.changed.add(key)
    # Views are stale until their components update, and what reads them then runs in full anyway.
    stale = {
        job
        for key in doomed
        for job in engine.plan.readers.get(key, ())
        if isinstance(job, Operator)
    }
    rerun = {job for component in stale for job in engine.plan.followers.get(component, ())}
    for task in tasks:
        for head in task.heads:
            if head.key not in doomed or task in rerun or task.is_idle():
                continue
            if task.filters or not task.patterns or isinstance(task, ProjectionTask):
                task.start_over()
                engine.wake([task])
                continue
            task.conclude(task.solve(task.goals(), _concluding(head, doomed[head.key])))
    return True


def _concluding(head: Pattern, keys: Column) -> Bindings:
    """The bindings under which a head is one of some rows."""
    subjects, objects = unpack(keys)
    for end, slot in enumerate((head.subject, head.object)):
        if isinstance(slot, int):
            fits = (subjects, objects)[end] == slot
            subjects, objects = subjects[fits], objects[fits]
    return head.bind(subjects, objects)


class _Overdeletion:
    """Finds every row with a derivation that uses a removed one. The tables stay as they are."""

    def __init__(self, engine: Engine) -> None:
        self._plan = engine.plan
        self._workspace = engine.workspace
        self._doomed: dict[Key, Column] = {}
        self._waiting: dict[Key, list[Column]] = defaultdict(list)
        self._stale: set[Operator] = set()
        self._written = {key for part in engine.plan.components for key in part.writes()}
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
                keys = self._newly_doomed(key, distinct(concatenate(batches)))
                for job in self._plan.readers.get(key, ()) if len(keys) else ():
                    if isinstance(job, Operator):
                        self._through_component(job)
                    elif not job.is_idle():
                        self._note(job, self._using(job, key, keys))
        return self._doomed

    def _newly_doomed(self, key: Key, keys: Column) -> Column:
        workspace = self._workspace
        if (
            workspace.same
            and workspace.same.merged
            and (workspace.same.counts(np.concatenate(unpack(keys))) > 1).any()
        ):
            raise _StartOverError
        if key in workspace.given.tables:
            keys = workspace.given.tables[key].unknown(keys)
        if key in self._doomed:
            keys = keys[~among(self._doomed[key], keys)]
        if len(keys) and (key in workspace.mirrors or key in self._written):
            raise _StartOverError
        keys = self._unsupported(key, keys)
        if len(keys):
            self._doomed[key] = np.sort(np.concatenate([self._doomed.get(key, keys[:0]), keys]))
        return keys

    def _unsupported(self, key: Key, keys: Column) -> Column:
        """A row that follows from a given one in one step stays, with all that rests on it."""
        for head, body in self._direct[key]:
            if not len(keys):
                break
            for bound in body.extend(_concluding(head, keys), self._workspace):
                kept = pack(bound.value(head.subject), bound.value(head.object))
                keys = keys[~among(np.sort(kept), keys)]
        return keys

    def _using(self, task: RuleTask, key: Key, keys: Column) -> Iterator[Bindings]:
        for number, pattern in enumerate(task.patterns):
            if pattern.key == key:
                yield from task.from_rows(number, keys, task.goals(but=number))

    def _through_component(self, component: Operator) -> None:
        if not component.only_gives_views:
            raise _StartOverError
        if component in self._stale:
            return
        self._stale.add(component)
        for job in self._plan.followers.get(component, ()):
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
            for _, (key, keys, _) in task.conclusions(bound):
                self._waiting[key].append(keys)
