"""Checking a network itself. For a small one, a run of the engine costs far more than that."""

import numpy as np

from rulegen.calculus.constraints import Constraints
from rulegen.io.loaded import Loaded
from rulegen.logic.minimal import shrink
from rulegen.logic.proof import Step
from rulegen.qualitative.closure.edges import TILE, Edges
from rulegen.qualitative.closure.general import general_matrix
from rulegen.reasoner.conflicts import Conflict
from rulegen.reasoner.inputs import NODE
from rulegen.reasoner.options import Options
from rulegen.reasoner.verdict import Findings, not_tractable


def stands_alone(network: Constraints, loaded: Loaded, options: Options) -> bool:
    """Whether the network is small, and nothing but its calculus could take part in its run."""
    is_plain = options.engine == "native" and options.fuse and not options.keep_going
    return is_plain and network.size <= TILE and len(loaded.networks) == len(loaded.entries)


def check_network(name: str, network: Constraints, with_conflict: bool) -> Findings:
    pair = general_matrix(network)[1]
    if pair is None:
        return Findings(False, list(filter(None, [not_tractable(Edges.of(network))])), [], {})
    conflicts = [_conflict(name, network, pair)] if with_conflict else []
    return Findings(True, [], conflicts, {"node": NODE})


def _conflict(name: str, network: Constraints, pair: tuple[int, int]) -> Conflict:
    """Drop nodes, those of the pair that was left with no relation last, and then statements."""
    left, right, labels = network.left, network.right, network.labels

    def among(nodes: list[int]) -> np.ndarray:
        is_kept = np.zeros(network.size, np.bool_)
        is_kept[nodes] = True
        return (is_kept[left] & is_kept[right]).nonzero()[0]

    def conflicts(rows: np.ndarray | list[int]) -> bool:
        some = Constraints(network.calculus, network.size, left[rows], right[rows], labels[rows])
        return general_matrix(some)[1] is not None

    nodes = sorted(range(network.size), key=pair.__contains__)
    nodes = shrink(nodes, lambda some: conflicts(among(some)), max(1, network.size // 4))
    rows = shrink(among(nodes).tolist(), conflicts)
    triples = tuple(
        (f"<{NODE}{left[row]}>", network.calculus.iri(int(labels[row])), f"<{NODE}{right[row]}>")
        for row in rows
    )
    rule = f"{network.calculus.name} disjoint"
    return Conflict(rule, triples, (name,) * len(rows), True, Step(None, rule))
