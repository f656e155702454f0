"""Queries from rule text or SPARQL, and back to rule text."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import count
from typing import NamedTuple

from rulegen.errors import InputError, Span
from rulegen.logic.rules import ANSWER, RELATED, Atom, Call, Condition, atom_of, name_of, variables
from rulegen.logic.terms import SAME_AS, THING, Term, is_variable
from rulegen.rewrite.limits import MAX_ATOMS
from rulegen.rewrite.model import GENERATED, REGION, Link, Query
from rulegen.rewrite.relations import EQ, spatial_property
from rulegen.rewrite.rule_text import is_plain, related_parts, related_set, related_term
from rulegen.syntax.parser import parse_rules
from rulegen.syntax.patterns import COMMENT, IRI, strings
from rulegen.syntax.printer import condition_text

# With the escapes of prefixed names, so that `ex:a\#b` starts no comment.
_QUOTED = re.compile("|".join([IRI, *strings(), r"\\.", COMMENT]))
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
        spatial = spatial_property(condition.predicate) if is_plain(condition) else None
        if isinstance(condition, Call) and condition.name == RELATED:
            links.append(_related(condition, location, span, atoms, fresh))
        elif is_plain(condition) and spatial and spatial.follows:
            links.append(Link(condition.subject, condition.object, spatial.mask))
        elif is_plain(condition) and not spatial and condition.predicate != SAME_AS:
            atoms.append(condition)
        else:
            hint = "a query has named classes and properties, RCC relations and related(...)"
            raise InputError(f"cannot rewrite {condition_text(condition, prefixes)}", span, hint)
    if len(atoms) + len(links) > MAX_ATOMS:
        raise InputError(f"the query has more than the limit of {MAX_ATOMS} atoms", span)
    things = [atom.subject for atom in atoms if name_of(atom) == THING]
    atoms = [atom for atom in atoms if name_of(atom) != THING]
    atoms += (atom_of(REGION, end) for link in links for end in link[:2])
    for term in (*head, *things):
        if is_variable(term) and term not in variables(atoms):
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
        atoms.append(atom_of(location, end, region))
    return Link(*regions, relations)


def body_text(query: Query, prefixes: Mapping[str, str], values: Mapping[Term, Term]) -> str:
    """The conditions as rule text, with `values` in place of some variables."""
    taken = variables(query.atoms)
    free = (name for number in count(1) if (name := f"?v{number}") not in taken)
    names = {term: next(free) for term in taken if term.startswith(GENERATED)} | dict(values)
    conditions: list[Condition] = [
        Link(atom.subject, atom.subject, EQ).call() if name_of(atom) == REGION else atom
        for atom in query.needed_atoms()
    ]
    conditions += (link.call() for link in query.links)
    return " ^ ".join(condition_text(each.substitute(names), prefixes) for each in conditions)


def query_text(query: Query, prefixes: Mapping[str, str]) -> str:
    head = condition_text(Call(ANSWER, query.head), prefixes)
    return f"{body_text(query, prefixes, {})} -> {head}"
