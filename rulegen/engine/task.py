"""One rule, run semi-naively: each time it joins only what it has not yet seen."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from rulegen.clock import phase
from rulegen.engine.join import (
    NOTHING_BOUND,
    Absent,
    Bindings,
    Goal,
    Pattern,
    Same,
    Slot,
    solve,
)
from rulegen.engine.workspace import Workspace
from rulegen.logic.proof import Step
from rulegen.logic.rules import DISTINCT, Atom, Call, Rule, variables
from rulegen.logic.terms import AUX, SAME_AS, TYPE, is_variable
from rulegen.storage.columns import BATCH, Column, pack, starts_of_runs, unpack
from rulegen.storage.relation import Union, View
from rulegen.storage.store import Key

if TYPE_CHECKING:
    from rulegen.engine.calls import Computed


def pattern_of(atom: Atom, workspace: Workspace) -> Pattern:
    subject: Slot = atom.subject if is_variable(atom.subject) else workspace.id(atom.subject)
    object_: Slot = atom.object if is_variable(atom.object) else workspace.id(atom.object)
    if is_variable(atom.predicate):
        return Pattern(subject, atom.predicate, object_, None)
    predicate = workspace.dictionary.intern(atom.predicate)
    if atom.predicate != TYPE:
        return Pattern(subject, predicate, object_, Key(predicate))
    return Pattern(
        subject, predicate, object_, None if isinstance(object_, str) else Key(predicate, object_)
    )


class RuleTask:
    def __init__(self, rule: Rule, workspace: Workspace) -> None:
        self.rule = rule
        self.workspace = workspace
        self.inert = rule.origin.label in workspace.inert
        self.calls: list[Computed] = []
        self.heads = [pattern_of(atom, workspace) for atom in rule.conclusions]
        self.negated = [pattern_of(atom, workspace) for atom in rule.negated]
        self.patterns: list[Pattern] = []
        self.filters: list[Goal] = [*map(self._call, rule.calls), *map(self._absent, rule.negated)]
        for atom in rule.atoms:
            if workspace.same and atom.predicate == SAME_AS:
                self.filters.append(Same(pattern_of(atom, workspace)))
            else:
                self.patterns.append(pattern_of(atom, workspace))
        slots = (
            slot for goal in (*self.patterns, *self.filters, *self.heads) for slot in goal.slots
        )
        self.constants = {slot for slot in slots if isinstance(slot, int)}
        self.views: list[list[View]] = [[] for _ in self.patterns]  # the planner sets them
        self._links_pairs = workspace.same is not None and _only_links_pairs(rule)
        self.wanted = {slot for head in self.heads for slot in head.slots}
        self.wanted.update(variables(rule.negated))
        self._assumed: list[Bindings] = []  # those that passed a negation
        # How far into each pattern's log it has read, and which views it saw. None: never run.
        self._positions: list[int] | None = None
        self._seen: object = None

    @cached_property
    def has_wildcard(self) -> bool:
        """Whether it reads tables that cannot be named beforehand."""
        bound = {slot for pattern in self.patterns for slot in pattern.slots}
        unbound = any(
            isinstance(goal, Same)
            and goal.holds
            and all(isinstance(s, str) and s not in bound for s in goal.slots)
            for goal in self.filters
        )
        return unbound or any(pattern.key is None for pattern in self.patterns)

    def step_by_step(self) -> None:
        """Run a transitivity rule with one atom on edges that it did not derive: n·m, not n³."""
        workspace, last = self.workspace, self.patterns[-1]
        if last.key and last.key not in workspace.mirrors and last.key == self.heads[0].key:
            edges = workspace.mirrors[last.key] = workspace.key(f"<{AUX}edge:{last.predicate}>")
            workspace.store.table(edges).add(workspace.store.table(last.key).keys())
            self.patterns[-1], self.inert = last._replace(key=edges), True

    def is_idle(self) -> bool:
        """Whether one of its atoms can match nothing at all."""
        table = self.workspace.store.table
        sides = zip(self.patterns, self.views, strict=True)
        return any(each.key and not views and not table(each.key).size() for each, views in sides)

    def start_over(self) -> None:
        """Forget what has been seen, so that the next run joins everything."""
        self._positions = self._seen = None

    def fire(self) -> None:
        self.conclude(self.new_bindings())

    def conclude(self, bindings: Iterable[Bindings]) -> None:
        for bound in bindings:
            if self.negated:
                self._assumed.append(bound)
            if not self.heads:
                self.workspace.violate(str(self.rule.origin), partial(self._step, bound, None, 0))
                return
            for number, (key, keys, rows) in self.conclusions(bound):
                cause = partial(self._step, bound if rows is None else bound.take(rows), number)
                self.workspace.add(key, keys, cause, self.inert)

    def assumptions_hold(self) -> bool:
        """Whether all that it took to be absent still is."""
        workspace = self.workspace
        goals = [self._absent(atom) for atom in self.rule.negated]
        for bound in self._assumed:
            if workspace.same:
                columns = {name: workspace.same.find(ids) for name, ids in bound.columns.items()}
                bound = Bindings(bound.size, columns)
            if sum(part.size for part in solve(goals, workspace, bound)) < bound.size:
                return False
        return True

    def conclusions(
        self, bound: Bindings
    ) -> Iterator[tuple[int, tuple[Key, Column, Column | None]]]:
        """Each head's number, with a table, its new rows, and their bindings' rows if not all."""
        for number, head in enumerate(self.heads):
            if head.key:
                yield (
                    number,
                    (head.key, pack(bound.value(head.subject), bound.value(head.object)), None),
                )
            else:
                triples = np.stack([bound.value(slot) for slot in head.slots], axis=1)
                yield from ((number, part) for part in self.workspace.store.split(triples))

    def goals(self, but: int = -1, views: Sequence[Sequence[View]] | None = None) -> list[Goal]:
        """The body, but for one pattern."""
        goals: list[Goal] = []
        for number, (pattern, shown) in enumerate(
            zip(self.patterns, views or self.views, strict=True)
        ):
            if number != but and pattern.key:
                table = self.workspace.store.table(pattern.key)
                only = Union([table, *shown]) if shown else table
                any_one = self._links_pairs and min(but, number) >= len(self.patterns) - 2
                goals.append(Pattern(*pattern[:4], only, any_one))
            elif number != but:
                goals.append(pattern)
        return goals + self.filters

    def solve(self, goals: Sequence[Goal], start: Bindings = NOTHING_BOUND) -> Iterator[Bindings]:
        wanted = self.wanted if self.workspace.trace is None else None
        return solve(goals, self.workspace, start, wanted)

    def from_rows(self, number: int, keys: Column, goals: Sequence[Goal]) -> Iterator[Bindings]:
        """The bindings in which one pattern matches one of some rows, and `goals` are met."""
        pattern = self.patterns[number]
        by_value = self.workspace.dictionary.by_value
        for start in range(0, len(keys), BATCH):
            ends = unpack(keys[start : start + BATCH])
            for slot, ids in ((pattern.subject, 0), (pattern.object, 1)):
                if isinstance(slot, int) and (
                    ids == 0 or pattern.predicate != self.workspace.store.type
                ):
                    fits = by_value(ends[ids]) == by_value(np.array([slot]))
                    ends = ends[0][fits], ends[1][fits]
            yield from self.solve(goals, pattern.bind(*ends))

    def new_bindings(self) -> Iterator[Bindings]:
        """The matches of the body that have come since the last call, and perhaps some others."""
        store = self.workspace.store
        if self.has_wildcard:
            state = [t.settle() for t in store.tables.values()], self._versions(self._all_views())
            if state != self._seen:
                self._seen = state
                yield from self.solve(self.goals())
            return
        tables = [store.table(pattern.key) for pattern in self.patterns if pattern.key]
        earlier, self._positions = self._positions, [table.settle() for table in tables]
        seen, self._seen = self._seen, [self._versions(views) for views in self.views]
        if self.is_idle():
            self._positions = None
        elif earlier is None or seen != self._seen:
            if self._links_pairs and not any(self.views):
                last = len(tables) - 1
                yield from self.from_rows(last, tables[last].keys(), self.goals(but=last))
            else:
                yield from self.solve(self.goals())
        else:
            recent = [
                table.since(position) for table, position in zip(tables, earlier, strict=True)
            ]
            for number, keys in enumerate(recent):
                if len(keys) and self._links_pairs and number >= len(tables) - 2:
                    keys = self._whole_groups(number, keys)
                if len(keys):
                    yield from self.from_rows(number, keys, self.goals(but=number))

    def _whole_groups(self, number: int, keys: Column) -> Column:
        """A new row may become the one that its group links to, so the old ones link again."""
        pattern = self.patterns[number]
        assert pattern.key
        by_object = pattern.subject in self.heads[0].slots
        groups = np.unique(unpack(keys)[by_object])
        matches = self.workspace.store.table(pattern.key).match(groups, by_object)
        ends = ((found, groups[at]) if by_object else (groups[at], found) for at, found in matches)
        return np.concatenate([keys[:0], *(pack(*each) for each in ends)])

    def _all_views(self) -> list[View]:
        return [attached.view for views in self.workspace.views.values() for attached in views]

    @staticmethod
    def _versions(views: Sequence[View]) -> list[tuple[View, int]]:
        return [(view, view.version()) for view in views]

    def _step(self, bound: Bindings, head: int | None, row: int, moment: int) -> Step:
        terms = self.workspace.dictionary.terms
        values = {name: terms[ids[row]] for name, ids in bound.columns.items()}
        return Step.applying(self.rule, values, head, moment)

    def _call(self, call: Call) -> Goal:
        if call.name == DISTINCT:
            one, other = call.terms
            return Same(pattern_of(Atom(one, SAME_AS, other), self.workspace), holds=False)
        with phase("startup"):
            from rulegen.engine.calls import Computed

        self.calls.append(Computed(call, self.rule, self.workspace))
        return self.calls[-1]

    def _absent(self, atom: Atom) -> Goal:
        elsewhere = variables([*self.rule.atoms, *self.rule.calls])
        pattern = pattern_of(atom, self.workspace)
        goal = Same(pattern) if self.workspace.same and atom.predicate == SAME_AS else pattern
        return Absent(goal, tuple(name for name in variables([atom]) if name in elsewhere))


class ProjectionTask(RuleTask):
    """`p(?x, ?y) -> C(?x)` over views: only things that are not yet in C need their rows."""

    def __init__(self, rule: Rule, workspace: Workspace) -> None:
        super().__init__(rule, workspace)
        self._by_object = self.heads[0].subject == self.patterns[0].object

    @staticmethod
    def suits(rule: Rule) -> bool:
        if len(rule.body) != 1 or len(rule.atoms) != 1 or len(rule.conclusions) != 1:
            return False
        body, head = rule.atoms[0], rule.conclusions[0]
        return len(variables([body])) == 2 and head.is_class_atom and head.subject in body

    def new_bindings(self) -> Iterator[Bindings]:
        seen, self._seen = self._seen, self._versions(self.views[0])
        head = self.heads[0]
        assert head.key
        members = self.workspace.store.table(head.key)
        for view in self.views[0] if seen != self._seen else ():
            things = view.things()
            things = things[~members.contains(things, np.full(len(things), head.key.class_))]
            for rows, others in view.match(things, self._by_object):
                firsts = starts_of_runs(rows)
                ends = things[rows[firsts]], others[firsts]
                yield self.patterns[0].bind(*(ends[::-1] if self._by_object else ends))


def _only_links_pairs(rule: Rule) -> bool:
    """Whether the rule says that all of a group are the same, as prp-fp does.

    Then each member needs a link to only one other, not to all. The two atoms that differ must be
    the last ones, and every other atom must be about the group.
    """
    if len(rule.head) != 1 or len(rule.body) < 2 or len(rule.atoms) != len(rule.body):
        return False
    (one, predicate, other), (*rest, first, second) = rule.conclusions[0], rule.atoms
    return (
        predicate == SAME_AS
        and is_variable(one)
        and is_variable(other)
        and first != second
        and first.substitute({one: other}) == second
        and other not in first
        and not {one, other} & set(variables(rest))
        and len(variables([first])) == 2
        and not is_variable(first.predicate)
        and first.predicate != TYPE
        and set(variables(rest)) <= set(first)
    )
