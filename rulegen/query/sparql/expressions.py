"""Expressions and aggregates."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from rulegen.errors import did_you_mean
from rulegen.query.algebra import Aggregate, Call, Exists, Expression, Node
from rulegen.query.functions import extension
from rulegen.query.operators import ANY_NUMBER, ARITIES
from rulegen.query.sparql.terms import QueryTermParser
from rulegen.syntax.lexer import Token
from rulegen.syntax.terms import IRIS

AGGREGATES = ("COUNT", "SUM", "MIN", "MAX", "AVG", "SAMPLE", "GROUP_CONCAT")
_SYNONYMS = {"URI": "IRI", "ISURI": "ISIRI"}
_CALLS = {*filter(str.isupper, ARITIES), *AGGREGATES, *_SYNONYMS, "EXISTS", "NOT"}


class ExpressionParser(QueryTermParser, ABC):
    # Each aggregate so far, and the variable that stands for it. None where none may occur.
    aggregates: dict[Aggregate, str] | None = None

    @abstractmethod
    def group(self) -> Node: ...

    @property
    def at_constraint(self) -> bool:
        return self.kind in ("(", *IRIS) or self.kind in _CALLS

    def constraint(self) -> Expression:
        """What follows FILTER: an expression in brackets, or a call."""
        start = self.token
        if not self.at_constraint and not start.kind.isupper():
            raise self.expected("'(' or a function")
        expression = self._primary()
        if isinstance(expression, str) and start.kind in IRIS:
            raise self.expected("'('")
        return expression

    def expression(self, signs: Sequence[str] = ("||", "&&")) -> Expression:
        """`signs` are the connectives that may occur, the loosest first."""
        sign, *tighter = signs
        parts: list[Expression] = []
        while not parts or self.accept(sign):
            parts.append(self.expression(tighter) if tighter else self._comparison())
        return Call(sign, tuple(parts)) if parts[1:] else parts[0]

    def _comparison(self) -> Expression:
        left = self._sum()
        if self.kind in ("=", "!=", "<", ">", "<=", ">="):
            return Call(self.take(), (left, self._sum()))
        if self.kind not in ("IN", "NOT"):
            return left
        negated = self.accept("NOT")
        self.expect("IN")
        test = Call("IN", (left, *self.arguments(self.expression)))
        return Call("!", (test,)) if negated else test

    def _sum(self) -> Expression:
        left = self._product()
        while True:
            if self.kind in ("+", "-"):
                left = Call(self.take(), (left, self._product()))
            elif self.kind == "number" and self.text[0] in "+-":
                sign, self.text = self.text[0], self.text[1:]
                left = Call(sign, (left, self._product()))
            else:
                return left

    def _product(self) -> Expression:
        left = self._unary()
        while self.kind in ("*", "/"):
            left = Call(self.take(), (left, self._unary()))
        return left

    def _unary(self) -> Expression:
        if self.kind in ("!", "+", "-"):
            return Call(self.take(), (self._unary(),))
        return self._primary()

    def _primary(self) -> Expression:
        if self.kind == "variable":
            return self.variable()
        if self.accept("("):
            inner = self.expression()
            self.expect(")")
            return inner
        token = self.token
        if token.kind.isupper() and token.kind not in ("TRUE", "FALSE"):
            self.take()
            return self._keyword_call(token)
        term = self.constant("an expression")
        if token.kind not in IRIS or self.kind != "(":
            return term
        arity = ARITIES.get(term) or extension(term[1:-1], self.span(token.start)).arity
        return self._call(term, token, arity or (0, ANY_NUMBER))

    def _keyword_call(self, token: Token) -> Expression:
        name = _SYNONYMS.get(token.kind, token.kind)
        if name == "NOT":
            self.expect("EXISTS")
            return Call("!", (Exists(self.group()),))
        if name == "EXISTS":
            return Exists(self.group())
        if name in AGGREGATES:
            return self._aggregate(token)
        if name not in ARITIES:
            what = "unknown function" if self.kind == "(" else "expected an expression, found"
            raise self.error(f"{what} {token.text}", token, did_you_mean(name, sorted(_CALLS)))
        call = self._call(name, token, ARITIES[name])
        if name == "BOUND" and call.arguments[0] not in self.variables:
            raise self.error("BOUND takes a variable", token)
        return call

    def _call(self, name: str, token: Token, arity: tuple[int, int]) -> Call:
        arguments, (fewest, most) = self.arguments(self.expression), arity
        if not fewest <= len(arguments) <= most:
            wanted = str(fewest) if fewest == most else f"{fewest} to {most}"
            cause = f"{token.text} takes {wanted} argument{'s' * (most != 1)}, not {len(arguments)}"
            raise self.error(cause, token)
        return Call(name, arguments)

    def _aggregate(self, token: Token) -> str:
        known, self.aggregates = self.aggregates, None
        if known is None:
            hint = "aggregates belong in SELECT, HAVING and ORDER BY, and do not nest"
            raise self.error(f"{token.text} cannot be used here", token, hint)
        self.expect("(")
        distinct = self.accept("DISTINCT")
        argument = None if token.kind == "COUNT" and self.accept("*") else self.expression()
        separator = " "
        if token.kind == "GROUP_CONCAT" and self.accept(";"):
            self.expect("SEPARATOR")
            self.expect("=")
            separator = self.string()
        self.expect(")")
        self.aggregates = known
        aggregate = Aggregate(token.kind, argument, distinct, separator)
        return known.setdefault(aggregate, self.unnamed())
