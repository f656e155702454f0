"""Shapes and dimensions in the fixpoint: it fills the class of points and lines."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from rulegen.calculus.vocabulary import Property
from rulegen.engine.operator import Operator
from rulegen.engine.workspace import Workspace
from rulegen.geometry import literals, terms
from rulegen.geometry.choice import Entry, ShapeChoice, declared_dimensions, extended_ends
from rulegen.logic.proof import Step
from rulegen.logic.terms import SAME_AS, TYPE, Term
from rulegen.qualitative.calculus_network import NOT_REGION
from rulegen.storage.columns import column, pack
from rulegen.storage.store import Key

BY_GEOMETRY = "geometry"

_LINKS = (*terms.DEFAULT_GEOMETRIES, *terms.GEOMETRIES, *terms.POSITIONS)


class _Chosen(NamedTuple):
    """A choice that other rounds can use. It has every name of a thing."""

    shapes: dict[int, Entry]  # without the statements behind them
    overruled: set[int]  # those that are no point or line, although a class or dimension says so


class Catalogue(Operator):
    """A better shape replaces a worse one, so all that it reads counts as negated.

    `meanings` are the properties that may show a place to be more than its position.
    """

    name = "the choice of shapes"

    def __init__(
        self, workspace: Workspace, is_usable: Callable[[Term], bool], meanings: Iterable[Property]
    ) -> None:
        super().__init__(workspace)
        self._is_usable = is_usable
        self._meanings = [each for each in meanings if any(extended_ends(each))]
        self.best = ShapeChoice(workspace)
        self.entries: dict[int, Entry] = {}  # those of `best`, unless a round has chosen already

    def reads(self) -> list[Key]:
        return self._tables() if self.workspace.round else []

    def negates(self) -> list[Key]:
        return [] if self.workspace.round else self._tables()

    def _tables(self) -> list[Key]:
        properties = [
            *(*terms.SERIALISATIONS, *_LINKS, *terms.SUMMARIES, *terms.LATITUDES),
            *(*terms.LONGITUDES, *terms.OUTLINES, terms.DIMENSION),
            *([SAME_AS] if self.workspace.has_equality else []),
            *(meaning.iri for meaning in self._meanings),
        ]
        return [*map(self.workspace.key, properties), *map(self.workspace.class_key, terms.CLASSES)]

    def writes(self) -> list[Key]:
        return [self.workspace.class_key(NOT_REGION)]

    def update(self) -> None:
        workspace = self.workspace
        self.best = ShapeChoice(workspace, self._is_usable, self._meanings)
        if not workspace.round:
            self.entries = self.best.entries
            self._mark({thing: e for thing, e in self.entries.items() if _is_thin(e)})
            return
        chosen = workspace.round.choices.get(self.name, _Chosen({}, set()))
        assert isinstance(chosen, _Chosen)
        self.entries = self._adopted(chosen.shapes)
        thin = {workspace.same.find_one(n): e for n, e in chosen.shapes.items() if _is_thin(e)}
        for thing, entry in self._declared_thin():
            if not chosen.overruled.issuperset(self._names(thing)):
                thin[thing] = entry
        self._mark(thin)

    def choice(self) -> _Chosen:
        entries = self.best.entries
        shapes = {
            name: entry._replace(rows=())
            for thing, entry in entries.items()
            for name in (self._names(thing) if entry.literal else ())
        }
        declared = (thing for thing, _ in self._declared_thin())
        regions = (each for each in declared if each not in entries or not _is_thin(entries[each]))
        return _Chosen(shapes, {name for thing in regions for name in self._names(thing)})

    def _names(self, thing: int) -> list[int]:
        same = self.workspace.same
        return same.names(column([thing])).tolist() if same.merged else [thing]

    def _adopted(self, shapes: dict[int, Entry]) -> dict[int, Entry]:
        """The chosen shapes, with their statements as far as this round has them yet."""
        entries = {thing: entry for thing, entry in self.best.entries.items() if not entry.literal}
        ranked = sorted(shapes.items(), key=lambda each: (-each[1].dimension, each[1].literal))
        for name, entry in reversed(ranked):
            thing = self.workspace.same.find_one(name)
            own = self.best.entries.get(thing)
            entries[thing] = own if own and own.literal == entry.literal else entry
        return entries

    def _declared_thin(self) -> Iterator[tuple[int, Entry]]:
        """The things with any class or dimension of a point or line, their geometries' included."""
        nodes = {e.rows[0][0]: e for e in declared_dimensions(self.workspace) if _is_thin(e)}
        yield from nodes.items()
        for name in _LINKS if nodes else ():
            for feature, node in zip(
                *(ids.tolist() for ids in self.workspace.pairs(name)), strict=True
            ):
                if entry := nodes.get(node):
                    yield feature, entry._replace(rows=((feature, name, node), *entry.rows))

    def premises(self, entry: Entry, before: int) -> list[Step]:
        term = self.workspace.term
        return [Step((term(s), p, term(o)), before=before) for s, p, o in entry.rows]

    def _mark(self, thin: dict[int, Entry]) -> None:
        workspace, things = self.workspace, list(thin)
        key = workspace.class_key(NOT_REGION)

        def cause(row: int, moment: int) -> Step:
            fact = workspace.term(things[row]), TYPE, NOT_REGION
            return Step(fact, BY_GEOMETRY, self.premises(thin[things[row]], moment))

        workspace.add(key, pack(column(things), key.class_), cause)


def _is_thin(entry: Entry) -> bool:
    return literals.UNKNOWN < entry.dimension < 2
