"""The calculi on Spark. The driver holds the given edges, and executors compute the rows."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, lru_cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from rulegen.clock import phase
from rulegen.qualitative.closure.edges import Edges, mask_type
from rulegen.qualitative.closure.general import close_general
from rulegen.qualitative.closure.rows import Closure, Labelled, Part, select
from rulegen.qualitative.solvers import close_fused, distributive_sets
from rulegen.spark.parquet import read_columns, write_columns
from rulegen.storage.columns import Column, positions

if TYPE_CHECKING:
    from rulegen.spark.session import Cluster

# The driver walks fewer rows than this itself, since that takes less time than starting a job.
MIN_ROWS_A_JOB = 8
# A task gets about this many pairs at most, and there are no more tasks than MAX_TASKS.
PAIRS_A_TASK = 1 << 30
MAX_TASKS = 10_000

_COLUMNS = ("row", "node", "mask")


def close_on(cluster: "Cluster", edges: Edges) -> Closure:
    """Where paths suffice, the verdict needs no closure, and the driver finds it by elimination."""
    with phase("compile"):
        by_paths = distributive_sets(edges.calculus, frozenset(edges.masks))
    if not by_paths:
        return _close_components(cluster, edges)
    local = close_fused(edges)
    if local.conflict:
        return local
    return Closure(edges, local.method, None, lambda: [_RowsOnDemand(cluster, local)])


class _RowsOnDemand(Part):
    def __init__(self, cluster: "Cluster", local: Closure) -> None:
        super().__init__(local.edges.calculus, np.arange(local.edges.size))
        self._cluster = cluster
        self._local = local
        self._scans: dict[int | None, Path] = {}

    @cached_property
    def _edges(self) -> Any:
        # A copy has none of the arrays that were derived from the edges.
        return self._cluster.context.broadcast(replace(self._local.edges))

    def scan(self, wanted: int | None) -> Labelled:
        if wanted not in self._scans:
            self._scans[wanted] = self._compute(self.nodes, wanted)
        return _saved(self._scans[wanted], self)

    def rows(self, sources: Column, wanted: int | None) -> Labelled:
        if len(sources) < MIN_ROWS_A_JOB:
            return self._local.match(sources, wanted)
        if np.array_equal(sources, self.nodes):
            return self.scan(wanted)
        return _saved(self._compute(sources, wanted), self)

    def _compute(self, sources: Column, wanted: int | None) -> Path:
        # The batches depend on the input alone, so that every cluster gives one order.
        count = min(MAX_TASKS, len(sources), 2 + len(sources) * len(self.nodes) // PAIRS_A_TASK)
        batches = np.array_split(np.arange(len(sources)), count)
        work = [(number, int(at[0]), sources[at]) for number, at in enumerate(batches)]
        folder = self._cluster.new_folder("rows")
        with self._cluster.job(f"the rows of {self.calculus.name}"):
            tasks = self._cluster.context.parallelize(work, count)
            tasks.foreach(partial(_write_rows, self._edges, wanted, folder))
        return folder


@lru_cache(maxsize=2)
def _closed(edges: Edges) -> Closure:
    """An executor's process keeps a broadcast value, and so eliminates once for all its tasks."""
    return close_fused(edges)


def _write_rows(
    edges: Any, wanted: int | None, folder: Path, batch: tuple[int, int, Column]
) -> None:
    number, first, sources = batch
    found = _closed(edges.value).match(sources, wanted)
    columns = ((rows + first, nodes, masks) for rows, nodes, masks in found)
    write_columns(folder / f"{number:06}.parquet", _COLUMNS, columns)


def _saved(folder: Path, part: Part) -> Labelled:
    for rows, nodes, masks in read_columns(folder, _COLUMNS):
        yield rows, nodes, masks.astype(mask_type(part.calculus))


def _close_components(cluster: "Cluster", edges: Edges) -> Closure:
    """Without the laws a component is one matrix, so each task closes whole components."""
    if conflict := edges.empty_pair():
        return Closure(edges, "general", conflict)
    tiles, folder = list(enumerate(edges.tiles())), cluster.new_folder("closure")
    with cluster.job(f"the closure of {edges.calculus.name}"):
        tasks = cluster.context.parallelize(tiles, min(len(tiles), MAX_TASKS))
        conflicts = tasks.flatMap(partial(_write_closure, folder)).collect()
    if conflicts:
        return Closure(edges, "general", conflicts[0])
    return Closure(edges, "general", None, lambda: [_SavedRows(edges, folder)])


def _write_closure(
    folder: Path, tile: tuple[int, tuple[Column, Edges]]
) -> Iterator[tuple[int, int]]:
    number, (nodes, edges) = tile
    closure = close_general(edges)
    if closure.conflict:
        yield int(nodes[closure.conflict[0]]), int(nodes[closure.conflict[1]])
        return
    columns = ((nodes[left], nodes[right], masks) for left, right, masks in closure.scan())
    write_columns(folder / f"{number:09}.parquet", _COLUMNS, columns)


class _SavedRows(Part):
    def __init__(self, edges: Edges, folder: Path) -> None:
        super().__init__(edges.calculus, np.arange(edges.size))
        self._folder = folder

    def rows(self, sources: Column, wanted: int | None) -> Labelled:
        for left, right, masks in _saved(self._folder, self):
            at = positions(sources, left)
            chosen = (at >= 0) & select(masks, wanted, self.calculus.universal)
            yield at[chosen], right[chosen], masks[chosen]
