"""The flags of the commands that answer a query: its text, and the format of its answers."""

import os
from typing import Annotated

from rulegen.cli.options import option, switch
from rulegen.errors import InputError, unknown
from rulegen.files import STANDARD_STREAM, display_name, read_saved
from rulegen.query.results import FORMATS

QueryFile = Annotated[str | None, option("F", "A file with the query, or - for standard input.")]
Format = Annotated[
    str,
    option(
        "|".join(FORMATS),
        "How to print the answer.",
        "--format",
        autocompletion=lambda: list(FORMATS),
    ),
]
JsonFormat = Annotated[bool, switch("--json", "Short for --format json.")]


def results_format(format: str, json: bool) -> str:
    if format not in FORMATS:
        raise unknown("results format", format, FORMATS)
    if json and format not in ("table", "json"):
        raise InputError(f"--json and --format {format} ask for two formats")
    return "json" if json else format


def query_text(query: str | None, path: str | None, files: list[str]) -> tuple[str, str]:
    """The query, and what messages call it."""
    if query is not None and path is None:
        if os.path.isfile(query):
            hint = f"use --query-file {query}"
            raise InputError("-q takes the text of a query, and this names a file", hint=hint)
        return query, "query"
    if query is not None or path is None:
        raise InputError("give one query", hint="use either -q TEXT or --query-file F")
    if path == STANDARD_STREAM and STANDARD_STREAM in files:
        raise InputError("the data and the query cannot both come from standard input")
    return read_saved(path, "a query"), display_name(path)
