"""Query forms, solution modifiers and group graph patterns."""

from typing import NamedTuple

from rulegen.logic.terms import Term, Triple, is_variable
from rulegen.query.algebra import (
    UNNAMED,
    Basic,
    Bind,
    Call,
    Expression,
    Group,
    Minus,
    Node,
    Optional,
    Query,
    Select,
    Union,
    Values,
    variables_of,
)
from rulegen.query.simplify import filtered, joined
from rulegen.query.sparql.triples import TripleParser
from rulegen.syntax.lexer import Token
from rulegen.syntax.terms import IRIS

_FORMS = ("SELECT", "ASK", "CONSTRUCT", "DESCRIBE")
_UPDATES = ("INSERT", "DELETE", "LOAD", "CLEAR", "DROP", "CREATE", "ADD", "MOVE", "COPY", "WITH")
_CLAUSES = ("OPTIONAL", "MINUS", "FILTER", "BIND", "VALUES", "GRAPH", "SERVICE")
_MODIFIERS = ("GROUP", "HAVING", "ORDER", "LIMIT", "OFFSET", "VALUES")
_NO_NETWORK = "a query reads only the input; give the data as a file"
_MAX_DIGITS = 18


class _Projected(NamedTuple):
    variable: str
    expression: Expression | None
    token: Token


class QueryParser(TripleParser):
    def query(self) -> Query:
        self._prologue()
        form = self.kind
        template: tuple[Triple, ...] = ()
        described: list[Term] = []
        if form in _UPDATES:
            raise self.error(f"{form} is an update, not a query", hint="use kb.add or kb.remove")
        if form == "SELECT":
            select = self._select()
        elif self.accept("ASK"):
            select = self._modified(self._where(), [])
        elif self.accept("CONSTRUCT"):
            template, select = self._construct()
        elif self.accept("DESCRIBE"):
            described, select = self._describe()
        else:
            raise self.expected("SELECT, ASK, CONSTRUCT or DESCRIBE", (*_FORMS, "PREFIX", "BASE"))
        if self.kind != "end":
            raise self.expected("the end of the query", _MODIFIERS)
        return Query(form, select, template, tuple(described), self.prefixes, self.names, self.base)

    def _prologue(self) -> None:
        while self.kind in ("BASE", "PREFIX"):
            if self.take().upper() == "BASE":
                self.rebase(self.iri())
            else:
                self.declare(self.prefix("a prefix such as ex:"), self.iri())

    def _construct(self) -> tuple[tuple[Triple, ...], Select]:
        if self.kind == "{":
            template = self.template()
            self.names.clear()
            pattern = self._where()
        else:
            self._refuse_dataset()
            self.expect("WHERE", "'{' or WHERE")
            template = self.template()
            pattern = Basic(template)
        return template, self._modified(pattern, None)

    def _describe(self) -> tuple[list[Term], Select]:
        terms = []
        while self.kind in ("variable", *IRIS):
            terms.append(self.variable() if self.kind == "variable" else self.noted_iri())
        if not terms:
            self.expect("*", "an IRI, a variable or '*'")
        pattern = self._where() if self.kind in ("WHERE", "{", "FROM") else Basic()
        select = self._modified(pattern, None)
        return terms or list(select.variables), select

    def _select(self) -> Select:
        self.take()
        distinct = self.accept("DISTINCT") or self.accept("REDUCED")
        self.aggregates = {}
        projection = []
        while self.kind in ("variable", "("):
            token = self.token
            variable, expression = self._named() if token.kind == "(" else (self.variable(), None)
            projection.append(_Projected(variable, expression, token))
        star = self.token
        if not projection:
            self.expect("*", "a variable, '(' or '*'")
        select = self._modified(self._where(), projection or None, star)
        select.distinct = distinct
        return select

    def _named(self) -> tuple[str, Expression]:
        self.expect("(")
        expression = self.expression()
        self.expect("AS")
        variable = self.variable()
        self.expect(")")
        return variable, expression

    def _refuse_dataset(self) -> None:
        if self.kind == "FROM":
            raise self.error("FROM is not supported", hint=_NO_NETWORK)

    def _where(self) -> Node:
        self._refuse_dataset()
        if not self.accept("WHERE") and self.kind != "{":
            raise self.expected("WHERE or '{'", ("WHERE",))
        return self.group()

    def _modified(
        self, pattern: Node, projection: list[_Projected] | None, star: Token | None = None
    ) -> Select:
        """Read what follows WHERE. Without a projection, all named variables are kept."""
        aggregates, self.aggregates = self.aggregates or {}, None
        pattern, keys = self._group_by(pattern)
        self.aggregates = aggregates
        having = [self.constraint()] if self.accept("HAVING") else []
        while having and self.at_constraint:
            having.append(self.constraint())
        order = self._order_by()
        offset, limit = self._slice()
        values = [self._values()] if self.accept("VALUES") else []
        grouped = bool(keys or aggregates)
        if grouped:
            if star and projection is None:
                raise self.error("SELECT * cannot be grouped", star, "name the variables")
            pattern = Group(pattern, keys, aggregates)
        pattern = joined([filtered(pattern, having), *values])
        for variable, expression, token in projection or ():
            loose = _outside_exists(expression or variable) - {*pattern.scope}
            if grouped and loose:
                hint = f"add it to GROUP BY, or use SAMPLE({min(loose)})"
                raise self.error(f"{min(loose)} is neither grouped nor aggregated", token, hint)
            if expression is not None:
                pattern = self._bound(pattern, variable, expression, token)
        if projection is None:
            scope = set(pattern.scope)
            names = [name for name in self.variables if name in scope]
        else:
            names = [each.variable for each in projection]
        return Select(pattern, tuple(dict.fromkeys(names)), order, False, offset, limit)

    def _group_by(self, pattern: Node) -> tuple[Node, tuple[str, ...]]:
        keys: list[str] = []
        if self.accept("GROUP"):
            self.expect("BY")
            while not keys or self.kind == "variable" or self.at_constraint:
                token, name = self.token, ""
                if self.accept("("):
                    key = self.expression()
                    name = self.variable() if self.accept("AS") else ""
                    self.expect(")")
                else:
                    key = self.variable() if token.kind == "variable" else self.constraint()
                if name or not (isinstance(key, str) and is_variable(key)):
                    name = name or self.unnamed()
                    pattern = self._bound(pattern, name, key, token)
                keys.append(name or str(key))
        return pattern, tuple(dict.fromkeys(keys))

    def _order_by(self) -> tuple[tuple[Expression, bool], ...]:
        order: list[tuple[Expression, bool]] = []
        if self.accept("ORDER"):
            self.expect("BY")
            while not order or self.kind in ("variable", "ASC", "DESC") or self.at_constraint:
                descending = self.kind in ("ASC", "DESC") and self.take().upper() == "DESC"
                key = self.variable() if self.kind == "variable" else self.constraint()
                order.append((key, descending))
        return tuple(order)

    def _slice(self) -> tuple[int, int | None]:
        given: dict[str, int] = {}
        while self.kind in ("LIMIT", "OFFSET") and self.kind not in given:
            word = self.take().upper()
            if self.kind != "number" or not self.text.isdigit():
                raise self.expected("a whole number")
            digits = self.take().lstrip("0")
            given[word] = int(digits or 0) if len(digits) <= _MAX_DIGITS else 10**_MAX_DIGITS
        return given.get("OFFSET", 0), given.get("LIMIT")

    def _bound(self, pattern: Node, variable: str, expression: Expression, token: Token) -> Node:
        if variable in pattern.scope:
            raise self.error(f"{variable} is already in use", token, "bind a new variable")
        return Bind(pattern, variable, expression)

    def group(self) -> Node:
        return filtered(*self._group_and_filters())

    def _group_and_filters(self) -> tuple[Node, list[Expression]]:
        outer, self.aggregates = self.aggregates, None
        self.expect("{")
        found = (self._select(), []) if self.kind == "SELECT" else self._elements()
        self.expect("}")
        self.aggregates = outer
        return found

    def _elements(self) -> tuple[Node, list[Expression]]:
        parts: list[Node] = []
        filters: list[Expression] = []
        while self.kind != "}":
            kind = self.kind
            if self.accept("FILTER"):
                filters.append(self.constraint())
            elif kind == "{":
                options = [self.group()]
                while self.accept("UNION"):
                    options.append(self.group())
                parts.append(Union(tuple(options)) if options[1:] else options[0])
            elif kind in _CLAUSES:
                parts = self._clause(parts)
            elif kind == "end" or (kind.isupper() and kind not in ("TRUE", "FALSE")):
                raise self.expected("a pattern or '}'", _CLAUSES)
            else:
                parts += [self.pattern_of(*each) for each in self.statements()]
                if self.kind not in (".", "{", "}", *_CLAUSES):
                    raise self.expected("'.' or '}'", _CLAUSES)
            self.accept(".")
        return joined(parts), filters

    def _clause(self, parts: list[Node]) -> list[Node]:
        token = self.token
        self.take()
        if token.kind == "OPTIONAL":
            other, conditions = self._group_and_filters()
            own = [each for each in conditions if variables_of(each) <= other.certain]
            rest = tuple(each for each in conditions if each not in own)
            return [Optional(joined(parts), filtered(other, own), rest)]
        if token.kind == "MINUS":
            return [Minus(joined(parts), self.group())]
        if token.kind == "BIND":
            return [self._bound(joined(parts), *self._named(), token)]
        if token.kind == "VALUES":
            return [*parts, self._values()]
        if token.kind == "GRAPH":
            self.variable() if self.kind == "variable" else self.iri()
            return [*parts, self.group()]
        raise self.error("SERVICE is not supported", token, _NO_NETWORK)

    def _values(self) -> Values:
        bracketed = self.accept("(")
        variables = [] if bracketed else [self.variable()]
        while bracketed and not self.accept(")"):
            if "?" + self.text[1:] in variables:
                raise self.error(f"{self.text} is listed twice")
            variables.append(self.variable())
        self.expect("{")
        rows = []
        while not self.accept("}"):
            if bracketed:
                self.expect("(", "'(' or '}'")
            cells = (None if self.accept("UNDEF") else self.constant("a value") for _ in variables)
            rows.append(tuple(cells))
            if bracketed:
                self.expect(")")
        return Values(tuple(variables), tuple(rows))


def _outside_exists(expression: Expression) -> set[str]:
    if isinstance(expression, Call):
        return set().union(*map(_outside_exists, expression.arguments))
    is_named = isinstance(expression, str) and not expression.startswith(UNNAMED)
    return set(variables_of(expression)) if is_named else set()
