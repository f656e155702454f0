"""Which literal is the shape of which thing. It reads no coordinates, except through a test."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from rulegen.calculus.vocabulary import Property
from rulegen.engine.workspace import Workspace
from rulegen.geometry import literals, terms
from rulegen.geometry.topology import EC, EQ, NTPP, NTPPI, PO, TPP, TPPI
from rulegen.logic.terms import TYPE, Term, is_literal, literal_parts, split_iri

Row = tuple[int, Term, int]


class Entry(NamedTuple):
    """What is known of a thing's shape."""

    literal: Term | None  # None where only a class or geo:dimension tells of it
    dimension: int
    rows: tuple[Row, ...]  # the statements that say so
    is_position: bool = False  # a schema.org point, which may only mark a place that has an area


class ShapeChoice:
    """The best shape of each thing, as the facts stand.

    `meanings` are the properties that may show a place to be more than its position.
    """

    def __init__(
        self,
        workspace: Workspace,
        is_usable: Callable[[Term], bool] = lambda _: True,
        meanings: Sequence[Property] = (),
    ) -> None:
        self.workspace = workspace
        self._is_usable, self._meanings = is_usable, meanings
        self._dimension_of = cache(literals.dimension_of)
        self.geometry_nodes: set[int] = set()
        # Things with several shapes that are equally good.
        self._ambiguous: list[int] = []
        nodes = self._nodes()
        self.entries = nodes | self._features(nodes)
        # Of the places that are more than their point.
        self.positions = {
            thing: self.entries.pop(thing)
            for thing in sorted(self._extended())
            if thing in self.entries and self.entries[thing].is_position
        }

    def warnings(self) -> Iterator[str]:
        if self._ambiguous:
            yield (
                f"{len(set(self._ambiguous)):,} feature(s) have several geometries of one "
                "dimension, and only one gives relations: choose it with "
                "geo:hasDefaultGeometry; "
                f"the first is {min(map(self.workspace.term, self._ambiguous))}"
            )

    def _rows(self, properties: Iterable[Term]) -> Iterator[Row]:
        for name in properties:
            subjects, objects = self.workspace.values(name)
            for subject, object_ in sorted(zip(subjects.tolist(), objects.tolist(), strict=True)):
                yield subject, name, object_

    def _entry(self, literal: Term, *rows: Row, is_position: bool = False) -> Entry:
        dimension = self._dimension_of(literal)
        return Entry(literal, dimension, rows, is_position and dimension == 0)

    def _quality(self, entry: Entry) -> tuple[int, bool, bool]:
        usable = entry.literal is not None and self._is_usable(entry.literal)
        return entry.dimension, usable, not entry.is_position

    def _nodes(self) -> dict[int, Entry]:
        """The things that have coordinates, a geometry class or a dimension of their own."""
        options: dict[int, list[Entry]] = defaultdict(list)
        for entry in self._with_coordinates():
            options[entry.rows[0][0]].append(entry)
        found = {thing: self._best_spelling(entries) for thing, entries in options.items()}
        for entry in declared_dimensions(self.workspace):
            known = found.setdefault(entry.rows[0][0], entry)
            if known.dimension == literals.UNKNOWN:
                rows = entry.rows + known.rows
                found[entry.rows[0][0]] = known._replace(dimension=entry.dimension, rows=rows)
        return found

    def _best_spelling(self, entries: list[Entry]) -> Entry:
        """Of one node's literals. The first kind in order of preference wins, and then the text."""
        if len(entries) == 1:
            return entries[0]
        first = max(entries, key=self._quality)
        rivals = (e for e in entries if e.rows[0][1] == first.rows[0][1])
        best = [each for each in rivals if self._quality(each) == self._quality(first)]
        if len(best) > 1:
            self._ambiguous.append(first.rows[0][0])
        return min(best, key=lambda entry: entry.literal or "")

    def _text(self, number: int) -> str:
        term = self.workspace.term(number)
        return literal_parts(term)[0] if is_literal(term) else term

    def _with_coordinates(self) -> Iterator[Entry]:
        for row in self._rows(terms.SERIALISATIONS):
            if is_literal(value := self.workspace.term(row[2])):
                yield self._entry(value, row)
        longitudes = defaultdict(list)
        for row in self._rows(terms.LONGITUDES):
            longitudes[row[0]].append(row)
        for row in self._rows(terms.LATITUDES):
            for other in longitudes[row[0]]:
                point = literals.point(self._text(row[2]), self._text(other[2]))
                yield self._entry(point, row, other, is_position=True)
        for row in self._rows(terms.OUTLINES):
            yield self._entry(literals.outline(split_iri(row[1])[1], self._text(row[2])), row)

    def _features(self, nodes: dict[int, Entry]) -> dict[int, Entry]:
        """Each feature takes a default geometry if it has one, and then the highest dimension."""
        summaries = {(row[0], row[2]) for row in self._rows(terms.SUMMARIES)}
        self.geometry_nodes = {node for _, node in summaries}
        options: dict[int, list[tuple[bool, Entry]]] = defaultdict(list)
        for row in self._rows([*terms.DEFAULT_GEOMETRIES, *terms.GEOMETRIES, *terms.POSITIONS]):
            feature, name, node = row
            is_default = name in terms.DEFAULT_GEOMETRIES
            entry = self._through(row, nodes.get(node))
            if feature != node:
                self.geometry_nodes.add(node)
            if entry and (is_default or (feature, node) not in summaries):
                options[feature].append((is_default and entry.literal is not None, entry))
        chosen = {}
        for feature, entries in options.items():
            if feature in nodes:
                entries.append((False, nodes[feature]))
            if len(entries) == 1:
                chosen[feature] = entries[0][1]
                continue
            ranks = [(is_default, self._quality(entry)) for is_default, entry in entries]
            best = [
                entry for (_, entry), rank in zip(entries, ranks, strict=True) if rank == max(ranks)
            ]
            chosen[feature] = min(best, key=lambda entry: entry.literal or "")
            if len({entry.literal for entry in best}) > 1:
                self._ambiguous.append(feature)
        return chosen

    def _through(self, row: Row, node: Entry | None) -> Entry | None:
        is_position = row[1] in terms.POSITIONS
        if node:
            marks = (node.is_position or is_position) and node.dimension == 0
            return Entry(node.literal, node.dimension, (row, *node.rows), marks)
        value = self.workspace.term(row[2])
        literal = value if is_literal(value) else literals.geo_uri(value)
        return self._entry(literal, row, is_position=is_position) if literal else None

    def _extended(self) -> set[int]:
        """The things that are said to contain, touch or overlap something."""
        return {
            thing
            for meaning in self._meanings
            for ids, counts in zip(
                self.workspace.pairs(meaning.iri), extended_ends(meaning), strict=True
            )
            if counts
            for thing in ids.tolist()
        }


def declared_dimensions(workspace: Workspace) -> Iterator[Entry]:
    """What geometry classes and geo:dimension say, the lowest dimension of each kind first."""
    for name, dimension in sorted(terms.CLASSES.items(), key=lambda each: each[1]):
        class_ = workspace.id(name)
        for thing in workspace.members(name).tolist():
            yield Entry(None, dimension, ((thing, TYPE, class_),))
    subjects, objects = workspace.values(terms.DIMENSION)
    for dimension in range(3):
        values = [n for n in set(objects.tolist()) if _says(workspace.term(n), dimension)]
        for row in np.flatnonzero(np.isin(objects, values)).tolist():
            yield Entry(
                None, dimension, ((int(subjects[row]), terms.DIMENSION, int(objects[row])),)
            )


def _says(term: Term, number: int) -> bool:
    return is_literal(term) and bool(
        re.fullmatch(rf"\s*\+?0*{number}(\.0*)?\s*", literal_parts(term)[0])
    )


def extended_ends(meaning: Property) -> tuple[bool, bool]:
    """Whether stating a property shows its subject, and its object, to be more than a point."""
    mask = meaning.mask
    if mask == EQ or not meaning.asserts:
        return False, False
    meets = not mask & ~(EC | PO)
    return meets or not mask & ~(TPPI | NTPPI | EQ), meets or not mask & ~(TPP | NTPP | EQ)
