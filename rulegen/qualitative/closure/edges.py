"""A network's given edges in the forms that the kernels take."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rulegen.calculus.constraints import Constraints
from rulegen.calculus.model import Calculus
from rulegen.storage.columns import (
    Column,
    distinct,
    groups,
    pack,
    positions,
    starts_of_runs,
    unpack,
)
from rulegen.storage.union_find import component_roots

# Components smaller than this share a matrix: a Python step for each would cost more than it saves.
TILE = 128


def mask_type(calculus: Calculus) -> np.dtype[Any]:
    return np.min_scalar_type(calculus.universal)


def converses(calculus: Calculus, masks: NDArray[Any]) -> NDArray[Any]:
    result = np.zeros_like(masks)
    for bit, converse in enumerate(calculus.converses):
        result |= (masks >> bit & 1) * converse
    return result


def tiles_of(roots: Column) -> Column:
    """A number for each node, which whole components share, and small ones with each other."""
    sizes = np.bincount(roots, minlength=len(roots))
    small = sizes < TILE
    shared = np.where(small, sizes, 0).cumsum() // TILE
    return np.where(small, shared, len(roots) + np.arange(len(roots)))[roots]


@dataclass(frozen=True, eq=False)
class Edges:
    """Each informative pair once, with left < right, and each node's label to itself."""

    calculus: Calculus
    left: Column
    right: Column
    labels: Column
    loops: Column

    @classmethod
    def of(cls, given: Constraints) -> "Edges":
        calculus = given.calculus
        left, right, labels = given.left, given.right, given.labels.copy()
        backwards = left > right
        labels[backwards] = converses(calculus, labels[backwards])
        keys = pack(np.minimum(left, right), np.maximum(left, right))
        order = keys.argsort()
        keys, labels = keys[order], labels[order]
        starts = np.flatnonzero(starts_of_runs(keys))
        if len(starts) < len(keys):
            keys, labels = keys[starts], np.bitwise_and.reduceat(labels, starts)
        left, right = unpack(keys)
        loops = np.full(given.size, calculus.identity or calculus.universal)
        is_loop = left == right
        loops[left[is_loop]] &= labels[is_loop] & converses(calculus, labels[is_loop])
        keep = ~is_loop & (labels != calculus.universal)
        return cls(calculus, left[keep], right[keep], labels[keep], loops)

    @property
    def size(self) -> int:
        return len(self.loops)

    @cached_property
    def masks(self) -> list[int]:
        """The distinct labels."""
        return [int(mask) for mask in distinct(np.concatenate([self.labels, self.loops]))]

    def empty_pair(self) -> tuple[int, int] | None:
        """A pair whose own statements leave no relation."""
        for edge in np.flatnonzero(self.labels == 0)[:1]:
            return int(self.left[edge]), int(self.right[edge])
        for node in np.flatnonzero(self.loops == 0)[:1]:
            return int(node), int(node)
        return None

    @cached_property
    def roots(self) -> Column:
        """For each node, the lowest node of its connected component."""
        return component_roots(self.size, self.left, self.right)

    def has_cycle(self) -> bool:
        components = int((self.roots == np.arange(self.size)).sum())
        return len(self.left) > self.size - components

    def tiles(self) -> Iterator[tuple[Column, "Edges"]]:
        """Whole components, small ones packed together: their nodes, and edges by position."""
        tile_of = tiles_of(self.roots)
        edges_of = dict(groups(tile_of[self.left]))
        position = np.empty(self.size, np.int64)
        for tile, nodes in groups(tile_of):
            position[nodes] = np.arange(len(nodes))
            inside = edges_of.get(tile, nodes[:0])
            left, right = position[self.left[inside]], position[self.right[inside]]
            yield nodes, Edges(self.calculus, left, right, self.labels[inside], self.loops[nodes])

    def among(self, nodes: Column) -> "Edges":
        """The edges between some sorted nodes, by position."""
        left, right = positions(nodes, self.left), positions(nodes, self.right)
        inside = (left >= 0) & (right >= 0)
        return Edges(
            self.calculus, left[inside], right[inside], self.labels[inside], self.loops[nodes]
        )

    def constraints(self) -> Constraints:
        nodes = np.flatnonzero(self.loops != (self.calculus.identity or self.calculus.universal))
        left, right = np.concatenate([self.left, nodes]), np.concatenate([self.right, nodes])
        labels = np.concatenate([self.labels, self.loops[nodes]])
        return Constraints(self.calculus, self.size, left, right, labels)

    @cached_property
    def adjacency(self) -> tuple[Column, Column, Column]:
        """Both directions of each edge, by node and then by label: starts, targets and labels."""
        given = self.constraints()
        nodes = np.concatenate([given.left, given.right])
        labels = np.concatenate([given.labels, converses(self.calculus, given.labels)])
        width = len(self.calculus.relations)
        order = (
            (nodes << width | labels).argsort(kind="stable")
            if width < 32
            else np.lexsort((labels, nodes))
        )
        starts = np.concatenate([[0], np.bincount(nodes, minlength=self.size).cumsum()])
        return starts, np.concatenate([given.right, given.left])[order], labels[order]
