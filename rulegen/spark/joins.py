"""Rules as SQL joins. Rules that differ only in their constants share one join.

`A(?x) -> B(?x)` and `C(?x) -> D(?x)` become one join of the facts with a table of two rows of
constants. So a round has a few dozen joins, however many axioms there are.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from rulegen.engine.join import Goal, Pattern, Same, Slot
from rulegen.engine.negation import Absent
from rulegen.engine.task import RuleTask
from rulegen.errors import InputError
from rulegen.spark.facts import VIOLATED


class Source(NamedTuple):
    """Where an atom's rows are."""

    table: str
    predicates: Sequence[int | None]  # its own and those of its views; None if it is a variable


class Value(NamedTuple):
    spelt: str
    by_value: str


class Body:
    """What Spark does of a rule's body. Built-ins are `left` to the driver, which has the terms."""

    def __init__(self, task: RuleTask) -> None:
        self.task, self.filters = task, task.filters  # A task that is compiled again has new ones.
        self.patterns = list(task.patterns)
        self.sames: list[Same] = []
        self.absent = [goal for goal in task.filters if isinstance(goal, Absent)]
        self.left: list[Goal] = [g for g in task.filters if not isinstance(g, Absent)]
        self._bound = {slot for pattern in self.patterns for slot in pattern.slots}
        while goal := self._next_comparison():
            self.left.remove(goal)
            self._bound.update(goal.slots)
        self.variables = sorted(slot for slot in self._bound if isinstance(slot, str))
        if any(name not in self._bound for goal in self.absent for name in goal.shared):
            raise InputError(
                f"--engine spark cannot run rule {task.rule.origin.label!r}: it negates an atom "
                "that has the result of a built-in",
                task.rule.origin.span,
                "derive the result with a rule of its own, or use --engine native",
            )

    def _next_comparison(self) -> Same | None:
        waiting = [goal for goal in self.left if isinstance(goal, Same)]
        for goal in waiting:
            known = sum(isinstance(slot, int) or slot in self._bound for slot in goal.slots)
            if known == 2 or (known and goal.holds):
                self.sames.append(goal)
                return goal
        unbound = None if self.task.calls else next((g for g in waiting if g.holds), None)
        if unbound:
            self.patterns.append(unbound.pattern)
        return unbound


class Variant(NamedTuple):
    """A body whose join starts at the atom `first`, which may read only recent rows."""

    body: Body
    first: int
    sources: Sequence[Source]
    negated: Sequence[Source]


class Joins:
    """The union of some rules' joins."""

    def __init__(self, by_value: Callable[[np.ndarray], np.ndarray]) -> None:
        self._by_value = by_value
        self._constants: dict[tuple[str, tuple[str, ...]], dict[tuple[int, ...], None]] = {}

    def __bool__(self) -> bool:
        return bool(self._constants)

    def add_conclusions(self, variant: Variant, number: int) -> None:
        """Select rows of facts. A constraint gives one with its rule's `number`."""
        heads: Sequence[Pattern | None] = variant.body.task.heads or [None]
        for head in heads:
            for join in self._joins(*variant):
                if head:
                    s, p, o = map(join.value, head.slots)
                    columns = s.spelt, p.spelt, o.spelt, s.by_value, o.by_value
                else:
                    columns = join.constant(number), f"{VIOLATED}L", "0L", "0L", "0L"
                self._add(join, "{} s, {} p, {} o, {} sv, {} ov".format(*columns))

    def add_matches(self, variant: Variant, number: int, width: int) -> None:
        """Select the rule's number and its variables, padded to `width` columns."""
        for join in self._joins(*variant):
            values = [join.constant(number)]
            values += (join.value(name).spelt for name in variant.body.variables)
            values += ["0L"] * (width - len(values))
            self._add(join, ", ".join(f"{value} v{at}" for at, value in enumerate(values)))

    def sql(self) -> str:
        selects = []
        for (text, predicates), rows in self._constants.items():
            names = ", ".join(f"c{at}" for at in range(len(next(iter(rows)))))
            values = ", ".join(f"({', '.join(f'{each}L' for each in row)})" for row in rows)
            # The lists let Spark skip the row groups of other predicates.
            lists = (sorted({row[int(name[3:])] for row in rows}) for name in predicates)
            filled = text.format(
                *(", ".join(f"{each}L" for each in some) for some in lists),
                constants=f"(VALUES {values}) r({names})",
            )
            selects.append(f"SELECT /*+ BROADCAST(r) */ {filled}")
        return " UNION ALL ".join(selects)

    def _add(self, join: "_Join", columns: str) -> None:
        where = f" WHERE {' AND '.join(join.conditions)}" if join.conditions else ""
        text = f"{columns} FROM {{constants}} {' '.join(join.tables)}{where}"
        shape = text, tuple(join.predicates)
        self._constants.setdefault(shape, {})[tuple(join.constants)] = None

    def _joins(
        self, body: Body, first: int, sources: Sequence[Source], negated: Sequence[Source]
    ) -> Iterator["_Join"]:
        order = _connected_order(body.patterns, first)
        for predicates in product(*(source.predicates for source in sources)):
            join = _Join(self._by_value)
            for at in order:
                join.match("JOIN", body.patterns[at], sources[at].table, predicates[at])
            for same in body.sames:
                join.compare(same, same.holds)
            for absent, source in zip(body.absent, negated, strict=True):
                join.exclude(absent.goal, source)
            yield join


def _connected_order(patterns: Sequence[Pattern], first: int) -> list[int]:
    """Each atom shares as many variables as it can with those before it."""
    order, rest = [], list(range(len(patterns)))
    bound: set[Slot] = set()
    while rest:
        order.append(first)
        rest.remove(first)
        bound.update(slot for slot in patterns[first].slots if isinstance(slot, str))
        first = max(rest, key=lambda at: len(bound.intersection(patterns[at].slots)), default=0)
    return order


class _Join:
    """One rule's FROM and WHERE, with its constants as columns of the table `r`."""

    def __init__(self, by_value: Callable[[np.ndarray], np.ndarray]) -> None:
        self._by_value = by_value
        self._values: dict[Slot, Value] = {}
        self.constants = [0]  # a table needs a column
        self.predicates: list[str] = []
        self.tables: list[str] = []
        self.conditions: list[str] = []

    def constant(self, number: int) -> str:
        self.constants.append(number)
        return f"r.c{len(self.constants) - 1}"

    def value(self, slot: Slot) -> Value:
        if isinstance(slot, str):
            return self._values[slot]
        return Value(self.constant(slot), self.constant(int(self._by_value(np.array([slot]))[0])))

    def match(self, kind: str, pattern: Pattern, table: str, predicate: int | None) -> None:
        name, on = f"t{len(self.tables)}", []
        ends = [(pattern.subject, "s", "sv"), (pattern.object, "o", "ov")]
        if predicate is None:
            ends.append((pattern.predicate, "p", "p"))
        else:
            self.predicates.append(self.constant(predicate))
            on.append(f"{name}.p = {self.predicates[-1]}")
            table = f"(SELECT * FROM {table} WHERE p IN ({{}}))"
        for slot, spelt, by_value in ends:
            if isinstance(slot, int) or slot in self._values:
                on.append(f"{name}.{by_value} = {self.value(slot).by_value}")
            else:
                self._values[slot] = Value(f"{name}.{spelt}", f"{name}.{by_value}")
        self.tables.append(f"{kind} {table} {name} ON {' AND '.join(on) or 'true'}")

    def compare(self, same: Same, holds: bool) -> None:
        one, other = same.slots
        for unbound, known in ((one, other), (other, one)):
            if isinstance(unbound, str) and unbound not in self._values:
                self._values[unbound] = self.value(known)
                return
        sign = "=" if holds else "!="
        self.conditions.append(f"{self.value(one).by_value} {sign} {self.value(other).by_value}")

    def exclude(self, goal: Goal, source: Source) -> None:
        if isinstance(goal, Same):
            known = sum(isinstance(slot, int) or slot in self._values for slot in goal.slots)
            if known == 2:
                self.compare(goal, holds=False)
                return
            if known:  # Each thing is the same as itself.
                self.conditions.append("false")
                return
            goal = goal.pattern
        assert isinstance(goal, Pattern)
        for predicate in source.predicates:
            outside = dict(self._values)
            self.match("LEFT ANTI JOIN", goal, source.table, predicate)
            self._values = outside
