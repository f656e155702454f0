"""A rule reasoner for space, time and OWL. What this module exports is the whole public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rulegen.api.compare import compare
    from rulegen.api.expand import expand
    from rulegen.api.generate import generate
    from rulegen.api.knowledge import KnowledgeBase, reason
    from rulegen.engine.builtins import builtin
    from rulegen.errors import InputError
else:
    # Loading the package `compare` binds its name here, once. That name is the function's.
    import_module("rulegen.compare")
    del compare

__all__ = ["InputError", "KnowledgeBase", "builtin", "compare", "expand", "generate", "reason"]

# Each is imported on first use, so that a command pays only for what it needs.
_HOMES = {
    "InputError": "errors",
    "KnowledgeBase": "api.knowledge",
    "builtin": "engine.builtins",
    "compare": "api.compare",
    "expand": "api.expand",
    "generate": "api.generate",
    "reason": "api.knowledge",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'rulegen' has no attribute {name!r}")
    return getattr(import_module(f"rulegen.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
