"""The options that an index keeps, because they decide what its statements mean."""

from collections.abc import Iterable, Mapping
from typing import Any

from rulegen.calculus.load import load_calculus
from rulegen.errors import InputError, Span
from rulegen.io.index.manifest import FILE_NAME, Manifest

# Each with the value that it has if nobody chooses one. The calculi are kept too.
KEPT = {
    "profile": "rl",
    "geometry": True,
    "bridge": True,
    "axiomatic": False,
    "keep_going": False,
    "skip_unsupported": False,
    "network": None,
}


def saved_options(folders: Iterable[str], chosen: Mapping[str, Any]) -> dict[str, Any]:
    """The options of some indexes, but for those that the user has `chosen`. Calculi add up."""
    saved: dict[str, Any] = {}
    calculi: list[str] = []
    for folder in folders:
        manifest = Manifest(folder)
        with manifest.reading(FILE_NAME):
            options = manifest.fields["options"]
            for name, default in KEPT.items():
                value = options[name]
                is_kept = name not in chosen and value != default
                if is_kept and saved.setdefault(name, value) != value:
                    cause = f"the indexes differ in their {name}: {saved[name]} and {value}"
                    raise InputError(cause, Span(folder), f"choose one with --{name}")
            for name in options["calculi"]:
                if name in manifest.fields["files"]:
                    manifest.content(name)
                    name = str(manifest.path(name))
                calculi.append(name)
    by_name = {
        each if each == "none" else load_calculus(each).name: each
        for each in (*calculi, *chosen.get("calculi", ()))
    }
    return saved | {"calculi": tuple(by_name.values())}
