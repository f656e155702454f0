"""Gaussian elimination on a network: the verdict without the closure.

Take the node of least degree, compose each pair of its edges into an edge between its neighbours,
and remove it. No "unknown" label is stored. It needs associative and distributive tables.
"""

import numpy as np

from rulegen.calculus.laws import EMPTY, UNKNOWN
from rulegen.kernel import Integers, Matrix, kernel
from rulegen.qualitative.kernels import Nodes, States, Table

DONE, CONFLICT, OUT_OF_ROOM = range(3)
_NONE = -1


def _slot(slots: Nodes, ends: Nodes, low: int, high: int) -> int:
    """Where the hash table has the edge between two nodes, or would have it."""
    wrap = len(slots) - 1
    # Edges between nodes with near numbers stay near, which spares cache misses.
    block = ((low >> 2) * 0x9E3779B97F4A7C1 + (high >> 2) * 0x632BE59BD9B4E01) >> 32
    slot = (block << 4 | (low & 3) << 2 | high & 3) & wrap
    while slots[slot] != _NONE:
        edge = slots[slot]
        if ends[2 * edge] == low and ends[2 * edge + 1] == high:
            break
        slot = (slot + 21) & wrap
    return slot


def _power_of_two_above(least: int) -> int:
    power = 64
    while power < least:
        power *= 2
    return power


def _link(ends: Nodes, following: Nodes, first_half: Nodes, half: int, node: int) -> None:
    ends[half], following[half] = node, first_half[node]
    first_half[node] = half


def _enqueue(heads: Nodes, links: Matrix[np.int32], node: int, degree: int) -> None:
    """Put a node first in the doubly linked list of its degree."""
    links[node, 0], links[node, 1] = _NONE, heads[degree]
    if heads[degree] != _NONE:
        links[heads[degree], 0] = node
    heads[degree] = node


def _dequeue(heads: Nodes, links: Matrix[np.int32], node: int, degree: int) -> None:
    before, after = links[node, 0], links[node, 1]
    if before == _NONE:
        heads[degree] = after
    else:
        links[before, 1] = after
    if after != _NONE:
        links[after, 0] = before


@kernel
def eliminate(
    left: Integers,
    right: Integers,
    given: States,
    loops: States,
    compose: Table,
    meet: Table,
    converse: States,
    room: int,
) -> tuple[int, int, int, Nodes, Integers, Nodes, States]:
    """Remove every node. `loops[v]`, the state of (v, v), is narrowed in place.

    The caller ensures left[k] < right[k], no pair twice, and room >= len(left). Gives the outcome,
    the pair in conflict, the nodes in order of removal, and for the node removed at step i its
    neighbours and its labels to them at that time, from starts[i] to starts[i + 1].
    """
    size = len(loops)
    # Edge e has the halves 2e, at its lower node, and 2e + 1. Its state is seen from the lower.
    ends = np.empty(2 * room, np.int32)
    following = np.empty(2 * room, np.int32)
    states = np.empty(room, np.uint16)
    first_half = np.full(size, _NONE, np.int32)
    degrees = np.zeros(size, np.int32)
    slots = np.full(_power_of_two_above(3 * room // 2), _NONE, np.int32)
    order = np.empty(size, np.int32)
    starts = np.zeros(size + 1, np.int64)
    neighbours = np.empty(room, np.int32)
    labels = np.empty(room, np.uint16)
    heads = np.full(size + 1, _NONE, np.int32)
    links = np.empty((size, 2), np.int32)
    removed = np.zeros(size, np.bool_)
    found = np.empty(size, np.int64)
    group_ends = np.empty(size, np.int64)

    edges = len(left)
    for edge in range(edges):
        low, high = int(left[edge]), int(right[edge])
        slots[_slot(slots, ends, low, high)] = edge
        states[edge] = given[edge]
        _link(ends, following, first_half, 2 * edge, low)
        _link(ends, following, first_half, 2 * edge + 1, high)
        degrees[low], degrees[high] = degrees[low] + 1, degrees[high] + 1

    for node in range(size - 1, -1, -1):
        _enqueue(heads, links, node, degrees[node])
    least = 0
    for step in range(size):
        while heads[least] == _NONE:
            least += 1
        node = int(heads[least])
        _dequeue(heads, links, node, least)
        removed[node] = True
        order[step] = node

        loop = loops[node]
        while True:
            tighter = meet[meet[loop, converse[loop]], compose[loop, loop]]
            if tighter == loop:
                break
            loop = tighter
        loops[node] = loop
        if loop == EMPTY:
            return CONFLICT, node, node, order, starts, neighbours, labels

        count = 0
        half = int(first_half[node])
        while half != _NONE:
            other = int(ends[half ^ 1])
            if not removed[other]:
                state = converse[states[half >> 1]] if half & 1 else states[half >> 1]
                state = meet[state, compose[loop, state]]
                if state == EMPTY:
                    return CONFLICT, node, other, order, starts, neighbours, labels
                found[count] = int(state) << 32 | other
                count += 1
                _dequeue(heads, links, other, degrees[other])
                degrees[other] -= 1
            half = int(following[half])

        # Neighbours with one label form a group, so that a hub's unrelated parts cost nothing.
        if count > 24:
            found[:count].sort()
        base = int(starts[step])
        starts[step + 1] = base + count
        for i in range(count - 1, -1, -1):
            neighbours[base + i], labels[base + i] = found[i] & 0xFFFFFFFF, found[i] >> 32
            alike = i + 1 < count and labels[base + i + 1] == labels[base + i]
            group_ends[i] = group_ends[i + 1] if alike else i + 1

        for i in range(count):
            one = int(neighbours[base + i])
            back = converse[labels[base + i]]
            loops[one] = meet[loops[one], compose[back, labels[base + i]]]
            j = i + 1
            while j < count:
                state = compose[back, labels[base + j]]
                if state == UNKNOWN:
                    j = int(group_ends[j])
                    continue
                low, high = one, int(neighbours[base + j])
                j += 1
                if low > high:
                    low, high, state = high, low, converse[state]
                slot = _slot(slots, ends, low, high)
                edge = int(slots[slot])
                if edge == _NONE:
                    if edges == room:
                        return OUT_OF_ROOM, step, step, order, starts, neighbours, labels
                    edge, edges = edges, edges + 1
                    slots[slot], states[edge] = edge, UNKNOWN
                    _link(ends, following, first_half, 2 * edge, low)
                    _link(ends, following, first_half, 2 * edge + 1, high)
                    degrees[low], degrees[high] = degrees[low] + 1, degrees[high] + 1
                states[edge] = meet[states[edge], state]
                if states[edge] == EMPTY:
                    return CONFLICT, low, high, order, starts, neighbours, labels

        for i in range(count):
            one = int(neighbours[base + i])
            _enqueue(heads, links, one, degrees[one])
            least = min(least, int(degrees[one]))
    return DONE, _NONE, _NONE, order, starts, neighbours, labels
