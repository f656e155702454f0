"""The closure for tables that obey no law: a full matrix for each component."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rulegen import memory
from rulegen.calculus.closure import compose_all
from rulegen.calculus.constraints import Constraints
from rulegen.calculus.model import Calculus
from rulegen.clock import progress
from rulegen.prepared import prepared
from rulegen.qualitative.closure.edges import Edges, converses, mask_type
from rulegen.qualitative.closure.rows import Closure, Matrix, Part
from rulegen.qualitative.kernels.general import FINISHED, PAUSED, close_matrix, fill_matrix
from rulegen.qualitative.kernels.vector import aligned, padded

Pair = tuple[int, int]
# The matrix of a connected network, and a pair in conflict if there is one.
MatrixSolver = Callable[[Edges], tuple[NDArray[Any], Pair | None]]

# Between slices of this many cells there is room for a progress bar and for Ctrl-C.
_CELLS_A_SLICE = 1 << 32


def close_by_tiles(edges: Edges, method: str, solve: MatrixSolver) -> Closure:
    if conflict := edges.empty_pair():
        return Closure(edges, method, conflict)
    tiles = list(edges.tiles())
    pairs = sum(len(nodes) ** 2 for nodes, _ in tiles)
    memory.require(
        pairs * mask_type(edges.calculus).itemsize + max(len(nodes) for nodes, _ in tiles) ** 2,
        f"the {edges.calculus.name} closure of {edges.size:,} things ({pairs:,} pairs)",
        hint="only distributive relations can be closed a few rows at a time",
    )
    parts: list[Part] = []
    for nodes, tile in tiles:
        matrix, conflict = solve(tile)
        if conflict:
            return Closure(edges, method, (int(nodes[conflict[0]]), int(nodes[conflict[1]])))
        parts.append(Matrix(edges.calculus, nodes, matrix))
    return Closure(edges, method, None, lambda: parts)


def close_general(edges: Edges) -> Closure:
    return close_by_tiles(edges, "general", lambda tile: general_matrix(tile.constraints()))


def general_matrix(given: Constraints) -> tuple[NDArray[Any], Pair | None]:
    calculus, size = given.calculus, given.size
    by_byte, converse = byte_tables(calculus)
    matrix = aligned((size, padded(size, by_byte.dtype)), by_byte.dtype)
    matrix.fill(calculus.universal)
    matrix.ravel()[:: matrix.shape[1] + 1] = calculus.identity or calculus.universal
    recent, row_is_recent = np.zeros((size, size), np.bool_), np.ones(size, np.bool_)
    recent.ravel()[:: size + 1] = calculus.identity != 0
    fill_matrix(matrix, recent, given.left, given.right, given.labels, converse, calculus.universal)
    network, row = (matrix, recent, row_is_recent, by_byte, converse, calculus.universal), 0
    while (pair := close_matrix(*network, row, _CELLS_A_SLICE // size))[0] == PAUSED:
        progress(f"closing {calculus.name}", size - int(row_is_recent.sum()), size)
        row = pair[1]
    return matrix, None if pair[0] == FINISHED else (int(pair[0]), int(pair[1]))


def images_by_bit(calculus: Calculus, masks: NDArray[np.int64]) -> NDArray[Any]:
    """Each mask composed with each base relation, laid out for `narrow`."""
    dtype = mask_type(calculus)
    images = np.zeros((len(masks), 8 * dtype.itemsize), dtype)
    images[:, : len(calculus.relations)] = compose_all(calculus, masks, np.array(calculus.bases))
    return images


@prepared
def byte_tables(calculus: Calculus) -> tuple[NDArray[Any], NDArray[Any]]:
    shifts = range(0, len(calculus.relations), 8)
    parts = [(np.arange(256) << shift) & calculus.universal for shift in shifts]
    return (
        np.stack([images_by_bit(calculus, masks) for masks in parts]),
        np.stack([converses(calculus, masks) for masks in parts]),
    )
