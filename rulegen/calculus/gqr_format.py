"""Calculi in GQR's format: a .spec file that names a table of converses and one of compositions."""

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from rulegen.calculus.draft import MAX_RELATIONS, SAFE_NAME, Draft, Entry
from rulegen.calculus.model import Calculus
from rulegen.errors import InputError, Span, unknown
from rulegen.files import read_saved

_REQUIRED = ("comp_table_file", "converse_file", "identity")
# Weights order GQR's search, and have no bearing on any result.
_KEYS = (*_REQUIRED, "calculus_size", "weights")
_WORDS = {"<": "lt", ">": "gt", "=": "eq", "|": "bar", "+": "plus", "-": "minus", "_": "x"}


def is_spec(text: str) -> bool:
    keys = "comp_table_file|converse_file|calculus_size"
    return re.search(rf"^[ \t]*({keys})[ \t]+[^=\s]", text, re.MULTILINE) is not None


def read_spec(text: str, path: Path) -> Calculus:
    """The calculus is named after the file. GQR's symbols stay as the names for .csp files."""
    settings = _settings(text, path)
    converse_file, table_file = (
        _beside(path, settings[key]) for key in ("converse_file", "comp_table_file")
    )
    converses: dict[str, Entry] = {}
    for (r, converse), span in _rows(converse_file, r"(\S+?)\s*::\s*(\S+)", "r :: s"):
        if r in converses:
            raise InputError(f"the converse of {r} is given twice", span)
        converses[r] = Entry((converse,), span)
    size = settings.get("calculus_size")
    if size and size.names[0].lstrip("0") != str(len(converses)):
        raise InputError(
            f"calculus_size is {size.names[0]}, but {converse_file.name} "
            f"has {len(converses)} relations",
            size.span,
        )
    name = re.sub(r"[^A-Za-z0-9_-]+", "-", path.stem)
    draft = Draft(
        name if SAFE_NAME.match(name) else f"gqr{name}",
        Entry(tuple(converses), Span(str(converse_file))),
        settings["identity"],
        Span(str(table_file)),
        converses=converses,
    )
    if len(converses) <= MAX_RELATIONS:  # or else the draft refuses, whatever the table holds
        pattern = r"([^\s:]+)\s*:\s*([^\s:]+)\s*::\s*\(([^()]*)\)"
        for (r, s, result), span in _rows(table_file, pattern, "r : s :: ( t u )"):
            if (r, s) in draft.cells:
                raise InputError(f"the cell {r} ∘ {s} is given twice", span)
            draft.cells[r, s] = Entry(tuple(result.split()), span)
    calculus = draft.build_checked()
    return replace(calculus, relations=_safe_names(calculus.relations))


def _settings(text: str, path: Path) -> dict[str, Entry]:
    settings = {}
    for line, span in _lines(text, path):
        key, *value = line.split(maxsplit=1)
        if key not in _KEYS:
            raise unknown("key", key, _KEYS, span)
        if not value:
            raise InputError(f"{key} has no value", span)
        settings[key] = Entry(tuple(value), span)
    for key in _REQUIRED:
        if key not in settings:
            raise InputError(f"{key} is missing", Span(str(path)))
    return settings


def _beside(spec: Path, setting: Entry) -> Path:
    path = spec.parent / setting.names[0]
    if not os.path.isfile(path):
        hint = "paths count from the folder of the .spec file"
        raise InputError(f"there is no file {path}", setting.span, hint)
    return path


def _lines(text: str, path: Path) -> Iterator[tuple[str, Span]]:
    for number, line in enumerate(map(str.strip, text.splitlines()), 1):
        if line and not line.startswith("#"):
            yield line, Span(str(path), number)


def _rows(path: Path, pattern: str, form: str) -> Iterator[tuple[tuple[str, ...], Span]]:
    for line, span in _lines(read_saved(path, "a table", warnings=[]), path):
        match = re.fullmatch(pattern, line)
        if not match:
            raise InputError(f"expected a line of the form `{form}`", span)
        yield match.groups(), span


def _safe_names(symbols: tuple[str, ...]) -> tuple[str, ...]:
    """Spell `<` as `lt` and `0_1` as `r0x1`, with a number where two would be the same."""
    names: list[str] = []
    for symbol in symbols:
        stem = re.sub(r"[^A-Za-z0-9]", lambda m: _WORDS.get(m[0], f"u{ord(m[0]):x}"), symbol)
        stem = stem if SAFE_NAME.fullmatch(stem) else f"r{stem}"
        taken = {name.lower() for name in names}
        name, number = stem, 1
        while name.lower() in taken or (name != symbol and name in symbols):
            number += 1
            name = f"{stem}{number}"
        names.append(name)
    return tuple(names)
