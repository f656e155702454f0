"""Semi-naive evaluation over a matrix. These kernels need no law, and take up to n³ steps."""

import numpy as np

from rulegen.kernel import Cube, Flags, Integers, Label, Matrix, kernel
from rulegen.qualitative.kernels.vector import narrow

FINISHED, PAUSED = -1, -2
_ONE = np.uint64(1)


@kernel
def fill_matrix(
    matrix: Matrix[Label],
    recent: Matrix[np.bool_],
    left: Integers,
    right: Integers,
    labels: Integers,
    converse_by_byte: Matrix[np.int64],
    universal: int,
) -> None:
    """Narrow some pairs and their converses to these labels, and mark them as recent."""
    for edge in range(len(left)):
        one, other = left[edge], right[edge]
        matrix[one, other] &= int(labels[edge])
        matrix[other, one] &= _converse(converse_by_byte, int(labels[edge]))
        recent[one, other] = recent[other, one] = matrix[one, other] != universal


def _converse(by_byte: Matrix[np.int64], label: int) -> int:
    mirrored = 0
    for byte in range(len(by_byte)):
        mirrored |= int(by_byte[byte, label >> 8 * byte & 255])
    return mirrored


@kernel
def close_matrix(
    matrix: Matrix[Label],
    recent: Matrix[np.bool_],
    row_is_recent: Flags,
    by_byte: Cube[Label],
    converse_by_byte: Matrix[np.int64],
    universal: int,
    first_row: int,
    budget: int,
) -> tuple[int, int]:
    """Compose each recent label with its object's row, until none is recent.

    by_byte[c, v, b] is the composition of base b after the set whose byte c is v. The caller
    ensures that `matrix` is padded and agrees with its converse. Gives a pair whose label became
    empty, or FINISHED, or PAUSED and the row to go on from once `budget` rows have been composed.
    """
    size = len(row_is_recent)
    by_bit = np.empty((1, by_byte.shape[2]), matrix.dtype)
    earlier = np.empty(size, matrix.dtype)
    row, idle = first_row, 0
    while idle < size:
        if budget <= 0:
            return PAUSED, row
        idle += 1
        if row_is_recent[row]:
            row_is_recent[row], idle = False, 0
            for column in range(size):
                earlier[column] = matrix[row, column]
            for middle in range(size):
                if not recent[row, middle]:
                    continue
                recent[row, middle] = False
                label = int(matrix[row, middle])
                if label == 0:
                    return row, middle
                for bit in range(by_bit.shape[1]):
                    by_bit[0, bit] = by_byte[0, label & 255, bit]
                for byte in range(1, len(by_byte)):
                    part = label >> 8 * byte & 255
                    for bit in range(by_bit.shape[1]):
                        by_bit[0, bit] |= by_byte[byte, part, bit]
                informs = False
                for bit in range(by_bit.shape[1]):
                    informs |= by_bit[0, bit] != 0 and int(by_bit[0, bit]) != universal
                if informs:
                    narrow(matrix, row, middle, by_bit, 0)
                    budget -= 1
            for column in range(size):
                label = int(matrix[row, column])
                if label == int(earlier[column]):
                    continue
                if label == 0:
                    return row, column
                matrix[column, row] &= _converse(converse_by_byte, label)
                recent[row, column] = recent[column, row] = True
                row_is_recent[row] = row_is_recent[column] = True
        row = row + 1 if row + 1 < size else 0
    return FINISHED, FINISHED


def _lowest_bit(word: np.uint64) -> int:
    position, shift = 0, 32
    while shift:
        if word & ((_ONE << shift) - _ONE) == 0:
            word >>= shift
            position += shift
        shift >>= 1
    return position


@kernel
def close_bits(
    facts: Cube[np.uint64],
    recent: Cube[np.uint64],
    chain_starts: Integers,
    chains: Matrix[np.int64],
    local_rules: Matrix[np.int64],
) -> tuple[int, int, int]:
    """Run rules about pairs on bit matrices: facts[x, e] has bit y if edge kind e holds of x, y.

    Kinds e and e ^ 1 are converses, and the rules come with theirs. The chains that start with e
    are rows chain_starts[e] to chain_starts[e + 1] of (second, head). A local rule is its head (-1
    for none), then its body, padded with -1. Gives a violated local rule and its pair, or -1.
    """
    size, kinds, words = len(facts), facts.shape[1], facts.shape[2]
    row_is_recent = np.ones(size, np.bool_)
    x = idle = 0
    while idle < size:
        idle += 1
        while row_is_recent[x]:
            row_is_recent[x], idle = False, 0
            for kind in range(kinds):
                for word in range(words):
                    while recent[x, kind, word]:
                        low = _lowest_bit(recent[x, kind, word])
                        recent[x, kind, word] ^= _ONE << low
                        y = 64 * word + low
                        bit: np.uint64 = _ONE << (x & 63)
                        row_is_recent[x] = True
                        if not facts[y, kind ^ 1, x >> 6] & bit:
                            facts[y, kind ^ 1, x >> 6] |= bit
                            recent[y, kind ^ 1, x >> 6] |= bit
                            row_is_recent[y] = True
                        for chain in range(chain_starts[kind], chain_starts[kind + 1]):
                            second, head = chains[chain, 0], chains[chain, 1]
                            for each in range(words):
                                new: np.uint64 = facts[y, second, each] & ~facts[x, head, each]
                                facts[x, head, each] |= new
                                recent[x, head, each] |= new
            for rule in range(len(local_rules) if row_is_recent[x] else 0):
                head = local_rules[rule, 0]
                for word in range(words):
                    holds: np.uint64 = facts[x, local_rules[rule, 1], word]
                    for position in range(2, local_rules.shape[1]):
                        if local_rules[rule, position] >= 0:
                            holds &= facts[x, local_rules[rule, position], word]
                    if holds and head < 0:
                        return rule, x, 64 * word + _lowest_bit(holds)
                    if holds:
                        recent[x, head, word] |= holds & ~facts[x, head, word]
                        facts[x, head, word] |= holds
        x = x + 1 if x + 1 < size else 0
    return -1, -1, -1
