import os
import sqlite3
from contextlib import closing
from importlib import import_module
from importlib.util import find_spec
from itertools import count

import pytest

from tests.rewrite import postgres

_numbers = count()


def require(is_present, name):
    if not is_present and os.environ.get("RULEGEN_REQUIRE_PEERS") == "1":
        pytest.fail(f"{name} is not installed, and RULEGEN_REQUIRE_PEERS=1")
    if not is_present:
        pytest.skip(f"{name} is not installed")


@pytest.fixture(scope="session")
def postgres_url():
    require(postgres.programs(), "PostgreSQL")
    require(find_spec("psycopg"), "psycopg")
    with postgres.server() as url:
        yield url


@pytest.fixture(params=["sqlite", "duckdb", "postgres"])
def database_with(request, tmp_path):
    """Makes a database from `{'table (column TYPE, ...)': rows}`, and gives its URL."""
    kind = request.param
    require(kind != "duckdb" or find_spec("duckdb"), "duckdb")
    server = request.getfixturevalue("postgres_url") if kind == "postgres" else None

    def make(tables):
        name = f"data{next(_numbers)}"
        url = f"{kind}:///{tmp_path / name}"
        if server:
            url = f"{server}?options=-csearch_path%3D{name}"
            connection = import_module("psycopg").connect(url)
            connection.execute(f"CREATE SCHEMA {name}")
        else:
            module = sqlite3 if kind == "sqlite" else import_module("duckdb")
            connection = module.connect(str(tmp_path / name))
        with closing(connection):
            for table, rows in tables.items():
                connection.execute(f"CREATE TABLE {table}")
                for row in rows:
                    marks = ", ".join(["%s" if server else "?"] * len(row))
                    connection.execute(f"INSERT INTO {table.split(' (')[0]} VALUES ({marks})", row)
            connection.commit()
        return url

    return make


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return str(tmp_path / name)

    return write
