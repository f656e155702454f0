"""Triples of ids, in a table for each predicate and one for each class."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rulegen.logic.terms import TYPE, Term, Triple
from rulegen.storage.columns import Column, groups, pack
from rulegen.storage.dictionary import Dictionary
from rulegen.storage.table import Table

NO_CLASS = -1


class Key(NamedTuple):
    """Names a table. Rows are (subject, object) in all of them; a class's objects are the class."""

    predicate: int
    class_: int = NO_CLASS


class Store:
    def __init__(self, dictionary: Dictionary) -> None:
        self.dictionary = dictionary
        self.type = dictionary.intern(TYPE)
        self.tables: dict[Key, Table] = {}

    def __len__(self) -> int:
        return sum(table.size() for table in self.tables.values())

    def table(self, key: Key) -> Table:
        table = self.tables.get(key)
        if table is None:
            table = self.tables[key] = Table(self.dictionary.by_value)
        return table

    def key(self, predicate: int, object_: int) -> Key:
        return Key(predicate, object_ if predicate == self.type else NO_CLASS)

    def split(self, triples: NDArray[Any]) -> Iterator[tuple[Key, Column, Column]]:
        """Sort rows of three ids by table. Gives each table's key, packed rows and positions."""
        for predicate, rows in groups(triples[:, 1]):
            subjects, objects = (triples[:, end][rows].astype(np.int64) for end in (0, 2))
            keys = pack(subjects, objects)
            if predicate != self.type:
                yield Key(predicate), keys, rows
                continue
            for class_, members in groups(objects):
                yield Key(predicate, class_), keys[members], rows[members]

    def add(self, triples: NDArray[Any]) -> None:
        for key, keys, _ in self.split(triples):
            self.table(key).add(keys)

    def encode(self, triples: Iterable[Triple]) -> Column:
        intern = self.dictionary.intern
        ids = np.fromiter((intern(term) for triple in triples for term in triple), np.int64)
        return ids.reshape(-1, 3)

    def has(self, triple: Triple) -> bool:
        """Whether the triple is stored, spelt just so."""
        subject, predicate, object_ = map(self.dictionary.find, triple)
        if subject is None or predicate is None or object_ is None:
            return False
        table = self.tables.get(self.key(predicate, object_))
        return table is not None and bool(table.has(pack(np.array([subject]), object_))[0])

    def triples(self) -> Iterator[Triple]:
        terms = self.dictionary.terms
        for key, table in self.tables.items():
            for subjects, objects in table.scan():
                for subject, object_ in zip(subjects.tolist(), objects.tolist(), strict=True):
                    yield terms[subject], terms[key.predicate], terms[object_]


class StoredStatements:
    """A store as the compilers read it. It shows each table as it was when first asked."""

    def __init__(self, store: Store, renamed: dict[Term, Term] | None = None) -> None:
        self._store = store
        self._renamed = renamed or {}
        self._pairs: dict[tuple[Term, Term | None], list[tuple[Term, Term]]] = {}
        self._objects: dict[Term, dict[Term, list[Term]]] = {}

    def pairs(self, predicate: Term) -> list[tuple[Term, Term]]:
        return self._rows(predicate, None)

    def instances(self, class_: Term) -> list[Term]:
        return [subject for subject, _ in self._rows(TYPE, class_)]

    def objects(self, subject: Term, predicate: Term) -> list[Term]:
        if predicate not in self._objects:
            by_subject = self._objects[predicate] = {}
            for first, second in self.pairs(predicate):
                by_subject.setdefault(first, []).append(second)
        return self._objects[predicate].get(subject, [])

    def _rows(self, predicate: Term, class_: Term | None) -> list[tuple[Term, Term]]:
        if (predicate, class_) not in self._pairs:
            terms = self._store.dictionary.terms
            self._pairs[predicate, class_] = [
                (terms[key >> 32], terms[key & 0xFFFFFFFF])
                for table in self._tables(predicate, class_)
                for key in np.sort(table.keys()).tolist()
            ]
        return self._pairs[predicate, class_]

    def _tables(self, predicate: Term, class_: Term | None) -> list[Table]:
        store = self._store
        if predicate == TYPE and class_ is None:
            return [table for key, table in store.tables.items() if key.predicate == store.type]
        name = class_ or predicate
        number = store.dictionary.find(self._renamed.get(name, name))
        if number is None:
            return []
        key = Key(store.type, number) if class_ else Key(number)
        return [store.tables[key]] if key in store.tables else []
