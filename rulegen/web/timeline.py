"""Intervals or instants laid along an axis: to scale if all have dates, and else in order."""

from itertools import product
from time import monotonic
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rulegen.calculus.bridges import endpoint_bridge
from rulegen.calculus.constraints import Constraints
from rulegen.calculus.model import Calculus
from rulegen.errors import InputError
from rulegen.logic.terms import TIME, is_literal, literal_parts
from rulegen.qualitative.network import Labels
from rulegen.storage.columns import Column, column
from rulegen.time.meanings import EQ, GT, LT
from rulegen.time.names import DATES, ENDS
from rulegen.time.windows import window_of
from rulegen.web.site import Site

MOST_SHOWN = 60
_SEARCH_SECONDS = 10
_ENDS_OF_A_THING = {"allen": 2, "point": 1}
_POSITION, _NUMBER = f"<{TIME}inTemporalPosition>", f"<{TIME}numericPosition>"


def temporal_things(site: Site) -> dict[str, int]:
    """How many intervals ("allen") and instants ("point") there are."""
    return {source.calculus.name: len(source.things) for source in _sources(site)}


def timeline(site: Site, wanted: str) -> dict[str, Any]:
    """Around one thing, of several, or with none named of the whole input. Terms are lines."""
    if site.reasoner.run.is_inconsistent:
        raise InputError("the rules are inconsistent in themselves, so nothing can be inferred")
    with site.reasoner.working():
        run = site.reasoner.run
        known = [term for term in wanted.split("\n") if term in run.workspace.dictionary]
        ids = column(dict.fromkeys(map(run.workspace.id, known)))
        sources = _sources(site)
        having = [source for source in sources if np.isin(ids, source.things).any()]
        if not sources:
            return {"bars": [], "ticks": [], "total": 0, "marked": 0}
        source = (having or sources)[0]
        marked = ids[np.isin(ids, source.things)]
        return _lay_out(site, source, _choose(site, source, marked), marked)


def _sources(site: Site) -> list[Labels]:
    labels = site.reasoner.run.labels
    return [
        labels[name] for name in _ENDS_OF_A_THING if name in labels and len(labels[name].things)
    ]


def _choose(site: Site, source: Labels, marked: Column) -> Column:
    things = source.things
    if len(things) <= MOST_SHOWN:
        return things
    if len(marked) > 1:
        return marked[:MOST_SHOWN]
    if len(marked) and source.calculus.name == "allen":
        apart = source.calculus.mask(["b", "bi"])
        labels = source.labels(things, np.full(len(things), marked[0]))
        near = things[labels & apart == 0]
        if len(near) < 2:
            near = things[labels != source.calculus.universal]
        things = near
    busiest = site.names.busiest(MOST_SHOWN, things)
    chosen = dict.fromkeys([*marked.tolist(), *busiest, *things[:MOST_SHOWN].tolist()])
    return column(chosen)[:MOST_SHOWN]


def _lay_out(site: Site, source: Labels, things: Column, marked: Column) -> dict[str, Any]:
    calculus, count = source.calculus, len(things)
    labels = source.labels(things.repeat(count), np.tile(things, count)).reshape(count, count)
    np.fill_diagonal(labels, calculus.identity)
    places = _arrange(calculus, labels)
    dates = [_dates(site, thing, places.shape[1]) for thing in things.tolist()]
    seconds = np.array([[moment for _, moment in ends] for ends in dates], float)
    to_scale = bool(np.isfinite(seconds).all() and np.ptp(seconds) > 0)
    at = seconds if to_scale else places
    ticks = {
        float(at[row, end]): text
        for row, ends in enumerate(dates)
        for end, (text, _) in enumerate(ends)
        if text
    }
    # A set of several relations has several bits. The drawing shows only one of them.
    is_open = (labels & (labels - 1) != 0).any(axis=1)
    focus = np.flatnonzero(things == marked[0])[0] if len(marked) == 1 else None
    bars = [
        site.names.of_leader(thing)
        | {
            "start": float(at[row, 0]),
            "end": float(at[row, -1]),
            "dates": [text for text, _ in dates[row]],
            "marked": bool(thing in marked),
            "relations": None if focus is None else calculus.names(int(labels[row, focus])),
        }
        for row, thing in enumerate(things.tolist())
    ]
    return {
        "bars": sorted(bars, key=lambda bar: (bar["start"], -bar["end"], bar["label"])),
        "ticks": sorted(ticks.items()),
        "to_scale": to_scale,
        "is_open": bool(is_open.any()),
        "is_faithful": to_scale or bool((_drawn(calculus, places) & labels).all()),
        "relation_count": len(calculus.relations),
        "total": len(source.things),
        "marked": len(marked),
    }


def _arrange(calculus: Calculus, labels: NDArray[Any]) -> NDArray[Any]:
    """Each thing's ends as small numbers. Ends coincide only where they must."""
    places = _in_order(calculus, labels)
    if (_drawn(calculus, places) & labels).all():
        return places
    # Sets such as "before or after" say nothing of any two ends, so one case has to be chosen.
    from rulegen.pc.search import decide

    left, right = np.triu_indices(len(labels), 1)
    network = Constraints(calculus, len(labels), left, right, labels[left, right])
    scenario = decide(network, monotonic() + _SEARCH_SECONDS).scenario
    return places if scenario is None else _in_order(calculus, scenario.astype(np.int64))


def _in_order(calculus: Calculus, labels: NDArray[Any]) -> NDArray[Any]:
    count, width = len(labels), _ENDS_OF_A_THING[calculus.name]
    not_after = np.zeros((count, width, count, width), np.bool_)
    for one, other in product(range(width), repeat=2):
        not_after[:, one, :, other] = labels & _masks(calculus, one, other)[2] == 0
    reach = not_after.reshape(count * width, -1)
    for middle in range(len(reach)):
        reach |= reach[:, [middle]] & reach[middle]
    # An end has more ends at or before it than any end that must precede it.
    first_equal = (reach & reach.T).argmax(axis=0)
    ranks = reach.sum(axis=0) * len(reach) + first_equal
    return np.unique(ranks, return_inverse=True)[1].reshape(count, width)


def _masks(calculus: Calculus, one: int, other: int) -> Column:
    """The relations in which an end of the first thing is before, at and after the second's."""
    if calculus.name == "point":
        return column(calculus.bases)
    orders = np.array(endpoint_bridge().endpoints)[:, 2 * one + other]
    return column(column(calculus.bases)[orders == order].sum() for order in (LT, EQ, GT))


def _drawn(calculus: Calculus, places: NDArray[Any]) -> NDArray[Any]:
    drawn = np.full((len(places), len(places)), calculus.universal)
    for one, other in product(range(places.shape[1]), repeat=2):
        drawn &= _masks(calculus, one, other)[np.sign(places[:, [one]] - places[:, other]) + 1]
    return drawn


def _dates(site: Site, thing: int, width: int) -> list[tuple[str, float]]:
    """Each end's date as it is written, and in seconds. A bare number is only a caption."""
    ends = [[thing]] if width == 1 else [_values(site, [thing], name) for name in ENDS]
    return [_date(site, instants) for instants in ends]


def _date(site: Site, instants: list[int]) -> tuple[str, float]:
    terms = site.reasoner.inputs.dictionary.terms
    for name in DATES:
        for value in _values(site, instants, name):
            if window := window_of(terms[value]):
                return literal_parts(terms[value])[0], float(window.low)
    numbers = _values(site, _values(site, instants, _POSITION), _NUMBER)
    texts = [literal_parts(terms[each])[0] for each in numbers if is_literal(terms[each])]
    return min(texts, default="")[:40], np.nan


def _values(site: Site, subjects: list[int], predicate: str) -> list[int]:
    workspace = site.reasoner.run.workspace
    if not subjects or predicate not in workspace.dictionary:
        return []
    found = workspace.relation(workspace.key(predicate)).match(column(subjects))
    return [value for _, values in found for value in values.tolist()]
