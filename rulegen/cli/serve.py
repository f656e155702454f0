"""`rulegen serve`: an explorer in the browser, and a SPARQL endpoint."""

from importlib.util import find_spec
from typing import Annotated

import typer

from rulegen.cli import report
from rulegen.cli.options import Files
from rulegen.errors import InputError
from rulegen.reasoner.options import Options


def command(
    files: Files,
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="0 takes any free port.")
    ] = 8000,
    host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="Where to listen. There is no login.")
    ] = "127.0.0.1",
    allow_host: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Another name that clients may use. Repeatable."),
    ] = None,
    timeout: Annotated[
        float, typer.Option(metavar="SECONDS", help="The time that a query may take.")
    ] = 30,
    max_rows: Annotated[
        int, typer.Option(metavar="N", min=1, help="The rows that an answer may have.")
    ] = 1_000_000,
    workers: Annotated[
        int, typer.Option(metavar="N", min=1, max=256, help="The queries that run at once.")
    ] = 4,
    *,
    options: Options,
) -> None:
    """Serve an explorer and a read-only SPARQL endpoint. Files ending in .rq are its examples."""
    if not all(map(find_spec, ("starlette", "uvicorn"))):
        hint = "install the extra with: pip install 'rulegen[web]'"
        raise InputError("serve needs Starlette and uvicorn", hint=hint)
    from rulegen.web.bounds import Bounds
    from rulegen.web.pool import can_fork
    from rulegen.web.server import listen, serve
    from rulegen.web.site import Site

    if not 0 < timeout <= 86_400:
        raise InputError("--timeout takes seconds, above 0 and up to 86400")
    if "-" in files and not can_fork():
        raise InputError("on this system, serve cannot read standard input", hint="give a file")
    with listen(host, port) as listener:
        site = Site(files, options)
        report.tell_warnings(site.reasoner)
        if count := len(site.reasoner.conflicts):
            report.tell(f"inconsistent: {count:,} conflict(s) set aside; the explorer draws them")

        def announce(url: str) -> None:
            report.tell(f"explorer at {url}\nSPARQL endpoint at {url}sparql\nCtrl-C stops them")

        serve(
            site,
            listener,
            Bounds(timeout, max_rows, workers),
            [host, *(allow_host or ())],
            announce,
        )
