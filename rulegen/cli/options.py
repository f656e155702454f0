"""The arguments and flags that the commands share."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

from rulegen.reasoner.options import ENGINES, PROFILES, STYLES, Options


class Flag:
    """The names of an option, or None for an argument, and the rest of what typer takes."""

    def __init__(self, names: tuple[str, ...] | None, **settings: Any) -> None:
        self.names, self.settings = names, settings


def argument(help: str, metavar: str = "FILE", show_default: bool | str = False) -> Flag:
    return Flag(None, metavar=metavar, help=help, show_default=show_default)


def option(metavar: str | None, help: str, *names: str, **more: Any) -> Flag:
    """A flag that takes a value. Without `names`, it is called after its parameter."""
    return Flag(names, metavar=metavar, help=help, **more)


def switch(name: str, help: str) -> Flag:
    return Flag((name,), help=help)


OUTPUT = "--output", "-o"
_INPUTS = "RDF, OWL, rule text, a .csp network, an index folder, or - for standard input."
_RDF_OUTPUT = "The file to write, in the format of its extension."

Files = Annotated[list[str], argument(_INPUTS)]
Json = Annotated[bool, switch("--json", "Print the result as one JSON object.")]
RdfOutput = Annotated[
    str, option("OUT", _RDF_OUTPUT, *OUTPUT, show_default="N-Triples on standard output")
]
Report = Annotated[str | None, option("OUT", "Save the conflicts, as text or .json.", "--report")]


def _choices(flag: str) -> list[str]:
    """What the shell offers as a flag's value. Where nothing fits, it offers files."""
    if flag == "calculus":
        from rulegen.calculus.load import builtin_names

        return [*builtin_names(), "none"]
    return list({"profile": PROFILES, "engine": ENGINES, "style": STYLES}.get(flag, ()))


def _flag(
    name: str, kind: Any, default: Any, help: str, metavar: str | None = None
) -> inspect.Parameter:
    more = {"rich_help_panel": "Reasoning", "autocompletion": lambda: _choices(name)}
    flag = option(metavar, help, f"--{name.replace('_', '-')}", show_default=bool(default), **more)
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, flag]
    )


_COMMON = (
    _flag(
        "calculus",
        list[str] | None,
        None,
        "Add a calculus; none keeps vocabularies from adding theirs. Repeatable.",
        "NAME|PATH|none",
    ),
    _flag("profile", str | None, None, "The OWL rules to run; by default rl.", "|".join(PROFILES)),
    _flag("engine", str, "native", "What closes the calculi.", "|".join(ENGINES)),
    _flag("no_fuse", bool, False, "Run all rules as plain joins."),
    _flag("style", str | None, None, "The calculus rules to run with --no-fuse.", "|".join(STYLES)),
    _flag("no_geometry", bool, False, "Take no relations from shapes."),
    _flag("no_bridge", bool, False, "Keep the calculi apart from each other."),
    _flag("keep_going", bool, False, "Set each conflict's statements aside, and go on."),
    _flag("axiomatic", bool, False, "Keep tautologies and axiomatic triples."),
    _flag("skip_unsupported", bool, False, "Warn of a rule that cannot run, instead of stopping."),
    _flag(
        "fetch_imports", bool, False, "Download imports and JSON-LD contexts that are not at hand."
    ),
    _flag("network", int | None, None, "Which network of a .csp file, from 1.", "K"),
    _flag("max_memory", str | None, None, "Stream a closure that needs more, such as 2GB.", "SIZE"),
    _flag("master", str | None, None, "The Spark master, for --engine spark.", "URL"),
)


def adapted(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the common flags, if it has a parameter `options` to take them."""
    signature = inspect.signature(command)
    own = [each for name, each in signature.parameters.items() if name != "options"]
    takes_options = "options" in signature.parameters
    added = [each for each in _COMMON if takes_options and each.name not in signature.parameters]

    @wraps(command)
    def call(**values: Any) -> None:
        if takes_options:
            flags = ((each, values.pop(each.name)) for each in added)
            named = {each.name: value for each, value in flags if value != each.default}
            values["options"] = Options.from_keywords(named).with_saved(values.get("files") or ())
        try:
            command(**values)
        except BrokenPipeError:
            raise ClosedPipe from None

    call.__signature__ = signature.replace(parameters=own + added)  # type: ignore[attr-defined]
    return call


class ClosedPipe(BrokenPipeError):
    """Without an error number, which typer would turn into exit status 1: "inconsistent"."""
