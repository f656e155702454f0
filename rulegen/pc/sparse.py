"""Partial path consistency: only the triangles of a triangulated graph (Bliek and Sam-Haroud).

On labels from one tractable set it finds a conflict whenever path consistency does. On others it
may miss one, and never reports one that is not there.
"""

import numpy as np

from rulegen.calculus.constraints import Constraints
from rulegen.calculus.model import Calculus
from rulegen.clock import progress
from rulegen.kernel import Cube, Integers, Label, Matrix, Vector, kernel
from rulegen.pc.chordal import Chordal, triangulate
from rulegen.pc.ordering import Nodes, elimination_order
from rulegen.pc.pairs import merge_pairs
from rulegen.pc.slices import budgets
from rulegen.pc.tables import Masks, byte_tables, composed, image, lookups, reversed_label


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
            done, empty = _sweep(
                *arguments, labels, *tables, changed, places, sweep, done, next(slices)
            )
            if empty >= 0:
                low = np.searchsorted(graph.up_starts, empty, side="right") - 1
                return int(low), int(graph.up[empty])
            progress(f"partial path consistency, sweep {sweep}", done, size)
    return None


@kernel
def _sweep(
    up_starts: Integers,
    up: Nodes,
    down_starts: Integers,
    down: Nodes,
    down_places: Nodes,
    labels: Vector[Label],
    compose: Cube[Label],
    converse: Matrix[Label],
    changed: Nodes,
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
        of_u = up_starts[u]
        for at in range(down_starts[u], down_starts[u + 1]):
            v = down[at]
            if changed[v] < sweep - 1 and changed[u] < sweep - 1:
                continue
            edge = up_starts[v] + down_places[at]
            budget -= 4 * (up_starts[v + 1] - edge)
            vu = int(labels[edge])
            uv = reversed_label(converse, vu)
            last_vw = last_uw = 0
            for other in range(edge + 1, up_starts[v + 1]):
                place = of_u + places[up[other]]
                vw, uw = int(labels[other]), int(labels[place])
                if vw == last_vw and uw == last_uw:  # on maps, nearly always
                    continue
                if uw & ~composed(compose, uv, vw):
                    labels[place] = uw = uw & composed(compose, uv, vw)
                    changed[u] = sweep
                    if not uw:
                        return done, place
                if vw & ~composed(compose, vu, uw):
                    labels[other] = vw = vw & composed(compose, vu, uw)
                    changed[v] = sweep
                    if not vw:
                        return done, other
                allowed = composed(compose, vw, reversed_label(converse, uw))
                if vu & ~allowed:
                    labels[edge] = vu = vu & allowed
                    uv = reversed_label(converse, vu)
                    changed[v] = sweep
                    if not vu:
                        return done, edge
                last_vw, last_uw = vw, uw
    return done, -1
