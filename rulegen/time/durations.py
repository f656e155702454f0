"""Durations: they say whether an entity has length, and carry a date to its other end."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence
from functools import partial

from rulegen.logic.proof import Step
from rulegen.storage.columns import NO_ROWS, column
from rulegen.time import names
from rulegen.time.entities import Entities
from rulegen.time.givens import Dates, Links, Proofs
from rulegen.time.literals import Length
from rulegen.time.meanings import EQ, GT, LT
from rulegen.time.order import Order
from rulegen.time.paths import PathProver
from rulegen.time.windows import Window

# Durations in a cycle that does not add up would narrow a coarse date a little at a time.
_MAX_NARROWINGS = 8


def length_links(entities: Entities, lengths: Sequence[Length]) -> Iterator[Links]:
    def why(alike: list[Length], row: int, _: Proofs) -> list[Step]:
        return _reasons(entities, alike[row])

    by_label: dict[int, list[Length]] = defaultdict(list)
    for length in lengths:
        size = length.duration.months or length.duration.seconds
        by_label[LT if size > 0 else GT if size else EQ].append(length)
    for label, alike in by_label.items():
        owners = column(length.entity for length in alike)
        yield Links(*entities.corner(4, owners, owners), label, names.DURATION, partial(why, alike))


def carried_dates(
    entities: Entities, lengths: Sequence[Length], order: Order, dates: Sequence[Dates]
) -> Dates:
    """The new windows that durations give, passed on between points that are known to coincide."""
    same = order.classes.tolist()
    ends = [side.tolist() for side in entities.ends]
    leaving: dict[int, list[tuple[Length, int]]] = defaultdict(list)
    for length in lengths:
        for side in (0, 1):
            leaving[same[ends[side][length.entity]]].append((length, side))
    points: list[int] = []
    windows: list[Window] = []
    origins: list[tuple[Length, int, Dates, int]] = []

    def why(row: int, proofs: Proofs) -> list[Step]:
        length, side, source, source_row = origins[row]
        start, dated = ends[side][length.entity], int(source.points[source_row])
        prover = PathProver(order, proofs)
        coincide = [prover.prove(start, dated, EQ)] if start != dated else []
        return [*_reasons(entities, length), *coincide, *prover.window(source, source_row)]

    carried = Dates(NO_ROWS, windows, names.DURATION, why)
    tightest: dict[tuple[int, bool], Window] = {}
    narrowings = Counter[int]()

    def narrows(point: int, window: Window) -> bool:
        key = same[point], window.zone is None
        old = tightest.get(key)
        tightest[key] = old.meet(window) if old else window
        return tightest[key] != old

    waiting = deque(
        (point, window, source, row)
        for source in dates
        for row, (point, window) in enumerate(
            zip(source.points.tolist(), source.windows, strict=True)
        )
        if same[point] in leaving and narrows(point, window)
    )
    while waiting:
        point, window, source, row = waiting.popleft()
        for length, side in leaving[same[point]]:
            target = ends[1 - side][length.entity]
            moved = window.moved(length.duration, backwards=side == 1)
            if not narrows(target, moved):
                continue
            narrowings[target] += 1
            is_empty = tightest[same[target], moved.zone is None].is_empty
            if not is_empty and narrowings[target] <= _MAX_NARROWINGS:
                waiting.append((target, moved, carried, len(points)))
            points.append(target)
            windows.append(moved)
            origins.append((length, side, source, row))
    carried.points = column(points)
    return carried


def _reasons(entities: Entities, length: Length) -> list[Step]:
    statements = [entities.statement(*each) for each in length.statements]
    return statements + entities.corner_reasons(4, length.entity, length.entity)
