"""The options that every command and every function of the API shares."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from rulegen.errors import InputError, unknown
from rulegen.files import is_folder

PROFILES = ("rl", "rdfs", "none")
ENGINES = ("native", "pc", "pydatalog", "spark")
STYLES = ("sowl", "linear")

_SIZE = re.compile(r"\s*(\d+(?:\.\d+)?)\s*([kmgt]?)(i?)b?\s*", re.IGNORECASE)


@dataclass(frozen=True)
class Options:
    calculi: tuple[str, ...] = ()  # names or paths; "none" keeps vocabularies from adding theirs
    profile: str = "rl"
    engine: str = "native"
    fuse: bool = True
    style: str | None = None  # of the calculus rules, where they run unfused
    geometry: bool = True
    bridge: bool = True
    keep_going: bool = False
    axiomatic: bool = False
    skip_unsupported: bool = False
    fetch_imports: bool = False
    network: int | None = None  # which of a .csp file's networks, from 1
    max_memory: int | None = None  # bytes
    master: str | None = None  # Spark's
    # The options that the user named. They win over an index's, even with their default values.
    named: frozenset[str] = field(default=frozenset(), compare=False, repr=False)

    def __post_init__(self) -> None:
        for kind, value, known in (
            ("profile", self.profile, PROFILES),
            ("engine", self.engine, ENGINES),
            ("style", self.style or STYLES[0], STYLES),
        ):
            if value not in known:
                raise unknown(kind, str(value), known)
        if self.network is not None and not hasattr(self.network, "__index__"):
            raise InputError(f"network takes a whole number, not {self.network!r}")
        if self.master and self.engine != "spark":
            raise InputError("--master is for --engine spark")

    @classmethod
    def from_keywords(cls, keywords: Mapping[str, Any]) -> "Options":
        """Each option also goes by its flag's name: `calculus="allen"`, `no_fuse=True`."""
        names = [each.name for each in fields(cls) if each.compare]
        values: dict[str, Any] = {}
        for name, value in keywords.items():
            if name in ("no_fuse", "no_geometry", "no_bridge"):
                values[name.removeprefix("no_")] = not value
            elif name in ("calculus", "calculi"):
                is_one = isinstance(value, str) or (value and not isinstance(value, Iterable))
                chosen = [value] if is_one else value or ()
                spelt = ("none" if str(each).lower() == "none" else str(each) for each in chosen)
                values["calculi"] = (*values.get("calculi", ()), *spelt)
            elif name in names:
                values[name] = _bytes(value) if name == "max_memory" else value
            else:
                raise unknown("option", name, names)
        return cls(**values, named=frozenset(values))

    def with_saved(self, sources: Iterable[object]) -> "Options":
        """These options, filled in with those that the indexes among the sources were made with."""
        folders: list[Any] = list(filter(is_folder, sources))
        if not folders:
            return self
        from rulegen.io.index.options import saved_options

        chosen = {
            each.name: getattr(self, each.name)
            for each in fields(self)
            if each.name in self.named or getattr(self, each.name) != each.default
        }
        return replace(self, **saved_options(folders, chosen))


def _bytes(size: int | str | None) -> int | None:
    """Read '500MB', '2G' or '1GiB'."""
    if size is None:
        return None
    match = _SIZE.fullmatch(str(size))
    if not match:
        raise InputError(f"cannot read the size {size!r}", hint="write it like 500MB or 2GB")
    number, unit, binary = match.groups()
    return int(float(number) * (1024 if binary else 1000) ** " kmgt".index(unit.lower() or " "))
