"""Calculi from their files."""

import tomllib
from functools import cache
from pathlib import Path

from rulegen.calculus.model import Calculus
from rulegen.errors import unknown
from rulegen.files import read_text
from rulegen.resources import RULES


def builtin_names() -> list[str]:
    return sorted(path.stem for path in (RULES / "calculi").glob("*.toml"))


def load_calculus(name_or_path: str | Path) -> Calculus:
    """A shipped calculus by name, or a user's own from a file."""
    if str(name_or_path).lower() in builtin_names():
        return _builtin(str(name_or_path).lower())
    if Path(name_or_path).is_file():
        return _from_toml(read_text(name_or_path))
    raise unknown("calculus", str(name_or_path), builtin_names())


@cache
def _builtin(name: str) -> Calculus:
    return _from_toml(read_text(RULES / "calculi" / f"{name}.toml"))


def _from_toml(text: str) -> Calculus:
    data = tomllib.loads(text)
    relations = tuple(data["relations"])

    def mask(names: str) -> int:
        chosen = relations if names == "*" else names.split()
        return sum(1 << relations.index(name) for name in chosen)

    return Calculus(
        data["name"],
        relations,
        mask(data.get("identity") or data["reflexive"]),
        tuple(mask(data["converses"][name]) for name in relations),
        tuple(tuple(mask(data["composition"][r][s]) for s in relations) for r in relations),
        tuple(data.get("csp", {}).get(name, name) for name in relations),
    )
