"""The pair bridges under `--engine pc`: the backend's own cross-consistency, in place of rules."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from rulegen.calculus.bridges import PairBridge, pair_bridges
from rulegen.pc.cross import close_pair
from rulegen.qualitative.calculus_network import NOT_REGION, CalculusNetwork
from rulegen.qualitative.closure.edges import Edges, tiles_of
from rulegen.qualitative.closure.rows import Closure, Matrix, Part
from rulegen.qualitative.network import Stated, number_nodes
from rulegen.qualitative.solvers import close_by_path_consistency
from rulegen.storage.columns import Column, concatenate, groups
from rulegen.storage.store import Key
from rulegen.storage.union_find import component_roots


def join_bridged(networks: dict[str, CalculusNetwork]) -> None:
    """Replace each two networks that have a bridge by two that are closed together."""
    for bridge in pair_bridges():
        if bridge.first in networks and bridge.second in networks:
            joint = _Joint(bridge, (networks[bridge.first], networks[bridge.second]))
            networks[bridge.first], networks[bridge.second] = _Side(joint, 0), _Side(joint, 1)


class _Closed(NamedTuple):
    things: Column
    closures: list[Closure]


class _Joint:
    def __init__(self, bridge: PairBridge, sides: Sequence[CalculusNetwork]) -> None:
        self.bridge = bridge
        self.sides = list(sides)
        self._last: tuple[object, _Closed] | None = None

    def reads(self) -> list[Key]:
        return [key for side in self.sides for key in CalculusNetwork.reads(side)]

    def closed(self) -> _Closed:
        workspace = self.sides[0].workspace
        state = [(key, workspace.store.table(key).settle()) for key in self.reads()]
        if self._last is None or self._last[0] != state:
            for side in self.sides:
                if side.calculus.name == "rcc8":
                    side.not_regions = workspace.members(NOT_REGION)
            self._last = state, self._close()
        return self._last[1]

    def _close(self) -> _Closed:
        stated = [side.constraints(list(side.stated())) for side in self.sides]
        things, places = number_nodes(*(own for own, _ in stated))
        both = [
            Edges.of(replace(given, size=len(things), left=at[given.left], right=at[given.right]))
            for (_, given), at in zip(stated, places, strict=True)
        ]
        left = concatenate([edges.left for edges in both])
        right = concatenate([edges.right for edges in both])
        roots = component_roots(len(things), left, right, work=len(things) + 4 * len(left))
        parts: list[list[Part]] = [[], []]
        conflicts: list[tuple[int, int] | None] = [None, None]
        for _, nodes in groups(tiles_of(roots)) if len(things) else ():
            first, second = (edges.among(nodes).constraints() for edges in both)
            for number, closed in enumerate(close_pair(first, second, self.bridge)):
                parts[number].append(Matrix(both[number].calculus, nodes, closed.labels))
                if closed.conflict:
                    one, other = nodes[list(closed.conflict)].tolist()
                    conflicts[number] = one, other
            if any(conflicts):
                parts = [[], []]
                break
        closures = [
            Closure(edges, "cross-consistency", conflict, own.copy)
            for edges, conflict, own in zip(both, conflicts, parts, strict=True)
        ]
        return _Closed(things, closures)


class _Side(CalculusNetwork):
    def __init__(self, joint: _Joint, number: int) -> None:
        alone = joint.sides[number]
        super().__init__(
            alone.workspace, alone.calculus, alone.properties.values(), close_by_path_consistency
        )
        self._joint, self._number = joint, number
        joint.sides[number] = self

    def reads(self) -> list[Key]:
        return self._joint.reads()

    def close(self, stated: Sequence[Stated]) -> None:
        closed = self._joint.closed()
        self.things, self.closure = closed.things, closed.closures[self._number]
