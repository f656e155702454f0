"""Why a pair has its label: compositions and intersections, down to stated edges."""

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rulegen.engine.workspace import Workspace
from rulegen.logic.minimal import shrink
from rulegen.logic.proof import Step
from rulegen.qualitative.closure.edges import Edges
from rulegen.qualitative.closure.general import general_matrix
from rulegen.qualitative.kernels.walk import trace_walk
from rulegen.qualitative.network import Stated
from rulegen.storage.columns import Column, column, pack, positions, unpack


class _Known(NamedTuple):
    left: int
    right: int
    mask: int
    step: Step


@dataclass(frozen=True, eq=False)
class Snapshot:
    """What a network was given at one of its updates."""

    moment: int
    things: Column
    edges: Edges
    stated: Stated

    @cached_property
    def index(self) -> tuple[Column, Stated]:
        """The packed pairs in order, and their statements."""
        pairs = pack(self.stated.subjects, self.stated.objects)
        order = pairs.argsort(kind="stable")
        return pairs[order], self.stated.take(order)


class LabelProver:
    def __init__(self, workspace: Workspace, snapshot: Snapshot) -> None:
        self._workspace = workspace
        self._snapshot = snapshot
        self._edges = snapshot.edges
        self._calculus = snapshot.edges.calculus
        self._pairs, self._said = snapshot.index

    def prove(self, subject: int, object_: int, wanted: int) -> Step | None:
        """Show that the label is within `wanted`. With 0, show a contradiction near the pair."""
        left, right = positions(self._snapshot.things, column([subject, object_])).tolist()
        if left < 0 or right < 0:
            return None
        known = self._stated(left, right)
        if not known or known.mask & ~wanted:
            known = self._by_paths(left, right, wanted) or self._by_matrix(left, right, wanted)
        if known is None or (known.mask == 0 and wanted):
            return None
        if not wanted and known.step.fact:
            return Step(None, f"{self._calculus.name} disjoint", [known.step])
        if left == right and known.step.fact and not known.step.premises and known.step.by:
            # A thing has the identity only because some statement puts it in the network.
            row = np.flatnonzero(np.any(np.equal(unpack(self._pairs), subject), axis=0))[:1]
            known.step.premises += map(self._statement, row.tolist())
        return known.step

    def _statement(self, row: int) -> Step:
        predicate, subject, object_, _ = (each[row] for each in self._said)
        return self._workspace.goal(subject, predicate, object_, self._snapshot.moment)

    def _step(self, left: int, right: int, mask: int, by: str, premises: list[Step]) -> _Known:
        terms, things = self._workspace.dictionary.terms, self._snapshot.things
        fact = terms[things[left]], self._calculus.iri(mask), terms[things[right]]
        if not mask:
            return _Known(left, right, 0, Step(None, f"{self._calculus.name} disjoint", premises))
        if len(premises) == 1 and premises[0].fact == fact:
            return _Known(left, right, mask, premises[0])
        return _Known(left, right, mask, Step(fact, f"{self._calculus.name} {by}", premises))

    def _converse(self, known: _Known) -> _Known:
        mask = self._calculus.converse(known.mask)
        return (
            self._step(known.right, known.left, mask, "converse", [known.step]) if mask else known
        )

    def _compose(self, first: _Known, second: _Known) -> _Known:
        mask = self._calculus.compose(first.mask, second.mask)
        return self._step(first.left, second.right, mask, "composition", [first.step, second.step])

    def _meet(self, old: _Known | None, new: _Known) -> _Known:
        if old is None or (new.mask != old.mask and not new.mask & ~old.mask):
            return new
        if not old.mask & ~new.mask:
            return old
        return self._step(
            new.left, new.right, old.mask & new.mask, "intersection", [old.step, new.step]
        )

    def _stated(self, left: int, right: int) -> _Known | None:
        """What the statements about the pair say together, and for a node itself the identity."""
        things, calculus = self._snapshot.things, self._calculus
        known = self._step(left, left, calculus.identity, "identity", []) if left == right else None
        for one, other in dict.fromkeys([(left, right), (right, left)]):
            pair = int(things[one]) << 32 | int(things[other])
            for row in range(*self._pairs.searchsorted([pair, pair + 1]).tolist()):
                if (mask := int(self._said.masks[row])) != calculus.universal:
                    said = self._step(one, other, mask, "vocabulary", [self._statement(row)])
                    known = self._meet(known, said if one == left else self._converse(said))
        return known

    def _by_paths(self, source: int, goal: int, wanted: int) -> _Known | None:
        starts, targets, masks = self._edges.adjacency
        network = starts, targets, masks, np.array(self._calculus.table), self._calculus.identity
        room, last = 2 * self._edges.size + 16, -2
        while last == -2:
            room *= 2
            log = np.empty((room, 5), np.int64)
            last = trace_walk(source, goal, wanted, *network, log)
        if last < 0:
            return None
        needed, unvisited = set(), [int(last)]
        while unvisited:
            if (row := unvisited.pop()) >= 0 and row not in needed:
                needed.add(row)
                unvisited += log[row, 3:].tolist()
        known: dict[int, _Known] = {}
        for row in sorted(needed):
            node, _, _, start, earlier = log[row].tolist()
            edge = self._stated(known[start].right if start >= 0 else source, node)
            assert edge
            path = self._compose(known[start], edge) if start >= 0 else edge
            known[row] = self._meet(
                self._stated(node, node) if node == source else known.get(earlier), path
            )
        return known[int(last)]

    def _by_matrix(self, left: int, right: int, wanted: int) -> _Known | None:
        """Find a few nodes whose closure is enough, then close those step by step."""
        edges = self._edges

        def enough(others: Sequence[int]) -> bool:
            nodes = np.unique([left, right, *others])
            matrix, conflict = general_matrix(edges.among(nodes).constraints())
            label = int(matrix[tuple(nodes.searchsorted([left, right]))])
            return bool(conflict) or not label & ~wanted

        near = np.zeros(edges.size, np.bool_)
        near[[left, right]] = True
        reach = 1
        while not enough(np.flatnonzero(near).tolist()):
            count = near.sum()
            for _ in range(reach):
                touched = near[edges.left] | near[edges.right]
                near[edges.left[touched]] = near[edges.right[touched]] = True
            if near.sum() == count:
                return None
            reach += reach // 4 + 1 if count > 16 else 0
        nodes = np.flatnonzero(near).tolist()
        few = np.unique([left, right, *shrink(nodes, enough, len(nodes) // 2)])
        inside = edges.among(few)
        pairs = zip(few[inside.left].tolist(), few[inside.right].tolist(), strict=True)
        return self._close([*pairs, *((node, node) for node in few.tolist())], left, right, wanted)

    def _close(
        self, pairs: list[tuple[int, int]], left: int, right: int, wanted: int
    ) -> _Known | None:
        labels: dict[int, dict[int, _Known]] = defaultdict(dict)
        queue = deque(said for pair in pairs if (said := self._stated(*pair)))
        while queue:
            new = queue.popleft()
            old = labels[new.left].get(new.right)
            known = self._meet(old, new)
            if known is old or known.mask == self._calculus.universal:
                continue
            if not known.mask:
                return known
            both = (known,) if known.left == known.right else (known, self._converse(known))
            for each in both:
                if (each.left, each.right) == (left, right) and not each.mask & ~wanted:
                    return each
                labels[each.left][each.right] = each
            for each in both:
                queue.extend(self._compose(each, after) for after in labels[each.right].values())
        return None
