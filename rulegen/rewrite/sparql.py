"""SPARQL's basic graph patterns, and their unions, as conjunctions of atoms."""

import re
from collections.abc import Mapping

from rulegen.errors import InputError, Span
from rulegen.logic.rules import Atom
from rulegen.logic.terms import Term
from rulegen.query import algebra
from rulegen.query.algebra import UNNAMED, Basic, Join, Node, Union
from rulegen.query.sparql import parse_query
from rulegen.query.sparql.terms import SPARQL
from rulegen.rewrite.limits import Budget
from rulegen.rewrite.model import GENERATED

_PROLOGUE = re.compile(r"(?i)(?:\s|#[^\n]*\n|PREFIX\s+[^\s:]*:\s*<[^>]*>|BASE\s*<[^>]*>)*")
_FORM = re.compile(r"(?i)(SELECT|ASK|CONSTRUCT|DESCRIBE)(?![\w.-]*:)")
# A mapping can spell relative IRIs, so they are resolved against this base and then cut back.
_BASE = "rulegen://relative/base/"
_RESOLVED = re.compile(r"<rulegen://relative(?:/base/)?")
_FEATURES: dict[type[Node], str] = {
    algebra.Optional: "OPTIONAL",
    algebra.Minus: "MINUS",
    algebra.Path: "a path with *, + or ?",
    **dict.fromkeys((algebra.Filter, Basic), "FILTER, HAVING or a path with !"),
    **dict.fromkeys((algebra.Bind, algebra.Group), "BIND, AS or aggregates"),
    **dict.fromkeys((algebra.Values, algebra.Select), "VALUES or subqueries"),
}
_HINT = "use SELECT or ASK with triple patterns, UNION, and paths made with /, | and ^"


def parse_sparql(
    text: str, file: str, prefixes: Mapping[str, str]
) -> tuple[tuple[Term, ...], list[list[Atom]]]:
    """The selected variables and the alternatives. A bare pattern selects all its variables."""
    # The parser would read the pattern as if it were in the one merged graph.
    if any((token["keyword"] or "").upper() == "GRAPH" for token in SPARQL.tokens.finditer(text)):
        raise _refusal("GRAPH", file)
    prologue = _PROLOGUE.match(text)
    start = prologue.end() if prologue else 0
    if not _FORM.match(text, start):
        text = f"{text[:start]}SELECT * {{ {text[start:]}\n}}"
    try:
        query = parse_query(f"BASE <{_BASE}> {text}", prefixes, file)
    except InputError as error:
        cause = f"the query is neither rule text nor SPARQL that can be rewritten: {error.cause}"
        # What is put before the text moves its columns.
        span = Span(file, error.span.line if error.span else 0)
        raise InputError(cause, span, error.hint or _HINT) from None
    select = query.select
    if query.form not in ("SELECT", "ASK"):
        raise InputError("only SELECT and ASK can be rewritten", Span(file), _HINT)
    if select.order or select.offset or select.limit is not None:
        raise _refusal("ORDER BY, LIMIT or OFFSET", file)
    return select.variables, _bodies(select.inner, file)


def _refusal(feature: str, file: str) -> InputError:
    return InputError(f"a query with {feature} cannot be rewritten", Span(file), _HINT)


def _term(term: Term) -> Term:
    return GENERATED + term if term.startswith(UNNAMED) else _RESOLVED.sub("<", term)


def _bodies(node: Node, file: str) -> list[list[Atom]]:
    if isinstance(node, Basic) and not node.conditions:
        return [[Atom(*map(_term, triple)) for triple in node.triples]]
    if isinstance(node, Union):
        return [body for part in node.parts for body in _bodies(part, file)]
    if not isinstance(node, Join):
        raise _refusal(_FEATURES[type(node)], file)
    bodies: list[list[Atom]] = [[]]
    for options in [_bodies(part, file) for part in node.parts]:
        Budget("the query").allow_members(len(bodies) * len(options))
        bodies = [body + other for body in bodies for other in options]
    return bodies
