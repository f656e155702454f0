"""A run's facts as its user sees them: every name of a thing, valid RDF, and no tautologies."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from rulegen.calculus.vocabulary import own_property
from rulegen.engine.workspace import Workspace
from rulegen.logic.terms import NOTHING, OWL, RDFS, SAME_AS, THING
from rulegen.qualitative.calculus_network import PropertyView
from rulegen.reasoner.run import Run
from rulegen.storage.columns import Column, Mask, column, pack
from rulegen.storage.dictionary import AUXILIARY, BLANK, IRI
from rulegen.storage.relation import Batches, Relation, Union
from rulegen.storage.store import NO_CLASS, Key
from rulegen.storage.table import Table

Trivial = Callable[[Column, Column], Mask]
# Subjects, their predicate, and objects.
Batch = tuple[Column, int, Column]

_SUB_CLASS = f"<{RDFS}subClassOf>"
_REFLEXIVE = {
    SAME_AS,
    _SUB_CLASS,
    f"<{RDFS}subPropertyOf>",
    f"<{OWL}equivalentClass>",
    f"<{OWL}equivalentProperty>",
}
_TRUE_OF_THING = {_SUB_CLASS, f"<{RDFS}domain>", f"<{RDFS}range>"}


class Entailed:
    """The given statements and all that follows. Joins can read it (see `engine.join.Facts`)."""

    def __init__(self, run: Run, inferred_only: bool = False) -> None:
        self.run = run
        self.workspace = run.workspace
        self.dictionary = run.workspace.dictionary
        self.inferred_only = inferred_only

    def keys(self, predicate: int | None) -> list[Key]:
        workspace = self.workspace
        keys = workspace.listed() if predicate is None else workspace.keys(predicate)
        if predicate is None:
            given = workspace.given.tables
            keys += [k for k in given if k.predicate in workspace.unlisted and given[k].size()]
        if workspace.same.merged:
            classes = column(key.class_ for key in keys if key.class_ != NO_CLASS)
            keys += (Key(workspace.store.type, c) for c in workspace.same.names(classes).tolist())
        kinds = self.dictionary.kinds()
        return sorted({key for key in keys if kinds[key.predicate] == IRI})

    def relation(self, key: Key) -> Relation:
        workspace = self.workspace
        facts = workspace.relation(workspace.canonical_key(key))
        for calculus, network in self.run.networks.items():
            name = workspace.term(key.predicate)
            if name not in network.properties and (meaning := own_property(network.calculus, name)):
                views = PropertyView(network, meaning), self.run.labels[calculus].view_of(meaning)
                facts = Union([facts, *filter(None, views)], self.dictionary.by_value)
        return self.visible(key, facts)

    def named(self, key: Key, subjects: Column, objects: Column) -> Batches:
        """Some rows of the engine's, as the user would see them if they were in that table."""
        table = Table(self.dictionary.by_value)
        table.add(pack(subjects, objects))
        return self.visible(key, table).scan()

    def visible(self, key: Key, facts: Relation) -> Relation:
        given = self.workspace.given.tables.get(key)
        return _Visible(self.workspace, key, facts, given, self.trivial(key), self.inferred_only)

    def batches(self, keys: Iterable[Key] | None = None) -> Iterator[Batch]:
        for key in self.keys(None) if keys is None else keys:
            for subjects, objects in self.relation(key).scan():
                if len(subjects):
                    yield subjects, key.predicate, objects

    def trivial(self, key: Key) -> Trivial | None:
        """Which rows of a table would hold whatever the input said."""
        workspace = self.workspace
        if self.run.options.axiomatic:
            return None
        thing, nothing = workspace.intern(THING), workspace.intern(NOTHING)
        name = workspace.term(key.predicate)
        if key.class_ == thing:
            return lambda subjects, objects: objects == thing
        if name == _SUB_CLASS:
            return lambda subjects, objects: (
                (subjects == objects) | (subjects == nothing) | (objects == thing)
            )
        if name in _TRUE_OF_THING:
            return lambda subjects, objects: objects == thing
        is_own = any(
            name.startswith(each.calculus.namespace, 1) for each in self.run.networks.values()
        )
        return np.equal if is_own or name in _REFLEXIVE or name in self.run.relations else None


class _Visible(Relation):
    def __init__(
        self,
        workspace: Workspace,
        key: Key,
        facts: Relation,
        given: Table | None,
        trivial: Trivial | None,
        inferred_only: bool,
    ) -> None:
        self._dictionary = workspace.dictionary
        self._same = workspace.same
        self._class = key.class_
        self._facts = facts
        self._given = given if given and given.size() else None
        self._trivial = trivial
        self._inferred_only = inferred_only

    def size(self) -> int:
        return self._facts.size()

    def fanout(self, ids: Column, by_object: bool = False) -> float:
        return self._facts.fanout(self._same.find(ids), by_object)

    def scan(self) -> Batches:
        for leaders, objects in self._facts.scan():
            for rows, subjects in self._same.expand(leaders):
                if self._class != NO_CLASS:
                    ends: Iterable[tuple[Column | slice, Column]] = [
                        (slice(None), np.full(len(subjects), self._class))
                    ]
                else:
                    ends = self._same.expand(objects[rows])
                for kept, others in ends:
                    shown = self._shown(subjects[kept], others)
                    yield (
                        (subjects[kept], others)
                        if shown.all()
                        else (subjects[kept][shown], others[shown])
                    )

    def match(self, ids: Column, by_object: bool = False) -> Batches:
        for matched, leaders in self._facts.match(self._same.find(ids), by_object):
            if self._class != NO_CLASS and not by_object:
                ends: Iterable[tuple[Column | slice, Column]] = [
                    (slice(None), np.full(len(leaders), self._class))
                ]
            else:
                ends = self._same.expand(leaders)
            for kept, others in ends:
                rows = matched[kept]
                shown = self._shown(*((others, ids[rows]) if by_object else (ids[rows], others)))
                yield rows[shown], others[shown]

    def contains(self, subjects: Column, objects: Column) -> Mask:
        return self._facts.contains(
            self._same.find(subjects), self._same.find(objects)
        ) & self._shown(subjects, objects)

    def _shown(self, subjects: Column, objects: Column) -> Mask:
        kinds = self._dictionary.kinds()
        of_subjects = kinds.take(subjects)
        shown = ((of_subjects == IRI) | (of_subjects == BLANK)) & (kinds.take(objects) != AUXILIARY)
        if self._trivial:
            trivial = np.flatnonzero(self._trivial(subjects, objects))
            shown[trivial] &= self._is_given(subjects[trivial], objects[trivial])
        return shown & ~self._is_given(subjects, objects) if self._inferred_only else shown

    def _is_given(self, subjects: Column, objects: Column) -> Mask:
        return (
            self._given.has(pack(subjects, objects))
            if self._given
            else np.zeros(len(subjects), np.bool_)
        )
