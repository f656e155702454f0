"""Protégé's catalog-v001.xml, an OASIS XML catalog that says which file holds which ontology."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

from rulegen.errors import InputError
from rulegen.files import read_text
from rulegen.io.origin import Origin
from rulegen.logic.iris import components, resolve

FILE_NAME = "catalog-v001.xml"


def local_path(iri: str) -> Path | None:
    """The file on this machine that an IRI names, if it names one."""
    scheme, authority, path, _, _ = components(iri)
    if scheme.lower() != "file:" or authority not in ("", "//", "//localhost"):
        return None
    path = unquote(path, errors="surrogateescape")
    return Path(path[1:] if re.match(r"/[A-Za-z]:/", path) else path)


def loosely(iri: str) -> str:
    """An ontology's IRI without the differences that people overlook."""
    return iri.rstrip("#/").replace("https://", "http://", 1)


class Catalog:
    """The catalog in the folder of the file at `iri`. It is empty if there is none."""

    def __init__(self, iri: str, warnings: list[str]) -> None:
        self.entries: dict[str, str] = {}
        self.rewrites: dict[str, str] = {}  # by the start of the IRI
        waiting = [resolve(FILE_NAME, iri)]
        seen = set()
        while waiting:
            path = local_path(waiting.pop(0))
            if path and os.path.isfile(path) and path.resolve() not in seen:
                seen.add(path.resolve())
                try:
                    waiting += self._read(path, warnings)
                except InputError as error:
                    warnings.append(f"{error.span}: the catalog is ignored: {error.cause}")

    def locate(self, iri: str) -> str | None:
        """The IRI of the file that stands in for an IRI."""
        if found := self.entries.get(iri) or self.entries.get(loosely(iri)):
            return found
        start = max(filter(iri.startswith, self.rewrites), key=len, default=None)
        return None if start is None else self.rewrites[start] + iri[len(start) :]

    def _read(self, path: Path, warnings: list[str]) -> list[str]:
        """Add a file's entries, and return the catalogs that it names."""
        following = []
        for tag, attributes, base in _elements(path, warnings):
            if tag == "uri" and "name" in attributes and "uri" in attributes:
                target = resolve(attributes["uri"].replace("\\", "/"), base)
                self.entries.setdefault(attributes["name"], target)
                self.entries.setdefault(loosely(attributes["name"]), target)
            elif tag == "rewriteURI" and "uriStartString" in attributes:
                target = resolve(attributes.get("rewritePrefix", ""), base)
                self.rewrites.setdefault(attributes["uriStartString"], target)
            elif tag == "nextCatalog" and "catalog" in attributes:
                following.append(resolve(attributes["catalog"], base))
        return following


def _elements(path: Path, warnings: list[str]) -> Iterator[tuple[str, dict[str, str], str]]:
    """Each element's local name, attributes and base IRI."""
    from xml.etree.ElementTree import fromstring

    from rulegen.io.xmltext import plain_xml

    origin = Origin(str(path), path.absolute().as_uri(), warnings)
    waiting = [(fromstring(plain_xml(read_text(path, warnings), origin).data), origin.base)]
    while waiting:
        element, base = waiting.pop()
        base = resolve(element.get("{http://www.w3.org/XML/1998/namespace}base", ""), base)
        yield element.tag.rpartition("}")[2], element.attrib, base
        waiting += [(child, base) for child in reversed(element)]
