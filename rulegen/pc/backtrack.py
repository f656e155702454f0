"""Backtracking over a path-consistent matrix, with dom/wdeg and restarts.

A choice narrows a label to one piece. If that fails, the label loses the piece instead.
"""

import numpy as np
from numpy.typing import NDArray

from rulegen import memory
from rulegen.calculus.constraints import Constraints
from rulegen.calculus.tractable import TractableSet
from rulegen.clock import progress
from rulegen.jit import helper, kernel
from rulegen.pc.slices import budgets
from rulegen.pc.splits import HULL, PIECE, SIZE, looseness, split_table
from rulegen.pc.tables import Lookups, Masks, lookups

Integers = NDArray[np.int64]
Pairs = NDArray[np.int32]  # i × size + j, with i < j
# Pairs, and the labels that they had before each change.
Trail = tuple[Pairs, Masks]
# A stack of pairs for each number of relations in a label: its top, and each pair's successor.
Queue = tuple[Pairs, Pairs]

_RUNNING, _SOLVED, _REFUTED = range(3)
_DEPTH, _TRAIL_END, _CURSOR, _FAILURES, _RESTART_AT, _STEPS = range(6)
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
    labels = labels.view(tables[0].dtype)
    # Each change on the trail takes at least one relation away from a pair, and each choice too.
    spare = (int(np.bitwise_count(labels).sum(dtype=np.int64)) - size * size) // 2
    depth = min(spare, len(pairs) if len(given) else size * size // 2) + 1
    needed = 8 * size * size + spare * (4 + labels.itemsize) + 24 * depth
    memory.require(needed if size <= _MAX_NODES else 1 << 62, f"a search over {size:,} nodes")
    trail = np.empty(spare + 1, np.int32), np.empty(spare + 1, labels.dtype)
    queue = np.full(64, _BOTTOM, np.int32), np.full(size * size, _ABSENT, np.int32)
    choices = np.empty((depth, 3), np.int64)
    weights = np.ones(size * size, np.int32)
    bases = 1 << np.argsort(-looseness(calculus), kind="stable")
    state = np.zeros(6, np.int64)
    state[_RESTART_AT] = _FIRST_RESTART
    problem = (labels, tables, pairs, given, splits, bases)
    for steps in budgets(deadline):
        state[_STEPS] = steps
        outcome = _search(*problem, trail, queue, choices, weights, state, work=steps)
        if outcome != _RUNNING:
            break
        progress("search", int(state[_DEPTH]), depth)
    return bool(outcome == _SOLVED)


@kernel
def _search(
    labels: Masks,
    tables: Lookups,
    pairs: Pairs,
    given: Integers,
    splits: Integers,
    bases: Integers,
    trail: Trail,
    queue: Queue,
    choices: Integers,
    weights: Pairs,
    state: Integers,
) -> int:
    """Split into tractable sets or, if `given` is empty, into `bases`, until the steps run out."""
    flat = labels.reshape(-1)
    while state[_STEPS] > 0:
        if state[_FAILURES] >= state[_RESTART_AT] and state[_DEPTH] > 0 and len(pairs):
            _undo(labels, tables, trail, state, choices[0, 2])
            state[_DEPTH] = state[_CURSOR] = state[_FAILURES] = 0
            state[_RESTART_AT] += state[_RESTART_AT] // 2
        pair = _choose(flat, pairs, given, splits, weights, state)
        if pair < 0:
            return _SOLVED
        label = _signed(flat[pair])
        piece = splits[PIECE, label] if len(given) else bases[(bases & label != 0).argmax()]
        choice = choices[state[_DEPTH]]
        choice[0], choice[1], choice[2] = pair, piece, state[_TRAIL_END]
        state[_DEPTH] += 1
        while not _assume(labels, tables, trail, queue, weights, state, pair, piece):
            state[_FAILURES] += 1
            if state[_DEPTH] == 0:
                return _REFUTED
            state[_DEPTH] -= 1
            choice = choices[state[_DEPTH]]
            _undo(labels, tables, trail, state, choice[2])
            # Scanning resumes here only if this very pair was reached by scanning.
            state[_CURSOR] = 0 if len(pairs) else choice[0]
            pair, piece = choice[0], _signed(flat[choice[0]]) & ~choice[1]
    return _RUNNING


@helper
def _choose(
    flat: Masks, pairs: Pairs, given: Integers, splits: Integers, weights: Pairs, state: Integers
) -> int:
    """The open pair with the least label per past failure; then, for bases, the next open one."""
    best, best_size, best_weight = -1, 1, 0
    if state[_CURSOR] == 0:
        state[_STEPS] -= len(pairs) + 1
        for index in range(len(pairs)):
            pair = int(pairs[index])
            label = _signed(flat[pair])
            if len(given):
                is_open, size = (splits[HULL, label] & ~given[index]) != 0, splits[SIZE, label]
            else:
                size = _count(label)
                is_open = size > 1
            if is_open and size * best_weight < best_size * int(weights[pair]):
                best, best_size, best_weight = pair, size, int(weights[pair])
    if best >= 0 or len(given):
        return best
    # The first open pair in reading order is above the diagonal, since its mirror is open too.
    for pair in range(state[_CURSOR], len(flat)):
        if flat[pair] & (flat[pair] - 1):
            state[_CURSOR] = pair
            return pair
    return -1


@helper
def _assume(
    labels: Masks,
    tables: Lookups,
    trail: Trail,
    queue: Queue,
    weights: Pairs,
    state: Integers,
    pair: int,
    label: int,
) -> bool:
    """Narrow a pair to `label` and restore path consistency, tightest labels first."""
    size, (tops, below) = len(labels), queue
    compose, _, groups = tables
    _narrow(labels, tables, trail, queue, state, pair // size, pair % size, label)
    fine, level = True, 1
    while level <= 8 * len(groups) and level < len(tops):
        pair = int(tops[level])
        if pair == _BOTTOM:
            level += 1
            continue
        tops[level] = below[pair]
        below[pair] = _ABSENT
        for i, j in ((pair // size, pair % size), (pair % size, pair // size)):
            if not fine:  # only emptying the queue
                break
            state[_STEPS] -= size * len(groups)
            row, through, first = labels[i], labels[j], labels[i, j]
            for k in range(size):
                allowed, second = compose[0, 0, 0, 0], through[k]
                for g in range(len(groups)):
                    for h in range(len(groups)):
                        allowed |= compose[g, h, (first >> 8 * g) & 255, (second >> 8 * h) & 255]
                if not row[k] & ~allowed:
                    continue
                if not row[k] & allowed:
                    weights[pair] += 1
                    weights[min(i, k) * size + max(i, k)] += 1
                    weights[min(j, k) * size + max(j, k)] += 1
                    fine = False
                    break
                narrowed = _signed(row[k] & allowed)
                level = min(level, _narrow(labels, tables, trail, queue, state, i, k, narrowed))
    return fine


@helper
def _narrow(
    labels: Masks,
    tables: Lookups,
    trail: Trail,
    queue: Queue,
    state: Integers,
    i: int,
    j: int,
    label: int,
) -> int:
    """Change a label, put the old one on the trail and the pair in the queue; give its level."""
    tops, below = queue
    low, high = min(i, j), max(i, j)
    pair = low * len(labels) + high
    trail[0][state[_TRAIL_END]], trail[1][state[_TRAIL_END]] = pair, labels[low, high]
    state[_TRAIL_END] += 1
    _store(labels, tables, i, j, label)
    level = _count(label)
    if below[pair] == _ABSENT:
        below[pair] = tops[level]
        tops[level] = pair
    return level


@helper
def _undo(labels: Masks, tables: Lookups, trail: Trail, state: Integers, end: int) -> None:
    for at in range(state[_TRAIL_END] - 1, end - 1, -1):
        pair = int(trail[0][at])
        _store(labels, tables, pair // len(labels), pair % len(labels), _signed(trail[1][at]))
    state[_TRAIL_END] = end


@helper
def _store(labels: Masks, tables: Lookups, i: int, j: int, label: int) -> None:
    _, converse, groups = tables
    reverse = converse[0, 0]
    for g in range(len(groups)):
        reverse |= converse[g, (label >> 8 * g) & 255]
    labels[i, j], labels[j, i] = label, reverse


@helper
def _count(mask: int) -> int:
    count = 0
    while mask:
        mask &= mask - 1
        count += 1
    return count


@helper
def _signed(mask: int) -> int:
    """Numba keeps `int` of an unsigned number unsigned, and then mixes it into floats."""
    return int(mask) & -1
