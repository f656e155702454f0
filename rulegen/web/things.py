"""What is known of one thing, the stated apart from the inferred, and why."""

from collections.abc import Iterator

import numpy as np

from rulegen.errors import InputError
from rulegen.logic.terms import GEO, TYPE, Term, Triple, is_literal
from rulegen.reasoner.explain import Explanation, explain, explain_conflict
from rulegen.storage.columns import Column, column, concatenate, groups
from rulegen.storage.relation import Relation
from rulegen.storage.store import NO_CLASS
from rulegen.web.names import Json
from rulegen.web.site import Site

_PAGE = 100
_MOST_SORTED = 20_000


def search(site: Site, text: str) -> Json:
    return {"found": site.names.search(text)}


def describe(site: Site, text: str) -> Json:
    reasoner = site.reasoner
    term, number = _find(site, text)
    with reasoner.working():
        return site.names.of(term) | {
            "stated": _groups(site, number, inferred=False),
            "inferred": _groups(site, number, inferred=True),
            "regions": _regions(site, term),
            "conflicts": [
                place
                for place, conflict in enumerate(reasoner.conflicts, 1)
                if any(term in triple for triple in conflict.triples)
            ],
        }


def _find(site: Site, text: str) -> tuple[Term, int]:
    inputs = site.reasoner.inputs
    term = inputs.term(text)
    inputs.require_known(term)
    return term, inputs.dictionary.intern(term)


def why(site: Site, subject: str, predicate: str, object_: str) -> Json:
    (fact,) = site.reasoner.triples([(subject, predicate, object_)])
    return _proof(site, explain(site.reasoner, fact))


def conflicts(site: Site) -> Json:
    reasoner = site.reasoner
    return {
        "conflicts": [
            {
                "rule": conflict.rule,
                "minimal": conflict.minimal,
                "statements": [
                    named(site, triple) | {"file": file}
                    for triple, file in zip(conflict.triples, conflict.files, strict=True)
                ],
                "proof": _proof(site, explain_conflict(reasoner, conflict)),
            }
            for conflict in reasoner.conflicts
        ]
    }


def _proof(site: Site, explanation: Explanation) -> Json:
    """With labels for the things that the steps name, which are often only codes."""
    proof = explanation.as_json()
    for step, line in zip(proof["steps"], explanation.lines, strict=True):
        ends = [term for term in (line.fact or ())[::2] if not is_literal(term)]
        step["things"] = [site.names.of(term) for term in ends]
    return proof


def named(site: Site, triple: Triple) -> Json:
    return dict(zip(("subject", "predicate", "object"), map(site.names.of, triple), strict=True))


def more_values(
    site: Site, text: str, kind: str, predicate: str, incoming: str, start: str
) -> Json:
    """The next page of one of `describe`'s groups."""
    inferred = kind == "inferred"
    with site.reasoner.working():
        ends = _ends(site, _find(site, text)[1], inferred).get((incoming == "true", predicate))
    if ends is None or not start.isdecimal() or len(start) > 12:
        raise InputError("there are no such facts")
    return {"values": _page(site, ends, inferred, int(start))}


def _groups(site: Site, number: int, inferred: bool) -> list[Json]:
    def order(group: tuple[bool, Term]) -> tuple[bool, bool, bool, str]:
        incoming, name = group
        # Egenhofer's relations mostly repeat RCC-8's.
        return incoming, name != TYPE, name.startswith(f"<{GEO}eh"), site.names.short(name)

    ends = _ends(site, number, inferred)
    return [
        {
            "predicate": site.names.of(name),
            "incoming": incoming,
            "count": len(ends[incoming, name]),
            "values": _page(site, ends[incoming, name], inferred, 0),
        }
        for incoming, name in sorted(ends, key=order)
    ]


def _ends(site: Site, number: int, inferred: bool) -> dict[tuple[bool, Term], Column]:
    """The other ends of a thing's facts, by whether they point to it, and by property."""
    terms = site.reasoner.inputs.dictionary.terms
    ends: dict[tuple[bool, Term], list[Column]] = {}
    for predicate, incoming, relation in _sources(site, number, inferred):
        for _, others in relation.match(column([number]), incoming):
            if len(others):
                ends.setdefault((incoming, terms[predicate]), []).append(others)
    return {group: np.sort(concatenate(parts)) for group, parts in ends.items()}


def _page(site: Site, ends: Column, inferred: bool, start: int) -> list[Json]:
    terms, ids = site.reasoner.inputs.dictionary.terms, ends[start : start + _PAGE].tolist()
    if len(ends) <= _MOST_SORTED:
        ids = sorted(ends.tolist(), key=lambda each: site.names.order(terms[each]))
        ids = ids[start : start + _PAGE]
    # To ask why, the page needs even a literal in full.
    return [
        site.names.of(term) | ({"literal": term} if inferred and is_literal(term) else {})
        for term in (terms[each] for each in ids)
    ]


def _sources(site: Site, number: int, inferred: bool) -> Iterator[tuple[int, bool, Relation]]:
    reasoner = site.reasoner
    run, tables = reasoner.run, reasoner.inputs.given.tables
    if inferred and run.is_inconsistent:
        return
    entailed = reasoner.entailed(inferred_only=True)
    for key in entailed.keys(None) if inferred else tables:
        relation = entailed.relation(key) if inferred else tables[key]
        yield key.predicate, False, relation
        # A relation of space or time has been listed already, as its converse.
        is_repeat = inferred and run.workspace.term(key.predicate) in run.relations
        if key.class_ in (NO_CLASS, number) and not is_repeat:
            yield key.predicate, True, relation


def _regions(site: Site, term: Term) -> list[Json]:
    """The shapes that may be connected to a thing, by their RCC-8 relation to it."""
    run = site.reasoner.run
    source, ids = run.labels.get("rcc8"), column(site.shapes.ids)
    if source is None or not len(ids) or run.is_inconsistent:
        return []
    calculus, number = source.calculus, run.workspace.id(term)
    labels = source.labels(ids, np.full(len(ids), number))
    return [
        {"relations": calculus.names(mask), "shapes": rows.tolist()}
        for mask, rows in groups(np.where(ids == number, calculus.universal, labels))
        if not mask & calculus.mask(["DC"])
    ]
