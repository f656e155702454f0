"""The things whose shapes can be used, with those shapes in one frame."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from rulegen.geometry.choice import Entry
from rulegen.geometry.crs import WGS84
from rulegen.geometry.index import ShapeIndex
from rulegen.geometry.literals import ShapeError
from rulegen.geometry.shape import Shape, read_shape, valid
from rulegen.logic.terms import Term
from rulegen.storage.columns import Column, column, positions

MAX_NAMED = 20


class Shapes:
    """Reads each literal once, or not at all if `earlier` has."""

    def __init__(self, earlier: "Shapes | None" = None) -> None:
        self._earlier: dict[Term, Shape | str] = earlier._read if earlier else {}
        self._read: dict[Term, Shape | str] = {}

    def get(self, literal: Term) -> Shape | str:
        """A valid shape, or why there is none."""
        if literal in self._earlier:
            return self._earlier[literal]
        if literal not in self._read:
            try:
                shape = read_shape(literal)
                self._read[literal] = Shape(valid(shape.geometry), shape.system, shape.datatype)
            except ShapeError as error:
                self._read[literal] = str(error)
        return self._read[literal]

    def is_usable(self, literal: Term) -> bool:
        return isinstance(self.get(literal), Shape)


class Atlas:
    """Shapes stay in their own frame if they all share it, since converting moves borders."""

    def __init__(self, entries: Mapping[int, Entry], shapes: Shapes) -> None:
        self.entries = entries
        self.faults: dict[int, str] = {}  # by the thing that has the literal
        owners: dict[Term, list[int]] = defaultdict(list)
        for thing, entry in entries.items():
            if entry.literal:
                owners[entry.literal].append(thing)
        read = {literal: shapes.get(literal) for literal in owners}
        frames = {
            shape.frame
            for shape in read.values()
            if isinstance(shape, Shape) and not shape.geometry.is_empty
        }
        frame = frames.pop() if len(frames) == 1 else WGS84
        geometries: list[Any] = []
        numbers: dict[Term, int] = {}
        shape_of: dict[int, int] = {}
        for literal, shape in read.items():
            geometry = _placed(shape, frame)
            if isinstance(geometry, str):
                for thing in owners[literal]:
                    rows = entries[thing].rows
                    self.faults[rows[-1][0] if rows else thing] = geometry
                continue
            number = numbers.setdefault("" if geometry.is_empty else literal, len(geometries))
            if number == len(geometries):
                geometries.append(geometry)
            shape_of.update(dict.fromkeys(owners[literal], number))
        self.index = ShapeIndex(geometries, frame)
        self.things = column(sorted(shape_of))
        self.shapes = column(map(shape_of.__getitem__, self.things.tolist()))  # of each thing

    def shapes_of(self, ids: Column) -> Column:
        """Each thing's position in the index, or -1."""
        at = positions(self.things, ids)
        at[at >= 0] = self.shapes[at[at >= 0]]
        return at

    def warnings(self, name: Callable[[int], str]) -> Iterable[str]:
        faults = sorted(self.faults.items())
        for thing, reason in faults[:MAX_NAMED]:
            yield f"the shape of {name(thing)} is invalid and gives no relations: {reason}"
        if others := faults[MAX_NAMED:]:
            names = ", ".join(name(thing) for thing, _ in others)
            yield f"{len(others):,} more shapes are invalid and give no relations: those of {names}"


def _placed(shape: Shape | str, frame: str) -> Any:
    if isinstance(shape, str):
        return shape
    if shape.frame == frame or shape.geometry.is_empty:
        return shape.geometry
    try:
        return valid(shape.within_frame(frame))
    except ShapeError as error:
        return str(error)
