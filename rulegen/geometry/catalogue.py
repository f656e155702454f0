"""Which literal is the shape of which thing, and which things are points or lines."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from rulegen.calculus.vocabulary import Property
from rulegen.engine.operator import Operator
from rulegen.engine.workspace import Workspace
from rulegen.geometry import literals, terms
from rulegen.geometry.topology import EC, EQ, NTPP, NTPPI, PO, TPP, TPPI
from rulegen.logic.proof import Step
from rulegen.logic.terms import SAME_AS, TYPE, Term, is_literal, literal_parts, split_iri
from rulegen.qualitative.calculus_network import NOT_REGION, CalculusNetwork
from rulegen.storage.columns import column, pack
from rulegen.storage.store import Key

BY_GEOMETRY = "geometry"

Row = tuple[int, Term, int]


class Entry(NamedTuple):
    """What is known of a thing's shape."""

    literal: Term | None  # None where only a class or geo:dimension tells of it
    dimension: int
    rows: tuple[Row, ...]  # the statements that say so
    is_position: bool = False  # a schema.org point, which may only mark a place that has an area


class Catalogue(Operator):
    """It fills the class NOT_REGION. It reads no coordinates, except through `is_usable`."""

    def __init__(self, workspace: Workspace, network: CalculusNetwork | None) -> None:
        super().__init__(workspace)
        self.entries: dict[int, Entry] = {}
        self.positions: dict[int, Entry] = {}  # of the places that are more than their point
        self.geometry_nodes: set[int] = set()
        # Features with several geometries that are equally good.
        self._ambiguous: list[int] = []
        # Whether a thing has had another shape before, so that conclusions may be out of date.
        self.revised = False
        self.is_usable: Callable[[Term], bool] = lambda _: True
        self._network = network
        self._dimensions: dict[Term, int] = {}
        known = workspace.dictionary
        has_positions = any(name in known for name in terms.POSITIONS + terms.LATITUDES)
        # The properties that may show a place to be more than its position.
        self.meanings = list(network.properties.values()) if network and has_positions else []

    def reads(self) -> list[Key]:
        properties = [
            *(*terms.SERIALISATIONS, *terms.DEFAULT_GEOMETRIES, *terms.GEOMETRIES),
            *(*terms.SUMMARIES, *terms.POSITIONS, *terms.LATITUDES, *terms.LONGITUDES),
            *(*terms.OUTLINES, terms.DIMENSION),
            # Things that turn out to be the same share their geometries, so that is settled first.
            *([SAME_AS] if self.workspace.same else []),
            *(meaning.iri for meaning in self.meanings if any(_extended_ends(meaning))),
        ]
        return [*map(self.workspace.key, properties), *map(self.workspace.class_key, terms.CLASSES)]

    def writes(self) -> list[Key]:
        return [self.workspace.class_key(NOT_REGION)] if self._network else []

    def update(self) -> None:
        earlier, nodes = self.entries, self._nodes()
        self.entries = nodes | self._features(nodes)
        self.positions = {
            thing: self.entries.pop(thing)
            for thing in sorted(self._extended())
            if thing in self.entries and self.entries[thing].is_position
        }
        # Even a first shape takes something back if it shows a supposed region to be a point.
        self.revised |= self.version > 1 and any(
            _essence(earlier.get(thing)) != _essence(entry)
            and (thing in earlier or entry is None or entry.dimension < 2)
            for thing in earlier.keys() | self.entries.keys()
            for entry in [self.entries.get(thing)]
        )
        if self._network:
            self._mark_points_and_lines()

    def warnings(self) -> Iterator[str]:
        if self._ambiguous:
            yield (
                f"{len(self._ambiguous):,} feature(s) have several geometries of one dimension, "
                "and only one gives relations: choose it with geo:hasDefaultGeometry; "
                f"the first is {self.workspace.term(self._ambiguous[0])}"
            )

    def premises(self, entry: Entry, before: int) -> list[Step]:
        term = self.workspace.term
        return [Step((term(s), p, term(o)), before=before) for s, p, o in entry.rows]

    def _rows(self, properties: Iterable[Term]) -> Iterator[Row]:
        for name in properties:
            subjects, objects = self.workspace.pairs(name)
            for subject, object_ in sorted(zip(subjects.tolist(), objects.tolist(), strict=True)):
                yield subject, name, object_

    def _entry(self, literal: Term, *rows: Row, is_position: bool = False) -> Entry:
        if literal not in self._dimensions:
            self._dimensions[literal] = literals.dimension_of(literal)
        dimension = self._dimensions[literal]
        return Entry(literal, dimension, rows, is_position and dimension == 0)

    def _quality(self, entry: Entry) -> tuple[int, bool, bool]:
        usable = entry.literal is not None and self.is_usable(entry.literal)
        return entry.dimension, usable, not entry.is_position

    def _nodes(self) -> dict[int, Entry]:
        """The things that have coordinates, a geometry class or a dimension of their own."""
        found: dict[int, Entry] = {}
        for entry in self._with_coordinates():
            thing = entry.rows[0][0]
            if thing not in found or self._quality(entry) > self._quality(found[thing]):
                found[thing] = entry
        for name in terms.CLASSES:
            class_ = self.workspace.id(name)
            for thing in self.workspace.members(name).tolist():
                found.setdefault(thing, Entry(None, terms.CLASSES[name], ((thing, TYPE, class_),)))
        for row in self._rows([terms.DIMENSION]):
            text = self._text(row[2]).strip().lstrip("+")
            if text in ("0", "1", "2"):
                found.setdefault(row[0], Entry(None, int(text), (row,)))
        return found

    def _text(self, number: int) -> str:
        term = self.workspace.term(number)
        return literal_parts(term)[0] if is_literal(term) else term

    def _with_coordinates(self) -> Iterator[Entry]:
        for row in self._rows(terms.SERIALISATIONS):
            if is_literal(value := self.workspace.term(row[2])):
                yield self._entry(value, row)
        longitudes = {row[0]: row for row in self._rows(terms.LONGITUDES)}
        for row in self._rows(terms.LATITUDES):
            if other := longitudes.get(row[0]):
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
        chosen, self._ambiguous = {}, []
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
            for meaning in self.meanings
            for ids, counts in zip(
                self.workspace.pairs(meaning.iri), _extended_ends(meaning), strict=True
            )
            if counts
            for thing in ids.tolist()
        }

    def _mark_points_and_lines(self) -> None:
        workspace, entries = self.workspace, self.entries
        key = workspace.class_key(NOT_REGION)
        things = [
            thing for thing, entry in entries.items() if literals.UNKNOWN < entry.dimension < 2
        ]

        def cause(row: int, moment: int) -> Step:
            fact = workspace.term(things[row]), TYPE, NOT_REGION
            return Step(fact, BY_GEOMETRY, self.premises(entries[things[row]], moment))

        workspace.add(key, pack(column(things), key.class_), cause)


def _essence(entry: Entry | None) -> tuple[Term | None, int] | None:
    return entry and (entry.literal, entry.dimension)


def _extended_ends(meaning: Property) -> tuple[bool, bool]:
    """Whether stating a property shows its subject, and its object, to be more than a point."""
    mask = meaning.mask
    if mask == EQ or not meaning.asserts:
        return False, False
    meets = not mask & ~(EC | PO)
    return meets or not mask & ~(TPPI | NTPPI | EQ), meets or not mask & ~(TPP | NTPP | EQ)
