"""The facts on the cluster: batches of Parquet files that are written once and never change.

A row is (s, p, o, sv, ov). Joins compare sv and ov, which are the ends by value, and conclusions
copy s and o, which keep a literal's spelling. A negative p stands for the rows of a view.
"""

import shutil
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from rulegen.engine.workspace import Workspace
from rulegen.spark.parquet import read_columns, write_columns
from rulegen.spark.session import Cluster
from rulegen.storage.columns import Column, pack
from rulegen.storage.store import NO_CLASS, Key

COLUMNS = ("s", "p", "o", "sv", "ov")
# The rows that say that a constraint has matched. Their subject is its number.
VIOLATED = -1

ROWS_A_PARTITION = 2_000_000
# With fewer rows, generating code and planning adaptively take longer than the joins.
_MANY_ROWS = 200_000

Rows = tuple[Column, int, Column]  # subjects, their predicate, and objects


class Batch(NamedTuple):
    number: int
    folder: Path
    counts: Counter[Key]


class Facts:
    def __init__(self, cluster: Cluster, workspace: Workspace) -> None:
        self.cluster = cluster
        self.workspace = workspace
        self.batches: list[Batch] = []
        self.counts = Counter[Key]()
        self.latest: dict[Key, int] = {}  # the last batch that has rows of each table
        self.end = 0  # the number of the next batch
        self._named: dict[Path, str] = {}
        # The driver reads a row group at a time.
        cluster.spark.conf.set("parquet.block.size", str(16 << 20))

    def upload(self, rows: Iterable[Rows]) -> Path | None:
        """Save rows of the driver's where executors can read them. None if there are none."""
        by_value, folder = self.workspace.dictionary.by_value, self.cluster.new_folder("driver")
        columns = ((s, np.full(len(s), p), o, by_value(s), by_value(o)) for s, p, o in rows)
        if write_columns(folder / "rows.parquet", COLUMNS, columns):
            return folder
        shutil.rmtree(folder)
        return None

    def add(self, folder: Path | None) -> Batch | None:
        """Make some files the next batch, if they have any rows."""
        counts = Counter[Key]()
        for predicates, objects in read_columns(folder, ("p", "o")) if folder else ():
            keys, sizes = np.unique(self._packed_keys(predicates, objects), return_counts=True)
            for packed, size in zip(keys.tolist(), sizes.tolist(), strict=True):
                counts[Key(packed >> 32, (packed & 0xFFFFFFFF) + NO_CLASS)] += size
        if not folder or not counts:
            return None
        self.batches.append(Batch(self.end, folder, counts))
        self.counts.update(counts)
        self.latest.update(dict.fromkeys(counts, self.end))
        self.end += 1
        return self.batches[-1]

    def _packed_keys(self, predicates: Column, objects: Column) -> Column:
        return pack(predicates, np.where(predicates == self.workspace.store.type, objects + 1, 0))

    def download(self, batch: Batch, keys: Iterable[Key]) -> Iterator[tuple[Key, Column]]:
        """The packed rows that some tables have in a batch."""
        wanted = [key.predicate << 32 | key.class_ + 1 for key in keys if key in batch.counts]
        for s, p, o in read_columns(batch.folder, COLUMNS[:3]) if wanted else ():
            triples = np.stack([s, p, o], axis=1)[np.isin(self._packed_keys(p, o), wanted)]
            yield from ((key, rows) for key, rows, _ in self.workspace.store.split(triples))

    def table(self, folders: Sequence[Path], columns: Sequence[str] = COLUMNS) -> str:
        """The name in SQL of the rows of some folders."""
        spark, schema = self.cluster.spark, ", ".join(f"{name} long" for name in columns)
        key = Path(*(folder.name for folder in folders))
        if key not in self._named:
            self._named[key] = f"rows{len(self._named)}"
            files = spark.read.schema(schema).parquet(*map(_address, folders))
            files.createOrReplaceTempView(self._named[key])
        return self._named[key]

    def since(self, first: int = 0) -> str:
        return self.table([batch.folder for batch in self.batches if batch.number >= first])

    def save(self, query: str, purpose: str) -> Path:
        """Run a query into files. They are the checkpoint: no lineage reaches past them."""
        spark, rows = self.cluster.spark, self.counts.total()
        is_large = str(rows > _MANY_ROWS).lower()
        spark.conf.set("spark.sql.adaptive.enabled", is_large)
        spark.conf.set("spark.sql.codegen.wholeStage", is_large)
        spread = 4 * self.cluster.context.defaultParallelism if rows > _MANY_ROWS else 2
        spark.conf.set("spark.sql.shuffle.partitions", max(spread, rows // ROWS_A_PARTITION))
        folder = self.cluster.new_folder(purpose)
        spark.sql(query).write.mode("overwrite").parquet(_address(folder))
        return folder

    def with_leaders(self, rows: str) -> str:
        """A query for some rows with each thing replaced by the one that stands for it."""
        same, by_value = self.workspace.same, self.workspace.dictionary.by_value
        ids = np.arange(len(self.workspace.dictionary))
        members = ids[same.find(ids) != ids]
        folder, names = self.cluster.new_folder("same"), ("member", "leader", "value")
        leaders = same.find(members)
        write_columns(folder / "rows.parquet", names, [(members, leaders, by_value(leaders))])
        merged = self.table([folder], names)
        return (
            "SELECT coalesce(a.leader, s) s, p, coalesce(b.leader, o) o, "
            f"coalesce(a.value, sv) sv, coalesce(b.value, ov) ov FROM {rows} "
            f"LEFT JOIN {merged} a ON a.member = s AND p != {VIOLATED} "
            f"LEFT JOIN {merged} b ON b.member = o"
        )

    def rewrite(self) -> None:
        """After things have been merged, replace all batches by one, which is new to every rule."""
        earlier = self.batches
        stored = f"(SELECT * FROM {self.since()} WHERE p >= 0)"
        folder = self.save(f"SELECT DISTINCT * FROM ({self.with_leaders(stored)})", "merged")
        self.batches, self.counts, self.latest = [], Counter(), {}
        self.add(folder)
        for batch in earlier:
            shutil.rmtree(batch.folder)


def _address(folder: Path) -> str:
    """With a scheme, since a cluster's default file system may be another one."""
    return f"file://{folder}"
