"""Requests of the SPARQL 1.1 Protocol, and the choice of a format."""

import asyncio
from collections.abc import Iterable
from urllib.parse import parse_qsl

from starlette.requests import ClientDisconnect, Request

from rulegen.memory import in_units
from rulegen.web.bounds import Bounds, Refusal

_FORM, _DIRECT = "application/x-www-form-urlencoded", "application/sparql-query"
_READ_ONLY = "this endpoint is read-only: it takes queries, and no updates"


async def read_query(request: Request, bounds: Bounds) -> tuple[str, bool]:
    """The query's text, and whether it asks for what is possible."""
    fields = _fields(request.scope["query_string"])
    if request.method == "POST":
        kind = request.headers.get("content-type", "").partition(";")[0].strip().lower()
        if kind == "application/sparql-update":
            raise Refusal(400, _READ_ONLY)
        if kind not in (_FORM, _DIRECT):
            raise Refusal(415, f"send the query as {_DIRECT} or {_FORM}")
        body = await _body(request, bounds)
        fields += _fields(body) if kind == _FORM else [("query", _text(body))]
    given = {name: value for name, value in fields if value}
    if "update" in given:
        raise Refusal(400, _READ_ONLY)
    for name in ("default-graph-uri", "named-graph-uri"):
        if name in given:
            raise Refusal(400, f"{name} is not supported: a query reads only the input")
    queries = [value for name, value in fields if name == "query"]
    if len(queries) != 1:
        raise Refusal(400, f"give one query, as in /sparql?query=ASK{{}}, not {len(queries)}")
    if len(queries[0].encode()) > bounds.query_bytes:
        raise _too_long(bounds)
    return queries[0].removeprefix("\ufeff"), given.get("possible") in ("true", "1")


async def read_fields(request: Request, bounds: Bounds) -> dict[str, str]:
    """The fields of a URL and of a form."""
    return dict(_fields(request.scope["query_string"]) + _fields(await _body(request, bounds)))


def negotiate(accept: str, offered: Iterable[str]) -> str:
    """The offered media type that an Accept header likes best. Of equals, the first it names."""
    wishes: dict[str, tuple[float, int]] = {}
    for place, wish in enumerate((accept.strip() or "*/*").lower().split(",")):
        name, *parameters = (part.strip() for part in wish.split(";"))
        weights = [each[2:] for each in parameters if each.startswith("q=")]
        try:
            wishes.setdefault(name, (float(weights[0]) if weights else 1.0, -place))
        except ValueError:
            continue

    def liking(media: str) -> tuple[float, int, int]:
        for vagueness, name in enumerate((media, media.partition("/")[0] + "/*", "*/*")):
            if name in wishes:
                return wishes[name][0], -vagueness, wishes[name][1]
        return 0, 0, 0

    offered = list(offered)
    best = max(offered, key=liking)
    if not liking(best)[0] > 0:
        raise Refusal(406, f"this answer is available as {', '.join(offered)}")
    return best


async def _body(request: Request, bounds: Bounds) -> bytes:
    length = request.headers.get("content-length", "")
    if length.isdecimal() and int(length) > bounds.request_bytes:
        raise _too_long(bounds)
    body = bytearray()
    try:
        async with asyncio.timeout(bounds.seconds):
            async for piece in request.stream():
                body += piece
                if len(body) > bounds.request_bytes:
                    raise _too_long(bounds)
    except (TimeoutError, ClientDisconnect):
        raise Refusal(408, "the query did not arrive in time") from None
    return bytes(body)


def _too_long(bounds: Bounds) -> Refusal:
    return Refusal(413, f"the query is longer than {in_units(bounds.query_bytes)}")


def _fields(encoded: bytes) -> list[tuple[str, str]]:
    # Latin-1 keeps each byte as it is, whether or not it was percent-encoded.
    fields = parse_qsl(encoded.decode("latin-1"), keep_blank_values=True, encoding="latin-1")
    return [(name, _text(value.encode("latin-1"))) for name, value in fields]


def _text(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        raise Refusal(400, "the request is not UTF-8") from None
