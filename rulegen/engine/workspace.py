"""The state of one run: the facts so far, the rules so far, and the first contradiction.

Ids become canonical here and nowhere else. Tables hold only leaders, each literal as it was spelt.
What operators are given is by value as well.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from rulegen.engine.view import View
from rulegen.logic.proof import Step
from rulegen.logic.rules import Rule
from rulegen.logic.terms import Term, is_auxiliary, is_literal
from rulegen.storage.columns import (
    Column,
    column,
    concatenate,
    distinct,
    pack,
    positions,
    unpack,
)
from rulegen.storage.dictionary import LITERAL
from rulegen.storage.relation import Relation, Union
from rulegen.storage.store import NO_CLASS, Key, Store
from rulegen.storage.union_find import UnionFind

# Why a row was added: given its position in the batch and the moment, the last step of its proof.
Cause = Callable[[int, int], Step]


def untraced(row: int, moment: int) -> Step:
    """The cause of rows that are given, or of which no proof is ever asked."""
    return Step(None)


class Violation(NamedTuple):
    rule: str
    prove: Callable[[int], Step] | None  # given the moment; it works only where there is a trace
    moment: int = 0  # a round may go on past it


class Derivation(NamedTuple):
    moment: int
    keys: Column  # sorted, and new at that moment
    rows: Column  # the position of each key in the batch that `cause` speaks of
    cause: Cause


class Attached(NamedTuple):
    """A view of a predicate. One that a rule would only copy is unfolded, from `source`."""

    view: View
    rule: Rule | None = None
    source: "Attached | None" = None


class Round(NamedTuple):
    """One round of the alternating fixpoint, in which negative reads ask an earlier round."""

    for_rules: "Workspace | None"  # None in the first round, where no negative read succeeds
    for_operators: "Workspace | None"
    is_upper: bool  # whether it gives all that may be true, or all that surely is
    choices: Mapping[str, object]  # by operator: see `Operator.choice`


class Workspace:
    """A predicate's facts are its table and its views. `given` is never written by a rule."""

    def __init__(
        self, given: Store, *, equality: bool, trace: bool = False, round: Round | None = None
    ) -> None:
        self.given = given
        self.dictionary = given.dictionary
        self.store = Store(given.dictionary)
        self.has_equality = equality
        self.same = UnionFind(given.dictionary.by_value)
        self.merged_literals = 0  # how many literals another one stands for
        self.round = round
        self.views: dict[Key, list[Attached]] = {}
        self.rules: list[Rule] = []
        # The labels of rules whose conclusions need not be in base relations.
        self.redundant: set[str] = set()
        # A table's base relation has those of its rows that no redundant rule gave.
        self.base_relations: dict[Key, Key] = {}
        # Predicates that can be read by name, but that no variable predicate ranges over.
        self.unlisted: set[int] = set()
        # The ids that the program names. A merge that touches one calls for a new plan.
        self.constants: set[int] = set()
        self.predicates: set[int] = set()
        self.changed: set[Key] = set()
        self.program_changed = True
        self.violation: Violation | None = None
        self.warnings: dict[str, None] = {}
        self.trace: dict[Key, list[Derivation]] | None = {} if trace else None
        self._moment = 0
        self._known_rules: set[tuple[object, object]] = set()

    def add_rules(self, rules: Iterable[Rule]) -> None:
        for rule in rules:
            is_new = (rule.body, rule.head) not in self._known_rules
            if is_new and not (rule.head and all(atom in rule.body for atom in rule.head)):
                self._known_rules.add((rule.body, rule.head))
                self.rules.append(rule)
                self.program_changed = True

    # From terms to ids.

    def id(self, term: Term) -> int:
        """The id that stands for a term and for all that is the same as it."""
        return self.same.find_one(self.dictionary.intern(term))

    def constant(self, term: Term) -> int:
        """The id of a term that the program names."""
        number = self.id(term)
        self.constants.add(number)
        return number

    def key(self, predicate: Term) -> Key:
        """Each name of a predicate keeps its table, and rules copy between them."""
        return Key(self.dictionary.intern(predicate))

    def class_key(self, class_: Term) -> Key:
        return self.canonical_key(Key(self.store.type, self.constant(class_)))

    def canonical_key(self, key: Key) -> Key:
        if key.class_ == NO_CLASS:
            return key
        if not self.same.merged and not is_literal(self.term(key.class_)):
            return key
        return Key(key.predicate, int(self.same.canonical(column([key.class_]))[0]))

    def term(self, number: int) -> Term:
        return self.dictionary.terms[number]

    def intern(self, term: Term) -> int:
        return self.dictionary.intern(term)

    # Reading.

    def ends(self, keys: Column) -> tuple[Column, Column]:
        """The subjects and objects of some rows of tables."""
        subjects, objects = unpack(keys)
        return self.dictionary.by_value(subjects), self.dictionary.by_value(objects)

    def pairs(self, predicate: Term) -> tuple[Column, Column]:
        """The subjects and objects in a predicate's table."""
        return self.ends(self.store.table(self.key(predicate)).keys())

    def values(self, predicate: Term) -> tuple[Column, Column]:
        """Like `pairs`, with a row for each of the literals that an object stands for."""
        subjects, objects = self.pairs(predicate)
        if not self.merged_literals:
            return subjects, objects
        kinds, keys = self.dictionary.kinds(), [pack(subjects, objects)]
        for rows, names in self.same.expand(objects):
            keys.append(pack(subjects[rows], names)[kinds[names] == LITERAL])
        return unpack(distinct(concatenate(keys)))

    def members(self, class_: Term) -> Column:
        """The sorted instances of a class."""
        return distinct(self.ends(self.store.table(self.class_key(class_)).keys())[0])

    def assumed_members(self, class_: Term) -> Column:
        """The instances, for an operator that takes all other things not to be."""
        earlier = self.round.for_operators if self.round else None
        if earlier is None:
            return self.members(class_)
        # A thing that the earlier round had as several counts only if all of those did.
        names = earlier.same.names(earlier.members(class_))
        things, counts = np.unique(self.same.canonical(names), return_counts=True)
        return things[counts == self.same.counts(things)]

    def spelt(self, things: Column, keys: Iterable[Key]) -> Column:
        """Some sorted ids, with each literal as one of some tables spells it."""
        if not self.dictionary.has_respellings():
            return things
        ids = concatenate([end for key in keys for end in unpack(self.store.table(key).keys())])
        at, spelt = positions(things, self.dictionary.by_value(ids)), things.copy()
        spelt[at[at >= 0]] = ids[at >= 0]
        return spelt

    def objects(self, subject: Term, predicate: Term) -> Sequence[Term]:
        matches = self.relation(self.key(predicate)).match(column([self.id(subject)]))
        found = distinct(concatenate([self.dictionary.by_value(ids) for _, ids in matches]))
        return [self.term(number) for number in found.tolist()]

    def relation(self, key: Key) -> Relation:
        return self.with_views(key, [attached.view for attached in self.views.get(key, ())])

    def with_views(self, key: Key, views: Sequence[View]) -> Relation:
        table = self.store.table(key)
        return Union([table, *views], self.dictionary.by_value) if views else table

    def state_of(self, keys: Iterable[Key]) -> object:
        """Something that changes whenever the facts of one of some relations do."""
        return [
            (key, position, [(each.view, each.view.version()) for each in self.views.get(key, ())])
            for key in keys
            if (position := self.store.table(key).settle()) or key in self.views
        ]

    def keys(self, predicate: int | None) -> list[Key]:
        """The keys that a pattern with a variable predicate or class ranges over."""
        if predicate is not None and predicate != self.store.type:
            return [Key(predicate)]
        if predicate is not None:
            return [key for key in self.listed() if key.predicate == predicate]
        return [key for key in self.listed() if self.same.find_one(key[0]) == key.predicate]

    def listed(self) -> list[Key]:
        """The keys that are the user's to see, under each of a predicate's names."""
        keys = dict.fromkeys([*self.store.tables, *self.views])
        return [key for key in keys if key.predicate not in self.unlisted and self.is_public(key)]

    def is_public(self, key: Key) -> bool:
        return not is_auxiliary(self.name_of(key))

    def name_of(self, key: Key) -> Term:
        return self.term(key.predicate if key.class_ == NO_CLASS else key.class_)

    # Writing.

    def take_in_given(self) -> None:
        for key, table in self.given.tables.items():
            table.settle()
            if self.canonical_key(key) != key:
                self.add(key, table.keys(), untraced)
                continue
            for run in table.stable:
                for target in self.with_base_relations([key]):
                    self.store.table(target).add_run(run)

    def with_base_relations(self, keys: Collection[Key]) -> list[Key]:
        return [*keys, *(self.base_relations[key] for key in keys if key in self.base_relations)]

    def add(self, key: Key, keys: Column, cause: Cause, is_redundant: bool = False) -> None:
        """Add packed rows to a table."""
        if not len(keys):
            return
        if self.same.merged:
            keys = pack(*map(self.same.find, unpack(keys)))
            if key.predicate not in self.predicates and self.same.counts(column(key[:1]))[0] > 1:
                self.program_changed = True  # for the rules that copy it to its other names
        if (canonical := self.canonical_key(key)) != key:
            key, keys = canonical, pack(keys >> 32, canonical.class_)
        table = self.store.table(key)
        if self.trace is not None:
            table.settle()
            new = table.unknown(distinct(keys))
            if len(new):
                order = keys.argsort(kind="stable")
                rows = order[keys.searchsorted(new, sorter=order)]
                self.trace.setdefault(key, []).append(Derivation(self.tick(), new, rows, cause))
        table.add(keys)
        self.changed.add(key)
        if not is_redundant and key in self.base_relations:
            self.store.table(self.base_relations[key]).add(keys)
            self.changed.add(self.base_relations[key])

    def forget(self, keys: Collection[Key]) -> None:
        """Leave only the given rows in some tables. All that read them must start over."""
        for key in self.with_base_relations(keys):
            self.store.tables.pop(key, None)
        for key, table in self.given.tables.items():
            if self.canonical_key(key) in keys:
                self.add(key, table.keys(), untraced)

    def snapshot(self, keys: Collection[Key]) -> "Workspace":
        """A copy to read from, as long as only these tables change."""
        other = copy(self)
        other.round, other.store = None, copy(self.store)
        other.store.tables = self.store.tables | {k: self.store.table(k).copy() for k in keys}
        other.trace = self.trace and {key: list(self.trace.get(key, ())) for key in keys}
        return other

    def restore(self, snapshot: "Workspace", keys: Iterable[Key]) -> None:
        for key in keys:
            self.store.tables[key] = snapshot.store.table(key).copy()
            if self.trace is not None:
                self.trace[key] = list((snapshot.trace or {}).get(key, ()))

    def violate(self, rule: str, prove: Callable[[int], Step] | None = None) -> None:
        self.violation = self.violation or Violation(rule, prove, self.tick())

    def warn(self, message: str) -> None:
        self.warnings[message] = None

    # For proofs.

    def tick(self) -> int:
        """A moment that is later than all before it."""
        self._moment += 1
        return self._moment

    def goal(self, subject: int, predicate: int, object_: int, before: int) -> Step:
        """A step that is still to be proved, from what was stored before a moment."""
        terms = self.dictionary.terms
        return Step((terms[subject], terms[predicate], terms[object_]), before=before)
