"""Reading a command line. Importing typer takes longer than a small job, so it comes last."""

import inspect
import os
from collections.abc import Callable, Iterable
from importlib import import_module
from types import UnionType
from typing import TYPE_CHECKING, Annotated, Any, get_args, get_origin

from rulegen.cli.options import adapted

if TYPE_CHECKING:
    from typer import Typer


def command_named(name: str) -> Callable[..., None]:
    return adapted(import_module(f"rulegen.cli.{name}").command)


def plain_values(command: Callable[..., None], words: list[str]) -> dict[str, Any] | None:
    """A command's arguments, or None unless the words are valid and are all text and switches."""
    parameters = inspect.signature(command).parameters.values()
    by_flag: dict[str | None, tuple[str, Any]] = {}
    for each in parameters:
        kind, flag = get_args(each.annotation)
        kind = get_args(kind)[0] if get_origin(kind) is UnionType else kind
        names = [None] if flag.names is None else flag.names or [f"--{each.name.replace('_', '-')}"]
        by_flag |= dict.fromkeys(names, (each.name, kind))
    values: dict[str, Any] = {}
    rest = iter(words)
    for word in rest:
        is_flag = word.startswith("-") and word != "-"
        spelt, sign, value = word.partition("=") if word.startswith("--") else (word, "", "")
        name, kind = by_flag.get(spelt if is_flag else None, ("", None))
        if kind is bool and not sign:
            values[name] = True
            continue
        text = value if sign else next(rest, None) if is_flag else word
        if text is None or kind not in (str, list[str]):
            return None
        values[name] = text if kind is str else [*values.get(name, ()), text]
    values = {each.name: each.default for each in parameters} | values
    # On Windows typer expands wildcards, which the shell leaves to the program.
    return None if inspect.Parameter.empty in values.values() or os.name == "nt" else values


def application(names: Iterable[str], show_version: Callable[[bool], None]) -> "Typer":
    """All that a command line can do: also help, completion, numbers, and errors of usage."""
    import typer

    app = typer.Typer(
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )

    @app.callback()
    def rulegen(
        version: bool = typer.Option(
            False, "--version", callback=show_version, is_eager=True, help="Show the version."
        ),
    ) -> None:
        """A rule reasoner for space, time and OWL.

        Exit status: 0 done, 1 inconsistent (for compare: they differ), 2 bad input or usage.
        """

    def for_typer(parameter: inspect.Parameter) -> inspect.Parameter:
        kind, flag = get_args(parameter.annotation)
        make = typer.Argument if flag.names is None else typer.Option
        return parameter.replace(
            annotation=Annotated[kind, make(*flag.names or (), **flag.settings)]
        )

    for name in names:
        command: Any = command_named(name)
        parameters = list(map(for_typer, inspect.signature(command).parameters.values()))
        command.__signature__ = inspect.Signature(parameters)
        command.__annotations__ = {each.name: each.annotation for each in parameters}
        app.command(name)(command)
    return app
