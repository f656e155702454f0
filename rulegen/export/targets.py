"""The targets: for each, a dialect that spells rules and a template that lays them out."""

from pathlib import PurePath
from typing import NamedTuple

from rulegen.errors import InputError, unknown
from rulegen.export.dialects.base import Dialect
from rulegen.export.dialects.datalog import Clingo, PyDatalog, Souffle
from rulegen.export.dialects.nemo import Nemo
from rulegen.export.dialects.sparql import RdFox, Shacl, Sparql
from rulegen.export.dialects.swrl import Swrl, SwrlInRdfXml, SwrlInXml
from rulegen.export.dialects.triples import N3, GraphDb, Jena, Neutral

OWL_DL = "owl-dl"


class Target(NamedTuple):
    name: str
    dialect: type[Dialect]
    template: str


# By target, then by syntax. The first syntax is the default.
_DIALECTS: dict[str, dict[str, type[Dialect]]] = {
    "swrl": {"rdfxml": SwrlInRdfXml, "turtle": Swrl, "owlxml": SwrlInXml, "text": Swrl},
    "jena": {"": Jena},
    "n3": {"": N3},
    "clingo": {"": Clingo},
    "nemo": {"": Nemo},
    "pydatalog": {"": PyDatalog},
    "shacl": {"": Shacl},
    "sparql": {"": Sparql},
    "souffle": {"": Souffle},
    "rdfox": {"": RdFox},
    "graphdb": {"": GraphDb},
    OWL_DL: {"rdfxml": SwrlInXml, "turtle": Swrl, "owlxml": SwrlInXml},
}
_SYNTAXES = {
    **dict.fromkeys(("", ".owl", ".rdf", ".xml"), "rdfxml"),
    **dict.fromkeys((".ttl", ".n3"), "turtle"),
    ".owx": "owlxml",
    **dict.fromkeys((".swrl", ".txt"), "text"),
}
TARGETS = tuple(_DIALECTS)
# What a user's template gets when no target is named.
NEUTRAL = Target("template", Neutral, "")


def find_target(name: str, syntax: str | None = None) -> Target:
    name = name.lower()
    if name not in _DIALECTS:
        raise unknown("target", name, TARGETS)
    dialects = _DIALECTS[name]
    if syntax and "" in dialects:
        raise InputError(f"{name} has only one syntax", hint="leave out --syntax")
    syntax = syntax or next(iter(dialects))
    if syntax not in dialects:
        raise unknown(f"{name} syntax", syntax, dialects)
    return Target(name, dialects[syntax], f"{name}.{syntax}.j2" if syntax else f"{name}.j2")


def syntax_for(target: str, path: str) -> str | None:
    """The syntax that the name of an output file asks for, where the target has several."""
    dialects = _DIALECTS.get(target.lower(), {})
    if len(dialects) < 2:
        return None
    suffix = PurePath(path.lower().removesuffix(".gz")).suffix
    if _SYNTAXES.get(suffix) not in dialects:
        known = " ".join(each for each, syntax in _SYNTAXES.items() if each and syntax in dialects)
        raise InputError(f"{target} cannot be written as {suffix}", hint=f"use one of {known}")
    return _SYNTAXES[suffix]
