"""The Lehigh University Benchmark, from the user's copy of it."""

import json
import re
import shutil
from collections.abc import Iterator
from pathlib import Path

from rulegen.bench.case import GRAPH, Case
from rulegen.errors import InputError, Span
from rulegen.files import read_text
from rulegen.io.load import load_sources
from rulegen.logic.terms import statement

ONTOLOGY = "univ-bench.owl"
_HINT = f"give --lubm a folder with {ONTOLOGY} and the data of LUBM(1), as docs/bench.md describes"
_DATA = ("*.nt", "*.nt.gz", "*.ttl", "*.ttl.gz", "University0_*.owl")


def data_files(folder: str | Path) -> list[Path]:
    files = sorted(file for pattern in _DATA for file in Path(folder).glob(pattern))
    if not files or not Path(folder, ONTOLOGY).is_file():
        raise InputError("this is not LUBM's folder", Span(str(folder)), _HINT)
    return files


def lubm_case(folder: str | None, copies: int, path: Path) -> Case:
    """The ontology and the data in one file, where copy k has University0 renamed Universityk."""
    if folder is None:
        raise InputError("LUBM does not come with rulegen", hint=_HINT)
    root, files = Path(folder), data_files(folder)
    ontology = _lines([root / ONTOLOGY])
    data = b"".join(_lines(files))
    if len(data) * copies > shutil.disk_usage(path.parent).free:
        raise InputError(f"{copies} copies of LUBM do not fit in {path.parent}")
    with open(path, "wb") as out:
        out.writelines(ontology)
        for copy in range(copies):
            out.write(re.sub(rb"University0\b", b"University%d" % copy, data))
    asked, counts = set(), {}
    for _, text, expected in queries(root):
        namespace = re.search(r"ub:\s*<([^>]*)>", text)
        names = re.findall(r"\bub:(\w+)", text)
        terms = [f"<{namespace[1]}{name}>" for name in names] if namespace else []
        asked.update(terms)
        if len(terms) == 1 and expected is not None:
            counts[terms[0]] = expected * copies
    return Case(
        f"lubm({copies})",
        GRAPH,
        [str(path)],
        ["sparq-rdf", "native", "owlrl"],
        size=len(ontology) + copies * data.count(b"\n"),
        series="lubm",
        unit="statements",
        triples=str(path),
        counts=counts,
        asked=sorted(asked),
    )


def _lines(files: list[Path]) -> list[bytes]:
    documents = load_sources(files).documents
    triples = dict.fromkeys(triple for document in documents for triple in document)
    return [f"{statement(triple)}\n".encode() for triple in triples]


def queries(root: Path) -> Iterator[tuple[str, str, int | None]]:
    """Each query's name and text, and its published number of answers."""
    path = root / "expected.json"
    try:
        listed = json.loads(read_text(path)) if path.is_file() else {}
        expected = {name: int(count) for name, count in listed.items()}
    except (ValueError, TypeError, AttributeError):
        raise InputError("expected each query's number of answers", Span(str(path))) from None
    for file in sorted(root.glob("queries/*.rq")):
        yield file.stem, read_text(file), expected.get(file.stem)
