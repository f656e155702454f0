"""Reading files, graphs and indexes, with the ontologies that they import."""

import os
import re
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from rulegen.clock import phase
from rulegen.errors import InputError
from rulegen.files import STANDARD_STREAM, FilePath, display_name, is_folder, read_chunks
from rulegen.io.bundled import bundled_file, is_bundled
from rulegen.io.catalog import FILE_NAME, Catalog, local_path, loosely
from rulegen.io.document import Document
from rulegen.io.fetch import RDF_TYPES, fetch, is_remote
from rulegen.io.loaded import Entry, Loaded, Text
from rulegen.logic.iris import resolve
from rulegen.logic.terms import OWL, TYPE, is_iri, is_literal, literal_parts

if TYPE_CHECKING:
    from rdflib import Graph

__all__ = ["Loaded", "Source", "Text", "load_sources"]

Source: TypeAlias = "FilePath | Graph | Document"

MAX_DOWNLOADS = 1000

_OUR_LABEL = re.compile(r"_:(d\d+b)\d+")


def load_sources(sources: Sequence[Source], *, fetch_imports: bool = False) -> Loaded:
    """Read each source once, then follow owl:imports. Only `fetch_imports` allows downloads.

    Blank nodes of files are distinct from each other and from those of the graphs and documents
    among the sources, which keep their labels.
    """
    given = [
        source if isinstance(source, str | os.PathLike) else _in_memory(source)
        for source in sources
    ]
    loader = _Loader(fetch_imports, [each for each in given if isinstance(each, Document)])
    for source in given:
        if isinstance(source, Document):
            loader.add(Entry(source, "statements"), None)
        elif is_folder(source):
            loader.read_index(source)
        else:
            loader.read_file(source)
    loader.follow_imports()
    loader.loaded.warnings[:] = dict.fromkeys(loader.loaded.warnings)
    return loader.loaded


def _in_memory(source: object) -> Document:
    if isinstance(source, Document):
        return source
    from rdflib import Graph

    from rulegen.io.nodes import from_graph

    if not isinstance(source, Graph):
        hint = "give paths and rdflib graphs, each as an argument of its own: reason(*paths)"
        raise InputError(f"cannot read a value of type {type(source).__name__}", hint=hint)
    return from_graph(source, "<graph>")


class _Import(NamedTuple):
    iri: str
    importer: str  # its name
    base: str | None  # the importer's own IRI, unless it came from memory or an index
    saved: Loaded | None = None  # the importer's index, which has what the import brought then


class _Loader:
    def __init__(self, may_fetch: bool, in_memory: list[Document]) -> None:
        self.may_fetch = may_fetch
        self.loaded = Loaded()
        self.labels = _free_labels(in_memory)
        self.files: set[str] = set()
        self.bases: list[str] = []
        self.catalogs: dict[str, Catalog] = {}  # by folder
        self.present: set[str] = set()  # the ontologies read so far, named loosely
        self.unnamed: list[Document] = []  # read, but not yet searched for their names
        self.waiting: deque[_Import] = deque()
        self.downloads = 0

    def read_index(self, folder: FilePath) -> None:
        from rulegen.io.index.read import read_index

        if os.path.realpath(folder) in self.files:
            return
        self.files.add(os.path.realpath(folder))
        saved = read_index(folder)
        self.loaded.warnings += saved.warnings
        self.loaded.lines |= saved.lines
        self.loaded.checked |= saved.checked
        for entry in saved.entries:
            if entry.imported_as is None:
                self.add(entry.relabelled(next(self.labels)), None, saved)

    def import_saved(self, iri: str, saved: Loaded, local: bool) -> bool:
        for entry in saved.entries:
            is_it = entry.imported_as and loosely(entry.imported_as) == loosely(iri)
            if is_it and entry.local == local:
                self.add(entry.relabelled(next(self.labels)), None, saved)
                self.present.add(loosely(iri))
                return True
        return False

    def read_file(
        self, path: FilePath, name: str | None = None, iri: str | None = None, local: bool = True
    ) -> None:
        if os.fspath(path) == STANDARD_STREAM:
            identity, base = STANDARD_STREAM, resolve("./", (Path.cwd() / "-").as_uri())
        elif "\0" in os.fspath(path):
            raise InputError(f"{os.fspath(path)!r} is not the name of a file")
        elif "\n" in os.fspath(path) and not os.path.exists(path):
            hint = "save it, or give rdflib.Graph().parse(data=text)"
            raise InputError("this is text, not the name of a file", hint=hint)
        else:
            # A file and its gzipped copy mean the same.
            base = re.sub(r"(?i)\.gz$", "", Path(os.path.abspath(path)).as_uri())
            identity = os.path.realpath(path)
        if identity not in self.files:
            self.files.add(identity)
            self.bases.append(base)
            self.read(read_chunks(path), name or display_name(path), base, iri, local)

    def read(
        self, chunks: Iterator[bytes], name: str, base: str, iri: str | None, local: bool
    ) -> None:
        """`iri` is that of the import that asks for the source, if one does."""
        with phase("startup"):  # An index needs no parser.
            from rulegen.io.origin import Origin
            from rulegen.io.read import read_source

        origin, label = Origin(name, base, self.loaded.warnings, self.may_fetch), next(self.labels)
        kind, content = read_source(chunks, origin, label)
        self.add(Entry(content, kind, label, iri, local), base)

    def add(self, entry: Entry, base: str | None, saved: Loaded | None = None) -> None:
        self.loaded.entries.append(entry)
        document = entry.content
        if not isinstance(document, Document):
            return
        self.unnamed.append(document)
        for _, target in document.pairs(f"<{OWL}imports>"):
            if is_iri(target) or is_literal(target):
                iri = target[1:-1] if is_iri(target) else literal_parts(target)[0]
                self.loaded.imported.add(iri)
                self.waiting.append(_Import(iri, document.name, base, saved))

    def follow_imports(self) -> None:
        """Local files come first, since one of them may be the ontology that another imports."""
        not_local: deque[_Import] = deque()
        missing: dict[str, tuple[_Import, str]] = {}
        while self.waiting or not_local:
            if self.waiting:
                wanted = self.waiting.popleft()
                if not self.has(wanted.iri) and not self.import_local(wanted):
                    not_local.append(wanted)
                continue
            wanted = not_local.popleft()
            if self.has(wanted.iri) or loosely(wanted.iri) in missing:
                continue
            if reason := self.import_other(wanted):
                missing[loosely(wanted.iri)] = wanted, reason
        for wanted, reason in missing.values():
            if not self.has(wanted.iri):
                message = f"{wanted.importer}: the import <{wanted.iri}> is missing: {reason}"
                self.loaded.warnings.append(message)
                self.loaded.missing[wanted.iri] = reason

    def has(self, iri: str) -> bool:
        while self.unnamed:
            document = self.unnamed.pop()
            names = [subject for subject, _ in document.pairs(TYPE, f"<{OWL}Ontology>")]
            names += [version for _, version in document.pairs(f"<{OWL}versionIRI>")]
            self.present.update(loosely(name[1:-1]) for name in names if is_iri(name))
        return loosely(iri) in self.present

    def locations(self, wanted: _Import) -> Iterator[str]:
        """Where an import may be: by the importer's catalog, by the others, or at its own IRI."""
        bases = [wanted.base, *self.bases] if wanted.base else self.bases
        for folder in dict.fromkeys(base.rpartition("/")[0] + "/" for base in bases):
            if folder not in self.catalogs:
                self.catalogs[folder] = Catalog(folder, self.loaded.warnings)
            if found := self.catalogs[folder].locate(wanted.iri):
                yield found
        # A downloaded ontology has no say over the files of this machine.
        if is_remote(wanted.iri) or not is_remote(wanted.base or ""):
            yield wanted.iri

    def import_local(self, wanted: _Import) -> bool:
        if wanted.saved:
            return self.import_saved(wanted.iri, wanted.saved, local=True)
        for location in self.locations(wanted):
            path = local_path(location)
            for file in (str(path), f"{path}.gz") if path else ():
                if os.path.isfile(file):
                    self.read_file(file, iri=wanted.iri)
                    self.present.add(loosely(wanted.iri))
                    return True
        return False

    def import_other(self, wanted: _Import) -> str | None:
        """Use a bundled vocabulary or a download. Failing both, say why."""
        if wanted.saved:
            found = self.import_saved(wanted.iri, wanted.saved, local=False)
            return None if found else wanted.saved.missing.get(wanted.iri)
        if is_bundled(wanted.iri):
            if path := bundled_file(wanted.iri):
                self.read_file(path, f"<bundled {path.name}>", wanted.iri, local=False)
            return None
        locations = list(self.locations(wanted))
        address = next(filter(is_remote, locations), None)
        if address and self.may_fetch:
            return self.download(address, wanted)
        if path := next(filter(None, map(local_path, locations)), None):
            return f"there is no file {path}"
        remedy = f"give its file too, or list it in {FILE_NAME}"
        return f"{remedy}, or use --fetch-imports" if address else remedy

    def download(self, address: str, wanted: _Import) -> str | None:
        self.downloads += 1
        if self.downloads > MAX_DOWNLOADS:
            return f"the limit of {MAX_DOWNLOADS:,} downloads is reached"
        try:
            data, base = fetch(address, RDF_TYPES)
            self.read(iter([data]), address, base, wanted.iri, local=False)
        except InputError as error:
            return error.cause
        self.present.add(loosely(wanted.iri))
        return None


def _free_labels(in_memory: list[Document]) -> Iterator[str]:
    """A start for the blank node labels of each file."""
    matches = (_OUR_LABEL.fullmatch(term) for each in in_memory for term in each.terms)
    taken = {found[1] for found in matches if found}
    yield from (f"d{number}b" for number in count(1) if f"d{number}b" not in taken)
