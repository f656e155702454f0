"""Columns of integers in the shared folder, written and read a batch at a time."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from rulegen.files import atomic_output
from rulegen.io.index.read import integers
from rulegen.storage.columns import BATCH, Column


def write_columns(
    path: Path, names: Sequence[str], batches: Iterable[Sequence[NDArray[Any]]]
) -> int:
    """Gives the number of rows. The file appears only when whole, so a task may run twice."""
    schema, count = pa.schema([(name, pa.int64()) for name in names]), 0
    with atomic_output(path) as out, pq.ParquetWriter(out, schema, use_dictionary=False) as writer:
        for batch in batches:
            if len(batch[0]):
                columns = [ids.astype(np.int64, copy=False) for ids in batch]
                writer.write_table(pa.table(columns, schema), BATCH)
                count += len(batch[0])
    return count


def row_groups(folder: Path) -> Iterator[tuple[Path, int]]:
    for path in sorted(folder.glob("[!._]*.parquet")):
        yield from ((path, group) for group in range(pq.read_metadata(path).num_row_groups))


def read_group(path: Path, group: int, names: Sequence[str]) -> list[Column]:
    with pq.ParquetFile(path) as file:
        table = file.read_row_group(group, names)
    return [integers(table[name]).astype(np.int64) for name in names]


def read_columns(folder: Path, names: Sequence[str]) -> Iterator[list[Column]]:
    return (read_group(path, group, names) for path, group in row_groups(folder))
