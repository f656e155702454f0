"""Points in order: which coincide, and how early and how late each can be."""

import numpy as np

from rulegen.kernel import Flags, Integers, kernel


@kernel
def spread_bounds(
    starts: Integers, heads: Integers, strict: Flags, low: Integers, high: Integers
) -> Integers:
    """Narrow `low` and `high` in place, and number the strongly connected components (Tarjan).

    Point v is no later than heads[a], or earlier if strict[a], for starts[v] <= a < starts[v + 1].
    A bound is even on a dated position and odd between two.
    """
    size = len(low)
    component = np.full(size, -1, np.int64)
    index = np.full(size, -1, np.int64)
    reach = np.empty(size, np.int64)
    cursor: Integers = starts[:size].copy()
    path = np.empty(size, np.int64)
    stack = np.empty(size, np.int64)
    finished = np.empty(size, np.int64)  # by component, later points first
    earliest = np.full(size, -1, np.int64)
    latest = np.full(size, 1 << 62, np.int64)
    visited = stacked = done = count = 0
    for root in range(size):
        if index[root] >= 0:
            continue
        path[0], depth = root, 1
        while depth:
            point = path[depth - 1]
            if index[point] < 0:
                index[point] = reach[point] = visited
                stack[stacked] = point
                visited, stacked = visited + 1, stacked + 1
            if cursor[point] < starts[point + 1]:
                head = heads[cursor[point]]
                if index[head] < 0:
                    path[depth] = head
                    depth += 1
                    continue
                cursor[point] += 1
                if component[head] < 0:
                    reach[point] = min(reach[point], reach[head])
                continue
            depth -= 1
            if reach[point] == index[point]:
                while component[point] < 0:
                    stacked -= 1
                    component[stack[stacked]], finished[done] = count, stack[stacked]
                    done += 1
                count += 1

    for at in range(size):
        point = finished[at]
        own = component[point]
        earliest[own], latest[own] = max(earliest[own], low[point]), min(latest[own], high[point])
        for arc in range(starts[point], starts[point + 1]):
            if component[heads[arc]] != own:
                bound = latest[component[heads[arc]]]
                latest[own] = min(latest[own], (bound - 1) | 1 if strict[arc] else bound)
    for at in range(size - 1, -1, -1):
        point = finished[at]
        own = component[point]
        low[point], high[point] = earliest[own], latest[own]
        for arc in range(starts[point], starts[point + 1]):
            other = component[heads[arc]]
            if other != own:
                bound = earliest[own] | 1 if strict[arc] else earliest[own]
                earliest[other] = max(earliest[other], bound)
    return component
