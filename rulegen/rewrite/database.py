"""Read-only connections to SQLite, DuckDB and PostgreSQL."""

import importlib
import re
import sqlite3
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any
from urllib.parse import unquote

from rulegen import memory
from rulegen.errors import InputError, Span

_SCHEMES = {
    "sqlite": "sqlite",
    "duckdb": "duckdb",
    "postgresql": "postgres",
    "postgres": "postgres",
}
_URL = re.compile(r"([A-Za-z]\w*)(?:\+\w+)?://(.*)", re.DOTALL)
_URL_HINT = "write sqlite:///FILE, duckdb:///FILE or postgresql://USER@HOST/DATABASE"
_MISSING = re.compile("no such|does not (exist|have)")
_PASSWORD = re.compile(r"^[^:/@]*:(.+)@|[?&]password=([^&]+)", re.DOTALL)
# Rows spelt out as terms, and their indexes, can be tens of times larger than SQLite's file.
_TEMPORARY_BYTES_A_BYTE = 100


@dataclass(frozen=True)
class Database:
    dialect: str
    connection: Any
    failure: type[Exception]  # what its driver raises

    def rows(self, sql: str) -> list[tuple[Any, ...]]:
        try:
            return self.connection.execute(sql).fetchall()
        except self.failure as error:
            reason = _first_line(error)
            hint = "check the mapping against the database" if _MISSING.search(reason) else None
            raise InputError(f"the database says: {reason}", hint=hint) from None

    def close(self) -> None:
        self.connection.close()


def dialect_of(url: str) -> str:
    parts = _URL.fullmatch(url)
    if parts and parts[1].lower() in _SCHEMES:
        return _SCHEMES[parts[1].lower()]
    # The URL is not repeated, as it may hold a password.
    raise InputError("--database is not the URL of a database that rewrite knows", hint=_URL_HINT)


def connect(url: str) -> Database:
    """Open a database in a transaction that cannot write, so that all statements see one state."""
    dialect = dialect_of(url)
    address = url.partition("://")[2]
    if dialect == "postgres":
        return _postgres(address)
    path = _file(address)
    module = sqlite3 if dialect == "sqlite" else driver("duckdb")
    try:
        if dialect == "sqlite":
            connection = sqlite3.connect(f"{path.absolute().as_uri()}?mode=ro", uri=True)
            connection.execute("PRAGMA schema_version")
            # On disk, each temporary index has 2 MB of cache, and then reads a page per look-up.
            if memory.fits(_TEMPORARY_BYTES_A_BYTE * path.stat().st_size):
                connection.execute("PRAGMA temp_store = MEMORY")
        else:
            # Otherwise a table's name could be read as the name of a file.
            config = {"enable_external_access": False}
            connection = module.connect(str(path), read_only=True, config=config)
        connection.execute("BEGIN")
    except module.Error as error:
        raise InputError(f"cannot open it: {_first_line(error)}", Span(str(path))) from None
    return Database(dialect, connection, module.Error)


def _file(address: str) -> Path:
    """Three slashes start a relative path and four an absolute one; three will do for that too."""
    choices = [Path(address.removeprefix("/")), Path(address), Path(unquote(address))]
    try:
        return next(path for path in choices if path.is_file())
    except (StopIteration, OSError):
        raise InputError("no such database file", Span(str(choices[0])), _URL_HINT) from None


def _postgres(address: str) -> Database:
    module = driver("psycopg")
    try:
        options = module.conninfo.conninfo_to_dict(f"postgresql://{address}")
        connection = module.connect(**{"connect_timeout": 10, "client_encoding": "utf8", **options})
        connection.read_only = True
        connection.isolation_level = module.IsolationLevel.REPEATABLE_READ
        connection.execute("SET LOCAL standard_conforming_strings = on")
        # Joins are on computed terms, whose counts the planner can only guess, so it keeps
        # our order of joins, in which each table shares a column with those before it.
        connection.execute("SET LOCAL join_collapse_limit = 1")
        connection.execute("SET LOCAL enable_nestloop = off")
        connection.execute("SET LOCAL jit = off")
    except (module.Error, UnicodeError) as error:
        reason = _first_line(error)
        for password in filter(None, (p for found in _PASSWORD.findall(address) for p in found)):
            for piece in filter(None, (password, *re.split("[@/]", password))):
                reason = reason.replace(piece, "***")
        raise InputError(f"cannot connect to PostgreSQL: {reason}") from None
    return Database("postgres", connection, module.Error)


def driver(name: str) -> ModuleType:
    try:
        return importlib.import_module(name)
    except ImportError:
        hint = "pip install 'rulegen[sql]'"
        raise InputError(f"this database needs the package {name}", hint=hint) from None


def _first_line(error: Exception) -> str:
    return str(error).strip().partition("\n")[0]
