"""The files' statements, in an embedded SQLite database."""

import sqlite3
from collections.abc import Iterable

from rulegen.logic.rules import Predicate
from rulegen.logic.terms import GEO, OWL, RDF, RDFS, SWRL, TYPE, Term, Triple
from rulegen.rewrite.database import Database
from rulegen.rewrite.views import Target, Views

_SCHEMA = """
CREATE TABLE facts (
    subject TEXT, predicate TEXT, object TEXT, PRIMARY KEY (predicate, subject, object)
) WITHOUT ROWID;
CREATE TABLE spatial (s TEXT, o TEXT, relations INTEGER, PRIMARY KEY (s, o)) WITHOUT ROWID;
"""
_LANGUAGES = tuple(f"<{namespace}" for namespace in (RDF, RDFS, OWL, SWRL))


class Store:
    """Implements `Statements`, and is what `FileTables` describes."""

    def __init__(self, documents: Iterable[Iterable[Triple]]) -> None:
        self._connection = sqlite3.connect(":memory:")
        self._connection.executescript(_SCHEMA)
        for triples in documents:
            self.add(triples)
        self._connection.execute("CREATE INDEX by_object ON facts (predicate, object)")

    def add(self, triples: Iterable[Triple]) -> None:
        self._connection.executemany("INSERT OR IGNORE INTO facts VALUES (?, ?, ?)", triples)

    def pairs(self, predicate: Term) -> list[tuple[Term, Term]]:
        sql = "SELECT subject, object FROM facts WHERE predicate = ? ORDER BY 1, 2"
        return self._connection.execute(sql, (predicate,)).fetchall()

    def objects(self, subject: Term, predicate: Term) -> list[Term]:
        sql = "SELECT object FROM facts WHERE predicate = ? AND subject = ?"
        return self._column(sql, predicate, subject)

    def instances(self, class_: Term) -> list[Term]:
        sql = "SELECT subject FROM facts WHERE predicate = ? AND object = ?"
        return self._column(sql, TYPE, class_)

    def unnamed_types(self) -> list[tuple[Term, Term]]:
        sql = "SELECT subject, object FROM facts WHERE predicate = ? AND object GLOB '_:*'"
        return self._connection.execute(sql, (TYPE,)).fetchall()

    def predicates(self) -> list[Predicate]:
        """The classes and properties that facts use."""
        classes = self._column("SELECT DISTINCT object FROM facts WHERE predicate = ?", TYPE)
        properties = self._column("SELECT DISTINCT predicate FROM facts")
        return [(name, 1) for name in classes] + [(name, 2) for name in properties]

    def data_predicates(self) -> list[Predicate]:
        """The same, without those of RDF and OWL themselves."""
        return [each for each in self.predicates() if not each[0].startswith(_LANGUAGES)]

    def point_or_line(self) -> Term | None:
        """Something whose shape is not a region."""
        sql = """SELECT subject FROM facts WHERE predicate = ?
            AND (object LIKE '%POINT%(%' OR object LIKE '%LINESTRING%(%') LIMIT 1"""
        return next(iter(self._column(sql, f"<{GEO}asWKT>")), None)

    def database(self, target: Target) -> Database:
        """Gather what the facts say of each pair of regions, and hand over the connection."""
        views = Views(target)
        if labels := views.meet(self.predicates()):
            select = views.statement(f"SELECT s, o, relations FROM {labels}")
            self._connection.execute(f"INSERT OR REPLACE INTO spatial {select}")
        return Database("sqlite", self._connection, sqlite3.Error)

    def close(self) -> None:
        self._connection.close()

    def _column(self, sql: str, *values: Term) -> list[Term]:
        return sorted(value for (value,) in self._connection.execute(sql, values))
