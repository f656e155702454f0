"""The cross-consistency paper's three measures, with and without the csd9-rcc8 bridge.

The paper's knowledge base is not public. This one has its shape: about 127 nested places, and some
1,900 statements of direction and topology.
"""

from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import NamedTuple

import numpy as np

from rulegen.bench.figure import Figure
from rulegen.reasoner.options import Options
from rulegen.reasoner.reasoner import Reasoner

_DIRECTIONS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
_REPEATS = 3


class _Measures(NamedTuple):
    inferred: int  # informative labels of pairs of which that calculus was not told
    defined: int  # those of them that are one base relation
    seconds: float


def measure(quick: bool = False) -> list[Figure]:
    side, count = (3, 60) if quick else (8, 1900)
    statements = _map(side, count)
    with TemporaryDirectory(prefix="rulegen-") as folder:
        path = Path(folder, "places.nt")
        path.write_text("".join(statements), "utf-8")
        alone, bridged = (_measures(path, len(statements), bridge) for bridge in (False, True))
    on = f"{2 * side * side} places, {len(statements):,} statements"
    figures = []
    for name, each in (("without the bridge", alone), ("with the bridge", bridged)):
        share = 100 * each.defined / each.inferred
        figures += [
            Figure(f"inferred relations {name}", each.inferred, "pairs", detail=on),
            Figure(f"share of defined relations {name}", share, "%", detail=f"{each.defined:,}"),
            Figure(f"reasoning time {name}", each.seconds, "s", detail=f"best of {_REPEATS}"),
        ]
    return figures


def _map(side: int, count: int) -> list[str]:
    """Square states on a grid, each with a town in it. No pair has two statements in one calculus.

    Directions are stated only between states, and only along the eight axes, where they are exact.
    """
    cells = [(x, y) for x in range(side) for y in range(side)]
    rows = [(f"town{x}_{y}", "rcc8#NTPP", f"state{x}_{y}") for x, y in cells]
    optional = []
    for number, (x, y) in enumerate(cells):
        for u, v in cells[:number]:
            one, other, east, north = f"state{x}_{y}", f"state{u}_{v}", x - u, y - v
            touching = max(abs(east), abs(north)) == 1
            optional.append((one, "rcc8#EC" if touching else "rcc8#DC", other))
            if not east or not north or abs(east) == abs(north):
                direction = _DIRECTIONS[round(np.arctan2(east, north) / np.pi * 4) % 8]
                optional.append((one, f"csd9#{direction}", other))
    chosen = np.random.default_rng(0).permutation(len(optional))[: count - len(rows)]
    return [
        f"<http://example.org/{one}> <urn:rulegen:{relation}> <http://example.org/{other}> .\n"
        for one, relation, other in rows + [optional[at] for at in sorted(chosen)]
    ]


def _measures(path: Path, stated: int, bridge: bool) -> _Measures:
    times = []
    for _ in range(_REPEATS):
        reasoner = Reasoner.of([path], Options(("csd9", "rcc8"), profile="none", bridge=bridge))
        assert not reasoner.conflicts, "the map is consistent by construction"
        start, labels = perf_counter(), []
        for network in reasoner.run.networks.values():
            labels += [masks[left < right] for left, right, masks in network.labelled()]
        times.append(reasoner.seconds["reason"] + perf_counter() - start)
    masks = np.concatenate(labels)
    # Every statement is one base relation of a pair of its own.
    defined = int((np.bitwise_count(masks) == 1).sum())
    return _Measures(len(masks) - stated, defined - stated, min(times))
