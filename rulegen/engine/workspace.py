"""The state of one run: the facts so far, the rules so far, and the first contradiction."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from rulegen.logic.proof import Step
from rulegen.logic.rules import Rule
from rulegen.logic.terms import TYPE, Term
from rulegen.storage.columns import Column, column, distinct, pack, unpack
from rulegen.storage.relation import Relation, Union, View
from rulegen.storage.store import NO_CLASS, Key, Store
from rulegen.storage.union_find import UnionFind

# Why a row was added: given its position in the batch and the moment, the last step of its proof.
Cause = Callable[[int, int], Step]


class Violation(NamedTuple):
    rule: str
    prove: Callable[[int], Step] | None  # given the moment; it works only where there is a trace


class Derivation(NamedTuple):
    moment: int
    keys: Column  # sorted, and new at that moment
    rows: Column  # the position of each key in the batch that `cause` speaks of
    cause: Cause


class Attached(NamedTuple):
    """A view of a predicate. One that a rule would only copy is lent, from `source`."""

    view: View
    rule: Rule | None = None
    source: "Attached | None" = None


class Workspace:
    """A predicate's facts are its table and its views. `given` is never written by a rule."""

    def __init__(self, given: Store, *, equality: bool, trace: bool = False) -> None:
        self.given = given
        self.dictionary = given.dictionary
        self.store = Store(given.dictionary)
        self.same = UnionFind() if equality else None
        self.views: dict[Key, list[Attached]] = {}
        self.rules: list[Rule] = []
        # Rules whose conclusions about the schema no other rule needs to be specialised to.
        self.inert: set[str] = set()
        # A mirror has the rows of its table that did not come from an inert rule.
        self.mirrors: dict[Key, Key] = {}
        # Predicates that can be read by name, but that no variable predicate ranges over.
        self.unlisted: set[int] = set()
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

    def take_in_given(self) -> None:
        for key, table in self.given.tables.items():
            table.settle()
            for run in table.stable:
                for target in (key, self.mirrors[key]) if key in self.mirrors else (key,):
                    self.store.table(target).add_run(run)

    def id(self, term: Term) -> int:
        """The id that stands for a term and for all that is the same as it."""
        number = self.dictionary.intern(term)
        return self.same.find_one(number) if self.same else number

    def key(self, predicate: Term, class_: Term | None = None) -> Key:
        return Key(self.dictionary.intern(predicate), self.id(class_) if class_ else NO_CLASS)

    def class_key(self, class_: Term) -> Key:
        return self.key(TYPE, class_)

    def pairs(self, predicate: Term) -> tuple[Column, Column]:
        """The subjects and objects in a predicate's table."""
        return unpack(self.store.table(self.key(predicate)).keys())

    def members(self, class_: Term) -> Column:
        """The sorted instances of a class."""
        return np.sort(self.store.table(self.class_key(class_)).keys()) >> 32

    def relation(self, key: Key) -> Relation:
        table = self.store.table(key)
        views = self.views.get(key)
        return Union([table, *(attached.view for attached in views)]) if views else table

    def keys(self, predicate: int | None) -> list[Key]:
        """The keys that a pattern with a variable predicate or class ranges over."""
        if predicate is not None and predicate != self.store.type:
            return [Key(predicate)]
        if predicate is not None:
            return [key for key in self.store.tables if key.predicate == predicate]
        public = self.dictionary.is_public
        keys = dict.fromkeys([*self.store.tables, *self.views])
        listed = (key for key in keys if key.predicate not in self.unlisted)
        return [key for key in listed if public(key.predicate) and public(max(key.class_, 0))]

    def tick(self) -> int:
        """A moment that is later than all before it."""
        self._moment += 1
        return self._moment

    def add(self, key: Key, keys: Column, cause: Cause, inert: bool = False) -> None:
        """Add packed rows to a table."""
        if not len(keys):
            return
        if self.same and self.same.merged:
            keys = pack(*map(self.same.find, unpack(keys)))
            key = self.store.key(key.predicate, int(keys[0]) & 0xFFFFFFFF)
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
        if not inert and key in self.mirrors:
            self.store.table(self.mirrors[key]).add(keys)
            self.changed.add(self.mirrors[key])

    def violate(self, rule: str, prove: Callable[[int], Step] | None = None) -> None:
        self.violation = self.violation or Violation(rule, prove)

    def warn(self, message: str) -> None:
        self.warnings[message] = None

    def goal(self, subject: int, predicate: int, object_: int, before: int) -> Step:
        """A step that is still to be proved, from what was stored before a moment."""
        terms = self.dictionary.terms
        return Step((terms[subject], terms[predicate], terms[object_]), before=before)

    # What built-ins may ask.

    def term(self, number: int) -> Term:
        return self.dictionary.terms[number]

    def intern(self, term: Term) -> int:
        return self.dictionary.intern(term)

    def objects(self, subject: Term, predicate: Term) -> Sequence[Term]:
        matches = self.relation(self.key(predicate)).match(column([self.id(subject)]))
        return [self.term(number) for _, found in matches for number in found.tolist()]
