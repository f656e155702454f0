"""Property paths under `*`, `+` and `?`: a breadth-first search from the ends that are bound."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from rulegen.engine.join import NOTHING_BOUND, Bindings
from rulegen.logic.terms import Term, is_variable
from rulegen.query.algebra import Node, Path
from rulegen.query.ids import OWN_IDS, Graph, Ids
from rulegen.query.limits import Budget
from rulegen.query.solutions import Index, Solutions, evenly_bound, require_room
from rulegen.storage.columns import Column, concatenate, distinct, pack, spans, unpack
from rulegen.storage.table import Table

Pairs = Iterator[tuple[Column, Column]]

_SOURCES_AT_ONCE = 1024


@dataclass
class Paths:
    graph: Graph
    ids: Ids
    budget: Budget
    evaluate: Callable[[Node, Bindings], Solutions]

    def solutions(self, path: Path, bound: Bindings) -> Solutions:
        for part in evenly_bound(bound, path.scope):
            starts, ends = self._known(path.start, part), self._known(path.end, part)
            backwards = ends is not None and (starts is None or len(ends) < len(starts))
            near, far = (path.end, path.start) if backwards else (path.start, path.end)
            sources, wanted = (ends, starts) if backwards else (starts, ends)
            index = Index(part, self.ids)
            for origins, reached in self._pairs(path, sources, backwards):
                columns = {near: origins, far: reached}
                found = Bindings(len(origins), {name: columns[name] for name in path.scope})
                if not is_variable(far):
                    found = found.take(self.ids.by_value(reached) == wanted)
                elif near == far:
                    found = found.take(origins == reached)
                yield from index.join(found)

    def _known(self, end: Term, bound: Bindings) -> Column | None:
        if not is_variable(end):
            return self.ids.by_value(np.array([self.ids.of(end)]))
        return distinct(self.ids.by_value(bound.columns[end])) if end in bound.columns else None

    def _pairs(self, path: Path, sources: Column | None, backwards: bool) -> Pairs:
        if path.may_stay:
            staying = np.arange(len(self.graph.dictionary)) if sources is None else sources
            if is_variable(path.start) and is_variable(path.end):
                staying = staying[staying < OWN_IDS]
                staying = staying[self.graph.are_nodes(staying)]
            yield staying, staying
        if sources is None:
            steps = self.evaluate(path.step, NOTHING_BOUND)
            sources = distinct(concatenate([distinct(each.columns[path.source]) for each in steps]))
        sources = sources[sources < OWN_IDS]
        for start in range(0, len(sources), _SOURCES_AT_ONCE):
            yield from self._search(path, sources[start : start + _SOURCES_AT_ONCE], backwards)

    def _search(self, path: Path, sources: Column, backwards: bool) -> Pairs:
        seen = Table(lambda ids: ids)
        frontier = pack(sources, sources)  # each node that was reached, then from where
        if path.may_stay:
            seen.add(frontier)
        while len(frontier):
            level = []
            for keys in self._stepped(path, np.sort(frontier), backwards):
                seen.settle()
                level.append(seen.unknown(distinct(keys)))
                seen.add(level[-1])
                self.budget.hold(seen.size())
                require_room(seen.size(), 1)
                reached, origins = unpack(level[-1])
                yield origins, reached
            frontier = concatenate(level if path.may_repeat else [])

    def _stepped(self, path: Path, frontier: Column, backwards: bool) -> Iterator[Column]:
        here, there = (path.target, path.source) if backwards else (path.source, path.target)
        nodes, origins = unpack(frontier)
        asked = distinct(nodes)
        for batch in self.evaluate(path.step, Bindings(len(asked), {here: asked})):
            left = batch.columns[here]
            for rows, at in spans(nodes.searchsorted(left), nodes.searchsorted(left, "right")):
                yield pack(batch.columns[there][rows], origins[at])
