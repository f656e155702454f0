"""SPARQL's basic graph patterns, and their unions, as conjunctions of atoms."""

import re
from collections.abc import Iterator, Mapping
from itertools import count
from typing import Any

import rdflib
from pyparsing import ParseBaseException
from rdflib.paths import AlternativePath, InvPath, Path, SequencePath
from rdflib.plugins.sparql.algebra import translateQuery, traverse
from rdflib.plugins.sparql.parser import parseQuery

from rulegen.errors import InputError, Span, in_our_words
from rulegen.logic.rules import Atom, variables
from rulegen.logic.terms import XSD_STRING, Term, iri, literal
from rulegen.rewrite.limits import Budget
from rulegen.rewrite.model import GENERATED

_Bodies = list[list[Atom]]

_PROLOGUE = re.compile(r"(?i)(?:\s|#[^\n]*\n|PREFIX\s+[^\s:]*:\s*<[^>]*>|BASE\s*<[^>]*>)*")
_FORM = re.compile(r"(?i)(SELECT|ASK|CONSTRUCT|DESCRIBE)(?![\w.-]*:)")
_KEYWORDS = {
    "LeftJoin": "OPTIONAL",
    "Slice": "LIMIT or OFFSET",
    "OrderBy": "ORDER BY",
    "Extend": "BIND, AS or aggregates",
    "ToMultiSet": "VALUES or subqueries",
}
_HINT = "use SELECT or ASK with triple patterns, UNION, and paths made with /, | and ^"


def parse_sparql(
    text: str, file: str, prefixes: Mapping[str, str]
) -> tuple[tuple[Term, ...], _Bodies]:
    """The selected variables and the alternatives. A bare pattern selects all its variables."""
    prologue = _PROLOGUE.match(text)
    start = prologue.end() if prologue else 0
    if not _FORM.match(text, start):
        text = f"{text[:start]}SELECT * {{ {text[start:]}\n}}"
    normalising, rdflib.NORMALIZE_LITERALS = rdflib.NORMALIZE_LITERALS, False
    try:
        tree = parseQuery(text)
        selects_all = not tree[1].projection
        _expand_names(tree, prefixes)
        algebra = translateQuery(tree).algebra
    except ParseBaseException as error:
        cause = f"the query is neither rule text nor SPARQL: {error.msg}"
        raise InputError(cause, Span(file, error.lineno), _HINT) from None
    except Exception as error:  # rdflib raises plain exceptions
        raise InputError(f"cannot read the query: {in_our_words(error)}", Span(file)) from None
    finally:
        rdflib.NORMALIZE_LITERALS = normalising
    if algebra.name not in ("SelectQuery", "AskQuery") or algebra.datasetClause:
        raise InputError("only SELECT and ASK, without FROM, can be rewritten", Span(file), _HINT)
    bodies = _Translator(file).pattern(algebra.p)
    if algebra.name == "AskQuery":
        return (), bodies
    if not selects_all:
        return tuple(f"?{name}" for name in algebra.PV), bodies
    found = variables(atom for body in bodies for atom in body)
    named = [name for name in found if not name.startswith(GENERATED)]
    return tuple(sorted(named, key=lambda name: _first_use(name, text))), bodies


def _expand_names(tree: Any, prefixes: Mapping[str, str]) -> None:
    """Spell out prefixed names. rdflib would keep only one prefix for each namespace."""
    own = {each.prefix or "": str(each.iri) for each in tree[0] if each.name == "PrefixDecl"}
    known = {**prefixes, **own}

    def expanded(node: Any) -> rdflib.URIRef | None:
        if getattr(node, "name", None) != "pname":
            return None
        prefix = node.prefix or ""
        if prefix not in known:
            raise ValueError(f"unknown prefix '{prefix}:'")
        return rdflib.URIRef(known[prefix] + (node.localname or "").replace("\\", ""))

    tree[1] = traverse(tree[1], visitPost=expanded)


def _first_use(variable: Term, text: str) -> int:
    found = re.search(rf"[?$]{re.escape(variable[1:])}\b", text)
    return found.start() if found else len(text)


class _Translator:
    def __init__(self, file: str) -> None:
        self.file = file
        self.fresh: Iterator[Term] = (f"{GENERATED}step{number}" for number in count())
        self.blanks: dict[rdflib.BNode, Term] = {}

    def pattern(self, node: Any) -> _Bodies:
        if node.name in ("Project", "Distinct", "Reduced"):
            return self.pattern(node.p)
        if node.name == "Union":
            return self.pattern(node.p1) + self.pattern(node.p2)
        if node.name == "Join":
            return _joined([self.pattern(node.p1), self.pattern(node.p2)])
        if node.name == "BGP":
            return _joined([self.path(self.term(s), p, self.term(o)) for s, p, o in node.triples])
        feature = _KEYWORDS.get(node.name, node.name.upper())
        raise InputError(f"a query with {feature} cannot be rewritten", Span(self.file), _HINT)

    def path(self, start: Term, path: Any, end: Term) -> _Bodies:
        if isinstance(path, InvPath):
            return self.path(end, path.arg, start)
        if isinstance(path, AlternativePath):
            return [body for each in path.args for body in self.path(start, each, end)]
        if isinstance(path, SequencePath):
            stops = [start, *(next(self.fresh) for _ in path.args[1:]), end]
            return _joined(list(map(self.path, stops, path.args, stops[1:])))
        if isinstance(path, Path):
            raise InputError("a path with *, +, ? or ! cannot be rewritten", Span(self.file), _HINT)
        return [[Atom(start, self.term(path), end)]]

    def term(self, node: Any) -> Term:
        if isinstance(node, rdflib.Variable):
            return f"?{node}"
        if isinstance(node, rdflib.BNode):
            return self.blanks.setdefault(node, next(self.fresh))
        if isinstance(node, rdflib.Literal):
            return literal(str(node), str(node.datatype or XSD_STRING), node.language or "")
        return iri(str(node))


def _joined(parts: list[_Bodies]) -> _Bodies:
    bodies: _Bodies = [[]]
    for part in parts:
        Budget("the query").allow_members(len(bodies) * len(part))
        bodies = [body + other for body in bodies for other in part]
    return bodies
