"""An order in which to eliminate a graph's nodes so that few edges are added.

Approximate minimum degree on the quotient graph (Amestoy, Davis and Duff, 1996): an eliminated
node becomes an *element*, a list of the nodes that it made into a clique.
"""

from math import isqrt

import numpy as np

from rulegen import memory
from rulegen.clock import progress
from rulegen.kernel import Flags, Integers, Matrix, Vector, kernel
from rulegen.pc.slices import budgets

Nodes = Vector[np.int32]
Records = Matrix[np.int32]

BYTES_PER_EDGE = 16  # of the triangulated graph, with its label
TOO_DENSE = "this network is too tangled to be checked without its closure"

# The columns of a node's record. Its list holds ELEMENTS elements, then nodes, LENGTH in all.
_LENGTH, _ELEMENTS, _DEGREE, _NEXT, _PREVIOUS, _MARK = range(6)
# The columns of an element's record. SIZE is 0 once another element has absorbed it.
_START, _SIZE, _OUTSIDE, _SEEN = range(4)
_DONE, _POOL_END, _FILL = range(3)


def adjacency(size: int, source: Nodes, target: Nodes) -> tuple[Integers, Nodes]:
    """Node v's targets are `targets[starts[v] : starts[v + 1]]`."""
    starts = np.concatenate(([0], np.cumsum(np.bincount(source, minlength=size))))
    return starts, target[np.argsort(source, kind="stable")]


def elimination_order(size: int, left: Nodes, right: Nodes, deadline: float | None) -> Nodes:
    """The nodes, first to go first. Each edge is given once, and none is a loop."""
    # A hub's list would be read again for each of its neighbours, so hubs simply go last.
    given = np.bincount(left, minlength=size) + np.bincount(right, minlength=size)
    is_hub = given > 64 + 2 * isqrt(size)
    plain = ~(is_hub[left] | is_hub[right])
    left, right = left[plain], right[plain]
    starts, lists = adjacency(size, np.concatenate((left, right)), np.concatenate((right, left)))
    nodes, elements = np.zeros((size, 6), np.int32), np.zeros((size, 4), np.int64)
    nodes[:, _LENGTH] = nodes[:, _DEGREE] = np.diff(starts)
    heads = np.full(size + 1, -1, np.int32)
    _link_all(nodes, heads, is_hub)
    # Live elements never hold more than the graph did, so that compacting always makes room.
    pool = np.empty(2 * (len(lists) + size), np.int32)
    order = np.empty(size - int(is_hub.sum()), np.int32)
    state = np.zeros(3, np.int64)
    for steps in budgets(deadline):
        _eliminate(starts, lists, nodes, elements, heads, pool, order, state, steps)
        if state[_DONE] == len(order):
            break
        memory.require(int(state[_FILL]) * BYTES_PER_EDGE, "the triangulated graph", TOO_DENSE)
        progress("ordering", int(state[_DONE]), len(order))
    hubs = np.flatnonzero(is_hub)
    return np.concatenate((order, hubs[np.argsort(given[hubs], kind="stable")]), dtype=np.int32)


@kernel
def _link_all(nodes: Records, heads: Nodes, is_hub: Flags) -> None:
    for node in range(len(nodes)):
        if not is_hub[node]:
            _link(nodes, heads, node)


@kernel
def _eliminate(
    starts: Integers,
    lists: Nodes,
    nodes: Records,
    elements: Matrix[np.int64],
    heads: Nodes,
    pool: Nodes,
    order: Nodes,
    state: Integers,
    budget: int,
) -> None:
    done, end, least = state[_DONE], state[_POOL_END], 0
    while done < len(order) and budget > 0:
        while heads[least] < 0:
            least += 1
        pivot = heads[least]
        _unlink(nodes, heads, pivot)
        if end + len(nodes) > len(pool):
            end = _compact(elements, pool, order, done)
        order[done] = pivot
        done += 1
        first = end
        end = _gather(starts, lists, nodes, elements, pool, pivot, done, end)
        elements[pivot, _START], elements[pivot, _SIZE] = first, end - first
        # How many nodes of each older element lie outside the new one.
        for member in range(first, end):
            node = pool[member]
            for at in range(starts[node], starts[node] + nodes[node, _ELEMENTS]):
                element = lists[at]
                if elements[element, _SEEN] != done:
                    elements[element, _SEEN] = done
                    elements[element, _OUTSIDE] = elements[element, _SIZE]
                elements[element, _OUTSIDE] -= 1
        for member in range(first, end):
            node = pool[member]
            budget -= 8 + 2 * int(nodes[node, _LENGTH])
            _unlink(nodes, heads, node)
            outside = _prune(starts[node], lists, nodes, elements, node, pivot, done)
            degree = min(min(outside, nodes[node, _DEGREE]) + end - first - 1, len(order) - done)
            nodes[node, _DEGREE] = degree
            _link(nodes, heads, node)
            least = min(least, degree)
        budget -= 4
        state[_FILL] += end - first
    state[_DONE], state[_POOL_END] = done, end


def _gather(
    starts: Integers,
    lists: Nodes,
    nodes: Records,
    elements: Matrix[np.int64],
    pool: Nodes,
    pivot: int,
    mark: int,
    end: int,
) -> int:
    """Mark the pivot's neighbours and append them to the pool, absorbing its elements."""
    nodes[pivot, _MARK] = mark
    first_node = starts[pivot] + nodes[pivot, _ELEMENTS]
    for at in range(starts[pivot], first_node):
        start, size = elements[lists[at], _START], elements[lists[at], _SIZE]
        elements[lists[at], _SIZE] = 0
        for member in range(start, start + size):
            end = _add(nodes, pool, pool[member], mark, end)
    for at in range(first_node, starts[pivot] + nodes[pivot, _LENGTH]):
        end = _add(nodes, pool, lists[at], mark, end)
    return end


def _add(nodes: Records, pool: Nodes, node: int, mark: int, end: int) -> int:
    if nodes[node, _MARK] == mark:
        return end
    nodes[node, _MARK], pool[end] = mark, node
    return end + 1


def _prune(
    start: int,
    lists: Nodes,
    nodes: Records,
    elements: Matrix[np.int64],
    node: int,
    pivot: int,
    mark: int,
) -> int:
    """Put the pivot in a node's list in place of all that it covers, which is at least one entry.

    Gives a bound on the node's neighbours outside the pivot's clique.
    """
    end, outside = start, 0
    for at in range(start, start + nodes[node, _ELEMENTS]):
        element = lists[at]
        if elements[element, _OUTSIDE] > 0:
            outside += elements[element, _OUTSIDE]
            lists[end] = element
            end += 1
        else:
            elements[element, _SIZE] = 0
    first_node = end
    for at in range(start + nodes[node, _ELEMENTS], start + nodes[node, _LENGTH]):
        if nodes[lists[at], _MARK] != mark:
            lists[end] = lists[at]
            end += 1
    lists[end] = lists[first_node]
    lists[first_node] = pivot
    nodes[node, _ELEMENTS], nodes[node, _LENGTH] = first_node - start + 1, end - start + 1
    return outside + end - first_node


def _compact(elements: Matrix[np.int64], pool: Nodes, order: Nodes, done: int) -> int:
    end = 0
    for step in range(done):
        element = order[step]
        start = elements[element, _START]
        elements[element, _START] = end
        for at in range(start, start + elements[element, _SIZE]):
            pool[end] = pool[at]
            end += 1
    return end


def _link(nodes: Records, heads: Nodes, node: int) -> None:
    """Put a node at the head of the list of those with its degree."""
    following = heads[nodes[node, _DEGREE]]
    nodes[node, _NEXT], nodes[node, _PREVIOUS] = following, -1
    if following >= 0:
        nodes[following, _PREVIOUS] = node
    heads[nodes[node, _DEGREE]] = node


def _unlink(nodes: Records, heads: Nodes, node: int) -> None:
    following, previous = nodes[node, _NEXT], nodes[node, _PREVIOUS]
    if following >= 0:
        nodes[following, _PREVIOUS] = previous
    if previous >= 0:
        nodes[previous, _NEXT] = following
    else:
        heads[nodes[node, _DEGREE]] = following
