"""The temporal entities of a workspace, and the two points that each is given."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import NamedTuple
from urllib.parse import quote

import numpy as np

from rulegen.engine.workspace import Workspace
from rulegen.logic.proof import Step
from rulegen.logic.terms import AUX, TYPE, Term
from rulegen.storage.columns import NO_ROWS, Column, Mask, concatenate, distinct
from rulegen.storage.dictionary import LITERAL
from rulegen.time import names
from rulegen.time.givens import Links, Proofs
from rulegen.time.meanings import CORNERS, EQ, LE, LT, Meaning, essentials


class Rows(NamedTuple):
    """The statements of one predicate, as ids."""

    predicate: Term
    subjects: Column
    objects: Column


class Said(NamedTuple):
    """The statements of one relation, as positions among the entities."""

    rows: Rows
    meaning: Meaning
    first: Column
    second: Column


class Entities:
    """An entity is a position in `things`.

    An instant is the point of that number. An end that nothing names is a hidden point: the
    entity's number for its beginning, and that plus the number of entities for its end.
    """

    def __init__(
        self, workspace: Workspace, meanings: Mapping[Term, Meaning], bridged: bool
    ) -> None:
        self.workspace = workspace
        self.moment = workspace.tick()
        related = [rows for rows in map(self._relating, meanings) if len(rows.subjects)]
        self.dated = [Rows(predicate, *workspace.values(predicate)) for predicate in names.DATES]
        self.lasting = [self.rows(predicate) for predicate in names.DURATIONS if bridged]
        self._ends = [self._relating(predicate) for predicate in names.ENDS if bridged]
        self._proper = self._members(names.PROPER_INTERVAL, bridged)
        instants = self._members(names.INSTANT, True)
        pairs = related + self._ends
        singles = [*self.dated, *self.lasting, self._proper, instants]
        self.things = distinct(
            concatenate([each.subjects for each in pairs + singles] + [e.objects for e in pairs])
        )
        self.count = len(self.things)
        self.position = np.full(len(workspace.dictionary), -1)
        self.position[self.things] = np.arange(self.count)
        self.declared_proper = self.position[self._proper.subjects]
        self.said = [
            Said(rows, meanings[rows.predicate], *(self.position[ids] for ids in rows[1:]))
            for rows in related
        ]

        # For each instant, a statement that shows it to be one. Later ones are preferred.
        self._witness = np.full((self.count, 3), -1)
        self._note_instants(instants, instants.subjects)
        for rows, meaning, _, _ in self.said:
            for ids, is_instant in zip(rows[1:], meaning.instants, strict=True):
                if is_instant:
                    self._note_instants(rows, ids)
        for rows in self._ends:
            self._note_instants(rows, rows.objects)
        for rows in self.dated:
            self._note_instants(rows, rows.subjects)
        self.is_instant = self._witness[:, 0] >= 0

        own = np.arange(self.count)
        self.ends = own.copy(), own + self.count
        for points, rows in zip(self.ends, self._ends, strict=False):
            points[self.position[rows.subjects]] = self.position[rows.objects]
        for points in self.ends:
            points[self.is_instant] = own[self.is_instant]

    def rows(self, predicate: Term) -> Rows:
        return Rows(predicate, *self.workspace.pairs(predicate))

    def _is_named(self, ids: Column) -> Mask:
        named = self.workspace.dictionary.kinds()[ids] != LITERAL
        named[~named] = self.workspace.same.counts(ids[~named]) > 1
        return named

    def _members(self, class_: Term, wanted: bool) -> Rows:
        members = self.workspace.members(class_) if wanted else NO_ROWS
        members = members[self._is_named(members)]
        return Rows(TYPE, members, np.full(len(members), self.workspace.id(class_)))

    def _relating(self, predicate: Term) -> Rows:
        _, subjects, objects = self.rows(predicate)
        usable = self._is_named(subjects) & self._is_named(objects)
        if not usable.all():
            self.workspace.warn(
                f"{predicate} relates temporal entities, so a literal there gives no order: "
                "put the value on an instant, with time:inXSDDateTimeStamp or time:inXSDDate"
            )
        return Rows(predicate, subjects[usable], objects[usable])

    def _note_instants(self, rows: Rows, ids: Column) -> None:
        predicate = np.full(len(ids), self.workspace.intern(rows.predicate))
        self._witness[self.position[ids]] = np.stack([rows.subjects, predicate, rows.objects], 1)

    def corner(self, number: int, first: Column, second: Column) -> tuple[Column, Column]:
        """The two points of a corner, for each pair of entities."""
        one, other = (self.ends[k % 2][second if k // 2 else first] for k in CORNERS[number])
        return one, other

    def links(self) -> Iterator[Links]:
        """What entities are: each has one beginning and one end, in that order."""
        lasting, proper = np.flatnonzero(~self.is_instant), self.declared_proper
        begins, ends = self.ends
        yield Links(
            begins[lasting],
            ends[lasting],
            LE,
            names.BRIDGE,
            lambda row, _: self.corner_reasons(4, lasting[row], lasting[row]),
        )
        why = partial(self._stated_reasons, self._proper, 4, proper, proper)
        yield Links(begins[proper], ends[proper], LT, names.BRIDGE, why)
        for side, rows in enumerate(self._ends):
            yield self._further_ends(side, rows)

    def _further_ends(self, side: int, rows: Rows) -> Links:
        owners, points = self.position[rows.subjects], self.position[rows.objects]
        more = np.flatnonzero(self.ends[side][owners] != points)

        def why(row: int, _: Proofs) -> list[Step]:
            return [*self.end_reasons(owners[more[row]], side), self.statement(rows, more[row])]

        return Links(self.ends[side][owners[more]], points[more], EQ, names.BRIDGE, why)

    def projections(self, said: Said) -> Iterator[Links]:
        """What a relation's statements say of endpoints."""
        for corner, label in essentials(said.meaning.arrangements).items():
            why = partial(self._stated_reasons, said.rows, corner, said.first, said.second)
            yield Links(*self.corner(corner, said.first, said.second), label, names.BRIDGE, why)

    def _stated_reasons(
        self, rows: Rows, corner: int, first: Column, second: Column, row: int, _: Proofs
    ) -> list[Step]:
        return [self.statement(rows, row), *self.corner_reasons(corner, first[row], second[row])]

    def statement(self, rows: Rows, row: int) -> Step:
        predicate = self.workspace.intern(rows.predicate)
        return self.workspace.goal(rows.subjects[row], predicate, rows.objects[row], self.moment)

    def corner_reasons(self, corner: int, first: int, second: int) -> list[Step]:
        ends = ((second if k // 2 else first, k % 2) for k in CORNERS[corner])
        return [step for entity, side in ends for step in self.end_reasons(entity, side)]

    def end_reasons(self, entity: int, side: int) -> list[Step]:
        """Why an entity begins, or ends, at its point. A hidden point says so by its name."""
        workspace, point = self.workspace, self.ends[side][entity]
        if self.is_instant[entity]:
            subject, predicate, object_ = self._witness[entity].tolist()
        elif point % self.count != entity:
            subject, object_ = self.things[entity], self.things[point]
            predicate = workspace.intern(names.ENDS[side])
        else:
            return []
        return [workspace.goal(subject, predicate, object_, self.moment)]

    def term(self, entity: int) -> Term:
        return self.workspace.term(self.things[entity])

    def point_term(self, point: int) -> Term:
        side, entity = divmod(point, self.count)
        if self.is_instant[entity]:
            return self.term(entity)
        name = quote(self.term(entity).strip("<>"), safe=":/#")
        return f"<{AUX}{'end' if side else 'beginning'}-of:{name}>"
