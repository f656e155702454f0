"""How `rewrite` scales: the park query, on tables that grow tenfold."""

import sqlite3
import tempfile
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial
from importlib.util import find_spec
from math import isqrt
from pathlib import Path
from typing import Any, NamedTuple

from rulegen.bench.case import Settings
from rulegen.bench.figure import Figure, Figures, against
from rulegen.errors import InputError
from rulegen.files import read_text
from rulegen.resources import ONTOLOGIES
from rulegen.rewrite.answerer import QueryAnswerer
from rulegen.rewrite.database import driver

_EXAMPLES = ONTOLOGIES / "examples"
_SCHEMA = (
    "CREATE TABLE parks (id INTEGER, name TEXT, plan TEXT, area INTEGER)",
    "CREATE TABLE features (id INTEGER, park INTEGER, kind TEXT, area INTEGER)",
    "CREATE TABLE topology (area INTEGER, other INTEGER, relation TEXT)",
    "CREATE TABLE digits (d INTEGER)",
    f"INSERT INTO digits VALUES {', '.join(f'({digit})' for digit in range(10))}",
)
_COUNT = "SELECT " + " + ".join(
    f"(SELECT COUNT(*) FROM {name})" for name in ("parks", "features", "topology")
)
_ROWS_PER_SITE = 7


class Step(NamedTuple):
    workload: str
    database: str
    rows: int
    sql_bytes: int
    answers: int
    seconds: float  # rewriting, every check and the query; the best of the repeats
    growth: float | None  # over the size before


def measure(folder: Path, settings: Settings) -> Figures:
    sizes = (1000, 10_000) if settings.quick else (100_000, 1_000_000)
    databases = ["sqlite", *(["duckdb"] if find_spec("duckdb") else [])]
    steps = measure_rewriting(sizes, databases, repeats=1)
    for small, large in zip(steps[::2], steps[1::2], strict=True):
        name = f"{large.workload} on {large.database}, {large.rows:,} rows against {small.rows:,}"
        yield against(f"{name}: time", large.seconds, small.seconds, at_most=15)
        yield Figure(f"{name}: length of the SQL", large.sql_bytes / small.sql_bytes, at_most=1)
    yield refusal(folder)


def measure_rewriting(
    sizes: Sequence[int] = (10_000, 100_000, 1_000_000),
    databases: Sequence[str] = ("sqlite", "duckdb"),
    repeats: int = 3,
) -> list[Step]:
    """Time each workload at about these numbers of rows, checking the count of answers.

    A database is "sqlite", "duckdb", or the URL of a PostgreSQL in which a schema may be made.
    `sites` relates only the areas of one park, and `map` is spatially complete.
    """
    steps = []
    for workload in ("sites", "map"):
        for database in databases:
            before = 0.0
            for size in sizes:
                sites = size // _ROWS_PER_SITE if workload == "sites" else isqrt(2 * size) // 3
                with _scratch(database) as (url, connect):
                    with closing(connect()) as connection:
                        for statement in _filling(sites, is_complete=workload == "map"):
                            connection.execute(statement)
                        (rows,) = connection.execute(_COUNT).fetchone()
                    seconds, sql_bytes, answers = min(_timed(url) for _ in range(repeats))
                # Each planned park, and each built one whose playground is no island.
                if answers != sites + sites // 2:
                    raise AssertionError(f"{answers} answers for {sites} sites")
                growth, before = seconds / before if before else None, seconds
                name = url.partition(":")[0]
                steps.append(Step(workload, name, rows, sql_bytes, answers, seconds, growth))
    return steps


def refusal(folder: Path, atoms: int = 8, subclasses: int = 10) -> Figure:
    """Time the refusal of a query whose every atom has many subclasses."""
    rules = (f"ex:C{i}_{j}(?x) -> ex:C{i}(?x)" for i in range(atoms) for j in range(subclasses))
    query = " ^ ".join(f"ex:C{i}(?x)" for i in range(atoms)) + " -> answer(?x)"
    path = folder / "wide.swrl"
    path.write_text("\n".join(("@prefix ex: <http://example.org/> .", *rules)))
    name, start = f"refusing {(subclasses + 1) ** atoms:,} queries", time.perf_counter()
    with closing(QueryAnswerer([path])) as answerer:
        try:
            answerer.rewrite(answerer.question(query))
        except InputError:
            return Figure(name, time.perf_counter() - start, "s")
    raise AssertionError("the rewriting was not refused")


def _timed(url: str) -> tuple[float, int, int]:
    files = [_EXAMPLES / "park.ttl", _EXAMPLES / "park.swrl"]
    start = time.perf_counter()
    with closing(QueryAnswerer(files, mapping=str(_EXAMPLES / "park-mapping.toml"))) as answerer:
        rewriting = answerer.rewrite(answerer.question(read_text(_EXAMPLES / "park-query.txt")))
        answers = len(answerer.run(rewriting, url).rows)
        seconds = time.perf_counter() - start
        return seconds, len(answerer.sql(rewriting, url.partition(":")[0])), answers


def _filling(sites: int, is_complete: bool) -> list[str]:
    """Site i has a planned park, and a built one with areas 3i, 3i + 1 (lake) and 3i + 2."""
    places = range(len(str(3 * sites)))
    number = " + ".join(f"{10**place} * d{place}.d" for place in places)
    digits = ", ".join(f"digits AS d{place}" for place in places)
    each = f"FROM numbers WHERE i < {sites}"
    island = "CASE WHEN i % 2 = 0 THEN 'NTPP' ELSE 'DC' END"
    statements = [
        *_SCHEMA,
        f"CREATE TABLE numbers AS SELECT {number} AS i FROM {digits} WHERE {number} < {3 * sites}",
        f"INSERT INTO parks SELECT 2 * i, 'Planned', 'both', NULL {each}",
        f"INSERT INTO parks SELECT 2 * i + 1, 'Built', NULL, 3 * i {each}",
        f"INSERT INTO features SELECT 2 * i, 2 * i + 1, 'lake', 3 * i + 1 {each}",
        f"INSERT INTO features SELECT 2 * i + 1, 2 * i + 1, 'playground', 3 * i + 2 {each}",
        f"INSERT INTO topology SELECT 3 * i + 1, 3 * i, 'TPP' {each}",
        f"INSERT INTO topology SELECT 3 * i + 2, 3 * i, 'NTPP' {each}",
        f"INSERT INTO topology SELECT 3 * i + 2, 3 * i + 1, {island} {each}",
    ]
    if is_complete:
        statements.append(
            "INSERT INTO topology SELECT a.i, b.i, 'DC' FROM numbers AS a, numbers AS b"
            " WHERE a.i - a.i % 3 < b.i - b.i % 3"
        )
    return [*statements, "ANALYZE"]


@contextmanager
def _scratch(database: str) -> Iterator[tuple[str, Callable[[], Any]]]:
    """An empty database's URL, and a function that connects to it for writing."""
    if database in ("sqlite", "duckdb"):
        sqlite = partial(sqlite3.connect, isolation_level=None)
        connect = sqlite if database == "sqlite" else driver("duckdb").connect
        with tempfile.TemporaryDirectory() as folder:
            path = str(Path(folder, "scratch.db"))
            yield f"{database}:///{path}", partial(connect, path)
        return
    schema, connect = f"rulegen_{uuid.uuid4().hex}", driver("psycopg").connect
    url = f"{database}{'&' if '?' in database else '?'}options=-csearch_path%3D{schema}"
    with connect(database, autocommit=True) as owner:
        owner.execute(f"CREATE SCHEMA {schema}")
        try:
            yield url, partial(connect, url, autocommit=True)
        finally:
            owner.execute(f"DROP SCHEMA {schema} CASCADE")
