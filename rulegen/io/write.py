"""Writing triples as they come, in any of the usual syntaxes."""

import os
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, starmap
from typing import BinaryIO

import numpy as np

from rulegen.errors import InputError, Span, did_you_mean, unknown
from rulegen.files import FilePath
from rulegen.io.layouts import LAYOUTS
from rulegen.io.render import Renderer
from rulegen.logic.terms import Term, is_iri, is_literal

Batch = tuple[np.ndarray, int, np.ndarray]

# An output that ends within this size declares only the prefixes that it uses.
_HELD_BACK_BYTES = 1 << 20

SYNTAXES = {
    ".nt": "nt",
    ".ttl": "ttl",
    ".rdf": "rdf",
    ".owl": "rdf",
    ".xml": "rdf",
    ".jsonld": "jsonld",
    ".nq": "nq",
    ".trig": "trig",
    ".csp": "csp",
}


def syntax_for(path: FilePath) -> str:
    """The syntax that an output file's extension asks for: a value of SYNTAXES, or `parquet`.

    `-`, devices and pipes need no extension, and get N-Triples.
    """
    name = os.fspath(path)
    extension = os.path.splitext(name.lower().removesuffix(".gz"))[1]
    if extension in SYNTAXES:
        return SYNTAXES[extension]
    if extension == ".parquet":
        return "parquet"
    if os.path.isdir(name):
        raise InputError("this is a folder", Span(name), "name a file in it, such as out.ttl")
    special = os.path.exists(name) and not os.path.isfile(name)
    if special or name == "-" or name.startswith(("/dev/std", "/dev/fd/")):
        return "nt"
    choices = f"end it in one of {', '.join(SYNTAXES)}, with or without .gz, or .parquet"
    hint = did_you_mean(extension, SYNTAXES) or choices
    raise InputError("the name does not say which format to write", Span(name), hint)


def write_rdf(
    out: BinaryIO,
    syntax: str,
    terms: list[Term],
    batches: Iterable[Batch],
    prefixes: Mapping[str, str],
) -> int:
    """Write batches of (subjects, predicate, objects), and return the number of triples written.

    The numbers index `terms`, which may grow between batches.
    """
    batches = _as_rdf(batches, terms)
    if syntax == "parquet":
        from rulegen.io.parquet import write_parquet

        return write_parquet(out, terms, batches)
    if syntax not in LAYOUTS:
        raise unknown("RDF syntax", syntax, LAYOUTS)
    layout = LAYOUTS[syntax](prefixes)
    renderer = Renderer(layout, terms)
    pieces = chain.from_iterable(starmap(renderer.render, batches))
    start = bytearray()
    for piece in pieces:
        start += piece
        if len(start) > _HELD_BACK_BYTES:
            break
    namespaces = layout.prefixes if len(start) > _HELD_BACK_BYTES else layout.used
    out.write(layout.header(namespaces).encode())
    out.write(start.removeprefix(layout.separator.encode()))
    for piece in pieces:
        out.write(piece)
    out.write(layout.footer.encode())
    return renderer.count


def _as_rdf(batches: Iterable[Batch], terms: list[Term]) -> Iterator[Batch]:
    """Leave out what reasoning gives beyond RDF: literal subjects, predicates that are no IRI."""
    literals = bytearray()  # a flag for each term
    for subjects, predicate, objects in batches:
        if len(subjects) != len(objects):
            raise ValueError("a batch needs as many objects as subjects")
        literals.extend(map(is_literal, terms[len(literals) :]))
        dropped = np.frombuffer(literals, np.bool_).take(subjects)
        if dropped.any():
            subjects, objects = subjects[~dropped], objects[~dropped]
        if len(subjects) and is_iri(terms[predicate]):
            yield subjects, predicate, objects
