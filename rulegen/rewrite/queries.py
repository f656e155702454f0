"""Queries from rule text or SPARQL, and back to rule text."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import count
from typing import NamedTuple

from rulegen.errors import InputError, Span
from rulegen.logic.rules import ANSWER, RELATED, Call, Condition
from rulegen.logic.terms import SAME_AS, THING, Term, is_variable, shorten
from rulegen.rewrite.limits import MAX_ATOMS
from rulegen.rewrite.model import GENERATED, REGION, Atom, Link, Query, terms_of
from rulegen.rewrite.relations import set_text, spatial_property
from rulegen.rewrite.rule_text import plain_atom, related_parts, related_set, related_term
from rulegen.syntax.parser import parse_rules
from rulegen.syntax.printer import condition_text

_QUOTED = re.compile(r'<[^<>\s]*>|"(?:[^"\\]|\\.)*"|\'(?:[^\'\\]|\\.)*\'|#[^\n]*')
_RULE_TEXT = re.compile(r"->|→|=>|^[^{]*\(\s*\?[^{]*$")
_HINT = "write ex:Park(?x) ^ ex:hasLake(?x, ?y) -> answer(?x)"


class Question(NamedTuple):
    """A union of queries, with the names of its columns. No column makes it yes or no."""

    columns: list[str]
    queries: list[Query]


def parse_question(text: str, file: str, prefixes: Mapping[str, str], location: Term) -> Question:
    if re.search("[\ud800-\udfff]", text):
        raise InputError("the query is not valid Unicode", Span(file))
    bare = _QUOTED.sub(" ", text)
    if bare.strip() and not _RULE_TEXT.search(bare):
        from rulegen.rewrite.sparql import parse_sparql

        head, bodies = parse_sparql(text, file, prefixes)
        queries = [_query(head, body, location, Span(file), prefixes) for body in bodies]
        return Question([name[1:] for name in head], queries)
    queries = []
    for rule in parse_rules(text, file, prefixes).rules:
        span, answer = rule.origin.span, rule.head[0] if len(rule.head) == 1 else None
        if not isinstance(answer, Call) or answer.name != ANSWER:
            raise InputError("the head of a query is answer(...)", span, _HINT)
        if queries and len(answer.terms) != len(queries[0].head):
            raise InputError("every answer(...) needs the same number of arguments", span)
        queries.append(_query(answer.terms, rule.body, location, span, prefixes))
    if not queries:
        raise InputError("the query is empty", Span(file), _HINT)
    head = queries[0].head
    columns = [
        term[1:] if is_variable(term) and term not in head[:place] else f"column{place + 1}"
        for place, term in enumerate(head)
    ]
    return Question(columns, queries)


def _query(
    head: tuple[Term, ...],
    body: Iterable[Condition],
    location: Term,
    span: Span | None,
    prefixes: Mapping[str, str],
) -> Query:
    atoms: list[Atom] = []
    links: list[Link] = []
    fresh = (f"{GENERATED}{number}" for number in count())
    for condition in body:
        atom = plain_atom(condition)
        spatial = spatial_property(atom[0]) if atom and len(atom) == 3 else None
        if isinstance(condition, Call) and condition.name == RELATED:
            links.append(_related(condition, location, span, atoms, fresh))
        elif not atom or atom[0] == SAME_AS or (spatial and not spatial.follows):
            hint = "a query has named classes and properties, RCC relations and related(...)"
            raise InputError(f"cannot rewrite {condition_text(condition, prefixes)}", span, hint)
        elif spatial:
            links.append(Link(atom[1], atom[2], spatial.mask))
        else:
            atoms.append(atom)
    if len(atoms) + len(links) > MAX_ATOMS:
        raise InputError(f"the query has more than the limit of {MAX_ATOMS} atoms", span)
    things = [atom[1] for atom in atoms if atom[0] == THING]
    atoms = [atom for atom in atoms if atom[0] != THING]
    atoms += ((REGION, end) for link in links for end in link[:2])
    for term in (*head, *things):
        if is_variable(term) and term not in terms_of(atoms):
            hint = f"use {term} in an atom other than owl:Thing"
            raise InputError(f"nothing in the query binds {term}", span, hint)
    if not atoms:
        raise InputError("the query has no condition", span, _HINT)
    return Query(head, tuple(dict.fromkeys(atoms)), tuple(links))


def _related(
    call: Call, location: Term, span: Span | None, atoms: list[Atom], fresh: Iterator[Term]
) -> Link:
    """The link that `related` asks for. The steps of its paths are added to `atoms`."""
    if len(call.terms) == 3:
        left, right = (related_term(each, span) for each in call.terms[:2])
        return Link(left, right, related_set(call.terms[2], span))
    thing, paths, relations = related_parts(call, location, span)
    regions = next(fresh), next(fresh)
    for path, region in zip(paths, regions, strict=True):
        if path and spatial_property(path.name):
            raise InputError("a path cannot follow a spatial relation", span)
        end = next(fresh) if path else thing
        atoms += [path.atom(thing, end)] if path else []
        atoms.append((location, end, region))
    return Link(*regions, relations)


def body_text(query: Query, prefixes: Mapping[str, str], values: Mapping[Term, Term]) -> str:
    """The conditions as rule text, with `values` in place of some variables."""
    taken = terms_of(query.atoms)
    free = (name for number in count(1) if (name := f"?v{number}") not in taken)
    names = {term: next(free) for term in taken if term.startswith(GENERATED)} | dict(values)

    def listed(terms: Iterable[Term]) -> str:
        return ", ".join(shorten(names.get(term, term), prefixes) for term in terms)

    linked = {end for link in query.links for end in link[:2]}
    parts = [
        f"related({listed(atom[1:] * 2)}, EQ)"
        if atom[0] == REGION
        else f"{shorten(atom[0], prefixes)}({listed(atom[1:])})"
        for atom in query.atoms
        if atom[0] != REGION or atom[1] not in linked
    ]
    parts += (f"related({listed(link[:2])}, {set_text(link.relations)})" for link in query.links)
    return " ^ ".join(parts)


def query_text(query: Query, prefixes: Mapping[str, str]) -> str:
    head = ", ".join(shorten(term, prefixes) for term in query.head)
    return f"{body_text(query, prefixes, {})} -> answer({head})"
