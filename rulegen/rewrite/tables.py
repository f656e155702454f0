"""Where the facts are: the two tables that hold the files' facts, or the user's own."""

import re
from dataclasses import dataclass
from typing import NamedTuple
from urllib.parse import unquote

from sqlglot import exp

from rulegen.logic.iris import mend
from rulegen.logic.rules import Predicate
from rulegen.logic.terms import TYPE, Term, is_iri, is_literal, literal, unescape
from rulegen.rewrite.relations import ANY, NAMES

_ESCAPED_IN_IRI = re.compile(r"%(?:[01][0-9A-F]|2[02]|3[CE]|5[CE]|60|7[BCD])")
_ROW = "t"


class Column(NamedTuple):
    name: str
    is_boolean: bool = False


# Text and columns that, joined, spell a term.
Template = tuple[str | Column, ...]


@dataclass(frozen=True)
class Source:
    """Rows of one table, each of which states a fact."""

    table: tuple[str, ...]  # with its schema before it, if it has one
    terms: tuple[Template, ...]
    where: tuple[tuple[str, tuple[str | bool, ...]], ...] = ()  # columns and their allowed values
    relations: int | Column = ANY  # of a spatial fact: a mask, or a column of relation names

    def select(self, *columns: exp.Expr) -> exp.Select:
        conditions = [_is_one_of(name, values) for name, values in self.where]
        used = (part for term in self.terms if len(term) > 1 for part in term)
        names = dict.fromkeys(part.name for part in used if isinstance(part, Column))
        conditions += (_column(name).is_(exp.null()).not_() for name in names)
        *schema, name = (exp.to_identifier(part, quoted=True) for part in self.table)
        table = exp.table_(name, db=schema[0] if schema else None, alias=_ROW)
        return exp.select(*columns).from_(table, copy=False).where(*conditions, copy=False)

    def term(self, place: int) -> exp.Expr:
        first, *rest = self.terms[place]
        if isinstance(first, Column) and not rest:
            return _column(first.name)
        spelt = _text(first)
        for part in rest:
            spelt = exp.DPipe(this=spelt, expression=_text(part))
        return spelt

    def mask(self) -> exp.Expr:
        """The row's relations. A name that is unknown gives NULL; no name says nothing."""
        if isinstance(self.relations, int):
            return exp.Literal.number(self.relations)
        name = exp.Coalesce(this=_text(self.relations), expressions=[exp.Literal.string("")])
        mask = exp.case(exp.Upper(this=exp.Trim(this=name)))
        for spelling, relations in {**NAMES, "": ANY}.items():
            mask = mask.when(exp.Literal.string(spelling.upper()), exp.Literal.number(relations))
        return mask


class FileTables:
    """`facts(subject, predicate, object)` and `spatial(s, o, relations)`, as in N-Triples."""

    relations: tuple[Source, ...] = ()

    def sources(self, predicate: Predicate) -> list[Source]:
        name, arity = predicate
        subject, value = (Column("subject"),), (Column("object"),)
        if arity == 1:
            return [Source(("facts",), (subject,), (("predicate", (TYPE,)), ("object", (name,))))]
        return [Source(("facts",), (subject, value), (("predicate", (name,)),))]

    def spellings(self, term: Term) -> list[str]:
        """The values that stand for a term in SQL."""
        return [term]

    def term(self, value: str) -> Term:
        return value


@dataclass(frozen=True)
class UserTables:
    """Tables that a mapping describes. SQL spells their terms as N-Triples without escapes."""

    mapped: dict[Predicate, list[Source]]
    relations: list[Source]  # the tables that have a column of relation names

    def sources(self, predicate: Predicate) -> list[Source]:
        return self.mapped.get(predicate, [])

    def spellings(self, term: Term) -> list[str]:
        if is_literal(term):
            found = [unescape(term)]
        else:
            found = [term, _ESCAPED_IN_IRI.sub(lambda match: unquote(match[0]), term)]
        # SQL text cannot carry a NUL.
        return [each for each in dict.fromkeys(found) if "\0" not in each]

    def term(self, value: str) -> Term:
        if is_iri(value):
            return f"<{mend(value[1:-1])}>"
        end = value.rindex('"')
        return literal(value[1:end]) + value[end + 1 :]


Tables = FileTables | UserTables


def _column(name: str) -> exp.Column:
    # Qualified, because SQLite reads a quoted name that is no column as a string.
    return exp.column(exp.to_identifier(name, quoted=True), _ROW)


def _text(part: str | Column) -> exp.Expr:
    if isinstance(part, str):
        return exp.Literal.string(part)
    text = exp.cast(_column(part.name), "text")
    if not part.is_boolean:
        return text
    is_true = exp.Lower(this=text).isin("1", "t", "true")
    return exp.case().when(is_true, exp.Literal.string("true")).else_(exp.Literal.string("false"))


def _is_one_of(name: str, values: tuple[str | bool, ...]) -> exp.Expr:
    if isinstance(values[0], bool):
        return _text(Column(name, is_boolean=True)).isin(*(str(each).lower() for each in values))
    # Each database reads a quoted value as the column's type, so an index on it can be used.
    return _column(name).eq(values[0]) if len(values) == 1 else _column(name).isin(*values)
