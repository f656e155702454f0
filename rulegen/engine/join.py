"""Conjunctions of triple patterns, solved a batch of bindings at a time."""

from collections.abc import Iterable, Iterator, Sequence, Set
from typing import NamedTuple, Protocol

import numpy as np

from rulegen.storage.columns import BATCH, Column, Mask, groups, spans, unpack
from rulegen.storage.dictionary import Dictionary
from rulegen.storage.relation import ByValue, Relation
from rulegen.storage.store import NO_CLASS, Key
from rulegen.storage.table import Table

Slot = int | str  # a term's id, or a variable's name


class Bindings(NamedTuple):
    size: int
    columns: dict[str, Column]

    def value(self, slot: Slot) -> Column:
        return self.columns[slot] if isinstance(slot, str) else np.full(self.size, slot)

    def take(self, rows: Column | Mask) -> "Bindings":
        if rows.dtype == np.bool_:
            if rows.all():
                return self
            rows = np.flatnonzero(rows)
        return Bindings(len(rows), {name: ids[rows] for name, ids in self.columns.items()})

    def knows(self, slot: Slot) -> bool:
        return not isinstance(slot, str) or slot in self.columns


NOTHING_BOUND = Bindings(1, {})


class Facts(Protocol):
    """What a join reads from."""

    @property
    def dictionary(self) -> Dictionary: ...

    def relation(self, key: Key) -> Relation: ...

    def keys(self, predicate: int | None) -> Iterable[Key]:
        """The tables of a predicate (rdf:type has many), or all of them."""


class Goal(Protocol):
    """One conjunct."""

    @property
    def slots(self) -> tuple[Slot, ...]: ...

    def cost(self, bound: Bindings, facts: Facts, compare: bool) -> tuple[int, float]:
        """A class of cost, and within it the rows per binding, if there is a need to `compare`."""

    def extend(self, bound: Bindings, facts: Facts) -> Iterator[Bindings]: ...


# The classes of cost, cheapest first.
COMPARISON, LOOKUP, COMPUTATION, PROBE, SCAN, LAST_RESORT, NOT_READY = range(7)


class Pattern(NamedTuple):
    subject: Slot
    predicate: Slot
    object: Slot
    key: Key | None  # None where the predicate or the class is a variable
    only: Relation | None = None  # read this in place of all that the key names
    any_one: bool = False  # a few of each binding's matches will do

    @property
    def slots(self) -> tuple[Slot, ...]:
        return self[:3]

    def cost(self, bound: Bindings, facts: Facts, compare: bool) -> tuple[int, float]:
        has_subject, has_object = bound.knows(self.subject), bound.knows(self.object)
        if self.key is None:
            return (PROBE if has_subject or has_object else SCAN), np.inf
        relation = self.only or facts.relation(self.key)
        if has_subject and has_object:
            return LOOKUP, relation.size()
        end = self.subject if has_subject else self.object
        if not (has_subject or has_object) or self.key.class_ != NO_CLASS:
            return SCAN, relation.size()
        rows = relation.fanout(bound.value(end), has_object) if compare else 0
        return (PROBE if isinstance(end, str) else SCAN), rows

    def extend(self, bound: Bindings, facts: Facts) -> Iterator[Bindings]:
        if self.key is None:
            return self._extend_by_table(bound, facts)
        relation = self.only or facts.relation(self.key)
        has_subject, has_object = bound.knows(self.subject), bound.knows(self.object)
        if has_subject and has_object:
            found = relation.contains(bound.value(self.subject), bound.value(self.object))
            return iter([bound.take(found)])
        if self.key.class_ != NO_CLASS or not (has_subject or has_object):
            scanned = (self.bind(*batch, facts.dictionary.by_value) for batch in relation.scan())
            return (joined for batch in scanned for joined in _product(bound, batch))
        return self._probe(bound, relation, has_object)

    def bind(self, subjects: Column, objects: Column, by_value: ByValue) -> Bindings:
        """The bindings under which this pattern matches some rows of its table."""
        ends = (self.subject, subjects), (self.object, objects)
        bound = Bindings(len(subjects), {slot: ids for slot, ids in ends if isinstance(slot, str)})
        if self.subject == self.object and isinstance(self.subject, str):
            bound = bound.take(by_value(subjects) == by_value(objects))
        return bound

    def bind_fitting(self, keys: Column, by_value: ByValue) -> Bindings:
        """Like `bind`, for rows that need not have the pattern's constants."""
        ends = unpack(keys)
        is_class = self.key is not None and self.key.class_ != NO_CLASS
        for side, slot in enumerate([self.subject] if is_class else [self.subject, self.object]):
            if isinstance(slot, int):
                fits = by_value(ends[side]) == by_value(np.array([slot]))
                ends = ends[0][fits], ends[1][fits]
        return self.bind(*ends, by_value)

    def _probe(self, bound: Bindings, relation: Relation, by_object: bool) -> Iterator[Bindings]:
        known, wanted = (self.object, self.subject) if by_object else (self.subject, self.object)
        match = (
            relation.match_some if self.any_one and isinstance(relation, Table) else relation.match
        )
        for rows, others in match(bound.value(known), by_object):
            joined = bound.take(rows)
            joined.columns[str(wanted)] = others
            yield joined

    def _extend_by_table(self, bound: Bindings, facts: Facts) -> Iterator[Bindings]:
        parts: Iterable[tuple[int | None, Bindings]] = [(None, bound)]
        if bound.knows(self.predicate):
            predicates = facts.dictionary.by_value(bound.value(self.predicate))
            parts = ((predicate, bound.take(rows)) for predicate, rows in groups(predicates))
        for predicate, part in parts:
            for key in list(facts.keys(predicate)):
                fixed = [(self.predicate, key.predicate)]
                if key.class_ != NO_CLASS:
                    fixed.append((self.object, key.class_))
                narrowed = part
                for slot, value in fixed:
                    narrowed = _fix(narrowed, slot, value, facts.dictionary.by_value)
                if narrowed.size:
                    yield from self._replace(key=key).extend(narrowed, facts)


def _fix(bound: Bindings, slot: Slot, value: int, by_value: ByValue) -> Bindings:
    if bound.knows(slot):
        return bound.take(by_value(bound.value(slot)) == value)
    return Bindings(bound.size, {**bound.columns, str(slot): np.full(bound.size, value)})


def _product(left: Bindings, right: Bindings) -> Iterator[Bindings]:
    if not left.columns and left.size == 1:
        yield right
        return
    for lefts, rights in spans(np.zeros(left.size, np.int64), np.full(left.size, right.size)):
        yield Bindings(len(lefts), left.take(lefts).columns | right.take(rights).columns)


class Same(NamedTuple):
    """Equality where equal things share an id: a comparison, or a copy of the bound side.

    Only if nothing else binds a side does it go by the rows of its table.
    """

    pattern: Pattern
    holds: bool = True

    @property
    def slots(self) -> tuple[Slot, ...]:
        return self.pattern.subject, self.pattern.object

    def cost(self, bound: Bindings, facts: Facts, compare: bool) -> tuple[int, float]:
        known = sum(map(bound.knows, self.slots))
        if known == 2 or (known and self.holds):
            return COMPARISON, 0
        return (LAST_RESORT if self.holds else NOT_READY), np.inf

    def extend(self, bound: Bindings, facts: Facts) -> Iterator[Bindings]:
        known = [slot for slot in self.slots if bound.knows(slot)]
        if len(known) == 2:
            first, second = (facts.dictionary.by_value(bound.value(slot)) for slot in known)
            yield bound.take((first == second) == self.holds)
        elif known:
            ids = bound.value(known[0])
            copies = {slot: ids for slot in self.slots if isinstance(slot, str)}
            yield Bindings(bound.size, bound.columns | copies)
        else:
            yield from self.pattern.extend(bound, facts)


def solve(
    goals: Sequence[Goal],
    facts: Facts,
    bound: Bindings = NOTHING_BOUND,
    wanted: Set[Slot] | None = None,
) -> Iterator[Bindings]:
    """Every way to meet all goals. Only the `wanted` variables are sure to be kept (None: all).

    The next goal is chosen for each batch, from the sizes and fan-outs at hand.
    """
    if not bound.size:
        return
    if not goals:
        yield bound
        return
    chosen = _cheapest(goals, bound, facts) if len(goals) > 1 else 0
    rest = [*goals[:chosen], *goals[chosen + 1 :]]
    needed = None if wanted is None else {*wanted, *(s for goal in rest for s in goal.slots)}
    for batch in goals[chosen].extend(bound, facts):
        if needed is not None and not needed.issuperset(batch.columns):
            batch = Bindings(batch.size, {v: c for v, c in batch.columns.items() if v in needed})
        for start in range(0, batch.size if rest else 0, BATCH):
            whole = batch.size <= BATCH
            part = batch if whole else batch.take(np.arange(start, min(start + BATCH, batch.size)))
            yield from solve(rest, facts, part, wanted)
        if not rest and batch.size:
            yield batch


def _cheapest(goals: Sequence[Goal], bound: Bindings, facts: Facts) -> int:
    costs = [goal.cost(bound, facts, False) for goal in goals]
    best = min(costs)
    rivals = [number for number, cost in enumerate(costs) if cost[0] == best[0]]
    if best[0] < PROBE or len(rivals) == 1:
        return costs.index(best)
    return min(rivals, key=lambda number: goals[number].cost(bound, facts, True))
