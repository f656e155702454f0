"""One SQL statement's common table expressions: a view for each predicate that it reads.

Statements are built as syntax trees, where the user's names and values are only ever quoted
identifiers and string literals. A query given as text is our own, and holds no text of the user's.
A view's columns are `s`, and `o` if it has two.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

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
    pretty: bool


class Views:
    """Each member names a view, which is defined when first asked for. None means no rows."""

    def __init__(self, target: Target) -> None:
        self.target = target
        self.facts, self.related = cache(self._facts), cache(self._related)
        self._definitions: list[exp.CTE] = []

    def statement(self, query: exp.Query | str) -> str:
        query = _tree(query)
        if self._definitions:
            query.set("with_", exp.With(expressions=self._definitions))
        return query.sql(self.target.dialect, pretty=self.target.pretty, copy=False)

    def define(self, label: str, query: exp.Query | str, stored: bool | None = None) -> str:
        """Add a view. By default it is stored in SQLite, which cannot index it otherwise."""
        name = f"_{len(self._definitions) + 1}_{re.sub('[^A-Za-z0-9_]', '', label)[:24]}"
        if stored is None:
            stored = self.target.dialect == "sqlite" or None
        alias = exp.TableAlias(this=exp.to_identifier(name))
        self._definitions.append(exp.CTE(this=_tree(query), alias=alias, materialized=stored))
        return name

    def _facts(self, predicate: Predicate, places: tuple[int, ...], *, implied: bool) -> str | None:
        """Some places of a predicate's facts; with `implied`, also those the hierarchy adds."""
        name, arity = predicate
        if name == REGION:
            return self.regions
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

    @cached_property
    def labels(self) -> str | None:
        """`(s, o, relations)`: what all the facts about a pair leave possible, both ways round."""
        tables = self.target.tables
        return "spatial" if isinstance(tables, FileTables) else self.meet(tables.mapped)

    def meet(self, predicates: Iterable[Predicate]) -> str | None:
        """The labels that some predicates give, together with the tables of relations."""
        tables, hierarchy = self.target.tables, self.target.hierarchy
        sources = [*tables.relations]
        for name, arity in predicates:
            if arity == 2 and (mask := hierarchy.stated_relations(name)) is not None:
                sources += (replace(each, relations=mask) for each in tables.sources((name, 2)))
        if not sources:
            return None
        selects = [_selected(each, [0, 1]).select(each.mask().as_("relations")) for each in sources]
        stated = self.define("stated", union(selects, distinct=False))
        pairs = (
            f"SELECT s, o, {_MEET} AS relations FROM (SELECT s, o, relations FROM {stated}"
            f" UNION ALL SELECT o, s, {_CONVERSE} FROM {stated}) AS pairs GROUP BY s, o"
        )
        return self.define("spatial", pairs)

    @cached_property
    def regions(self) -> str | None:
        views = self.facts((self.target.location, 2), (1,), implied=True), self.labels
        selects = [f"SELECT s FROM {view}" for view in views if view]
        return self.define("regions", union(selects)) if selects else None

    def _related(self, relations: int) -> str | None:
        """The pairs that certainly stand in one of these relations."""
        selects, excluded = [], ANY & ~relations
        if self.labels:
            selects.append(f"SELECT s, o FROM {self.labels} WHERE (relations & {excluded}) = 0")
        if relations & EQ and self.regions:
            selects.append(f"SELECT s, s AS o FROM {self.regions}")
        label = "_".join(RCC8.names(relations))
        return self.define(label, union(selects, distinct=False)) if selects else None


def _tree(query: exp.Query | str) -> exp.Query:
    return _parsed(query).copy() if isinstance(query, str) else query


@cache
def _parsed(sql: str) -> exp.Query:
    query = parse_one(sql, "sqlite")
    assert isinstance(query, exp.Query)
    return query


def union(queries: Sequence[exp.Query | str], distinct: bool = True) -> exp.Query:
    if len(queries) > _MAX_BRANCHES:
        starts = range(0, len(queries), _MAX_BRANCHES)
        parts = (union(queries[start : start + _MAX_BRANCHES], distinct) for start in starts)
        nested = [exp.select("*").from_(p.subquery("part", copy=False), copy=False) for p in parts]
        return union(nested, distinct)
    whole, *rest = map(_tree, queries)
    if distinct and not rest and isinstance(whole, exp.Select):
        return whole.distinct(copy=False)
    for query in rest:
        whole = exp.Union(this=whole, expression=query, distinct=distinct)
    return whole


def _selected(source: Source, places: list[int]) -> exp.Select:
    named = zip(places, COLUMNS, strict=False)
    return source.select(*(source.term(place).as_(name, copy=False) for place, name in named))
