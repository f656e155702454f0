"""Batches of solutions. A variable is unbound where it has no column, or holds UNBOUND."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from rulegen import memory
from rulegen.datatypes.comparison import classes
from rulegen.engine.join import Bindings
from rulegen.query.ids import UNBOUND, Ids
from rulegen.storage.columns import BATCH, Column, concatenate, distinct, groups, positions, spans

Solutions = Iterator[Bindings]


def column_of(batch: Bindings, name: str) -> Column:
    return batch.columns[name] if name in batch.columns else np.full(batch.size, UNBOUND)


def only(batch: Bindings, names: Iterable[str]) -> Bindings:
    columns = batch.columns
    return Bindings(batch.size, {name: columns[name] for name in names if name in columns})


def with_column(batch: Bindings, name: str, ids: Column) -> Bindings:
    return Bindings(batch.size, {**batch.columns, name: ids})


def sliced(batch: Bindings, start: int, end: int) -> Bindings:
    if not start and end >= batch.size:
        return batch
    size = max(0, min(end, batch.size) - start)
    return Bindings(size, {name: ids[start:end] for name, ids in batch.columns.items()})


def stacked(batches: Sequence[Bindings]) -> Bindings:
    if len(batches) == 1:
        return batches[0]
    names = dict.fromkeys(name for batch in batches for name in batch.columns)
    columns = {name: concatenate([column_of(batch, name) for batch in batches]) for name in names}
    return Bindings(sum(batch.size for batch in batches), columns)


def collected(batches: Iterable[Bindings], allow: Callable[[int], None]) -> Bindings:
    """All batches as one. `allow` is told the rows so far, and raises past its limit."""
    held, size = [], 0
    for batch in batches:
        held.append(batch)
        size += batch.size
        allow(size)
        require_room(size, len(batch.columns))
    return stacked(held)


def require_room(rows: int, columns: int) -> None:
    if rows > BATCH:
        hint = "bind more of its variables, or add a LIMIT"
        memory.require(16 * rows * columns, f"a query with {rows:,} solutions so far", hint)


def without_repeats(batch: Bindings) -> Bindings:
    return batch.take(classes(list(batch.columns.values()), batch.size)[0])


def by_boundness(batch: Bindings, names: Iterable[str]) -> Iterator[tuple[list[str], Column]]:
    """Split the rows by which of some variables they bind: those variables, and the rows."""
    present = [name for name in names if name in batch.columns]
    gaps = [batch.columns[name] == UNBOUND for name in present]
    mixed = [gap.astype(np.int64) for gap in gaps if gap.any()]
    if not mixed:
        yield present, np.arange(batch.size)
        return
    for _, rows in groups(classes(mixed, batch.size)[1]):
        yield [name for name, gap in zip(present, gaps, strict=True) if not gap[rows[0]]], rows


def evenly_bound(batch: Bindings, names: Sequence[str]) -> Solutions:
    """Split a batch so that each of some variables has a full column or none."""
    for bound, rows in by_boundness(batch, names):
        kept = only(batch, (name for name in batch.columns if name in bound or name not in names))
        yield kept if len(rows) == batch.size else kept.take(rows)


class Index:
    """Solutions, sorted on demand so that others can find those compatible with them."""

    def __init__(self, table: Bindings, ids: Ids) -> None:
        self._table = table
        self._ids = ids
        self._parts = list(by_boundness(table, table.columns)) if table.size else []
        self._sorted: dict[tuple[object, ...], tuple[list[Column], Column, Column]] = {}

    def pairs(self, batch: Bindings, must_share: bool = False) -> Iterator[tuple[Column, Column]]:
        """Each compatible pair, as a row of the batch and a row of the table."""
        for bound, rows in by_boundness(batch, self._table.columns):
            for number, (own, _) in enumerate(self._parts):
                shared = [name for name in bound if name in own]
                if must_share and not shared:
                    continue
                steps, ordered, members = self._sorted_by(number, shared)
                keys = np.zeros(len(rows), np.int64)
                for name, values, known in zip(shared, steps[::2], steps[1::2], strict=True):
                    at = positions(values, self._ids.by_value(batch.columns[name][rows]))
                    keys = positions(known, np.where(at < 0, -1, keys * len(values) + at))
                ranges = ordered.searchsorted(keys), ordered.searchsorted(keys, "right")
                for lefts, rights in spans(*ranges):
                    yield rows[lefts], members[rights]

    def join(self, batch: Bindings) -> Solutions:
        for lefts, rights in self.pairs(batch):
            joined = batch.take(lefts)
            for name, ids in self._table.columns.items():
                own = column_of(joined, name)
                joined.columns[name] = np.where(own == UNBOUND, ids[rights], own)
            yield joined

    def _sorted_by(self, number: int, names: list[str]) -> tuple[list[Column], Column, Column]:
        """For each variable its values and the keys so far; then the sorted keys and their rows."""
        if (number, *names) not in self._sorted:
            rows = self._parts[number][1]
            keys, steps = np.zeros(len(rows), np.int64), []
            for name in names:
                ids = self._ids.by_value(self._table.columns[name][rows])
                values = distinct(ids)
                keys = keys * len(values) + values.searchsorted(ids)
                steps += [values, distinct(keys)]
                keys = steps[-1].searchsorted(keys)
            order = keys.argsort(kind="stable")
            self._sorted[number, *names] = steps, keys[order], rows[order]
        return self._sorted[number, *names]
