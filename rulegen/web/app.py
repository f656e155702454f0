"""The routes. They only read requests and write responses: the work is the pool's."""

import asyncio
import json
from collections.abc import AsyncIterator, Awaitable, Callable, Iterable
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp

from rulegen.errors import InputError
from rulegen.reasoner.queries import LimitExceeded
from rulegen.web import answers, generator, overview, things
from rulegen.web.bounds import Bounds, Refusal
from rulegen.web.guards import Guard
from rulegen.web.pool import Pool
from rulegen.web.protocol import read_fields, read_query
from rulegen.web.site import Site
from rulegen.web.timeline import timeline

ASSETS = Path(__file__).parent / "assets"

_MEDIA = {
    ".html": "text/html",
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
}
# The explorer's requests: a job, and the fields that are its arguments.
_JOBS: dict[str, tuple[Callable[..., Any], tuple[str, ...]]] = {
    "search": (things.search, ("text",)),
    "thing": (things.describe, ("term",)),
    "values": (things.more_values, ("term", "kind", "predicate", "incoming", "start")),
    "why": (things.why, ("subject", "predicate", "object")),
    "conflicts": (things.conflicts, ()),
    "timeline": (timeline, ("terms",)),
    "table": (generator.table, ("calculus",)),
    "rules": (generator.rules, ("calculus", "style", "target", "syntax")),
}


def application(site: Site, bounds: Bounds, hosts: Iterable[str] = ()) -> ASGIApp:
    """`hosts` are the names that it answers to, beside those of loopback."""
    pool = Pool(site, bounds)

    async def sparql(request: Request) -> Response:
        text, possible = await read_query(request, bounds)
        accept = ",".join(request.headers.getlist("accept"))
        work = pool.run(answers.formatted, text, possible, accept, bounds)
        media, body = await _while_connected(request, work)
        return Response(body, media_type=media, headers={"Vary": "Accept"})

    # To the page, a mistake in what its user typed is an answer like any other.
    async def explorer(request: Request) -> Response:
        name = request.path_params["name"]
        if name != "query" and name not in _JOBS:
            raise Refusal(404, "there is no such page")
        try:
            if name == "query":
                work = pool.run(answers.tabled, *await read_query(request, bounds), bounds)
            else:
                job, wanted = _JOBS[name]
                fields = await read_fields(request, bounds)
                work = pool.run(job, *(fields.get(each, "") for each in wanted))
            found = await _while_connected(request, work)
        except InputError as error:
            span = error.span
            found = {"error": str(error), "place": span and [span.line, span.column]}
        return Response(_json(found), media_type="application/json")

    @asynccontextmanager
    async def lifespan(app: Starlette) -> AsyncIterator[None]:
        yield
        pool.close()

    routes = [
        Route("/sparql", sparql, methods=["GET", "POST"]),
        _fixed("/api/overview", _json(overview.overview(site)), "application/json"),
        _fixed("/api/shapes", _json(overview.shapes(site)), "application/json"),
        Route("/api/{name}", explorer, methods=["GET", "POST"]),
        *_assets(),
    ]
    overview.warm_up(site)
    handlers: dict[Any, Any] = {Refusal: _refuse, InputError: _refuse}
    return Guard(Starlette(routes=routes, exception_handlers=handlers, lifespan=lifespan), hosts)


def _assets() -> Iterable[Route]:
    """From memory, since reading files would start threads, and the server forks."""
    for path in sorted(ASSETS.rglob("*")):
        if path.suffix in _MEDIA:
            name = path.relative_to(ASSETS).as_posix()
            url = "/" if name == "index.html" else f"/assets/{name}"
            yield _fixed(url, path.read_bytes(), _MEDIA[path.suffix])


def _fixed(url: str, body: bytes, media: str) -> Route:
    return Route(url, Response(body, media_type=media), methods=["GET"])


def _json(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


async def _while_connected(request: Request, work: Awaitable[Any]) -> Any:
    """A client that gives up frees its worker."""

    async def disconnection() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass

    working, leaving = asyncio.ensure_future(work), asyncio.ensure_future(disconnection())
    try:
        await asyncio.wait([working, leaving], return_when=asyncio.FIRST_COMPLETED)
        if not working.done():
            raise Refusal(408, "the client has gone")
        return working.result()
    except asyncio.CancelledError:
        raise Refusal(503, "the server is stopping") from None
    finally:
        working.cancel()
        leaving.cancel()


async def _refuse(request: Request, error: Exception) -> Response:
    status = 422 if isinstance(error, LimitExceeded) else 400
    body = f"{error}\n".encode(errors="backslashreplace")
    return PlainTextResponse(body, error.status if isinstance(error, Refusal) else status)
