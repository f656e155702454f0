"""One rule, run semi-naively: each time it joins only what it has not yet seen."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import numpy as np

from rulegen.engine.compiled import CompiledRule
from rulegen.engine.join import (
    NOTHING_BOUND,
    Bindings,
    Goal,
    Pattern,
    Slot,
    solve,
)
from rulegen.engine.view import View
from rulegen.engine.workspace import Workspace
from rulegen.logic.proof import Step
from rulegen.logic.rules import Rule, variables
from rulegen.logic.terms import AUX, SAME_AS, TYPE, is_variable
from rulegen.storage.columns import BATCH, Column, pack, starts_of_runs, unpack
from rulegen.storage.store import Key
from rulegen.storage.table import Table


class RuleTask(CompiledRule):
    def __init__(self, rule: Rule, workspace: Workspace) -> None:
        super().__init__(rule, workspace)
        self.wanted: set[Slot] = set(variables(rule.head))
        self.views: list[list[View]] = [[] for _ in self.patterns]  # the planner sets them
        self._links_pairs = workspace.has_equality and _only_links_pairs(rule)

    def compile(self) -> None:
        super().compile()
        self.is_redundant = self.rule.origin.label in self.workspace.redundant
        self.start_over()

    def linearise(self) -> None:
        """Run a transitivity rule with one atom on edges that it did not derive: n·m, not n³."""
        workspace, last = self.workspace, self.patterns[-1]
        if last.key and last.key not in workspace.base_relations and last.key == self.heads[0].key:
            edges = workspace.key(f"<{AUX}edge:{last.predicate}>")
            workspace.base_relations[last.key] = edges
            workspace.store.table(edges).add(workspace.store.table(last.key).keys())
            self.patterns[-1], self.is_redundant = last._replace(key=edges), True

    def is_idle(self) -> bool:
        """Whether one of its atoms can match nothing at all."""
        table = self.workspace.store.table
        sides = zip(self.patterns, self.views, strict=True)
        return any(each.key and not views and not table(each.key).size() for each, views in sides)

    def start_over(self) -> None:
        """Forget what has been seen, so that the next run joins everything."""
        # How far into each pattern's log it has read, and the state of all else that it reads.
        self._positions: list[int] | None = None
        self._seen: object = None

    def fire(self) -> None:
        self.conclude(self.new_bindings())

    def conclude(self, bindings: Iterable[Bindings]) -> None:
        for bound in bindings:
            if not self.heads:
                self.workspace.violate(self.name, partial(self._step, bound, None, 0))
                return
            for number, key, keys, rows in self.conclusions(bound):
                cause = partial(self._step, bound if rows is None else bound.take(rows), number)
                self.workspace.add(key, keys, cause, self.is_redundant)

    def conclusions(self, bound: Bindings) -> Iterator[tuple[int, Key, Column, Column | None]]:
        """Each head's number, with a table, its new rows, and their bindings' rows if not all."""
        for number, head in enumerate(self.heads):
            if head.key:
                yield (
                    number,
                    head.key,
                    pack(bound.value(head.subject), bound.value(head.object)),
                    None,
                )
            else:
                triples = np.stack([bound.value(slot) for slot in head.slots], axis=1)
                yield from ((number, *part) for part in self.workspace.store.split(triples))

    def goals(self, but: int = -1) -> list[Goal]:
        """The body, but for one pattern."""
        goals: list[Goal] = []
        for number, (pattern, shown) in enumerate(zip(self.patterns, self.views, strict=True)):
            if number != but and pattern.key:
                only = self.workspace.with_views(pattern.key, shown)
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
        pattern, by_value = self.patterns[number], self.workspace.dictionary.by_value
        for start in range(0, len(keys), BATCH):
            yield from self.solve(
                goals, pattern.bind_fitting(keys[start : start + BATCH], by_value)
            )

    def new_bindings(self) -> Iterator[Bindings]:
        """The matches of the body that have come since the last call, and perhaps some others."""
        workspace, store = self.workspace, self.workspace.store
        if self.has_wildcard:
            seen, self._seen = self._seen, workspace.state_of([*store.tables, *workspace.views])
            yield from self.solve(self.goals()) if seen != self._seen else ()
            return
        tables = [store.table(pattern.key) for pattern in self.patterns if pattern.key]
        earlier, self._positions = self._positions, [table.settle() for table in tables]
        consulted = self.calls or self.consulted
        state = consulted and (workspace.state_of(self.consulted), workspace.merged_literals)
        seen, self._seen = self._seen, (list(map(_versions, self.views)), state)
        if self.is_idle():
            self._positions = None
        elif earlier is None or seen != self._seen:
            if self._links_pairs and not any(self.views):
                last = len(tables) - 1
                yield from self.from_rows(last, tables[last].keys(), self.goals(but=last))
            else:
                yield from self.solve(self.goals())
        else:
            recent = list(map(Table.since, tables, earlier))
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

    def _step(self, bound: Bindings, head: int | None, row: int, moment: int) -> Step:
        terms = self.workspace.dictionary.terms
        values = {name: terms[ids[row]] for name, ids in bound.columns.items()}
        return Step.applying(self.rule, values, head, moment)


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
        seen, self._seen = self._seen, _versions(self.views[0])
        head = self.heads[0]
        assert head.key
        members, by_value = self.workspace.store.table(head.key), self.workspace.dictionary.by_value
        for view in self.views[0] if seen != self._seen else ():
            things = view.things()
            things = things[~members.contains(things, np.full(len(things), head.key.class_))]
            for rows, others in view.match(things, self._by_object):
                firsts = starts_of_runs(rows)
                ends = things[rows[firsts]], others[firsts]
                subjects, objects = ends[::-1] if self._by_object else ends
                yield self.patterns[0].bind(subjects, objects, by_value)


def _versions(views: Iterable[View]) -> list[tuple[View, int]]:
    return [(view, view.version()) for view in views]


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
