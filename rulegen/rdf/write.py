"""Writing triples as they come, in any of the usual syntaxes."""

import os
from collections.abc import Iterable, Mapping
from typing import BinaryIO

import numpy as np

from rulegen.errors import InputError, Span, did_you_mean
from rulegen.files import FilePath
from rulegen.logic.terms import Term

Batch = tuple[np.ndarray, int, np.ndarray]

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
    """The syntax that an output file's extension asks for: a value of SYNTAXES.

    `-`, devices and pipes need no extension, and get N-Triples.
    """
    name = os.fspath(path)
    extension = os.path.splitext(name.lower().removesuffix(".gz"))[1]
    if extension in SYNTAXES:
        return SYNTAXES[extension]
    if os.path.isdir(name):
        raise InputError("this is a folder", Span(name), "name a file in it, such as out.ttl")
    special = os.path.exists(name) and not os.path.isfile(name)
    if special or name == "-" or name.startswith(("/dev/std", "/dev/fd/")):
        return "nt"
    choices = f"end it in one of {', '.join(SYNTAXES)}, with or without .gz"
    hint = did_you_mean(extension, SYNTAXES) or choices
    raise InputError("the name does not say which format to write", Span(name), hint)


def write_rdf(
    out: BinaryIO,
    syntax: str,
    terms: list[Term],
    batches: Iterable[Batch],
    prefixes: Mapping[str, str],
) -> int:
    import pyoxigraph

    lines = [
        f"{terms[s]} {terms[p]} {terms[o]} .\n"
        for subjects, p, objects in batches
        for s, o in zip(subjects.tolist(), objects.tolist(), strict=True)
    ]
    quads = pyoxigraph.parse("".join(lines), pyoxigraph.RdfFormat.N_TRIPLES)
    pyoxigraph.serialize(quads, out, pyoxigraph.RdfFormat.from_extension(syntax))
    return len(lines)
