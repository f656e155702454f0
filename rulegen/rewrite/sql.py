"""Conjunctive queries as SQL."""

from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

from sqlglot import exp

from rulegen.logic.graph import connected
from rulegen.logic.rules import arguments, predicate_of
from rulegen.logic.terms import Term, is_variable
from rulegen.rewrite.model import Query
from rulegen.rewrite.relations import ANY, EQ
from rulegen.rewrite.views import COLUMNS, Target, Views, union


class _Scan(NamedTuple):
    """A view, and the term in each of its columns."""

    view: str
    columns: dict[str, Term]
    is_link: bool = False

    @property
    def variables(self) -> set[Term]:
        return set(filter(is_variable, self.columns.values()))


class _Join:
    """A FROM clause with its conditions, and the column that holds each variable."""

    def __init__(self, target: Target, scans: list[_Scan]) -> None:
        self.target = target
        self.select = exp.Select()
        self.columns: dict[Term, tuple[str, str]] = {}
        self.conditions: list[exp.Expr] = []
        for number, scan in enumerate(_in_join_order(scans), 1):
            self._add(scan, f"t{number}", is_first=number == 1)

    def _add(self, scan: _Scan, alias: str, is_first: bool) -> None:
        equalities: list[exp.Expr] = []
        for name, term in scan.columns.items():
            column = _column(name, alias)
            if term in self.columns:
                equalities.append(exp.EQ(this=column, expression=self.value(term)))
            elif is_variable(term):
                self.columns[term] = name, alias
            else:
                equalities.append(self.equals(column, term))
        table = _table(scan.view, alias)
        if is_first:
            self.select.from_(exp.From(this=table), copy=False)
        elif equalities and self.target.dialect != "sqlite":
            self.select.append("joins", exp.Join(this=table, on=_all(equalities)))
            return
        else:
            # SQLite has no statistics on views. CROSS JOIN makes it keep our order.
            self.select.append("joins", exp.Join(this=table, kind="CROSS"))
        self.conditions += equalities

    def value(self, term: Term) -> exp.Expr:
        if is_variable(term):
            return _column(*self.columns[term])
        return exp.Literal.string(next(iter(self.target.tables.spellings(term)), term))

    def equals(self, column: exp.Expr, term: Term) -> exp.Expr:
        values = [self.value(term)] if is_variable(term) else self.target.tables.spellings(term)
        if len(values) == 1:
            return column.eq(values[0])
        return column.isin(*values) if values else exp.false()

    def selecting(self, terms: Iterable[Term], names: Iterable[str]) -> exp.Select:
        columns = [
            exp.Alias(this=self.value(term), alias=exp.to_identifier(name, quoted=True))
            for term, name in zip(terms, names, strict=True)
        ]
        self.select.set("expressions", columns or [exp.Literal.number(1)])
        if self.conditions:
            self.select.set("where", exp.Where(this=_all(self.conditions)))
        return self.select


def answers_sql(target: Target, queries: list[Query], columns: list[str]) -> str:
    """The distinct answers of a union. With no columns, one row means yes and none means no."""
    views = Views(target)
    # Numbered where a database would mix the names up: they ignore case, or cut long names short.
    if len({name.lower()[:15] for name in columns}) < len(columns):
        columns = [f"{place}_{name}" for place, name in enumerate(columns, 1)]
    selects = [each for query in queries if (each := _select(views, query, columns, False))]
    if not selects:
        nulls = [exp.null().as_(name, quoted=True) for name in columns or ["answer"]]
        return Views(target).statement(exp.select(*nulls).where(exp.false()))
    return views.statement(union(selects))


def witness_sql(target: Target, query: Query) -> str | None:
    """The first answer on the facts closed under the hierarchy. None if there can be none."""
    views = Views(target)
    names = _numbered(query.head)
    select = _select(views, query, names, implied=True)
    if select is None:
        return None
    if names:
        select.order_by(*(str(place + 1) for place in range(len(names))), copy=False)
    return views.statement(select.limit(1, copy=False))


def possible_answers_sql(target: Target, queries: list[Query], limit: int) -> str | None:
    """Matches whose links the facts neither all confirm nor rule out. Rows may repeat."""
    views = Views(target)
    selects = [each for query in queries if query.links and (each := _possible(views, query))]
    if not selects:
        return None
    matches = union(selects, distinct=False).subquery("matches", copy=False)
    return views.statement(exp.select("*").from_(matches, copy=False).limit(limit, copy=False))


def _select(views: Views, query: Query, names: list[str], implied: bool) -> exp.Select | None:
    scans = _scans(views, query._replace(atoms=query.needed_atoms()), implied)
    if scans is None:
        return None
    for left, right, relations in query.links:
        if not (view := views.related(relations)):
            return None
        scans.append(_Scan(view, {"s": left, "o": right}, is_link=True))
    answering, tests = [], []
    for part in connected(scans, lambda scan: scan.variables):
        if any(not scan.variables.isdisjoint(query.head) for scan in part):
            answering += part
        else:
            tests.append(exp.Exists(this=_Join(views.target, part).selecting((), ())))
    join = _Join(views.target, answering)
    join.conditions += tests
    return join.selecting(query.head, names)


def _possible(views: Views, query: Query) -> exp.Select | None:
    scans = _scans(views, query, implied=False)
    if scans is None:
        return None
    wanted = dict.fromkeys((*query.head, *query.linked()))
    parts = []
    for part in connected(scans, lambda scan: scan.variables):
        terms = [term for term in wanted if any(term in scan.variables for scan in part)]
        select = _Join(views.target, part).selecting(terms, _numbered(terms)).distinct(copy=False)
        columns = dict(zip(_numbered(terms), terms, strict=True))
        parts.append(_Scan(views.define("part", select, stored=True), columns))
    join = _Join(views.target, parts)
    undecided: list[exp.Expr] = []
    for number, (left, right, relations) in enumerate(query.links):
        stated: exp.Expr = exp.Literal.number(ANY)
        if labels := views.labels:
            alias = f"r{number}"
            on = [join.equals(_column("s", alias), left), join.equals(_column("o", alias), right)]
            join.select.append(
                "joins", exp.Join(this=_table(labels, alias), side="LEFT", on=_all(on))
            )
            stated = exp.Coalesce(this=_column("relations", alias), expressions=[stated])
        same = join.value(left).eq(join.value(right))
        label = exp.case().when(same, exp.Literal.number(EQ)).else_(stated)
        join.conditions.append(_shares(label, relations))
        undecided.append(_shares(label, ANY & ~relations))
    join.conditions.append(exp.paren(exp.or_(*undecided)))
    return join.selecting(query.head, _numbered(query.head))


def _scans(views: Views, query: Query, implied: bool) -> list[_Scan] | None:
    uses = query.uses()
    uses.update(query.head)
    scans = []
    for atom in query.atoms:
        terms = arguments(atom)
        # A variable used once only asks for some value, and must not multiply the rows.
        needed = (i for i, term in enumerate(terms) if uses[term] > 1 or not is_variable(term))
        places = tuple(needed) or (0,)
        if not (view := views.facts(predicate_of(atom), places, implied=implied)):
            return None
        scans.append(_Scan(view, dict(zip(COLUMNS, (terms[i] for i in places), strict=False))))
    return scans


def _in_join_order(scans: list[_Scan]) -> list[_Scan]:
    """Filters as early as they can run, and links, which can pair any two regions, late."""
    bound: set[Term] = set()

    def cost(scan: _Scan) -> tuple[bool, ...]:
        new = scan.variables - bound
        detached = bool(bound) and bound.isdisjoint(scan.variables)
        return bool(new), detached, len(scan.variables) == len(scan.columns), scan.is_link

    left, ordered = list(scans), []
    while left:
        ordered.append(min(left, key=cost))
        left.remove(ordered[-1])
        bound |= ordered[-1].variables
    return ordered


def _numbered(terms: Iterable[Term]) -> list[str]:
    return [f"c{place}" for place, _ in enumerate(terms, 1)]


def _shares(label: exp.Expr, relations: int) -> exp.Expr:
    common = exp.BitwiseAnd(this=label.copy(), expression=exp.Literal.number(relations))
    return exp.paren(common).neq(0)


def _column(name: str, table: str) -> exp.Column:
    return exp.Column(this=exp.Identifier(this=name), table=exp.Identifier(this=table))


def _table(name: str, alias: str) -> exp.Table:
    named = exp.TableAlias(this=exp.Identifier(this=alias))
    return exp.Table(this=exp.Identifier(this=name), alias=named)


def _all(conditions: list[exp.Expr]) -> exp.Expr:
    return reduce(lambda whole, each: exp.And(this=whole, expression=each), conditions)
