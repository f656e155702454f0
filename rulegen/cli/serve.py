"""`rulegen serve`: an explorer in the browser, and a SPARQL endpoint."""

from importlib.util import find_spec
from typing import Annotated

from rulegen.cli import report
from rulegen.cli.options import Files, option
from rulegen.errors import InputError
from rulegen.reasoner.options import Options


def command(
    options: Options,
    files: Files,
    port: Annotated[int, option("N", "0 takes any free port.", min=0, max=65535)] = 8000,
    host: Annotated[str, option("ADDRESS", "Where to listen. There is no login.")] = "127.0.0.1",
    allow_host: Annotated[
        list[str] | None, option("NAME", "Another name that clients may use. Repeatable.")
    ] = None,
    timeout: Annotated[float, option("SECONDS", "The time that a query may take.")] = 30,
    max_rows: Annotated[int, option("N", "The rows that an answer may have.", min=1)] = 1_000_000,
    workers: Annotated[int, option("N", "The queries that run at once.", min=1, max=256)] = 4,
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
        report.warn(site.reasoner.warnings)
        if count := len(site.reasoner.conflicts):
            report.tell(f"inconsistent: {count:,} conflict(s) set aside; the explorer draws them")
        bounds = Bounds(timeout, max_rows, workers)
        serve(site, listener, bounds, [host, *(allow_host or ())], report.tell)
