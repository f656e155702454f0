"""A network's constraints with each pair once."""

import numpy as np

from rulegen.calculus.constraints import Constraints
from rulegen.pc.tables import byte_tables, image


def merge_pairs(constraints: Constraints) -> Constraints:
    """The same network with `left < right`, in order, and without labels that say nothing.

    A node stays paired with itself only if that is a conflict, and then its label is empty.
    """
    calculus, left, right = constraints.calculus, constraints.left, constraints.right
    labels = constraints.labels.astype(np.int64)
    reversed_ = left > right
    labels[reversed_] = image(byte_tables(calculus).converse, labels[reversed_])
    loops = left == right
    labels[loops] = np.where(labels[loops] & calculus.identity, calculus.universal, 0)
    keys = np.minimum(left, right).astype(np.int64) * constraints.size + np.maximum(left, right)
    order = np.argsort(keys, kind="stable")
    order = order[labels[order] != calculus.universal]
    keys = keys[order]
    firsts = np.flatnonzero(np.diff(keys, prepend=-1))
    low, high = np.divmod(keys[firsts], max(1, constraints.size))
    merged = np.bitwise_and.reduceat(labels[order], firsts)
    return Constraints(calculus, constraints.size, low, high, merged)
