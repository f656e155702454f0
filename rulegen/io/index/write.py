"""Saving an index, so that a reader finds either the earlier one or the new one, whole."""

import json
import os
import re
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from rulegen.calculus.load import builtin_names, load_calculus
from rulegen.calculus.model import Calculus
from rulegen.errors import InputError, Span
from rulegen.io.document import Document
from rulegen.io.index.manifest import FILE_NAME, Manifest, NewerIndex, manifest_bytes
from rulegen.io.index.read import TERMS
from rulegen.io.loaded import Loaded
from rulegen.storage.columns import groups
from rulegen.storage.dictionary import Dictionary

# The name of a folder of data, or of one that was still being written.
_OUR_FOLDER = re.compile(r"data-[0-9a-f]{16}|\.[0-9a-f]{12}\.part")


def require_replaceable(folder: str) -> None:
    """An index may take the place of nothing, of an empty folder or of an earlier index."""
    path = Path(folder)
    if folder in ("", "-"):
        raise InputError("an index is a folder", hint="name one, such as -o places.index")
    with _writing(folder):
        if os.path.lexists(path / FILE_NAME):
            try:
                Manifest(folder)
            except InputError as error:  # A damaged index may be made anew.
                if isinstance(error, NewerIndex):
                    raise
        elif os.path.lexists(path) and not (path.is_dir() and all(map(_is_ours, path.iterdir()))):
            cause = "this exists and is not an index, so it is left as it is"
            raise InputError(cause, Span(folder), "choose another name")
        elif not path.resolve().parent.is_dir():
            hint = f"create the folder {path.parent} first"
            raise InputError("cannot write the index: no such folder", Span(folder), hint)


def write_index(
    folder: str, loaded: Loaded, calculi: Sequence[str], options: Mapping[str, Any]
) -> None:
    """The data goes into a folder named after its content. Renaming the manifest commits it."""
    require_replaceable(folder)
    target = Path(os.path.realpath(folder))
    exists = target.exists()
    partial = (target if exists else target.parent) / f".{os.urandom(6).hex()}.part"
    with _writing(folder):
        try:
            partial.mkdir()
            files = _Files(partial / "data")
            fields = {
                "options": {"calculi": [_save_calculus(files, c) for c in calculi], **options},
                **_save_sources(files, loaded),
                "missing_imports": loaded.missing,
                "warnings": [w for w in loaded.warnings if not _of_missing_import(w, loaded)],
                "lines": sorted([*place, line] for place, line in loaded.lines.items()),
                "conflict_free": sorted(loaded.checked),
                "files": files.checksums,
            }
            data = f"data-{sha256(json.dumps(files.checksums).encode()).hexdigest()[:16]}"
            _write_through(partial / FILE_NAME, manifest_bytes({"folder": data, **fields}))
            if exists:
                _replace(target, partial, data)
            else:
                files.folder.rename(partial / data)
                partial.rename(target)
        finally:
            shutil.rmtree(partial, ignore_errors=True)


def _replace(target: Path, partial: Path, data: str) -> None:
    # If the folder is there already, each file gives way to one of the same content.
    (target / data).mkdir(exist_ok=True)
    for file in list((partial / "data").iterdir()):
        os.replace(file, target / data / file.name)
    os.replace(partial / FILE_NAME, target / FILE_NAME)
    with suppress(OSError):
        for path in list(target.iterdir()):
            if _is_ours(path) and path.name != data:
                shutil.rmtree(path, ignore_errors=True)


def _is_ours(path: Path) -> bool:
    return bool(_OUR_FOLDER.fullmatch(path.name))


def _of_missing_import(warning: str, loaded: Loaded) -> bool:
    """These are made anew on loading, since another file may bring the import then."""
    return any(warning.endswith(f"<{iri}> is missing: {r}") for iri, r in loaded.missing.items())


@contextmanager
def _writing(folder: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        reason = (error.strerror or str(error)).lower()
        raise InputError(f"cannot write the index: {reason}", Span(folder)) from None


def _write_through(path: Path, content: Any) -> None:
    with open(path, "xb") as stream:
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())


class _Files:
    def __init__(self, folder: Path) -> None:
        folder.mkdir()
        self.folder = folder
        self.checksums: dict[str, str] = {}

    def add(self, name: str, content: Any) -> str:
        if name not in self.checksums:
            _write_through(self.folder / name, content)
            self.checksums[name] = sha256(content).hexdigest()
        return name

    def add_table(self, name: str, columns: Mapping[str, Any]) -> str:
        table, sink = pa.table(columns), pa.BufferOutputStream()
        table = table.cast(pa.schema(field.with_nullable(False) for field in table.schema))
        numbers = {each: "DELTA_BINARY_PACKED" for each in columns if each != "term"}
        pq.write_table(
            table, sink, compression="zstd", use_dictionary=False, column_encoding=numbers
        )
        return self.add(name, sink.getvalue())


def _save_sources(files: _Files, loaded: Loaded) -> dict[str, Any]:
    dictionary, sources = Dictionary(), []
    statements = [np.empty((0, 3), np.int32)]
    for number, (content, kind, blank_label, imported_as, local) in enumerate(loaded.entries):
        source: dict[str, Any] = {"name": content.name, "kind": kind, "blank_label": blank_label}
        source |= {"imported_as": imported_as, "local": local}
        if isinstance(content, Document):
            known = len(dictionary)
            ids = dictionary.intern_distinct(content.terms).astype(np.int32)
            statements.append(ids[content.triples])
            source |= {"statements": len(content.triples), "new_terms": len(dictionary) - known}
            source["prefixes"] = list(content.prefixes.items())
        else:
            name = f"source-{number}.{'swrl' if kind == 'rules' else 'csp'}"
            source["file"] = files.add(name, content.text.encode())
        sources.append(source)
    terms, rows = dictionary.terms, np.concatenate(statements)
    spelt = pa.array(terms, pa.large_string())
    files.add_table(TERMS, {"id": np.arange(len(terms), dtype=np.int32), "term": spelt})
    predicates = []
    for predicate, at in groups(rows[:, 1]):
        columns = {"subject": rows[at, 0], "object": rows[at, 2], "position": at}
        file = files.add_table(f"predicate-{predicate}.parquet", columns)
        predicates.append({"term": terms[predicate], "id": predicate, "file": file})
    return {"sources": sources, "predicates": predicates}


def _save_calculus(files: _Files, name: str) -> str:
    if name == "none" or name.lower() in builtin_names():
        return name
    calculus = load_calculus(name)
    return files.add(f"calculus-{calculus.name}.toml", _as_toml(calculus).encode())


def _as_toml(calculus: Calculus) -> str:
    def names(mask: int) -> str:
        return json.dumps(calculus.names(mask))

    relations, identity = calculus.relations, calculus.identity
    is_neutral = all(calculus.compose(identity, base) == base for base in calculus.bases)
    lines = [
        f'name = "{calculus.name}"',
        f"relations = {names(calculus.universal)}",
        f"{'identity' if is_neutral else 'reflexive'} = {names(identity)}",
        "[converses]",
        *(f"{r} = {names(mask)}" for r, mask in zip(relations, calculus.converses, strict=True)),
        "[csp]",
        *(
            f"{r} = {json.dumps(spelling, ensure_ascii=False)}"
            for r, spelling in zip(relations, calculus.csp_names, strict=False)
        ),
    ]
    for r, row in zip(relations, calculus.table, strict=True):
        lines.append(f"[composition.{r}]")
        lines += (f"{s} = {names(mask)}" for s, mask in zip(relations, row, strict=True))
    return "\n".join(lines) + "\n"
