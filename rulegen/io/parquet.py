"""Triples as one Parquet table, for tools that work on data frames."""

from collections.abc import Iterable
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from rulegen.logic.terms import Term

_SCHEMA = pa.schema([(name, pa.large_string()) for name in ("subject", "predicate", "object")])
_ROWS_A_GROUP = 1 << 18


def write_parquet(
    out: BinaryIO, terms: list[Term], batches: Iterable[tuple[np.ndarray, int, np.ndarray]]
) -> int:
    """Each cell is a term as N-Triples spells it. Gives the number of rows."""
    count = 0
    with pq.ParquetWriter(out, _SCHEMA, compression="zstd") as writer:
        for subjects, predicate, objects in batches:
            for start in range(0, len(subjects), _ROWS_A_GROUP):
                rows = slice(start, start + _ROWS_A_GROUP)
                ids = np.stack(np.broadcast_arrays(subjects[rows], predicate, objects[rows]))
                used, places = np.unique(ids, return_inverse=True)
                spelt = pa.array([terms[number] for number in used.tolist()], pa.large_string())
                columns = [spelt.take(each) for each in places.reshape(ids.shape)]
                writer.write_table(pa.table(columns, schema=_SCHEMA))
            count += len(subjects)
    return count
