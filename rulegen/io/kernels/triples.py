"""The kernel that writes triples, in any layout."""

import numpy as np

from rulegen.io.kernels.words import SLACK, append
from rulegen.kernel import Bytes, Integers, Matrix, kernel


@kernel
def write_triples(
    out: Bytes,
    subjects: Integers,
    subject_text: Bytes,
    subject_places: Matrix[np.int64],
    objects: Integers,
    object_text: Bytes,
    object_places: Matrix[np.int64],
    joints: bytes,
    middle: int,
    joiner: int,
    tail: int,
    row: int,
) -> tuple[int, int]:
    """Write triples from `row` on until `out` is full. Return the next row, and the bytes written.

    `joints` holds the middle, the joiner and the tail, of those lengths. A term's place is the
    start and the length of its spelling.
    """
    at, room = 0, len(out) - SLACK - middle - joiner - tail
    while row < len(subjects):
        subject, value = subjects[row], objects[row]
        subject_length, value_length = subject_places[subject, 1], object_places[value, 1]
        if at + subject_length + value_length > room:
            break
        if joiner and row and subjects[row - 1] == subject:
            at = append(out, at, joints, middle, joiner)
        else:
            at = append(out, at, subject_text, subject_places[subject, 0], subject_length)
            at = append(out, at, joints, 0, middle)
        at = append(out, at, object_text, object_places[value, 0], value_length)
        row += 1
        if not joiner or row == len(subjects) or subjects[row] != subject:
            at = append(out, at, joints, middle + joiner, tail)
    return row, at
