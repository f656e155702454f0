"""From the rules at hand to an order of work: blocks, unfolded views, tasks and strata."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import NamedTuple, Protocol

from rulegen.engine.equality import predicate_copies
from rulegen.engine.operator import Operator, Tier
from rulegen.engine.task import ProjectionTask, RuleTask
from rulegen.engine.view import Everything, View
from rulegen.engine.workspace import Attached, Workspace
from rulegen.logic.pairs import PairRule, pair_rule
from rulegen.logic.rules import Atom, Rule, variables
from rulegen.logic.strata import Dependencies, DependencyGraph, Node, Wildcard
from rulegen.logic.terms import TYPE, is_variable
from rulegen.storage.store import NO_CLASS, Key

Job = RuleTask | Operator


class Priority(NamedTuple):
    stratum: int
    tier: int
    rank: int
    cost: int


class Plan:
    """The graph's nodes are jobs and keys. A job that reads a view reads the view's operator."""

    def __init__(self, dependencies: Mapping[Job, Dependencies], fused: int = 0) -> None:
        self.graph = DependencyGraph(dependencies, lambda key: key.class_ != NO_CLASS)
        self.fused = fused  # how many of the user's rules blocks stand in for
        self.jobs: dict[Job, Priority] = {}
        self.tasks = [job for job in dependencies if isinstance(job, RuleTask)]
        self.operators = [job for job in dependencies if isinstance(job, Operator)]
        self.negating = [job for job, each in dependencies.items() if each.negates]
        self.readers: dict[Node, list[Job]] = defaultdict(list)
        for job, (reads, negates, _) in dependencies.items():
            for source in dict.fromkeys([*reads, *negates]):
                self.readers[source].append(job)

    def unstratified(self) -> list[Job]:
        """The jobs of each recursion that goes through a negation."""
        cyclic = self.graph.unstratified if self.negating else ()
        return [job for job in self.jobs if job in cyclic]


class Fuser(Protocol):
    def blocks(
        self, pairs: Mapping[int, PairRule], others: Sequence[Operator]
    ) -> tuple[list[Operator], set[int]]:
        """Operators that stand in for some rules, and the numbers of those rules."""


class Planner:
    """Plans again whenever rules are added. Tasks and blocks that stay keep their progress."""

    def __init__(
        self, workspace: Workspace, operators: Sequence[Operator], fuser: Fuser | None
    ) -> None:
        self._workspace = workspace
        self._operators = operators
        self._fuser = fuser
        self._pairs: list[PairRule | None] = []  # of each rule so far
        # The rules that an operator entails, each with what is left to run of it.
        self._entailed: dict[int, list[RuleTask]] = {}
        self._tasks: dict[tuple[int, type[RuleTask]], RuleTask] = {}
        self._flipped: dict[View, View] = {}
        self._owners: dict[View, Operator] = {}

    def plan(self) -> Plan:
        workspace, operators = self._workspace, list(self._operators)
        self._read_new_rules()
        active = [n for n in range(len(workspace.rules)) if n not in self._entailed]
        fused: set[int] = set()
        if self._fuser:
            # A block stops at a contradiction, and a round of the alternating fixpoint must not.
            runs_on = workspace.round is not None
            pairs = {n: p for n in active if (p := self._pairs[n]) and (p.head or not runs_on)}
            blocks, fused = self._fuser.blocks(pairs, self._operators)
            operators += blocks
            active = [n for n in active if n not in fused]
        consumed = {key for each in operators for key in (*each.reads(), *each.negates())}
        consumed.update(workspace.base_relations)
        self._attach_views(operators, active, consumed)
        tasks = [task for number in active for task in self._tasks_of(number, consumed)]
        tasks += (self._with_views(task) for rest in self._entailed.values() for task in rest)
        workspace.program_changed = False
        labels = (workspace.rules[number].origin.label for number in fused)
        jobs: list[Job] = [*operators, *tasks]
        plan = Plan(
            {job: self._dependencies(job) for job in jobs},
            sum(label not in workspace.redundant for label in labels),
        )
        plan.jobs = {job: self._priority(job, plan.graph) for job in jobs}
        for task in tasks:
            for call in task.calls:
                call.recursive = plan.graph.is_recursive(task)
        return plan

    def _read_new_rules(self) -> None:
        workspace = self._workspace
        if workspace.has_equality:
            self._copy_predicates()
        for number in range(len(self._pairs), len(workspace.rules)):
            rule = workspace.rules[number]
            self._pairs.append(pair_rule(rule))
            entailing = (each for each in self._operators if each.entails(rule))
            operator = next(entailing, None) if self._pairs[number] else None
            class_ = operator and operator.exceptions(rule)
            # Within a round, a thing may be neither surely an exception nor surely none.
            if operator and not (class_ and workspace.round):
                guards = (Atom(name, TYPE, class_) for name in variables(rule.body) if class_)
                rest = (rule._replace(body=(*rule.body, guard)) for guard in guards)
                self._entailed[number] = [RuleTask(each, workspace) for each in rest]

    def _copy_predicates(self) -> None:
        workspace = self._workspace
        rules = workspace.rules[len(self._pairs) :]
        names = {a.predicate for r in rules for a in (*r.atoms, *r.negated, *r.conclusions)}
        keys = list(workspace.store.tables)
        for operator in self._operators:
            names.update(operator.views())
            keys += (*operator.reads(), *operator.negates())
        keys += (workspace.key(name) for name in sorted(names) if not is_variable(name))
        workspace.predicates.update(key.predicate for key in keys)
        if workspace.same.merged:
            copies = predicate_copies(workspace)
            workspace.add_rules(copies)
            workspace.predicates.update(workspace.intern(r.atoms[0].predicate) for r in copies)

    def _attach_views(
        self, operators: list[Operator], active: list[int], consumed: set[Key]
    ) -> None:
        """Give each predicate its views, and unfold them along rules that would only copy them."""
        workspace, owners, waiting = self._workspace, self._owners, []
        workspace.views = {}
        owners.clear()
        for operator in operators:
            explodes = operator.is_refuted and workspace.round and workspace.round.is_upper
            for predicate, views in operator.views().items():
                for view in [Everything(operator.domain())] if explodes else views:
                    owners[view] = operator
                    waiting.append((workspace.key(predicate), Attached(view)))
        copies: dict[Key, list[tuple[Key, bool, Rule]]] = defaultdict(list)
        for number in active:
            if (pair := self._pairs[number]) and pair.is_copy:
                source, target = (workspace.key(name) for name in pair.predicates)
                if target not in consumed:
                    copies[source].append((target, pair.body[0].flipped, workspace.rules[number]))
        for key, attached in waiting:
            present = workspace.views.setdefault(key, [])
            if attached.source and any(attached.view.within(each.view) for each in present):
                continue
            present.append(attached)
            for target, flips, rule in copies.get(key, ()):
                view = self._flip(attached.view) if flips else attached.view
                owners[view] = owners[attached.view]
                waiting.append((target, Attached(view, rule, attached)))

    def _flip(self, view: View) -> View:
        if view not in self._flipped:
            flipped = self._flipped[view] = view.flipped()
            self._flipped[flipped] = view
        return self._flipped[view]

    def _views(self, key: Key | Wildcard | None) -> list[View]:
        if key is Wildcard.RELATION:
            return list(self._owners)
        attached = self._workspace.views.get(key, ()) if isinstance(key, Key) else ()
        return [each.view for each in attached]

    def _with_views(self, task: RuleTask) -> RuleTask:
        task.refresh()
        task.views = [self._views(pattern.key) for pattern in task.patterns]
        return task

    def _tasks_of(self, number: int, consumed: set[Key]) -> list[RuleTask]:
        task, pair = self._task(number, RuleTask), self._pairs[number]
        if not any(task.views):
            if self._workspace.trace is not None and pair and pair.is_transitivity:
                task.linearise()
            return [task]
        if pair and pair.is_copy:
            # An operator reads only rows. It needs those of views, unless they are its own.
            own = self._views(task.heads[0].key)
            views = task.views[0] if task.heads[0].key in consumed else []
            turned = [self._flip(view) if pair.body[0].flipped else view for view in views]
            known = [any(view.within(each) for each in own) for view in turned]
            task.views = [[view for view, skip in zip(views, known, strict=True) if not skip]]
        elif ProjectionTask.suits(task.rule):
            task.views = [[]]
            return [task, self._task(number, ProjectionTask)]
        return [task]

    def _task(self, number: int, kind: type[RuleTask]) -> RuleTask:
        if (number, kind) not in self._tasks:
            self._tasks[number, kind] = kind(self._workspace.rules[number], self._workspace)
        return self._with_views(self._tasks[number, kind])

    def _dependencies(self, job: Job) -> Dependencies:
        """What a job declares, with the operators behind the views and results that it reads."""
        reads: list[Node] = list(job.reads())
        negates: list[Node] = list(job.negates())
        if isinstance(job, Operator):
            wholes = {part: whole for whole in self._operators for part in whole.parts}
            reads += (wholes.get(each, each) for each in job.follows)
        else:
            beside = [e for e in job.reads() if e is Wildcard.RELATION or e in job.consulted]
            reads += (self._owners[view] for view in chain(*job.views, *map(self._views, beside)))
            negates += (self._owners[view] for view in chain(*map(self._views, job.negates())))
        keys = self._workspace.with_base_relations([k for k in job.writes() if isinstance(k, Key)])
        return Dependencies(reads, negates, list(dict.fromkeys([*job.writes(), *keys])))

    def _priority(self, job: Job, graph: DependencyGraph) -> Priority:
        stratum = 0 if self._workspace.round else graph.stratum[job]
        if isinstance(job, Operator):
            return Priority(stratum, job.tier, graph.rank[job], 1)
        rank = graph.rank[job]
        if not job.heads and not any(job.views):
            # A constraint runs as soon as it can, so that a contradiction ends long work early.
            rank = max((graph.rank[each] for each in job.reads()), default=0)
        return Priority(stratum, _tier(job), rank, 2 * any(job.views))


def _tier(task: RuleTask) -> Tier:
    if task.has_wildcard:
        return Tier.WILDCARDS
    if task.is_redundant:
        return Tier.REDUNDANT
    return Tier.PROJECTIONS if isinstance(task, ProjectionTask) else Tier.RULES
