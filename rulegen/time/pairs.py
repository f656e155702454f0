"""Finding the entities that one is related to, without trying all of them."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rulegen.storage.columns import (
    BATCH,
    Column,
    Mask,
    among,
    concatenate,
    distinct,
    groups,
    pack,
    positions,
    spans,
    unpack,
)
from rulegen.storage.relation import Batches
from rulegen.time.meanings import EQ, GT, LT, Meaning, hull
from rulegen.time.picture import Picture

# So many linked pairs are kept, for the other properties that will ask for them.
_MAX_KEPT = 8 * BATCH


class _Shelf(NamedTuple):
    """Entities of about one length, in order of their beginnings' low bounds."""

    entities: Column
    begins: Column
    ends: Column  # the highest low bound of an end so far


class Pairs:
    """A pair is related through links, which have few pairs or a closure, or through its dates."""

    def __init__(self, picture: Picture) -> None:
        self.picture = picture
        self._shelves: dict[tuple[int, bool], list[_Shelf]] = {}
        self._kept: list[tuple[Column, Column, Column]] | None = None

    def eligible(self, meaning: Meaning, side: int) -> Mask:
        """Which entities can be the subject, or the object."""
        picture = self.picture
        if meaning.instants[side]:
            return picture.entities.is_instant
        return picture.lengths & ~hull(meaning.arrangements)[4 + side] == 0

    def match(self, sources: Column, meaning: Meaning) -> Batches:
        """Each position in `sources` with each entity to which that one has the relation."""
        rows = np.flatnonzero(self.eligible(meaning, 0)[sources])
        for chunk in self._chunks(sources[rows]):
            first = sources[rows[chunk]]
            for at, others in self._related(first, meaning, *self._linked(first)):
                yield rows[chunk[at]], others

    def scan(self, meaning: Meaning) -> Batches:
        if self.eligible(meaning, 0).any() and self.eligible(meaning, 1).any():
            for first, keys, possible in self._all_linked():
                for at, others in self._related(first, meaning, keys, possible):
                    yield first[at], others

    def _all_linked(self) -> Iterator[tuple[Column, Column, Column]]:
        if self._kept is not None:
            yield from self._kept
            return
        self.picture.order.closure.keep()
        kept, size = [], 0
        for first in self._chunks(np.arange(self.picture.entities.count)):
            batch = first, *self._linked(first)
            size += len(batch[1])
            if size <= _MAX_KEPT:
                kept.append(batch)
            yield batch
        self._kept = kept if size <= _MAX_KEPT else None

    def _related(self, first: Column, meaning: Meaning, keys: Column, possible: Column) -> Batches:
        subjects, objects = self.eligible(meaning, 0), self.eligible(meaning, 1)
        at, others = unpack(keys[possible & ~meaning.arrangements == 0])
        kept = subjects[first[at]] & objects[others]
        yield at[kept], others[kept]
        dated = np.flatnonzero(subjects[first] & self._is_dated[first])
        for rows, others in self._near(first[dated], meaning) if len(dated) else ():
            at = dated[rows]
            found = self.picture.within(first[at], others, meaning.arrangements)
            found = found[~among(keys, pack(at[found], others[found]))]
            yield at[found], others[found]

    @cached_property
    def _is_dated(self) -> Mask:
        order, (begins, ends) = self.picture.order, self.picture.entities.ends
        return (order.low[ends] >= 0) | (order.high[begins] < order.never)

    def _near(self, first: Column, meaning: Meaning) -> Batches:
        """Every entity whose bounds may give it the relation, and not many others."""
        order, ends = self.picture.order, self.picture.entities.ends
        least = [np.full(len(first), -1) for _ in ends]  # for the other's beginning, and its end
        most = np.full(len(first), order.never)
        for corner, label in enumerate(hull(meaning.arrangements)[:4]):
            own, side = ends[corner // 2][first], corner % 2
            if not label & GT:
                least[side] = np.maximum(least[side], order.high[own] + (not label & EQ))
            if not label & LT:
                most = np.minimum(most, order.low[own] - (not label & EQ))
        for shelf in self._shelves_for(meaning):
            start = np.maximum(
                shelf.begins.searchsorted(least[0]), shelf.ends.searchsorted(least[1])
            )
            stop = np.maximum(start, shelf.begins.searchsorted(most, "right"))
            for rows, at in spans(start, stop):
                yield rows, shelf.entities[at]

    def _shelves_for(self, meaning: Meaning) -> list[_Shelf]:
        key = hull(meaning.arrangements)[5], meaning.instants[1]
        if key not in self._shelves:
            entities = np.flatnonzero(self.eligible(meaning, 1) & self._is_dated)
            begins, ends = (self.picture.order.low[e[entities]] for e in self.picture.entities.ends)
            shelves = self._shelves[key] = []
            # One long interval among short ones would make every search start at it.
            for _, rows in groups(np.frexp(ends - begins)[1] // 3):
                rows = rows[begins[rows].argsort(kind="stable")]
                highest = np.maximum.accumulate(ends[rows])
                shelves.append(_Shelf(entities[rows], begins[rows], highest))
        return self._shelves[key]

    @cached_property
    def _owners(self) -> tuple[Column, Column]:
        """For each point that has no exact date, the entities that end there: starts, entities."""
        order, entities = self.picture.order, self.picture.entities
        keys = distinct(np.concatenate([pack(e, np.arange(entities.count)) for e in entities.ends]))
        points, owners = unpack(keys[~order.is_exact[keys >> 32]])
        return np.append(0, np.bincount(points, minlength=len(order.low)).cumsum()), owners

    @cached_property
    def _reach(self) -> Column:
        """For each entity, a bound on how many others links can relate it to."""
        linked, edges = self.picture.order.rest
        sizes = np.diff(self._owners[0])
        if len(linked):
            sizes[linked] = np.bincount(edges.roots, sizes[linked] + 1)[edges.roots]
        begins, ends = self.picture.entities.ends
        return 1 + sizes[begins] + sizes[ends]

    def _chunks(self, sources: Column) -> Iterator[Column]:
        return (rows for _, rows in groups(self._reach[sources].cumsum() // (4 * BATCH)))

    def _linked(self, first: Column) -> tuple[Column, Column]:
        """Positions in `first` packed with the entities linked to them, and their arrangements."""
        picture, own = self.picture, np.arange(len(first))
        order, (starts, owners) = picture.order, self._owners
        points = np.concatenate([side[first] for side in picture.entities.ends])
        reached = [(np.arange(len(points)), points)]
        nodes = order.place_in_rest[points]
        inside = np.flatnonzero(nodes >= 0)
        for rows, others, _ in order.closure.match(nodes[inside]) if len(inside) else ():
            reached.append((inside[rows], order.rest[0][others]))
        keys = [pack(own, first)]
        for rows, others in reached:
            for pair, at in spans(starts[others], starts[others + 1]):
                keys.append(pack(rows[pair] % len(first), owners[at]))
        stated = picture.disjunctions.keys
        for rows, at in spans(*(stated.searchsorted(pack(e, 0)) for e in (first, first + 1))):
            keys.append(pack(rows, unpack(stated[at])[1]))
        if picture.core:
            nodes = positions(picture.core.members, first)
            inside = np.flatnonzero(nodes >= 0)
            for rows, others, _ in picture.core.closure.match(nodes[inside]):
                keys.append(pack(inside[rows], picture.core.members[others]))
        found = distinct(concatenate(keys))
        rows, others = unpack(found)
        return found, picture.possible(first[rows], others)
