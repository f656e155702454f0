"""Triangulating a graph: the edges that eliminating its nodes in order would add."""

from dataclasses import dataclass

import numpy as np

from rulegen import memory
from rulegen.kernel import Integers, kernel
from rulegen.pc.ordering import BYTES_PER_EDGE, TOO_DENSE, Nodes, adjacency


@dataclass(frozen=True, eq=False)
class Chordal:
    """A graph in which each node's higher neighbours form a clique.

    Edges are numbered by lower end, then higher end: v's are `up_starts[v] : up_starts[v + 1]`,
    and `up` holds their higher ends. `down` lists each node's lower neighbours likewise, and
    `down_places` where the node stands among each of those neighbours' higher ones.
    """

    up_starts: Integers
    up: Nodes
    down_starts: Integers
    down: Nodes
    down_places: Nodes
    given: Integers  # the number of each edge that was given


def triangulate(size: int, low: Nodes, high: Nodes) -> Chordal:
    """Nodes are numbered in the order of elimination, and `low < high` for each edge."""
    starts, edges = adjacency(size, high, np.arange(len(low), dtype=np.int32))
    ups, downs = np.zeros(size, np.int32), np.zeros(size + 1, np.int64)
    up_starts, given = np.zeros(size + 1, np.int64), np.empty(len(low), np.int64)
    nothing = np.empty(0, np.int32)
    arguments = (starts, edges, low, ups, up_starts, downs, given)
    _walk(*arguments, nothing, nothing, nothing)
    count = int(downs[-1])
    memory.require(count * BYTES_PER_EDGE, f"a triangulated graph of {count:,} edges", TOO_DENSE)
    np.cumsum(ups, out=up_starts[1:])
    up, down, down_places = np.empty((3, count), np.int32)
    _walk(*arguments, up, down, down_places)
    return Chordal(up_starts, up, downs, down, down_places, given)


@kernel
def _walk(
    starts: Integers,
    edges: Nodes,
    low: Nodes,
    ups: Nodes,
    up_starts: Integers,
    down_starts: Integers,
    given: Integers,
    up: Nodes,
    down: Nodes,
    down_places: Nodes,
) -> None:
    """Count the edges and, unless `up` is empty, record them.

    A node's lower neighbours lie on the paths to it from its given ones, in the tree that links
    each node to its lowest higher neighbour.
    """
    parent = np.full(len(ups), -1, np.int32)
    reached = np.full(len(ups), -1, np.int32)
    ups[:] = 0
    count = 0
    for node in range(len(ups)):
        reached[node] = node
        for at in range(starts[node], starts[node + 1]):
            edge = edges[at]
            lower = low[edge]
            while reached[lower] != node:
                reached[lower] = node
                if len(up):
                    up[up_starts[lower] + ups[lower]] = node
                    down[count], down_places[count] = lower, ups[lower]
                ups[lower] += 1
                count += 1
                if parent[lower] < 0:
                    parent[lower] = node
                lower = parent[lower]
            given[edge] = up_starts[low[edge]] + ups[low[edge]] - 1
        down_starts[node + 1] = count
