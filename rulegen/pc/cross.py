"""Cross-consistency: two networks, each path-consistent, and each within what the other implies.

Work stops at the first conflict, so that only one of the two results may show it.
"""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from rulegen.calculus.bridges import EndpointBridge, PairBridge, preimage
from rulegen.calculus.constraints import Constraints
from rulegen.pc.dense import Network
from rulegen.pc.tables import by_byte, image

Nodes = NDArray[np.int64]

_PAIRS_AT_ONCE = 1 << 20


def close_pair(
    first: Constraints, second: Constraints, bridge: PairBridge
) -> tuple[Network, Network]:
    """Close two networks on the same nodes, in the bridge's first and second calculus."""
    if first.size != second.size:
        raise ValueError("the two networks must have the same nodes")
    one, other = Network(first), Network(second)
    forward, backward = by_byte(np.array(bridge.forward)), by_byte(np.array(bridge.backward))

    def exchange(x: Nodes, y: Nodes) -> bool:
        changed = other.narrow(x, y, image(forward, one.labels[x, y]))
        return one.narrow(x, y, image(backward, other.labels[x, y])) or changed

    return _alternate(one, other, np.arange(first.size), exchange)


def close_endpoints(
    intervals: Constraints, points: Constraints, begins: Nodes, ends: Nodes, bridge: EndpointBridge
) -> tuple[Network, Network]:
    """Close intervals together with points, among which `begins[i]` and `ends[i]` bound interval i.

    An endpoint that has no node is -1. Each interval equals itself, so it begins before it ends.
    """
    outer, inner = Network(intervals), Network(points)
    begins, ends = np.asarray(begins, np.int64), np.asarray(ends, np.int64)
    corners = ((begins, begins), (begins, ends), (ends, begins), (ends, ends))
    orders = np.array(bridge.endpoints).T
    forward = [by_byte(order) for order in orders]
    backward = [
        by_byte(np.array([preimage(order, base) for base in points.calculus.bases]))
        for order in orders
    ]

    def exchange(x: Nodes, y: Nodes) -> bool:
        changed = False
        for (of_x, of_y), there, back in zip(corners, forward, backward, strict=True):
            known = (of_x[x] >= 0) & (of_y[y] >= 0)
            a, b = x[known], y[known]
            p, q = of_x[a], of_y[b]
            changed |= inner.narrow(p, q, image(there, outer.labels[a, b]))
            changed |= outer.narrow(a, b, image(back, inner.labels[p, q]))
        return changed

    return _alternate(outer, inner, np.flatnonzero((begins >= 0) | (ends >= 0)), exchange)


def _alternate(
    one: Network, other: Network, nodes: Nodes, exchange: Callable[[Nodes, Nodes], bool]
) -> tuple[Network, Network]:
    changed = True
    while changed:
        one.propagate()
        other.propagate()
        changed = False
        for x, y in _pairs(nodes):
            if one.conflict or other.conflict:
                return one, other
            changed |= exchange(x, y)
    return one, other


def _pairs(nodes: Nodes) -> Iterator[tuple[Nodes, Nodes]]:
    """Every pair with x ≤ y, in batches."""
    step = max(1, _PAIRS_AT_ONCE // max(1, len(nodes)))
    for start in range(0, len(nodes), step):
        rows = nodes[start : start + step]
        x, y = np.nonzero(rows[:, None] <= nodes)
        yield rows[x], nodes[y]
