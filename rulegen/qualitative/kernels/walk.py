"""Walking the given edges: one row of the closure at a time."""

import numpy as np

from rulegen.calculus.laws import EMPTY, UNKNOWN
from rulegen.kernel import Integers, Matrix, kernel
from rulegen.qualitative.kernels import Nodes, States, Table


@kernel
def walk(
    sources: Integers,
    starts: Integers,
    targets: Nodes,
    labels: States,
    group_ends: Integers,
    identity: int,
    compose: Table,
    meet: Table,
    budget: int,
) -> tuple[int, int, Integers, Integers, States]:
    """The rows of the first few sources, by a worklist. It needs distributive tables.

    A node's edges lie from starts[v] to starts[v + 1], sorted by state; group_ends[e] is where the
    edges with e's state end. It stops after the row in which it has taken `budget` steps. Gives the
    rows done, the steps taken, and for each informative pair its row's number, node and state.
    """
    size = len(starts) - 1
    row = np.full(size, UNKNOWN, np.uint16)
    waiting = np.zeros(size, np.bool_)
    queue = np.empty(size + 1, np.int32)
    numbers = np.empty(budget + size, np.int64)
    nodes = np.empty(budget + size, np.int64)
    states = np.empty(budget + size, np.uint16)
    done = steps = count = 0
    while done < len(sources) and steps < budget:
        source = sources[done]
        row_start = count
        if identity != UNKNOWN:
            row[source], nodes[count] = identity, source
            count += 1
        front = back = 0
        node, at_start = source, True
        while True:
            edge, last = starts[node], starts[node + 1]
            steps += 1
            while edge < last:
                state = labels[edge] if at_start else compose[row[node], labels[edge]]
                group_end = group_ends[edge]
                if state != UNKNOWN:
                    steps += group_end - edge
                    for each in range(edge, group_end):
                        target = targets[each]
                        old = row[target]
                        new = meet[old, state]
                        if new == old:
                            continue
                        if old == UNKNOWN:
                            nodes[count] = target
                            count += 1
                        row[target] = new
                        if new != EMPTY and not waiting[target]:
                            waiting[target], queue[back] = True, target
                            back = back + 1 if back < size else 0
                edge = group_end
            if front == back:
                break
            node, at_start = queue[front], False
            front = front + 1 if front < size else 0
            waiting[node] = False
        for each in range(row_start, count):
            numbers[each], states[each] = done, row[nodes[each]]
            row[nodes[each]] = UNKNOWN
        done += 1
    return done, steps, numbers[:count], nodes[:count], states[:count]


@kernel
def trace_walk(
    source: int,
    goal: int,
    wanted: int,
    starts: Integers,
    targets: Integers,
    masks: Integers,
    table: Matrix[np.int64],
    identity: int,
    log: Matrix[np.int64],
) -> int:
    """Walk from `source` on masks until a label is empty, or that of `goal` lies within `wanted`.

    Each narrowing adds a row to `log`: node, new mask, edge taken, and the log rows of the edge's
    start and of the node's earlier label (-1 for none). Gives the last row, -1 if the goal is out
    of reach, or -2 if the log is too short. Sound for any table.
    """
    size, bits = len(starts) - 1, len(table)
    universal = (1 << bits) - 1
    latest = np.full(size, -1, np.int64)
    count = 0
    for cursor in range(-1, len(log)):
        if cursor == count:
            return -1
        node = source if cursor < 0 else log[cursor, 0]
        if cursor >= 0 and (latest[node] != cursor or node == source):
            continue
        last_mask = composed = -1
        for edge in range(starts[node], starts[node + 1]):
            if cursor < 0:
                composed = masks[edge]
            elif masks[edge] != last_mask:
                last_mask, composed = masks[edge], 0
                for i in range(bits):
                    if log[cursor, 1] >> i & 1:
                        for j in range(bits):
                            if last_mask >> j & 1:
                                composed |= table[i, j]
            target = targets[edge]
            if target == source and composed & identity:
                continue
            old = log[latest[target], 1] if latest[target] >= 0 else universal
            new = old & composed
            if new == old:
                continue
            if count == len(log):
                return -2
            log[count, 0], log[count, 1], log[count, 2] = target, new, edge
            log[count, 3], log[count, 4] = cursor, latest[target]
            latest[target] = count
            if new == 0 or target == source or (target == goal and new & wanted == new):
                return count
            count += 1
    return -2
