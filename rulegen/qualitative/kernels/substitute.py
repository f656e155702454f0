"""Substituting back after elimination: many columns of the closure at once, in vector loops.

Nodes are numbered here by their step of removal, so each edge leads up to a higher number. Every
label is then the intersection over paths that go up and then down.
"""

import numpy as np

from rulegen.calculus.laws import UNKNOWN
from rulegen.kernel import Flags, Integers, Label, Matrix, Vector, kernel
from rulegen.qualitative.kernels import States, Table
from rulegen.qualitative.kernels.vector import narrow


@kernel
def drop_implied_edges(
    starts: Integers, above: Integers, labels: States, compose: Table, meet: Table, converse: States
) -> Flags:
    """Mark the edges that substitution needs: many follow from a sibling and what lies above."""
    size = len(starts) - 1
    keep = np.ones(len(above), np.bool_)
    tightest: States = labels.copy()
    edge_to = np.full(size, -1, np.int64)
    for node in range(size - 1, -1, -1):
        for edge in range(starts[node], starts[node + 1]):
            edge_to[above[edge]] = edge
        for one in range(starts[node], starts[node + 1]):
            for between in range(starts[above[one]], starts[above[one] + 1]):
                other = edge_to[above[between]]
                if other < 0:
                    continue
                forth, back = tightest[between], converse[tightest[between]]
                tightest[other] = meet[tightest[other], compose[tightest[one], forth]]
                tightest[one] = meet[tightest[one], compose[tightest[other], back]]
                if keep[one] and keep[other]:
                    through_one = compose[labels[one], forth]
                    through_other = compose[labels[other], back]
                    if meet[through_one, labels[other]] == through_one:
                        keep[other] = False
                    elif meet[through_other, labels[one]] == through_other:
                        keep[one] = False
        for edge in range(starts[node], starts[node + 1]):
            edge_to[above[edge]] = -1
    return keep


@kernel
def substitute(
    panel: Matrix[Label],
    targets: Integers,
    starts: Integers,
    above: Integers,
    labels: States,
    loops: States,
    identity: int,
    masks: Vector[Label],
    by_bit: Matrix[Label],
    converse: States,
) -> None:
    """Fill `panel[v, k]` with the mask of the pair (v, targets[k]).

    The caller ensures that the panel is padded, has a row for each node, and that targets differ.
    """
    size = len(panel)
    column_of = np.full(size, -1, np.int64)
    started = np.zeros(size, np.bool_)  # whether a row may say anything
    unknown = masks[UNKNOWN]
    for column in range(len(targets)):
        node = targets[column]
        column_of[node], started[node] = column, True
        _fill(panel, node, unknown)
        panel[node, column] = masks[loops[node]]

    # Paths that only go down. Few nodes lie above the targets, so this pass is short.
    for node in range(size):
        if not started[node]:
            continue
        if loops[node] != UNKNOWN and loops[node] != identity:
            narrow(panel, node, node, by_bit, loops[node])
        for edge in range(starts[node], starts[node + 1]):
            upper, down = above[edge], converse[labels[edge]]
            if not started[upper]:
                started[upper] = True
                _fill(panel, upper, unknown)
            narrow(panel, upper, node, by_bit, down)
            if column_of[node] >= 0:
                panel[upper, column_of[node]] &= masks[down]

    for node in range(size - 1, -1, -1):
        if not started[node]:
            _fill(panel, node, unknown)
        for edge in range(starts[node], starts[node + 1]):
            upper = above[edge]
            if started[upper]:
                started[node] = True
                narrow(panel, node, upper, by_bit, labels[edge])
            if column_of[upper] >= 0:
                panel[node, column_of[upper]] &= masks[labels[edge]]


def _fill(panel: Matrix[Label], row: int, mask: int) -> None:
    for column in range(panel.shape[1]):
        panel[row, column] = mask
