"""Which things are the same: a union-find over ids, kept flat so that a column maps in one step."""

from collections.abc import Callable, Iterator

import numpy as np

from rulegen.kernel import Integers, kernel
from rulegen.storage.columns import NO_ROWS, Column, concatenate, distinct, pack, spans, unpack


class UnionFind:
    """It takes any spelling of a literal for its value. One id, the leader, stands for each set."""

    def __init__(self, by_value: Callable[[Column], Column]) -> None:
        self.merged = 0  # how many ids another one stands for
        self._by_value = by_value
        self._leader = NO_ROWS  # ids past its end stand for themselves
        self._members: tuple[Column, Column] | None = None

    def find_one(self, number: int) -> int:
        return int(self.find(np.array([number]))[0]) if self.merged else number

    def find(self, ids: Column) -> Column:
        """The leaders. A literal whose value leads keeps its spelling."""
        if not self.merged or not len(ids):
            return ids
        values = self._by_value(ids)
        self._cover(int(values.max()))
        leaders = self._leader[values]
        return leaders if values is ids else np.where(leaders == values, ids, leaders)

    def canonical(self, ids: Column) -> Column:
        """Ids that are equal just if the things are the same."""
        return self._by_value(self.find(ids))

    def merge(self, losers: Column, winners: Column) -> None:
        """Let each winner stand for its loser from now on. All of them are canonical now."""
        self._cover(int(max(losers.max(), winners.max())))
        self._leader[losers] = winners
        self._leader = self._leader[self._leader]
        self.merged += len(losers)
        self._members = None

    def counts(self, ids: Column) -> Column:
        """How many things are the same as each, itself included."""
        leaders, found = self.aliases()[0], self.canonical(ids)
        return 1 + leaders.searchsorted(found, "right") - leaders.searchsorted(found)

    def expand(self, ids: Column) -> Iterator[tuple[Column | slice, Column]]:
        """All that each leader stands for: positions in `ids`, and the ids, itself first."""
        yield slice(None), ids
        yield from self.others(ids)

    def others(self, ids: Column) -> Iterator[tuple[Column, Column]]:
        """Like `expand`, without the leaders."""
        return _look_up(self._by_value(ids), *self.aliases()) if self.merged else iter(())

    def names(self, ids: Column) -> Column:
        """All that is the same as any of some things."""
        return concatenate([found for _, found in self.expand(self.find(ids))])

    def split(self, ids: Column, other: "UnionFind") -> Iterator[tuple[Column | slice, Column]]:
        """Like `expand`, with one id for each of the things that `other` tells apart."""
        yield slice(None), other.find(ids)
        leaders, members = self.aliases()
        apart = other.find(members) != other.find(leaders)
        pairs = distinct(pack(leaders[apart], other.find(members[apart])))
        yield from _look_up(self._by_value(ids), *unpack(pairs))

    def aliases(self) -> tuple[Column, Column]:
        """The ids that another stands for, sorted by that leader: leaders, and those ids."""
        if self._members is None:
            members = np.flatnonzero(self._leader != np.arange(len(self._leader)))
            members = members[self._leader[members].argsort(kind="stable")]
            self._members = self._leader[members], members
        return self._members

    def _cover(self, number: int) -> None:
        if number >= len(self._leader):
            self._leader = np.append(self._leader, np.arange(len(self._leader), number + 1024))


def _look_up(ids: Column, keys: Column, values: Column) -> Iterator[tuple[Column, Column]]:
    for rows, at in spans(keys.searchsorted(ids), keys.searchsorted(ids, "right")):
        yield rows, values[at]


@kernel
def component_roots(size: int, left: Integers, right: Integers) -> Integers:
    """For each node, the lowest node that edges connect it to."""
    parent: Integers = np.arange(size)
    for edge in range(len(left)):
        one, other = left[edge], right[edge]
        while parent[one] != parent[other]:
            if parent[one] < parent[other]:
                one, other = other, one
            above, parent[one] = parent[one], parent[other]
            if above == one:
                break
            one = above
    for node in range(size):
        parent[node] = parent[parent[node]]
    return parent
