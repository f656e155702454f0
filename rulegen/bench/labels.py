"""The digest of a closed network, and a reference for networks too large for path consistency."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rulegen.bench.answers import Answer
from rulegen.bench.case import Case
from rulegen.bench.worker import Ran
from rulegen.bench.workloads import parse_workload
from rulegen.calculus.constraints import Constraints
from rulegen.calculus.load import load_calculus
from rulegen.io.csp import read_networks

Array = NDArray[Any]
Labelled = tuple[Array, Array, Array]

DEFINITE, DISJUNCTIVE = "pairs with one relation", "pairs with several relations"
_SLICE = 1 << 18


def read_network(path: str | Path, case: Case) -> Constraints:
    text = Path(path).read_text("utf-8")
    return read_networks(text, case.name, load_calculus(case.calculi[0]))[0]


def of_file(path: Path, case: Case) -> Answer:
    closed = read_network(path, case)
    parts = (slice(start, start + _SLICE) for start in range(0, len(closed.left), _SLICE))
    return of_labels(((closed.left[k], closed.right[k], closed.labels[k]) for k in parts), case)


def of_labels(batches: Iterable[Labelled], case: Case) -> Answer:
    """Digest the informative pairs with left < right, and hold them against the truth."""
    universal = load_calculus(case.calculi[0]).universal
    truth = parse_workload(case.workload, case.seed).truth if case.workload else None
    sampled = _sampled(case) if case.sample else None
    digests, untrue = {DEFINITE: [0, 0], DISJUNCTIVE: [0, 0]}, 0
    for left, right, masks in batches:
        wanted = (left < right) & (masks != universal)
        if sampled is not None:
            wanted &= sampled[left] | sampled[right]
        left, right, masks = (each[wanted].astype(np.int64) for each in (left, right, masks))
        if truth:
            untrue += int(np.count_nonzero(masks & truth(left, right) == 0))
        hashes = _mixed(_mixed((left << 32 | right).view(np.uint64)) + masks.view(np.uint64))
        single = masks & (masks - 1) == 0
        for kind, chosen in ((DEFINITE, hashes[single]), (DISJUNCTIVE, hashes[~single])):
            count, total = digests[kind]
            digests[kind] = [count + len(chosen), (total + int(chosen.sum())) % 2**64]
    return Answer(digests, untrue=untrue)


def _mixed(words: Array) -> Array:
    """The finaliser of SplitMix64."""
    words = (words ^ words >> 30) * np.uint64(0xBF58476D1CE4E5B9)
    words = (words ^ words >> 27) * np.uint64(0x94D049BB133111EB)
    return words ^ words >> 31


def _sampled(case: Case) -> NDArray[np.bool_]:
    chosen = np.zeros(case.size, np.bool_)
    chosen[np.linspace(0, case.size - 1, case.sample).astype(int)] = True
    return chosen


def sampled_rows(case: Case, folder: Path) -> Ran:
    """The sampled rows by their definition: the meet of the compositions along all paths.

    That is the closure where composition distributes, as on the workloads with a known truth.
    """
    return Ran(lambda: of_labels(_rows(read_network(case.files[0], case), _sampled(case)), case))


def _rows(given: Constraints, sampled: NDArray[np.bool_]) -> Iterator[Labelled]:
    calculus, nodes = given.calculus, np.arange(given.size)
    masks = range(calculus.universal + 1)
    converse = np.array([calculus.converse(mask) for mask in masks])
    sources = np.concatenate([given.left, given.right])
    order = sources.argsort()
    targets = np.concatenate([given.right, given.left])[order]
    both_ways = np.concatenate([given.labels, converse[given.labels]])[order]
    labels, kinds = np.unique(both_ways, return_inverse=True)
    starts = sources[order].searchsorted(np.arange(given.size + 1))
    compose = np.array([[calculus.compose(a, b) for b in labels.tolist()] for a in masks])
    for source in np.flatnonzero(sampled):
        row = np.full(given.size, calculus.universal)
        row[source], changed = calculus.identity, np.array([source])
        while len(changed):
            counts = starts[changed + 1] - starts[changed]
            edges = (starts[changed + 1] - counts.cumsum()).repeat(counts) + np.arange(counts.sum())
            ends = targets[edges]
            before = row[ends]
            np.bitwise_and.at(row, ends, compose[row[changed].repeat(counts), kinds[edges]])
            changed = np.unique(ends[row[ends] != before])
        same = np.full(given.size, source)
        yield same, nodes, row
        yield nodes[~sampled], same[~sampled], converse[row[~sampled]]
