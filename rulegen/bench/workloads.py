"""Seeded networks. All but the random ones describe real intervals or boxes."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rulegen import memory
from rulegen.calculus.constraints import Constraints
from rulegen.calculus.load import load_calculus
from rulegen.calculus.model import Calculus
from rulegen.calculus.vocabulary import vocabularies
from rulegen.errors import InputError, unknown
from rulegen.io.csp import write_network
from rulegen.io.write import write_rdf
from rulegen.storage.columns import groups

Integers = NDArray[np.int64]
Truth = Callable[[Integers, Integers], Integers]

NODES = "http://example.org/n"  # node 7 is <http://example.org/n7>

_VOCABULARIES = {"rcc8": "geosparql-rcc8", "allen": "owl-time"}
_BYTES_PER_EDGE = 80  # at the peak of building a workload
_SLICE = 1 << 18
_EPISODE = 13


@dataclass(frozen=True, eq=False)
class Workload:
    name: str
    constraints: Constraints
    # The real base relation of each pair in two arrays of nodes, which broadcast.
    truth: Truth | None

    def write_csp(self, path: str | Path) -> None:
        given = self.constraints
        edges = given.left, given.right, given.labels
        with open(path, "wb") as out:
            write_network(out, given.calculus, given.size, [edges])

    def write_ntriples(self, path: str | Path) -> None:
        given = self.constraints
        masks = np.unique(given.labels).tolist()
        terms = [f"<{NODES}{node}>" for node in range(given.size)]
        terms += (property_of(given.calculus, mask) for mask in masks)
        batches = (
            (given.left[rows], given.size + at, given.right[rows])
            for at, (_, rows) in enumerate(groups(given.labels))
        )
        with open(path, "wb") as out:
            write_rdf(out, "nt", terms, batches, {})


def chain(n: int) -> Workload:
    """Interval i is before interval i + 1."""
    name = f"chain({n})"
    _reserve(name, n)
    nodes = np.arange(n)
    return _real(name, "allen", n, nodes[:-1], nodes[1:], interval_truth(2 * nodes, 2 * nodes + 1))


def timeline(n: int, seed: int = 0) -> Workload:
    """Random intervals, each related to three of the ten that start next."""
    return _dated("timeline", n, 10, seed)


def scatter(n: int, seed: int = 0) -> Workload:
    """Random intervals, each related to any three that start later."""
    return _dated("scatter", n, n, seed)


def episodes(n: int, seed: int = 0) -> Workload:
    """n relations, in separate stories of 13 intervals: each is related to the next to start."""
    name = f"episodes({n})"
    _reserve(name, n)
    left = np.arange(n) + np.arange(n) // (_EPISODE - 1)
    size, random = int(left[-1]) + 2, np.random.default_rng(seed)
    begins = random.integers(12, size=size).cumsum()
    ends = begins + random.integers(1, 9, size=size)
    return _real(name, "allen", size, left, left + 1, interval_truth(begins, ends))


def admin(*cuts: int) -> Workload:
    """A square cut a×a, each cell cut b×b, and so on. Nodes are numbered by level, then by row.

    A cell is related to its parent and to its eight neighbours, and a top cell to all top cells.
    """
    name = f"admin({','.join(map(str, cuts))})"
    sides = [math.prod(cuts[: level + 1]) for level in range(len(cuts))]
    _reserve(name, cuts[0] ** 4 + 5 * sum(side * side for side in sides))
    pairs, boxes = [], []
    first, above = 0, np.empty((0, 0), np.int64)
    for cut, side in zip(cuts, sides, strict=True):
        cells = first + np.arange(side * side).reshape(side, side)
        y, x = np.divmod(np.arange(side * side), side)
        boxes.append(np.stack([x, x + 1, y, y + 1]) * (sides[-1] // side))
        if first == 0:
            pairs.append(np.triu_indices(side * side, 1))
        else:
            pairs += [
                (cells, above[y // cut, x // cut]),
                (cells[:, :-1], cells[:, 1:]),
                (cells[:-1], cells[1:]),
                (cells[:-1, :-1], cells[1:, 1:]),
                (cells[:-1, 1:], cells[1:, :-1]),
            ]
        first, above = first + side * side, cells
    left, right = (np.concatenate([pair[end].ravel() for pair in pairs]) for end in (0, 1))
    return _real(name, "rcc8", first, left, right, _boxes(np.concatenate(boxes, axis=1)))


def random_network(
    n: int, degree: float, labels: float, calculus: str = "allen", seed: int = 0
) -> Workload:
    """Renz and Nebel's model A: nodes have `degree` edges and edges `labels` relations on average.

    The hardest lie near random(n,10,6.5) for Allen and random(n,10,4,rcc8) for RCC-8.
    """
    name = f"random({n},{degree:g},{labels:g}{'' if calculus == 'allen' else f',{calculus}'})"
    chosen = load_calculus(calculus)
    bases, pairs = len(chosen.relations), n * (n - 1) // 2
    if not 1 <= labels <= bases:
        raise InputError(f"{name}: a label of {chosen.name} has from 1 to {bases} relations")
    count = min(pairs, round(n * degree / 2))
    _reserve(name, max(n, count))
    random = np.random.default_rng(seed)
    # Pair number k is (left, right) with k = right·(right - 1)/2 + left.
    numbers = np.sort(random.choice(pairs, count, replace=False))
    firsts = np.arange(n) * (np.arange(n) - 1) // 2
    right = np.searchsorted(firsts, numbers, side="right") - 1
    masks = 1 << random.integers(bases, size=count)
    for base in range(bases):
        masks |= (random.random(count) * (bases - 1) < labels - 1).astype(np.int64) << base
    return Workload(name, Constraints(chosen, n, numbers - firsts[right], right, masks), None)


_COUNT, _NUMBER = r"[1-9]\d{0,8}", r"\d{1,9}(?:\.\d+)?"
_FORMS = {
    "chain": (_COUNT, "chain(2000)"),
    "timeline": (_COUNT, "timeline(2000)"),
    "scatter": (_COUNT, "scatter(2000)"),
    "episodes": (_COUNT, "episodes(2000)"),
    "admin": (f"{_COUNT}(,{_COUNT}){{0,11}}", "admin(3,3,4)"),
    "random": (
        rf"{_COUNT},{_NUMBER},{_NUMBER}(,\w+)?",
        "random(50,10,6.5) or random(50,10,4,rcc8)",
    ),
}


def parse_workload(text: str, seed: int = 0) -> Workload:
    """The workload with a name such as `admin(3,3,4)`."""
    kind, _, rest = "".join(text.split()).partition("(")
    if kind not in _FORMS:
        raise unknown("workload", kind, _FORMS)
    pattern, example = _FORMS[kind]
    if not re.fullmatch(rf"{pattern}\)", rest):
        raise InputError(f"cannot read the workload {text!r}", hint=f"write it like {example}")
    first, *others = rest[:-1].split(",")
    if kind == "random":
        calculus = others[2] if len(others) == 3 else "allen"
        return random_network(int(first), float(others[0]), float(others[1]), calculus, seed)
    if kind == "admin":
        return admin(int(first), *map(int, others))
    if kind == "chain":
        return chain(int(first))
    return {"timeline": timeline, "scatter": scatter, "episodes": episodes}[kind](int(first), seed)


def _reserve(name: str, edges: int) -> None:
    memory.require(edges * _BYTES_PER_EDGE, f"the workload {name}")


def _real(
    name: str, calculus: str, size: int, left: Integers, right: Integers, truth: Truth
) -> Workload:
    labels = np.empty(len(left), np.int64)
    for start in range(0, len(left), _SLICE):
        part = slice(start, start + _SLICE)
        labels[part] = truth(left[part], right[part])
    return Workload(name, Constraints(load_calculus(calculus), size, left, right, labels), truth)


def _dated(kind: str, n: int, reach: int, seed: int) -> Workload:
    name = f"{kind}({n})"
    _reserve(name, 3 * n)
    random = np.random.default_rng(seed)
    begins = np.sort(random.integers(4 * n, size=n))
    ends = begins + random.integers(1, 25, size=n)
    later = np.minimum(reach, n - 1 - np.arange(n))
    # Three distinct steps: each is drawn from those left, and moved past those taken.
    a, b, c = (random.integers(np.maximum(later, 3) - taken) for taken in range(3))
    b += b >= a
    c += c >= np.minimum(a, b)
    c += c >= np.maximum(a, b)
    steps = np.sort(np.stack([a, b, c], axis=1))
    left, which = np.nonzero(steps < later[:, None])
    right = left + 1 + steps[left, which]
    return _real(name, "allen", n, left.copy(), right, interval_truth(begins, ends))


def interval_truth(begins: Integers, ends: Integers) -> Truth:
    allen = load_calculus("allen")
    apart = [allen.mask([name]) for name in ("b", "m", "bi", "mi")]
    # By the order of the beginnings, then by that of the ends.
    rows = (("o", "fi", "di"), ("s", "eq", "si"), ("d", "f", "oi"))
    sharing = np.array([[allen.mask([name]) for name in row] for row in rows])

    def truth(left: Integers, right: Integers) -> Integers:
        a, b, c, d = begins[left], ends[left], begins[right], ends[right]
        otherwise = sharing[np.sign(a - c) + 1, np.sign(b - d) + 1]
        return np.select([b < c, b == c, a > d, a == d], apart, otherwise)

    return truth


def _boxes(sides: Integers) -> Truth:
    """`sides` has a row each for the boxes' west, east, south and north."""
    rcc8 = load_calculus("rcc8")
    masks = [rcc8.mask([name]) for name in ("DC", "EC", "EQ", "NTPP", "TPP", "NTPPi", "TPPi")]

    def truth(left: Integers, right: Integers) -> Integers:
        (w, e, s, n), (w2, e2, s2, n2) = sides[:, left], sides[:, right]
        gap = np.maximum(np.maximum(w - e2, w2 - e), np.maximum(s - n2, s2 - n))
        margins = np.stack([w - w2, e2 - e, s - s2, n2 - n])
        least, most = margins.min(axis=0), margins.max(axis=0)
        equal = (least == 0) & (most == 0)
        cases = [gap > 0, gap == 0, equal, least > 0, least == 0, most < 0, most == 0]
        return np.select(cases, masks, rcc8.mask(["PO"]))

    return truth


def property_of(calculus: Calculus, mask: int) -> str:
    """A base relation in GeoSPARQL or OWL-Time, and all else in our own vocabulary."""
    for vocabulary in vocabularies() if mask in calculus.bases else ():
        if vocabulary.name == _VOCABULARIES.get(calculus.name):
            return next(each.iri for each in vocabulary.properties(calculus) if each.mask == mask)
    return calculus.iri(mask)
