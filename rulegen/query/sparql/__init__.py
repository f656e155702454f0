"""SPARQL 1.1 query text to algebra, by recursive descent.

rdflib's parser is not used. It respells numbers, loses the property of `!^p`, places an error at
the start of its group, and takes longer than a bound query does.
"""

from collections.abc import Mapping
from functools import lru_cache

from rulegen.errors import InputError, Span
from rulegen.query.algebra import Query
from rulegen.query.sparql.queries import QueryParser

MAX_LENGTH = 20_000_000
_MAX_CACHED_LENGTH = 100_000


def parse_query(text: str, prefixes: Mapping[str, str], name: str = "query") -> Query:
    """The given prefixes and the well-known ones need no PREFIX line."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"the query has over {MAX_LENGTH:,} characters", Span(name))
    parse = _parse if len(text) <= _MAX_CACHED_LENGTH else _parse.__wrapped__
    return parse(text, tuple(prefixes.items()), name)


@lru_cache(maxsize=256)
def _parse(text: str, prefixes: tuple[tuple[str, str], ...], name: str) -> Query:
    parser = QueryParser(text.removeprefix("\ufeff"), dict(prefixes), name)
    try:
        return parser.query()
    except RecursionError:
        raise parser.error("the query is nested too deeply") from None
