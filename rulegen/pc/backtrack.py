"""Backtracking over a path-consistent matrix, with dom/wdeg and restarts.

A choice narrows a label to one piece. If that fails, the label loses the piece instead.
"""

import numpy as np

from rulegen import memory
from rulegen.calculus.constraints import Constraints
from rulegen.calculus.tractable import TractableSet
from rulegen.clock import progress
from rulegen.kernel import Cube, Integers, Label, Matrix, Vector, kernel
from rulegen.pc.slices import budgets
from rulegen.pc.splits import HULL, PIECE, SIZE, looseness, split_table
from rulegen.pc.tables import Masks, composed, lookups, reversed_label

Pairs = Vector[np.int32]  # i × size + j, with i < j

_RUNNING, _SOLVED, _REFUTED = range(3)
_DEPTH, _TRAIL_END, _CURSOR, _FAILURES, _RESTART_AT, _STEPS, _TOPS = range(7)
# The queue is a stack of pairs for each number of relations in a label. The tops are in the state,
# and a pair's record has the one below it, and how often it has taken part in a failure.
_BELOW, _WEIGHT = range(2)
_BOTTOM, _ABSENT = -1, -2
_FIRST_RESTART = 100
_MAX_NODES = 46_000  # pairs are numbered in 32 bits


def backtrack(
    labels: Masks, network: Constraints, tractable: TractableSet | None, deadline: float | None
) -> bool:
    """Narrow `labels` until they solve `network`, which has each pair once; False if none do.

    Only a given pair is ever split, and only until a tractable set lies between its label and
    the given one: the network of those sets is then path-consistent, and so has a solution.
    With no `tractable`, every pair is narrowed to a base relation, the given ones first.
    """
    calculus, tables, size = network.calculus, lookups(network.calculus), len(labels)
    pairs = (network.left * size + network.right).astype(np.int32)
    if tractable:
        hard = ~tractable.members[network.labels]
        pairs, given, splits = pairs[hard], network.labels[hard], split_table(calculus, tractable)
    else:
        given, splits = np.empty(0, np.int64), np.empty((3, 0), np.int64)
    # Each change on the trail takes at least one relation away from a pair, and each choice too.
    spare = (int(np.bitwise_count(labels).sum(dtype=np.int64)) - size * size) // 2
    depth = min(spare, len(pairs) if len(given) else size * size // 2) + 1
    needed = 8 * size * size + spare * (4 + labels.itemsize) + 24 * depth
    memory.require(needed if size <= _MAX_NODES else 1 << 62, f"a search over {size:,} nodes")
    # Pairs, and the labels that they had before each change.
    trail = np.empty(spare + 1, np.int32), np.empty(spare + 1, labels.dtype)
    records = np.tile(np.array([_ABSENT, 1], np.int32), (size * size, 1))
    choices = np.empty((depth, 3), np.int64)
    bases = 1 << np.argsort(-looseness(calculus), kind="stable")
    state = np.array([0] * _TOPS + [_BOTTOM] * 64)
    state[_RESTART_AT] = _FIRST_RESTART
    problem = (labels, labels.reshape(-1), *tables, pairs, given, splits, bases)
    for steps in budgets(deadline):
        state[_STEPS] = steps
        outcome = _search(*problem, *trail, records, choices, state)
        if outcome != _RUNNING:
            break
        progress("search", int(state[_DEPTH]), depth)
    return bool(outcome == _SOLVED)


@kernel
def _search(
    labels: Matrix[Label],
    flat: Vector[Label],
    compose: Cube[Label],
    converse: Matrix[Label],
    pairs: Pairs,
    given: Integers,
    splits: Matrix[np.int64],
    bases: Integers,
    trail: Pairs,
    saved: Vector[Label],
    records: Matrix[np.int32],
    choices: Matrix[np.int64],
    state: Integers,
) -> int:
    """Split into tractable sets or, if `given` is empty, into `bases`, until the steps run out."""
    while state[_STEPS] > 0:
        if state[_FAILURES] >= state[_RESTART_AT] and state[_DEPTH] > 0 and len(pairs):
            _undo(labels, converse, trail, saved, state, choices[0, 2])
            state[_DEPTH] = state[_CURSOR] = state[_FAILURES] = 0
            state[_RESTART_AT] += state[_RESTART_AT] // 2
        pair = _choose(flat, pairs, given, splits, records, state)
        if pair < 0:
            return _SOLVED
        label, depth = int(flat[pair]), state[_DEPTH]
        piece = splits[PIECE, label] if len(given) else _first_within(bases, label)
        choices[depth, 0], choices[depth, 1], choices[depth, 2] = pair, piece, state[_TRAIL_END]
        state[_DEPTH] += 1
        while not _assume(labels, compose, converse, trail, saved, records, state, pair, piece):
            state[_FAILURES] += 1
            if state[_DEPTH] == 0:
                return _REFUTED
            state[_DEPTH] = depth = state[_DEPTH] - 1
            _undo(labels, converse, trail, saved, state, choices[depth, 2])
            pair = choices[depth, 0]
            piece = int(flat[pair]) & ~choices[depth, 1]
            # Scanning resumes here only if this very pair was reached by scanning.
            state[_CURSOR] = 0 if len(pairs) else pair
    return _RUNNING


def _first_within(bases: Integers, label: int) -> int:
    at = 0
    while not bases[at] & label:
        at += 1
    return bases[at]


def _choose(
    flat: Vector[Label],
    pairs: Pairs,
    given: Integers,
    splits: Matrix[np.int64],
    records: Matrix[np.int32],
    state: Integers,
) -> int:
    """The open pair with the least label per past failure; then, for bases, the next open one."""
    best, best_size, best_weight = -1, 1, 0
    if state[_CURSOR] == 0:
        state[_STEPS] -= len(pairs) + 1
        for index in range(len(pairs)):
            pair = int(pairs[index])
            label = int(flat[pair])
            if len(given):
                is_open, size = (splits[HULL, label] & ~given[index]) != 0, splits[SIZE, label]
            else:
                size = _count(label)
                is_open = size > 1
            if is_open and size * best_weight < best_size * int(records[pair, _WEIGHT]):
                best, best_size, best_weight = pair, size, int(records[pair, _WEIGHT])
    if best >= 0 or len(given):
        return best
    # The first open pair in reading order is above the diagonal, since its mirror is open too.
    for pair in range(state[_CURSOR], len(flat)):
        if flat[pair] & (flat[pair] - 1):
            state[_CURSOR] = pair
            return pair
    return -1


def _assume(
    labels: Matrix[Label],
    compose: Cube[Label],
    converse: Matrix[Label],
    trail: Pairs,
    saved: Vector[Label],
    records: Matrix[np.int32],
    state: Integers,
    pair: int,
    label: int,
) -> bool:
    """Narrow a pair to `label` and restore path consistency, tightest labels first."""
    size = len(labels)
    _narrow(labels, converse, trail, saved, records, state, pair // size, pair % size, label)
    fine, level = True, 1
    while level <= 8 * len(converse) and level < 64:
        pair = int(state[_TOPS + level])
        if pair == _BOTTOM:
            level += 1
            continue
        state[_TOPS + level] = records[pair, _BELOW]
        records[pair, _BELOW] = _ABSENT
        i, j = pair % size, pair // size
        for _ in range(2):
            if not fine:  # only emptying the queue
                break
            i, j = j, i
            state[_STEPS] -= size * len(converse)
            first = int(labels[i, j])
            for k in range(size):
                old = int(labels[i, k])
                new = old & composed(compose, first, int(labels[j, k]))
                if new == old:
                    continue
                if not new:
                    records[pair, _WEIGHT] += 1
                    records[min(i, k) * size + max(i, k), _WEIGHT] += 1
                    records[min(j, k) * size + max(j, k), _WEIGHT] += 1
                    fine = False
                    break
                _narrow(labels, converse, trail, saved, records, state, i, k, new)
                level = min(level, _count(new))
    return fine


def _narrow(
    labels: Matrix[Label],
    converse: Matrix[Label],
    trail: Pairs,
    saved: Vector[Label],
    records: Matrix[np.int32],
    state: Integers,
    i: int,
    j: int,
    label: int,
) -> None:
    """Change a label, and put the old one on the trail and the pair in the queue."""
    low, high = min(i, j), max(i, j)
    pair = low * len(labels) + high
    trail[state[_TRAIL_END]], saved[state[_TRAIL_END]] = pair, labels[low, high]
    state[_TRAIL_END] += 1
    labels[i, j], labels[j, i] = label, reversed_label(converse, label)
    if records[pair, _BELOW] == _ABSENT:
        top = _TOPS + _count(label)
        records[pair, _BELOW], state[top] = state[top], pair


def _undo(
    labels: Matrix[Label],
    converse: Matrix[Label],
    trail: Pairs,
    saved: Vector[Label],
    state: Integers,
    end: int,
) -> None:
    for at in range(state[_TRAIL_END] - 1, end - 1, -1):
        i, j = trail[at] // len(labels), trail[at] % len(labels)
        labels[i, j], labels[j, i] = saved[at], reversed_label(converse, int(saved[at]))
    state[_TRAIL_END] = end


def _count(mask: int) -> int:
    count = 0
    while mask:
        mask &= mask - 1
        count += 1
    return count
