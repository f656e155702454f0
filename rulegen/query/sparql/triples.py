"""Triple patterns, with Turtle's abbreviations and property paths."""

from itertools import pairwise
from typing import NamedTuple

from rulegen.logic.terms import FIRST, NIL, REST, TYPE, Term, Triple
from rulegen.query.algebra import UNNAMED, Basic, Call, Node, Path, Union
from rulegen.query.simplify import joined
from rulegen.query.sparql.expressions import ExpressionParser
from rulegen.syntax.terms import IRIS

_STARTS_VERB = ("variable", *IRIS, "A", "^", "!", "(")


class Route(NamedTuple):
    """A property path as written."""

    sign: str  # one of | / ^ ! * + ?
    parts: tuple["Route | Term", ...]


Statement = tuple[Term, Route | Term, Term]


class TripleParser(ExpressionParser):
    def template(self) -> tuple[Triple, ...]:
        self.expect("{")
        triples = []
        while self.kind != "}":
            start = self.token
            for subject, verb, object_ in self.statements():
                if isinstance(verb, Route):
                    raise self.error("a template cannot have a property path", start)
                triples.append((subject, verb, object_))
            if not self.accept("."):
                break
        self.expect("}", "'.' or '}'")
        return tuple(triples)

    def statements(self) -> list[Statement]:
        """One subject, and all that is said of it."""
        found: list[Statement] = []
        subject = self._node(found, "a subject")
        if not found or self.kind in _STARTS_VERB:
            self._properties(subject, found)
        return found

    def _properties(self, subject: Term, found: list[Statement]) -> None:
        while True:
            verb = self.variable() if self.kind == "variable" else self._route()
            found.append((subject, verb, self._node(found, "an object")))
            while self.accept(","):
                found.append((subject, verb, self._node(found, "an object")))
            goes_on = False
            while self.accept(";"):
                goes_on = self.kind in _STARTS_VERB
            if not goes_on:
                return

    def _node(self, found: list[Statement], what: str) -> Term:
        kind = self.kind
        if kind == "variable":
            return self.variable()
        if kind in IRIS:
            return self.noted_iri()
        if kind == "blank":
            return UNNAMED + self.take()
        if self.accept("["):
            node = self.unnamed()
            if self.kind != "]":
                self._properties(node, found)
            self.expect("]")
            return node
        if not self.accept("("):
            return self.constant(what)
        cells = []
        while not self.accept(")"):
            cells.append(self.unnamed())
            found.append((cells[-1], FIRST, self._node(found, "a member or ')'")))
        found += ((cell, REST, rest) for cell, rest in pairwise([*cells, NIL]))
        return cells[0] if cells else NIL

    def _route(self, signs: str = "|/") -> Route | Term:
        """`signs` are those that may join its parts, the loosest first."""
        sign, tighter = signs[0], signs[1:]
        parts: list[Route | Term] = []
        while not parts or self.accept(sign):
            parts.append(self._route(tighter) if tighter else self._step())
        return Route(sign, tuple(parts)) if parts[1:] else parts[0]

    def _step(self) -> Route | Term:
        backwards = self.accept("^")
        if self.accept("("):
            step = self._route()
            self.expect(")")
        else:
            step = self._negated_set() if self.accept("!") else self._property()
        if self.kind in ("*", "+", "?"):
            step = Route(self.take(), (step,))
        return Route("^", (step,)) if backwards else step

    def _property(self) -> Term:
        if self.kind in IRIS:
            return self.noted_iri()
        if self.text != "a":
            raise self.expected("a property")
        self.take()
        return TYPE

    def _negated_set(self) -> Route:
        by_direction: dict[bool, list[Term]] = {False: [], True: []}
        bracketed = self.accept("(")
        more = not (bracketed and self.kind == ")")
        while more:
            by_direction[self.accept("^")].append(self._property())
            more = bracketed and self.accept("|")
        if bracketed:
            self.expect(")")
        forwards, backwards = (Route("!", tuple(names)) for names in by_direction.values())
        if not backwards.parts:
            return forwards
        inverse = Route("^", (backwards,))
        return Route("|", (forwards, inverse)) if forwards.parts else inverse

    def pattern_of(self, start: Term, route: Route | Term, end: Term) -> Node:
        """Rewrite `?a p/^q ?b` as `?a p ?m . ?b q ?m`. Only `*`, `+` and `?` remain paths."""
        if not isinstance(route, Route):
            return Basic(((start, route, end),))
        sign, parts = route
        if sign == "^":
            return self.pattern_of(end, parts[0], start)
        if sign == "|":
            return Union(tuple(self.pattern_of(start, part, end) for part in parts))
        if sign == "/":
            stops = pairwise([start, *(self.unnamed() for _ in parts[1:]), end])
            steps = zip(parts, stops, strict=True)
            return joined([self.pattern_of(here, part, there) for part, (here, there) in steps])
        if sign == "!":
            verb = self.unnamed()
            unlike = tuple(Call("!=", (verb, str(name))) for name in parts)
            return Basic(((start, verb, end),), unlike)
        source, target = self.unnamed(), self.unnamed()
        step = self.pattern_of(source, parts[0], target)
        return Path(start, end, step, source, target, sign != "+", sign != "?")
