"""The cross-consistency paper's three measures, with and without the csd9-rcc8 bridge.

The paper's knowledge base is not public. This one has its shape: about 127 nested places, and some
1,900 statements of direction and topology.
"""

from pathlib import Path

import numpy as np

from rulegen.bench.answers import write_ntriples
from rulegen.bench.case import Settings
from rulegen.bench.figure import Figure, Figures
from rulegen.bench.timing import require, timed
from rulegen.clock import Clock
from rulegen.logic.terms import Triple
from rulegen.reasoner.options import Options
from rulegen.reasoner.reasoner import Reasoner
from rulegen.storage.columns import Column

_DIRECTIONS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
_REPEATS = 3
_EXAMPLE = "http://example.org/"


def measure(folder: Path, settings: Settings) -> Figures:
    side, count = (3, 60) if settings.quick else (8, 1900)
    statements = _map(side, count)
    path, stated = write_ntriples(folder / "places.nt", statements), len(statements)
    on = f"{2 * side * side} places, {stated:,} statements"
    for bridge, name in ((False, "without the bridge"), (True, "with the bridge")):
        times, labels = zip(*(_closed(path, bridge) for _ in range(_REPEATS)), strict=True)
        # Every statement is one base relation of a pair of its own, and the rest are inferred.
        inferred = len(labels[0]) - stated
        defined = int((np.bitwise_count(labels[0]) == 1).sum()) - stated
        share = 100 * defined / inferred
        yield Figure(f"inferred relations {name}", inferred, "pairs", detail=on)
        yield Figure(f"share of defined relations {name}", share, "%", detail=f"{defined:,}")
        yield Figure(f"reasoning time {name}", min(times), "s", detail=f"best of {_REPEATS}")


def _map(side: int, count: int) -> list[Triple]:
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
        (f"<{_EXAMPLE}{one}>", f"<urn:rulegen:{relation}>", f"<{_EXAMPLE}{other}>")
        for one, relation, other in rows + [optional[at] for at in sorted(chosen)]
    ]


def _closed(path: Path, bridge: bool) -> tuple[float, Column]:
    """The time to reason and to list the informative pairs, and their labels."""
    with Clock().running():  # The worker's clock has the earlier runs on it.
        reasoner = Reasoner.of([path], Options(("csd9", "rcc8"), profile="none", bridge=bridge))
    require(not reasoner.conflicts, "the map is consistent by construction")
    batches = (each for network in reasoner.run.networks.values() for each in network.labelled())
    listing, labels = timed(lambda: [masks[left < right] for left, right, masks in batches])
    return reasoner.seconds["reason"] + listing, np.concatenate(labels)
