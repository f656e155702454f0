"""The explorer's first page: the input in figures, things to start from, and example queries."""

from collections.abc import Iterator
from pathlib import PurePath

import numpy as np

from rulegen.logic.terms import GEO, WELL_KNOWN_PREFIXES
from rulegen.storage.store import NO_CLASS
from rulegen.web import generator, things
from rulegen.web.names import Json
from rulegen.web.site import Site
from rulegen.web.timeline import temporal_things, timeline

_HAS_GEOMETRY = f"<{GEO}hasGeometry>"
_STARTS = 12
_TRIED = 6
_GRAPH_THINGS, _GRAPH_EDGES = 40, 120
# Up to this size, the trace that proofs need is made once for all workers.
_TRACED_AT_START = 50_000
# A calculus, a property, its relations, and the question that it asks.
_QUESTIONS = (
    ("rcc8", "geo:sfWithin", "TPP NTPP", "What lies within {}?"),
    ("rcc8", "geo:sfTouches", "EC", "What touches {}?"),
    ("cone9", "cone9:N", "N", "What lies north of {}?"),
    ("allen", "time:intervalDuring", "d", "What happens during {}?"),
    ("allen", "time:intervalBefore", "b", "What comes before {}?"),
)


def overview(site: Site) -> Json:
    reasoner, names = site.reasoner, site.names
    terms = reasoner.inputs.dictionary.terms
    is_sound = not reasoner.run.is_inconsistent
    with reasoner.working():
        starts = [names.of(terms[each]) for each in names.busiest(_STARTS)]
        return {
            "files": [PurePath(file).name for file in site.files],
            "statements": len(reasoner.inputs.given),
            "rules": reasoner.inputs.rules_read,
            "verdict": reasoner.verdict,
            "doubts": reasoner.doubts,
            "conflicts": len(reasoner.conflicts),
            "warnings": reasoner.warnings + site.shapes.notes,
            "calculi": list(reasoner.run.labels),
            "shapes": len(site.shapes.ids),
            "temporal": temporal_things(site) if is_sound else {},
            "starts": starts,
            "classes": _classes(site),
            "edges": list(_edges(site)),
            "examples": [*_own_examples(site), *(_examples(site, starts) if is_sound else ())],
            "generator": generator.choices(site),
        }


def shapes(site: Site) -> Json:
    return {"features": site.shapes.features, "is_planar": site.shapes.is_planar}


def warm_up(site: Site) -> None:
    """Do once, before there are workers, what each would otherwise do for itself."""
    reasoner = site.reasoner
    site.names.search("a")
    if reasoner.run.is_inconsistent:
        return
    for number in site.names.busiest(1):
        things.describe(site, reasoner.run.workspace.term(number))
    timeline(site, "")
    if len(reasoner.inputs.given) <= _TRACED_AT_START:
        reasoner.traced_run  # noqa: B018


def _classes(site: Site) -> list[Json]:
    given = site.reasoner.inputs.given
    sizes = [(t.size(), key.class_) for key, t in given.tables.items() if key.class_ != NO_CLASS]
    return [
        site.names.of(given.dictionary.terms[class_]) | {"count": size}
        for size, class_ in sorted(sizes, key=lambda each: -each[0])[:_STARTS]
        if size
    ]


def _edges(site: Site) -> Iterator[Json]:
    """Some statements between the things of which most is said."""
    given, room = site.reasoner.inputs.given, _GRAPH_EDGES
    chosen, terms = site.names.busiest(_GRAPH_THINGS), given.dictionary.terms
    for key, table in sorted(given.tables.items(), key=lambda each: each[1].size()):
        for subjects, objects in table.scan():
            for row in np.flatnonzero(np.isin(subjects, chosen) & np.isin(objects, chosen))[:room]:
                room -= 1
                triple = terms[subjects[row]], terms[key.predicate], terms[objects[row]]
                yield things.named(site, triple)


def _own_examples(site: Site) -> Iterator[Json]:
    """A comment in the first line is the title, up to the end of its first question."""
    for name, text in site.queries.items():
        first = text.lstrip().partition("\n")[0]
        title = "".join(first.lstrip("# ").partition("?")[:2]) if first.startswith("#") else ""
        yield {"title": title.strip() or PurePath(name).stem, "query": text}


def _examples(site: Site, starts: list[Json]) -> Iterator[Json]:
    run, names = site.reasoner.run, site.names
    for calculus, name, relations, question in _QUESTIONS:
        source = run.labels.get(calculus)
        if source is None:
            continue
        others, allowed = source.things, source.calculus.mask(relations.split())
        counts = {
            thing: int((source.labels(others, np.full(len(others), thing)) & ~allowed == 0).sum())
            for thing in names.busiest(_TRIED, others)
        }
        if any(counts.values()):
            best = names.of_leader(max(counts, key=counts.__getitem__))
            prefix, _, local = name.partition(":")
            predicate = names.short(f"<{WELL_KNOWN_PREFIXES[prefix]}{local}>")
            lines = [f"?thing {predicate} {best['short']} ."]
            if calculus == "rcc8" and _HAS_GEOMETRY in run.workspace.dictionary and site.shapes.ids:
                lines.append(f"MINUS {{ ?feature {names.short(_HAS_GEOMETRY)} ?thing }}")
            where = "".join(f"  {line}\n" for line in lines)
            yield {
                "title": question.format(best["label"]),
                "query": f"SELECT ?thing WHERE {{\n{where}}} ORDER BY ?thing\n",
            }
    yield {
        "title": "How many things are in each class?",
        "query": "SELECT ?class (COUNT(?thing) AS ?things) WHERE {\n  ?thing a ?class .\n}"
        " GROUP BY ?class ORDER BY DESC(?things)\n",
    }
    for start in starts[:1]:
        yield {
            "title": f"What is known of {start['label']}?",
            "query": f"SELECT ?property ?value WHERE {{\n  {start['short']} ?property ?value .\n}}"
            " LIMIT 1000\n",
        }
