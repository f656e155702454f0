"""Partial path consistency: only the triangles of a triangulated graph (Bliek and Sam-Haroud).

On labels from one tractable set it finds a conflict whenever path consistency does. On others it
may miss one, and never reports one that is not there.
"""

import numpy as np
from numpy.typing import NDArray

from rulegen.calculus.constraints import Constraints
from rulegen.calculus.model import Calculus
from rulegen.clock import progress
from rulegen.jit import helper, kernel
from rulegen.pc.chordal import Chordal, triangulate
from rulegen.pc.ordering import Nodes, Offsets, elimination_order
from rulegen.pc.pairs import merge_pairs
from rulegen.pc.slices import budgets
from rulegen.pc.tables import Lookups, Masks, byte_tables, image, lookups


def find_conflict(
    constraints: Constraints, deadline: float | None = None
) -> tuple[int, int] | None:
    """A pair that is left with no relation. Raises TimeoutError after `deadline`."""
    given = merge_pairs(constraints)
    if not given.labels.all():
        first = given.labels.argmin()
        return int(given.left[first]), int(given.right[first])
    left, right = given.left.astype(np.int32), given.right.astype(np.int32)
    order = elimination_order(given.size, left, right, deadline)
    rank = np.empty_like(order)
    rank[order] = np.arange(given.size)
    left, right = rank[left], rank[right]
    graph = triangulate(given.size, np.minimum(left, right), np.maximum(left, right))
    reverse = image(byte_tables(given.calculus).converse, given.labels)
    oriented = np.where(left < right, given.labels, reverse)
    conflict = _close(given.calculus, graph, oriented, deadline)
    if conflict is None:
        return None
    x, y = sorted(int(order[node]) for node in conflict)
    return x, y


def _close(
    calculus: Calculus, graph: Chordal, given: Masks, deadline: float | None
) -> tuple[int, int] | None:
    """Sweep the nodes upwards and downwards in turn, until a whole sweep changes nothing."""
    tables, size = lookups(calculus), len(graph.up_starts) - 1
    labels = np.full(len(graph.up), calculus.universal, tables[0].dtype)
    labels[graph.given] = given
    changed = np.zeros(size, np.int32)  # the last sweep that changed a node's higher edges
    places = np.zeros(size, np.int32)
    arguments = (graph.up_starts, graph.up, graph.down_starts, graph.down, graph.down_places)
    slices = budgets(deadline)
    sweep = 0
    while (changed == sweep).any():
        sweep += 1
        done = 0
        while done < size:
            steps = next(slices)
            work = min(steps, 8 * len(labels) * size + size)
            done, empty = _sweep(
                *arguments, labels, tables, changed, places, sweep, done, steps, work=work
            )
            if empty >= 0:
                low = np.searchsorted(graph.up_starts, empty, side="right") - 1
                return int(low), int(graph.up[empty])
            progress(f"partial path consistency, sweep {sweep}", done, size)
    return None


@kernel
def _sweep(
    up_starts: Offsets,
    up: Nodes,
    down_starts: Offsets,
    down: Nodes,
    down_places: Nodes,
    labels: Masks,
    tables: Lookups,
    changed: NDArray[np.int32],
    places: Nodes,
    sweep: int,
    done: int,
    budget: int,
) -> tuple[int, int]:
    """Revise the triangles v < u < w of each next u. Gives the nodes done, and an empty edge."""
    size = len(changed)
    while done < size and budget > 0:
        u = done if sweep % 2 else size - 1 - done
        done += 1
        for index in range(up_starts[u + 1] - up_starts[u]):
            places[up[up_starts[u] + index]] = index
        budget -= 1 + up_starts[u + 1] - up_starts[u] + down_starts[u + 1] - down_starts[u]
        of_u = labels[up_starts[u] : up_starts[u + 1]]
        for at in range(down_starts[u], down_starts[u + 1]):
            v = down[at]
            if changed[v] < sweep - 1 and changed[u] < sweep - 1:
                continue
            edge = up_starts[v] + down_places[at]
            budget -= 4 * (up_starts[v + 1] - edge)
            vu = labels[edge]
            uv = _converse(tables, vu)
            last_vw = last_uw = vu ^ vu
            for other in range(edge + 1, up_starts[v + 1]):
                # Unsigned indexes spare the compiled loop its checks for negative ones.
                place = np.uint32(places[np.uint32(up[np.uint64(other)])])
                vw, uw = labels[np.uint64(other)], of_u[place]
                if vw == last_vw and uw == last_uw:  # on maps, nearly always
                    continue
                if uw & ~_compose(tables, uv, vw):
                    of_u[place] = uw = uw & _compose(tables, uv, vw)
                    changed[u] = sweep
                    if not uw:
                        return done, up_starts[u] + places[up[other]]
                if vw & ~_compose(tables, vu, uw):
                    labels[other] = vw = vw & _compose(tables, vu, uw)
                    changed[v] = sweep
                    if not vw:
                        return done, other
                allowed = _compose(tables, vw, _converse(tables, uw))
                if vu & ~allowed:
                    labels[edge] = vu = vu & allowed
                    uv = _converse(tables, vu)
                    changed[v] = sweep
                    if not vu:
                        return done, edge
                last_vw, last_uw = vw, uw
    return done, -1


@helper
def _compose(tables: Lookups, left: int, right: int) -> int:
    compose, _, groups = tables
    result = compose[0, 0, 0, 0]
    for g in range(len(groups)):
        for h in range(len(groups)):
            result |= compose[g, h, (left >> 8 * g) & 255, (right >> 8 * h) & 255]
    return result


@helper
def _converse(tables: Lookups, mask: int) -> int:
    _, converse, groups = tables
    result = converse[0, 0]
    for g in range(len(groups)):
        result |= converse[g, (mask >> 8 * g) & 255]
    return result
