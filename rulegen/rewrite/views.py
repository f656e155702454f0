"""One SQL statement's common table expressions: a view for each predicate that it reads.

Statements are built as syntax trees, where the user's names and values are only ever quoted
identifiers and string literals. A view's columns are `s`, and `o` if it has two.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

from sqlglot import exp, parse_one

from rulegen.logic.rules import Predicate, arguments, atom_of, name_of, predicate_of
from rulegen.logic.terms import Term, is_auxiliary, split_iri
from rulegen.rewrite.hierarchy import Hierarchy
from rulegen.rewrite.model import REGION
from rulegen.rewrite.relations import ANY, EQ, RCC8
from rulegen.rewrite.tables import FileTables, Source, Tables

COLUMNS = ("s", "o")
DIALECTS = ("sqlite", "duckdb", "postgres")
_MAX_BRANCHES = 100  # of one UNION; SQLite allows 500
_MEET = " + ".join(f"MIN(relations & {base})" for base in RCC8.bases)
_CONVERSE = " + ".join(
    f"CASE WHEN (relations & {base}) > 0 THEN {RCC8.converse(base)} ELSE 0 END"
    for base in RCC8.bases
)


@dataclass(frozen=True)
class Target:
    """What SQL is written for."""

    tables: Tables
    dialect: str
    hierarchy: Hierarchy
    location: Term


class Views:
    """Each method names a view, which is defined when first asked for. None means no rows."""

    def __init__(self, target: Target) -> None:
        self.target = target
        self._names: dict[object, str | None] = {}
        self._definitions: list[exp.CTE] = []

    def statement(self, query: exp.Query, pretty: bool = False) -> str:
        if self._definitions:
            query.set("with_", exp.With(expressions=self._definitions))
        return query.sql(self.target.dialect, pretty=pretty, copy=False)

    def define(self, label: str, query: exp.Query, stored: bool | None = None) -> str:
        """Add a view. By default it is stored in SQLite, which cannot index it otherwise."""
        name = f"_{len(self._definitions) + 1}_{re.sub('[^A-Za-z0-9_]', '', label)[:24]}"
        if stored is None:
            stored = self.target.dialect == "sqlite" or None
        alias = exp.TableAlias(this=exp.to_identifier(name))
        self._definitions.append(exp.CTE(this=query, alias=alias, materialized=stored))
        return name

    def facts(self, predicate: Predicate, places: tuple[int, ...], implied: bool) -> str | None:
        """Some places of a predicate's facts; with `implied`, also those the hierarchy adds."""
        name, arity = predicate
        if name == REGION:
            return self.regions()

        def define() -> str | None:
            terms = [f"?{column}" for column in COLUMNS[:arity]]
            atom = atom_of(name, *terms)
            forms = self.target.hierarchy.implying(atom) if implied else [atom]
            selects = [
                _selected(source, [arguments(form).index(terms[place]) for place in places])
                for form in forms
                if not is_auxiliary(name_of(form))
                for source in self.target.tables.sources(predicate_of(form))
            ]
            if not selects:
                return None
            whole = len(selects) == 1 and len(places) == arity
            if whole and isinstance(self.target.tables, FileTables):
                return self.define(split_iri(name)[1], selects[0], stored=False)
            return self.define(split_iri(name)[1], union(selects))

        return self._once((predicate, places, implied), define)

    def labels(self) -> str | None:
        """`(s, o, relations)`: what all the facts about a pair leave possible, both ways round."""
        sources = self.target.tables.spatial_sources()
        if sources is None:
            return "spatial"
        return self._once("labels", lambda: self.meet(sources) if sources else None)

    def meet(self, sources: list[Source]) -> str:
        selects = [_selected(each, [0, 1]).select(each.mask().as_("relations")) for each in sources]
        stated = self.define("stated", union(selects, distinct=False))
        both_ways = fixed(
            f"SELECT s, o, relations FROM {stated} UNION ALL SELECT o, s, {_CONVERSE} FROM {stated}"
        )
        pairs = fixed(f"SELECT s, o, {_MEET} AS relations GROUP BY s, o")
        assert isinstance(pairs, exp.Select)
        return self.define("spatial", pairs.from_(both_ways.subquery("pairs")))

    def regions(self) -> str | None:
        def define() -> str | None:
            views = self.facts((self.target.location, 2), (1,), implied=True), self.labels()
            selects = [fixed(f"SELECT s FROM {view}") for view in views if view]
            return self.define("regions", union(selects)) if selects else None

        return self._once("regions", define)

    def related(self, relations: int) -> str | None:
        """The pairs that certainly stand in one of these relations."""

        def define() -> str | None:
            selects = []
            if labels := self.labels():
                excluded = ANY & ~relations
                selects.append(
                    fixed(f"SELECT s, o FROM {labels} WHERE (relations & {excluded}) = 0")
                )
            if relations & EQ and (regions := self.regions()):
                selects.append(fixed(f"SELECT s, s AS o FROM {regions}"))
            label = "_".join(RCC8.names(relations))
            return self.define(label, union(selects, distinct=False)) if selects else None

        return self._once(relations, define)

    def _once(self, identity: object, define: Callable[[], str | None]) -> str | None:
        if identity not in self._names:
            self._names[identity] = define()
        return self._names[identity]


def fixed(sql: str) -> exp.Query:
    """SQL of our own, which holds no text of the user's."""
    return _parsed(sql).copy()


@cache
def _parsed(sql: str) -> exp.Query:
    query = parse_one(sql, "sqlite")
    assert isinstance(query, exp.Query)
    return query


def union(queries: Sequence[exp.Query], distinct: bool = True) -> exp.Query:
    if len(queries) > _MAX_BRANCHES:
        starts = range(0, len(queries), _MAX_BRANCHES)
        parts = (union(queries[start : start + _MAX_BRANCHES], distinct) for start in starts)
        nested = [exp.select("*").from_(p.subquery("part", copy=False), copy=False) for p in parts]
        return union(nested, distinct)
    whole, *rest = queries
    if distinct and not rest and isinstance(whole, exp.Select):
        return whole.distinct(copy=False)
    for query in rest:
        whole = exp.Union(this=whole, expression=query, distinct=distinct)
    return whole


def _selected(source: Source, places: list[int]) -> exp.Select:
    named = zip(places, COLUMNS, strict=False)
    return source.select(*(source.term(place).as_(name, copy=False) for place, name in named))
