"""Which things are the same: a union-find over ids, kept flat so that a column maps in one step."""

from collections.abc import Iterator

import numpy as np

from rulegen.jit import kernel
from rulegen.storage.columns import NO_ROWS, Column, spans


class UnionFind:
    def __init__(self) -> None:
        self.merged = 0  # how many ids another one stands for
        self._leader = NO_ROWS  # ids past its end stand for themselves
        self._members: tuple[Column, Column] | None = None

    def find_one(self, number: int) -> int:
        return int(self._leader[number]) if number < len(self._leader) else number

    def find(self, ids: Column) -> Column:
        if not self.merged or not len(ids):
            return ids
        self._cover(int(ids.max()))
        return self._leader[ids]

    def merge(self, losers: Column, winners: Column) -> None:
        """Let each winner stand for its loser from now on. All of them stand for themselves now."""
        self._cover(int(max(losers.max(), winners.max())))
        self._leader[losers] = winners
        self._leader = self._leader[self._leader]
        self.merged += len(losers)
        self._members = None

    def counts(self, ids: Column) -> Column:
        """How many things are the same as each, itself included."""
        leaders, found = self._sets()[0], self.find(ids)
        return 1 + leaders.searchsorted(found, "right") - leaders.searchsorted(found)

    def expand(self, ids: Column) -> Iterator[tuple[Column | slice, Column]]:
        """All that each leader stands for: positions in `ids`, and the ids, itself first."""
        yield slice(None), ids
        if self.merged:
            leaders, members = self._sets()
            for rows, at in spans(leaders.searchsorted(ids), leaders.searchsorted(ids, "right")):
                yield rows, members[at]

    def _sets(self) -> tuple[Column, Column]:
        """The ids that another stands for, sorted by that leader: leaders, and those ids."""
        if self._members is None:
            members = np.flatnonzero(self._leader != np.arange(len(self._leader)))
            members = members[self._leader[members].argsort(kind="stable")]
            self._members = self._leader[members], members
        return self._members

    def _cover(self, number: int) -> None:
        if number >= len(self._leader):
            self._leader = np.append(self._leader, np.arange(len(self._leader), number + 1024))


@kernel
def component_roots(size: int, left: Column, right: Column) -> Column:
    """For each node, the lowest node that edges connect it to."""
    parent = np.arange(size)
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
