"""Satisfiability and spatial completeness, both checked in SQL."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

from sqlglot import exp

from rulegen.errors import InputError
from rulegen.logic.rules import Origin, variables
from rulegen.logic.terms import Term, shorten
from rulegen.owl.axioms import Role
from rulegen.rewrite.database import Database
from rulegen.rewrite.model import Query
from rulegen.rewrite.queries import body_text
from rulegen.rewrite.relations import ANY, DC, EQ, NAMES, RCC2_SETS, RCC8, set_text
from rulegen.rewrite.sql import witness_sql
from rulegen.rewrite.tables import Column
from rulegen.rewrite.theory import Theory
from rulegen.rewrite.views import Target, Views

_IS_SETTLED = f"s <> o AND relations IN {RCC8.bases}"
_COMPOSITION = " ".join(
    f"WHEN {first} THEN CASE bc.relations "
    + " ".join(f"WHEN {second} THEN {RCC8.compose(first, second)}" for second in RCC8.bases)
    + " END"
    for first in RCC8.bases
)


class Check(NamedTuple):
    """A statement that has a row only if the knowledge base is unsatisfiable."""

    subject: str
    sql: str
    explain: Callable[..., str]  # takes the row's values


class Gap(NamedTuple):
    """The pairs of regions to which the facts do not give one base relation."""

    open_pairs: int
    pairs: int
    example: tuple[Term, Term]
    only_rcc2: bool  # then nothing composes, and checking each pair decides satisfiability


class Checker:
    def __init__(self, theory: Theory, target: Target, prefixes: Mapping[str, str]) -> None:
        self._theory = theory
        self._target = target
        self._prefixes = prefixes

    def checks(self) -> Iterator[Check]:
        for role, axiom in self._theory.functional.items():
            yield from self._functionality(role, axiom)
        for query in self._theory.contradictions():
            query = query._replace(head=_telling_variables(query))
            if sql := witness_sql(self._target, query):
                yield Check(str(query.axioms[0]), sql, partial(self._explain_match, query))
        yield from self._pairs()
        yield from self._triangles()

    def conflicts(self, database: Database) -> list[str]:
        """One example for each axiom that the facts contradict."""
        self._require_known_relation_names(database)
        found: dict[str, str] = {}
        for subject, sql, explain in self.checks():
            if subject not in found and (rows := database.rows(sql)):
                found[subject] = explain(*rows[0])
        return list(found.values())

    def gap(self, database: Database) -> Gap | None:
        """None if the facts are spatially complete."""
        views = Views(self._target)
        if not (regions := views.regions):
            return None
        labels = views.labels or views.define(
            "spatial", f"SELECT s, s AS o, {EQ} AS relations FROM {regions}"
        )
        settled = views.define("settled", f"SELECT s, o FROM {labels} WHERE {_IS_SETTLED}")
        loneliest = views.define(
            "loneliest",
            f"SELECT s FROM (SELECT s FROM {regions} UNION ALL SELECT s FROM {settled}) AS ends"
            " GROUP BY s ORDER BY COUNT(*), s LIMIT 1",
            stored=True,
        )
        summary = views.statement(
            f"SELECT (SELECT COUNT(*) FROM {regions}), (SELECT COUNT(*) FROM {settled}),"
            f" (SELECT COUNT(*) FROM {labels} WHERE s <> o AND relations NOT IN {RCC2_SETS}),"
            f" (SELECT s FROM {loneliest}),"
            f" (SELECT MIN(s) FROM (SELECT s FROM {regions} EXCEPT SELECT s FROM {loneliest} EXCEPT"
            f" SELECT o FROM {settled} WHERE s = (SELECT s FROM {loneliest})) AS strangers)"
        )
        ((count, settled_ends, finer, *example),) = database.rows(summary)
        pairs = count * (count - 1) // 2
        if settled_ends == 2 * pairs:
            return None
        first, second = map(self._target.tables.term, example)
        return Gap(pairs - settled_ends // 2, pairs, (first, second), not finer)

    def related_owner(self, database: Database) -> Term | None:
        """A thing that has a location, and yet itself stands in a spatial relation."""
        views = Views(self._target)
        owners = views.facts((self._target.location, 2), (0,), implied=True)
        if not owners or not views.labels:
            return None
        both = f"SELECT s FROM {owners} INTERSECT SELECT s FROM {views.labels}"
        ((owner,),) = database.rows(views.statement(f"SELECT MIN(s) FROM ({both}) AS owners"))
        return owner and self._target.tables.term(owner)

    def _functionality(self, role: Role, axiom: Origin) -> Iterator[Check]:
        def explain(thing: str, one: str, other: str) -> str:
            name = "^" * role.inverse + shorten(role.name, self._prefixes)
            return (
                f"{self._name(thing)} has two values of {name}, {self._name(one)} and "
                f"{self._name(other)}, against: {axiom}"
            )

        views = Views(self._target)
        if view := views.facts((role.name, 2), (1, 0) if role.inverse else (0, 1), implied=True):
            query = f"SELECT s, MIN(o), MAX(o) FROM {view} GROUP BY s HAVING COUNT(*) > 1"
            yield Check(str(axiom), views.statement(f"{query} ORDER BY s LIMIT 1"), explain)

    def _pairs(self) -> Iterator[Check]:
        def explain(one: str, other: str) -> str:
            return f"the facts leave no relation between {self._name(one)} and {self._name(other)}"

        views = Views(self._target)
        if views.labels:
            sql = views.statement(
                f"SELECT s, o FROM {views.labels} WHERE relations = 0"
                f" OR (s = o AND (relations & {EQ}) = 0) ORDER BY s, o LIMIT 1"
            )
            yield Check("two regions stand in one relation", sql, explain)

    def _triangles(self) -> Iterator[Check]:
        """A triangle with two sides DC is consistent, so start from a pair's end with fewer
        connections and follow only those. On a map that is a few steps for each pair."""

        def explain(a: str, b: str, c: str, *masks: int) -> str:
            a, b, c = map(self._name, (a, b, c))
            ab, bc, ac = map(set_text, masks)
            return f"{a} {ab} {b} and {b} {bc} {c} rule out {a} {ac} {c}"

        views = Views(self._target)
        if not (labels := views.labels):
            return
        base = f"SELECT s, o, relations FROM {labels} WHERE {_IS_SETTLED}"
        settled = views.define("settled", base)
        touching = views.define("touching", f"SELECT * FROM {settled} WHERE relations <> {DC}")
        degree = views.define("degree", f"SELECT s, COUNT(*) AS n FROM {touching} GROUP BY s")
        sides = views.define(
            "sides",
            f"SELECT ac.* FROM {settled} AS ac CROSS JOIN {degree} AS a CROSS JOIN {degree} AS c"
            " WHERE a.s = ac.s AND c.s = ac.o AND (a.n < c.n OR (a.n = c.n AND a.s < c.s))",
            stored=True,
        )
        corners = views.define(
            "corners",
            "SELECT ab.s AS a, ab.o AS b, ac.o AS c, ab.relations AS ab, ac.relations AS ac"
            f" FROM {sides} AS ac CROSS JOIN {touching} AS ab WHERE ab.s = ac.s AND ab.o <> ac.o",
            # The others would be free to join the two views of connections first.
            stored=self._target.dialect != "sqlite",
        )
        sql = views.statement(
            f"SELECT a, b, c, ab, bc.relations, ac FROM {corners} CROSS JOIN {touching} AS bc"
            f" WHERE bc.s = b AND bc.o = c AND (CASE ab {_COMPOSITION} ELSE {ANY} END & ac) = 0"
            " ORDER BY a, b, c LIMIT 1"
        )
        yield Check("the composition table of RCC-8", sql, explain)

    def _require_known_relation_names(self, database: Database) -> None:
        for source in self._target.tables.relations:
            if isinstance(source.relations, Column):
                column = exp.column(source.relations.name, "t", quoted=True)
                query = source.select(column).where(source.mask().is_(exp.null())).limit(1)
                for (name,) in database.rows(Views(self._target).statement(query)):
                    cause = f"table {source.table[-1]} has the unknown spatial relation {name!r}"
                    raise InputError(cause, hint=f"the names are {', '.join(NAMES)}")

    def _explain_match(self, query: Query, *row: Any) -> str:
        values = {v: self._target.tables.term(x) for v, x in zip(query.head, row, strict=False)}
        facts = body_text(query, self._prefixes, values)
        return f"{facts} cannot hold, given: {'; '.join(map(str, query.axioms))}"

    def _name(self, value: str) -> str:
        return shorten(self._target.tables.term(value), self._prefixes)


def _telling_variables(query: Query) -> tuple[Term, ...]:
    """The variables whose values show a match: the first, and those that join."""
    uses, names = query.uses(), variables(query.atoms)
    return tuple(name for name in names if uses[name] > 1) or tuple(names[:1])
