"""The rule generator's choices, tables and files."""

from typing import Any

from rulegen.calculus.load import builtin_names, load_calculus
from rulegen.errors import InputError, unknown
from rulegen.export.targets import TARGETS, find_target
from rulegen.reasoner.generate import Request, generate_with_warnings
from rulegen.reasoner.options import STYLES, Options
from rulegen.web.site import Site

_SYNTAXES = {"rdfxml": "owl", "turtle": "ttl", "owlxml": "owx", "text": "swrl"}
_EXTENSIONS = {
    "jena": "rules",
    "n3": "n3",
    "clingo": "lp",
    "nemo": "rls",
    "pydatalog": "py",
    "shacl": "ttl",
    "sparql": "ru",
    "souffle": "dl",
    "rdfox": "dlog",
    "graphdb": "pie",
}


def choices(site: Site) -> dict[str, Any]:
    return {
        "calculi": list(_calculi(site)),
        "styles": STYLES,
        "targets": {target: _syntaxes(target) for target in TARGETS},
    }


def table(site: Site, name: str) -> dict[str, Any]:
    calculus = load_calculus(_source_of(site, name))
    return {
        "relations": calculus.relations,
        "table": [[calculus.names(mask) for mask in row] for row in calculus.table],
    }


def rules(site: Site, name: str, style: str, target: str, syntax: str) -> dict[str, Any]:
    options = Options(calculi=(_source_of(site, name),), style=style or None)
    text, warnings = generate_with_warnings((), Request(target, syntax or None), options)
    extension = _EXTENSIONS.get(target) or _SYNTAXES.get(syntax, "owl")
    return {"text": text, "warnings": warnings, "file": f"{name}.{extension}"}


def _calculi(site: Site) -> dict[str, str]:
    """The shipped ones, and those named on the command line, each with what to load it by."""
    own = [each for each in site.reasoner.options.calculi if each.lower() != "none"]
    return {load_calculus(each).name: each for each in (*builtin_names(), *own)}


def _source_of(site: Site, name: str) -> str:
    """A request picks from the list. It never gives a path."""
    calculi = _calculi(site)
    if name not in calculi:
        raise unknown("calculus", name, calculi)
    return calculi[name]


def _syntaxes(target: str) -> list[str]:
    found = []
    for syntax in _SYNTAXES:
        try:
            find_target(target, syntax)
        except InputError:
            continue
        found.append(syntax)
    return found
