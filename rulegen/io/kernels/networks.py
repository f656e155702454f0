"""The kernels that read and write GQR's format."""

import numpy as np

from rulegen.io.kernels.words import append
from rulegen.kernel import Bytes, Integers, Matrix, kernel

FINE, BAD_HEADER, BAD_LINE, BAD_NODE, BAD_RELATION = range(5)
_NEWLINE, _SPACE, _HASH, _OPEN, _CLOSE, _DOT, _ZERO, _NINE = b"\n #().09"
HUGE = 10**17  # longer numbers are read as this


@kernel
def scan_networks(
    data: bytes,
    steps: Matrix[np.int32],
    accepted: Integers,
    headers: Matrix[np.int64],
    edges: Matrix[np.int64],
) -> tuple[int, int, int, int]:
    """Fill `headers` (size, first edge, offset) and `edges`. `data` ends with a newline.

    Gives the problem, its offset, and how many networks and edges were read.
    """
    at = networks = count = 0
    size = 0  # 0 between networks
    while at < len(data):
        at = _skip_blanks(data, at)
        problem = BAD_LINE if size else BAD_HEADER
        if data[at] == _DOT:
            size = 0
            at += 1
        elif data[at] != _HASH and data[at] != _NEWLINE:
            left, at = _number(data, at)
            if left < 0:
                return problem, at, networks, count
            if size == 0:
                size = left + 1
                headers[networks, 0], headers[networks, 1], headers[networks, 2] = size, count, at
                networks += 1
            else:
                right, at = _number(data, at)
                if right < 0 or data[at] != _OPEN:
                    return problem, at, networks, count
                if left >= size or right >= size:
                    return BAD_NODE, at, networks, count
                label = 0
                at = _skip_blanks(data, at + 1)
                while data[at] != _CLOSE:
                    if data[at] == _NEWLINE:
                        return problem, at, networks, count
                    start, state = at, 1
                    while data[at] > _SPACE and data[at] != _CLOSE:
                        state = steps[state, data[at]]
                        at += 1
                    if accepted[state] == 0:
                        return BAD_RELATION, start, networks, count
                    label |= accepted[state]
                    at = _skip_blanks(data, at)
                edges[0, count], edges[1, count], edges[2, count] = left, right, label
                count += 1
                at += 1
        at = _skip_blanks(data, at)
        if data[at] != _HASH and data[at] != _NEWLINE:
            return problem, at, networks, count
        while data[at] != _NEWLINE:
            at += 1
        at += 1
    return FINE, at, networks, count


def _skip_blanks(data: bytes, at: int) -> int:
    while data[at] <= _SPACE and data[at] != _NEWLINE:
        at += 1
    return at


def _number(data: bytes, at: int) -> tuple[int, int]:
    """The number at `at`, or -1, and where the next word starts."""
    start, value = at, 0
    while _ZERO <= data[at] <= _NINE:
        value = min(10 * value + data[at] - _ZERO, HUGE)
        at += 1
    return value if at > start else -1, _skip_blanks(data, at)


@kernel
def upper_pairs(
    number_of: Integers, subjects: Integers, objects: Integers, masks: Integers
) -> tuple[Integers, Integers, Integers]:
    """The pairs whose numbers rise, as those numbers. A thing that has none has -1."""
    kept = np.empty((3, len(masks) + 1), np.int64)
    count = 0
    for row in range(len(masks)):
        left, right = number_of[subjects[row]], number_of[objects[row]]
        kept[0, count], kept[1, count], kept[2, count] = left, right, masks[row]
        count += 0 <= left < right
    return kept[0, :count], kept[1, :count], kept[2, :count]


@kernel
def write_constraints(
    out: Bytes,
    left: Integers,
    right: Integers,
    masks: Integers,
    text: bytes,
    starts: Integers,
    groups: int,
) -> int:
    """Write a line for each pair, and give their size. The caller ensures that they fit.

    Piece i of `text` begins at starts[i]. There are 256 for each of a mask's `groups` bytes, and
    then one for each node.
    """
    to = 0
    for row in range(len(left)):
        to = _append_piece(out, to, text, starts, 256 * groups + left[row])
        to = _append_piece(out, to, text, starts, 256 * groups + right[row])
        for group in range(groups):
            to = _append_piece(out, to, text, starts, 256 * group + (masks[row] >> 8 * group & 255))
    return to


def _append_piece(out: Bytes, to: int, text: bytes, starts: Integers, piece: int) -> int:
    return append(out, to, text, starts[piece], starts[piece + 1] - starts[piece])
