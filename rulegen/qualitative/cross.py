"""The pair bridges under `--engine pc`: the backend's own cross-consistency, in place of rules."""

from collections.abc import Sequence
from dataclasses import replace

from rulegen.calculus.bridges import PairBridge
from rulegen.engine.operator import Operator
from rulegen.pc.cross import close_pair
from rulegen.qualitative.calculus_network import CalculusNetwork
from rulegen.qualitative.closure.edges import Edges, tiles_of
from rulegen.qualitative.closure.rows import Closure, Matrix, Part
from rulegen.qualitative.network import number_nodes
from rulegen.storage.columns import concatenate, groups
from rulegen.storage.union_find import component_roots


class CrossConsistency(Operator):
    """Closes two networks together."""

    parts: Sequence[CalculusNetwork]

    def __init__(self, bridge: PairBridge, first: CalculusNetwork, second: CalculusNetwork) -> None:
        super().__init__(first.workspace)
        self.name = f"{first.name} with {second.name}"
        self.parts = first, second
        self._bridge = bridge

    def update(self) -> None:
        stated = [side.constraints(side.stated()) for side in self.parts]
        things, places = number_nodes(*(own for own, _ in stated))
        both = [
            Edges.of(replace(given, size=len(things), left=at[given.left], right=at[given.right]))
            for (_, given), at in zip(stated, places, strict=True)
        ]
        left = concatenate([edges.left for edges in both])
        right = concatenate([edges.right for edges in both])
        roots = component_roots(len(things), left, right)
        parts: list[list[Part]] = [[], []]
        conflicts: list[tuple[int, int] | None] = [None, None]
        for _, nodes in groups(tiles_of(roots)) if len(things) else ():
            first, second = (edges.among(nodes).constraints() for edges in both)
            for number, closed in enumerate(close_pair(first, second, self._bridge)):
                parts[number].append(Matrix(both[number].calculus, nodes, closed.labels))
                if closed.conflict:
                    one, other = nodes[list(closed.conflict)].tolist()
                    conflicts[number] = one, other
            if any(conflicts):
                parts = [[], []]
                break
        for side, edges, conflict, own in zip(self.parts, both, conflicts, parts, strict=True):
            side.adopt(things, Closure(edges, "cross-consistency", conflict, own.copy))
            if conflict:
                self.refute(f"{side.name} disjoint")
