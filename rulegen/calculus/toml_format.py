"""Calculi in our own TOML format."""

import re
import tomllib
from dataclasses import replace
from typing import Any

from rulegen.calculus.draft import SAFE_NAME, Draft, Entry
from rulegen.calculus.model import Calculus
from rulegen.errors import InputError, Span, in_our_words, unknown

_KEYS = ("name", "relations", "identity", "reflexive", "converses", "composition", "csp")


def read_toml(text: str, file: str, check_laws: bool = True) -> Calculus:
    document = _Document(text, file)
    for key in document.data:
        if key not in _KEYS:
            raise unknown("key", key, _KEYS, document.span(key))
    name = document.get(str, "name")
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]*", name):
        hint = "it becomes part of IRIs: use a letter, then letters, digits, - and _"
        raise InputError(f"{name!r} cannot name a calculus", document.span("name"), hint)
    relations = document.entry("relations")
    _check_names(relations)
    neutral = "reflexive" not in document.data
    if not neutral and "identity" in document.data:
        raise InputError("give identity or reflexive, not both", document.span("reflexive"))
    identity = document.entry("identity" if neutral else "reflexive")
    draft = Draft(name, relations, identity, document.span("composition"), neutral)
    for r in document.get(dict, "converses"):
        draft.converses[r] = document.entry("converses", r)
    for r in document.get(dict, "composition"):
        for s in document.get(dict, "composition", r):
            cell = document.entry("composition", r, s)
            draft.cells[r, s] = Entry(relations.names, cell.span) if cell.names == ("*",) else cell
    calculus = draft.build_checked() if check_laws else draft.build()
    return replace(calculus, csp_names=_csp_names(document, relations.names))


def _check_names(relations: Entry) -> None:
    seen = set()
    for name in relations.names:
        if not SAFE_NAME.fullmatch(name):
            raise InputError(
                f"{name!r} cannot name a relation",
                relations.span,
                "names are joined by _ in IRIs: use a letter, then letters and digits, "
                "and put other spellings under [csp]",
            )
        if name.lower() in seen:
            hint = "names must differ in more than case"
            raise InputError(f"the relation {name} is listed twice", relations.span, hint)
        seen.add(name.lower())


def _csp_names(document: "_Document", relations: tuple[str, ...]) -> tuple[str, ...]:
    spellings = {name: name for name in relations}
    for name in document.get(dict, "csp") if "csp" in document.data else ():
        spelling, span = document.get(str, "csp", name), document.span("csp", name)
        if name not in spellings:
            raise unknown("relation", name, relations, span)
        if not re.fullmatch(r"[^\s\x00-\x20()]+", spelling):
            hint = "leave out spaces and parentheses"
            raise InputError(f"{spelling!r} cannot stand in a .csp file", span, hint)
        if any(spelling in (other, spellings[other]) for other in relations if other != name):
            raise InputError(f"{spelling} already names another relation", span)
        spellings[name] = spelling
    return tuple(spellings.values())


class _Document:
    """TOML whose values are fetched by type, with the lines that `tomllib` forgets."""

    def __init__(self, text: str, file: str) -> None:
        self.file = file
        try:
            self.data = tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            cause, _, place = in_our_words(error).partition(" (at ")
            span = Span(file, *map(int, re.findall(r"\d+", place)[:2]))
            hint = "a calculus is a TOML file or a GQR .spec file"
            raise InputError(f"not valid TOML: {cause}", span, hint) from None
        self._lines: dict[tuple[str, ...], int] = {}
        table: tuple[str, ...] = ()
        for number, line in enumerate(text.split("\n"), 1):
            if line.lstrip().startswith("["):
                table = _key(line.partition("]")[0])
                self._lines.setdefault(table, number)
            elif "=" in line and not line.lstrip().startswith("#"):
                self._lines.setdefault(table + _key(line.partition("=")[0]), number)

    def span(self, *path: str) -> Span:
        while path and path not in self._lines:
            path = path[:-1]
        return Span(self.file, self._lines.get(path, 0))

    def get(self, kind: type, *path: str) -> Any:
        value = self._value(path)
        if not isinstance(value, kind):
            wanted = "a table" if kind is dict else "a string"
            raise InputError(f"{'.'.join(path)} must be {wanted}", self.span(*path))
        return value

    def entry(self, *path: str) -> Entry:
        value = self._value(path)
        names = value.replace(",", " ").split() if isinstance(value, str) else value
        if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
            hint = 'write "a b" or ["a", "b"]'
            raise InputError(f"{'.'.join(path)} must name relations", self.span(*path), hint)
        return Entry(tuple(names), self.span(*path))

    def _value(self, path: tuple[str, ...]) -> Any:
        if path[0] not in self.data:
            hint = "a calculus has name, relations, identity, [converses] and [composition.*]"
            raise InputError(f"{path[0]} is missing", Span(self.file), hint)
        value = self.data
        for key in path:
            value = value[key]
        return value


def _key(text: str) -> tuple[str, ...]:
    return tuple(part.strip("[ \t\"'") for part in text.split("."))
