"""Tables whose rows stay in the cluster's files. The driver reads a row group at a time."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import lru_cache, reduce
from operator import or_
from pathlib import Path

import numpy as np

from rulegen.spark.facts import COLUMNS, ROWS_A_PARTITION, Facts
from rulegen.spark.parquet import read_group, row_groups
from rulegen.storage.columns import Column, Mask, concatenate
from rulegen.storage.relation import Batches
from rulegen.storage.store import Key
from rulegen.storage.table import ByValue, Table

_CACHED_GROUPS = 8


def attach_results(facts: Facts, keys: set[Key]) -> None:
    """Replace some of the workspace's tables by stored ones, in the same order on any cluster."""
    store = facts.workspace.store
    listed = ", ".join(str(key.predicate << 32 | key.class_ + 1) for key in keys)
    key = f"shiftleft(p, 32) + if(p = {store.type}, o + 1, 0)"
    parts = 1 + sum(facts.counts[key] for key in keys) // ROWS_A_PARTITION
    rows = f"SELECT DISTINCT s, p, o FROM {facts.since()} WHERE {key} IN ({listed})"
    spread = f"SELECT /*+ REPARTITION({parts}, s) */ * FROM ({rows})"
    folder = facts.save(f"SELECT * FROM ({spread}) SORT BY {key}, s, o", "result")

    @lru_cache(maxsize=_CACHED_GROUPS)
    def tables(path: Path, group: int) -> dict[Key, Table]:
        found = {}
        for each, packed, _ in store.split(np.stack(read_group(path, group, COLUMNS[:3]), axis=1)):
            found[each] = Table(store.dictionary.by_value)
            found[each].add(packed)
        return found

    places: dict[Key, dict[tuple[Path, int], int]] = defaultdict(dict)
    for place in row_groups(folder):
        for each, table in tables(*place).items():
            places[each][place] = table.size()
    for each, sizes in places.items():
        store.tables[each] = StoredTable(store.dictionary.by_value, each, sizes, tables)


class StoredTable(Table):
    """It can only be read."""

    def __init__(
        self,
        by_value: ByValue,
        key: Key,
        sizes: dict[tuple[Path, int], int],
        read: Callable[[Path, int], dict[Key, Table]],
    ) -> None:
        super().__init__(by_value)
        self._key = key
        self._sizes = sizes  # of each row group that has rows of it
        self._read = read

    def _pieces(self) -> Iterator[Table]:
        return (self._read(*place)[self._key] for place in self._sizes)

    def size(self) -> int:
        return sum(self._sizes.values())

    def keys(self) -> Column:
        return concatenate([piece.keys() for piece in self._pieces()])

    def scan(self) -> Batches:
        for piece in self._pieces():
            yield from piece.scan()

    def match(self, ids: Column, by_object: bool = False) -> Batches:
        for piece in self._pieces():
            yield from piece.match(ids, by_object)

    match_some = match

    def fanout(self, ids: Column, by_object: bool = False) -> float:
        return sum(piece.fanout(ids, by_object) for piece in self._pieces())

    def contains(self, subjects: Column, objects: Column) -> Mask:
        return reduce(or_, (piece.contains(subjects, objects) for piece in self._pieces()))

    def has(self, keys: Column) -> Mask:
        return reduce(or_, (piece.has(keys) for piece in self._pieces()))
