"""From the rules at hand to an order of work: blocks, lent views, tasks and strata."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple, Protocol

from rulegen.engine.equality import Equality
from rulegen.engine.operator import Operator, Tier
from rulegen.engine.task import ProjectionTask, RuleTask
from rulegen.engine.workspace import Attached, Workspace
from rulegen.errors import InputError
from rulegen.logic.graph import components
from rulegen.logic.pairs import PairRule, pair_rule
from rulegen.logic.rules import Rule
from rulegen.storage.relation import View
from rulegen.storage.store import Key

Job = RuleTask | Operator
Priority = tuple[int, int, int]


class Plan(NamedTuple):
    jobs: dict[Job, Priority]
    readers: dict[Key, list[Job]]
    # The jobs that read a component's views or labels.
    followers: dict[Operator, list[Job]]
    fused: int = 0  # how many of the user's rules blocks stand in for

    @property
    def tasks(self) -> list[RuleTask]:
        return [job for job in self.jobs if isinstance(job, RuleTask)]

    @property
    def components(self) -> list[Operator]:
        return [job for job in self.jobs if isinstance(job, Operator)]


class Fuser(Protocol):
    def blocks(
        self, pairs: Mapping[int, PairRule], others: Sequence[Operator]
    ) -> tuple[list[Operator], set[int]]:
        """Operators that stand in for some rules, and the numbers of those rules."""


class Planner:
    """Plans again whenever rules are added. Tasks and blocks that stay keep their progress."""

    def __init__(
        self, workspace: Workspace, given: Sequence[Operator], fuser: Fuser | None
    ) -> None:
        self._workspace = workspace
        self._given = given
        self._equality = next((each for each in given if isinstance(each, Equality)), None)
        self._fuser = fuser
        self._shapes: list[PairRule | None] = []  # of each rule so far
        self._entailed: set[int] = set()
        self._tasks: dict[tuple[int, type[RuleTask]], RuleTask] = {}
        self._flipped: dict[View, View] = {}

    def plan(self) -> Plan:
        workspace = self._workspace
        self._read_new_rules()
        active = [n for n in range(len(workspace.rules)) if n not in self._entailed]
        parts = list(self._given)
        fused: set[int] = set()
        if self._fuser:
            shapes = {n: shape for n in active if (shape := self._shapes[n])}
            blocks, fused = self._fuser.blocks(shapes, self._given)
            parts += blocks
            active = [n for n in active if n not in fused]
        consumed = {key for part in parts for key in part.reads()} | set(workspace.mirrors)
        owners = self._attach_views(parts, active, consumed)
        tasks = [task for number in active for task in self._tasks_of(number, consumed)]
        if self._equality:
            self._equality.named = {number for task in tasks for number in task.constants}
            self._equality.named.update(
                n for key in (*workspace.store.tables, *consumed) for n in key
            )
        workspace.program_changed = False
        own = [n for n in fused if workspace.rules[n].origin.label not in workspace.inert]
        return self._order(parts, tasks, owners)._replace(fused=len(own))

    def _read_new_rules(self) -> None:
        workspace = self._workspace
        if self._equality and workspace.same and workspace.same.merged:
            atoms = (atom for rule in workspace.rules for atom in rule.atoms + rule.negated)
            predicates = {
                workspace.dictionary.intern(a.predicate) for a in atoms if a.predicate[0] != "?"
            }
            keys = [*workspace.store.tables, *workspace.views]
            workspace.add_rules(
                self._equality.predicate_copies(predicates | {k.predicate for k in keys})
            )
        for number in range(len(self._shapes), len(workspace.rules)):
            rule = workspace.rules[number]
            self._shapes.append(pair_rule(rule))
            if self._shapes[number] and any(part.entails(rule) for part in self._given):
                self._entailed.add(number)

    def _attach_views(
        self, parts: list[Operator], active: list[int], consumed: set[Key]
    ) -> dict[View, Operator]:
        """Give each predicate its views, and lend them along rules that would only copy them."""
        workspace = self._workspace
        workspace.views = {}
        owners, unlent = {}, []
        for part in parts:
            for predicate, views in part.views().items():
                for view in views:
                    owners[view] = part
                    unlent.append((workspace.key(predicate), Attached(view)))
        copies: dict[Key, list[tuple[Key, bool, Rule]]] = defaultdict(list)
        for number in active:
            if (shape := self._shapes[number]) and shape.is_copy:
                source, target = (workspace.key(name) for name in shape.predicates)
                if target not in consumed:
                    copies[source].append((target, shape.body[0].flipped, workspace.rules[number]))
        for key, attached in unlent:
            present = workspace.views.setdefault(key, [])
            if attached.source and any(attached.view.within(each.view) for each in present):
                continue
            present.append(attached)
            for target, flips, rule in copies.get(key, ()):
                view = self._flip(attached.view) if flips else attached.view
                owners[view] = owners[attached.view]
                unlent.append((target, Attached(view, rule, attached)))
        return owners

    def _flip(self, view: View) -> View:
        if view not in self._flipped:
            flipped = self._flipped[view] = view.flipped()
            self._flipped[flipped] = view
        return self._flipped[view]

    def _views(self, key: Key | None) -> list[View]:
        return [attached.view for attached in self._workspace.views.get(key, ())] if key else []

    def _tasks_of(self, number: int, consumed: set[Key]) -> list[RuleTask]:
        task, shape = self._task(number, RuleTask), self._shapes[number]
        task.views = [self._views(pattern.key) for pattern in task.patterns]
        if not any(task.views):
            if self._workspace.trace is not None and shape and shape.is_transitivity:
                task.step_by_step()
            return [task]
        if shape and shape.is_copy:
            # A component reads only rows. It needs those of views, unless they are its own.
            own = self._views(task.heads[0].key)
            views = task.views[0] if task.heads[0].key in consumed else []
            turned = [self._flip(view) if shape.body[0].flipped else view for view in views]
            known = [any(view.within(each) for each in own) for view in turned]
            task.views = [[view for view, skip in zip(views, known, strict=True) if not skip]]
        elif ProjectionTask.suits(task.rule):
            projection = self._task(number, ProjectionTask)
            projection.views, task.views = task.views, [[]]
            return [task, projection]
        return [task]

    def _task(self, number: int, kind: type[RuleTask]) -> RuleTask:
        task, same = self._tasks.get((number, kind)), self._workspace.same
        merged = (
            task and same and same.merged and any(same.find_one(n) != n for n in task.constants)
        )
        if task is None or merged:
            task = self._tasks[number, kind] = kind(self._workspace.rules[number], self._workspace)
        return task

    def _order(
        self, parts: list[Operator], tasks: list[RuleTask], owners: dict[View, Operator]
    ) -> Plan:
        """Rank the jobs so that each comes after all that feed it, recursion apart."""
        plan = Plan({}, defaultdict(list), defaultdict(list))
        leads_to: dict[Hashable, list[Hashable]] = defaultdict(list)
        for part in parts:
            leads_to[part] += part.writes()
            for key in part.reads():
                plan.readers[key].append(part)
            for leader in part.follows:
                plan.followers[leader].append(part)
        for task in tasks:
            leads_to[task] += [head.key for head in task.heads if head.key]
            for pattern in task.patterns + task.negated:
                if pattern.key:
                    plan.readers[pattern.key].append(task)
            negated = [self._views(pattern.key) for pattern in task.negated]
            for owner in dict.fromkeys(owners[v] for views in task.views + negated for v in views):
                plan.followers[owner].append(task)
        for feeder, jobs in (*plan.readers.items(), *plan.followers.items()):
            leads_to[feeder] += jobs
        groups = components(leads_to)
        rank = {node: number for number, group in enumerate(groups) for node in group}
        for part in parts:
            plan.jobs[part] = part.tier, rank[part], 1
        for task in tasks:
            for call in task.calls:
                call.recursive = len(groups[rank[task]]) > 1 or any(
                    not head.key for head in task.heads
                )
            self._check_stratified(task, rank, owners)
            inputs = [rank[pattern.key] for pattern in task.patterns if pattern.key]
            # A constraint runs as soon as it can, so that a contradiction ends long work early.
            early = not task.heads and not task.negated and not any(task.views)
            plan.jobs[task] = (
                _tier(task),
                max(inputs, default=0) if early else rank[task],
                2 * any(task.views),
            )
        return plan

    def _check_stratified(
        self, task: RuleTask, rank: dict[Hashable, int], owners: dict[View, Operator]
    ) -> None:
        for atom, pattern in zip(task.rule.negated, task.negated, strict=True):
            sources = [pattern.key, *(owners[view] for view in self._views(pattern.key))]
            if any(rank.get(source) == rank[task] for source in sources):
                name = atom.object if atom.is_class_atom else atom.predicate
                raise InputError(
                    f"{task.rule.origin.label} is not stratified: it negates {name}, "
                    "which depends on the rule's own conclusion",
                    task.rule.origin.span,
                )


def _tier(task: RuleTask) -> Tier:
    if task.negated:
        return Tier.NEGATION
    if task.has_wildcard:
        return Tier.WILDCARDS
    if task.inert:
        return Tier.INERT
    return Tier.PROJECTIONS if isinstance(task, ProjectionTask) else Tier.RULES
