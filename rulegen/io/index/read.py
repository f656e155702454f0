"""From an index back to the sources that it was made of."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from rulegen.clock import phase
from rulegen.files import FilePath
from rulegen.io.document import Document
from rulegen.io.index.manifest import FILE_NAME, Manifest
from rulegen.io.loaded import Entry, Loaded, Text
from rulegen.logic.terms import Term

if TYPE_CHECKING:
    import pyarrow

TERMS = "terms.parquet"


def read_index(folder: FilePath) -> Loaded:
    """All that was loaded when the index was made. Every file's checksum is tested."""
    manifest = Manifest(folder)
    fields = manifest.fields
    with manifest.reading(FILE_NAME):
        saved = Loaded(
            missing=dict(fields["missing_imports"]),
            warnings=list(fields["warnings"]),
            lines={(term, name): line for term, name, line in fields["lines"]},
            checked=set(fields["conflict_free"]),
        )
        terms = _terms(manifest)
        rows = _statements(manifest, len(terms))
        first_term = first_row = 0
        for source in fields["sources"]:
            content: Document | Text
            if source["kind"] == "statements":
                own = range(first_term, first_term + source["new_terms"])
                stated = rows[first_row : first_row + source["statements"]]
                content = _document(source["name"], terms, own, stated, source["prefixes"])
                first_term, first_row = own.stop, first_row + len(stated)
            else:
                content = Text(source["name"], manifest.content(source["file"]).decode())
            keys = ("kind", "blank_label", "imported_as", "local")
            saved.entries.append(Entry(content, *(source[key] for key in keys)))
    return saved


def integers(column: "pyarrow.ChunkedArray") -> NDArray[Any]:
    """A column without nulls. Arrow's own `to_numpy` imports pandas if that is installed."""
    dtype = np.dtype(str(column.type))
    chunks = [
        np.frombuffer(chunk.buffers()[1], dtype, len(chunk), chunk.offset * dtype.itemsize)
        for chunk in column.chunks
        if len(chunk)
    ]
    return chunks[0] if len(chunks) == 1 else np.concatenate([np.empty(0, dtype), *chunks])


def _table(manifest: Manifest, name: str, columns: list[str]) -> "pyarrow.Table":
    with phase("startup"):
        from pyarrow import BufferReader
        from pyarrow.parquet import ParquetFile

    with manifest.reading(name):
        table = ParquetFile(BufferReader(manifest.content(name))).read(columns, use_threads=False)
        if any(table[column].null_count for column in columns):
            raise manifest.damaged(f"{name} has empty cells")
    return table


def _terms(manifest: Manifest) -> list[Term]:
    terms: list[Term] = _table(manifest, TERMS, ["term"])["term"].to_pylist()
    if len(terms) != sum(source.get("new_terms", 0) for source in manifest.fields["sources"]):
        raise manifest.damaged(f"{TERMS} does not have the terms of the sources")
    return terms


def _statements(manifest: Manifest, term_count: int) -> NDArray[np.int32]:
    """The statements of all sources, in the order in which they were read."""
    total = sum(source.get("statements", 0) for source in manifest.fields["sources"])
    tables = [
        (each["id"], _table(manifest, each["file"], ["subject", "object", "position"]))
        for each in manifest.fields["predicates"]
    ]
    if total != sum(len(table) for _, table in tables):
        raise manifest.damaged("its tables do not have the statements of the sources")
    columns = np.full((3, total), -1, np.int32)
    for predicate, table in tables:
        at = integers(table["position"])
        columns[0][at], columns[1][at] = integers(table["subject"]), predicate
        columns[2][at] = integers(table["object"])
    if total and not 0 <= columns.min() <= columns.max() < term_count:
        raise manifest.damaged(f"a statement has a term that {TERMS} lacks")
    return columns.T


def _document(
    name: str, terms: list[Term], own: range, rows: NDArray[np.int32], prefixes: dict[str, str]
) -> Document:
    """A source has the terms that it brought in, and those of earlier ones that it uses."""
    if not own.start:
        return Document(name, terms[: own.stop], rows, dict(prefixes))
    used = np.zeros(own.stop, np.bool_)
    used[rows] = used[own.start :] = True
    earlier = [terms[number] for number in np.flatnonzero(used[: own.start]).tolist()]
    renumbered = (used.cumsum(dtype=np.int32) - 1)[rows]
    return Document(name, earlier + terms[own.start : own.stop], renumbered, dict(prefixes))
