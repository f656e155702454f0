"""A block whose states are too many or obey no law, run on one bit matrix per predicate."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rulegen import memory
from rulegen.engine.operator import Operator
from rulegen.engine.view import View
from rulegen.engine.workspace import Workspace
from rulegen.logic.pairs import PairRule
from rulegen.logic.rules import Origin
from rulegen.logic.terms import Term
from rulegen.qualitative.closure.edges import tiles_of
from rulegen.qualitative.fusion.tables import number_rules
from rulegen.qualitative.kernels.general import close_bits
from rulegen.qualitative.network import number_nodes
from rulegen.storage.columns import BATCH, NO_ROWS, Column, Mask, concatenate, groups, positions
from rulegen.storage.relation import Batches
from rulegen.storage.store import Key
from rulegen.storage.union_find import component_roots


class BitBlock(Operator):
    name = "fused rules"
    only_gives_views = True

    def __init__(
        self, workspace: Workspace, shapes: Sequence[PairRule], origins: Sequence[Origin]
    ) -> None:
        super().__init__(workspace)
        rules = number_rules(shapes)
        self.predicates = rules.predicates
        self._kinds = 2 * len(rules.predicates)
        chains = np.array(rules.chains, np.int64).reshape(-1, 3)
        self._chain_starts = chains[:, 0].searchsorted(np.arange(self._kinds + 1))
        self._chains = np.ascontiguousarray(chains[:, 1:])
        longest = max((len(body) for body, _, _ in rules.local), default=1)
        self._local = np.full((len(rules.local), 1 + longest), -1)
        for row, (body, head, _) in zip(self._local, rules.local, strict=True):
            row[: 1 + len(body)] = head, *body
        self._local_origins = [origins[position] for _, _, position in rules.local]
        heads = {edge.predicate for shape in shapes for edge in shape.head}
        self._views = {
            name: [_BitView(self, 2 * number)]
            for number, name in enumerate(rules.predicates)
            if name in heads
        }
        self.things = self.spelt = self.tile_of = self.position = NO_ROWS
        # Each tile's ids, and its bits by subject, kind of edge and word of objects.
        self.tiles: list[tuple[Column, NDArray[Any]]] = []

    def reads(self) -> list[Key]:
        return [self.workspace.key(predicate) for predicate in self.predicates]

    def views(self) -> Mapping[Term, Sequence[View]]:
        return self._views

    def update(self) -> None:
        pairs = [self.workspace.pairs(predicate) for predicate in self.predicates]
        kinds = np.arange(0, self._kinds, 2).repeat([len(subjects) for subjects, _ in pairs])
        ends = (concatenate([pair[end] for pair in pairs]) for end in (0, 1))
        self.things, (left, right) = number_nodes(*ends)
        self.spelt, size = self.workspace.spelt(self.things, self.reads()), len(self.things)
        tile_of = tiles_of(component_roots(size, left, right))
        tiles, edges_of = list(groups(tile_of)), dict(groups(tile_of[left]))
        memory.require(
            sum(len(nodes) ** 2 for _, nodes in tiles) * self._kinds // 4,
            f"the closure of {size:,} things under {len(self.predicates)} recursive predicates",
            hint="if few pairs are related, --no-fuse needs less",
        )
        self.tile_of, self.position, self.tiles = np.zeros_like(tile_of), np.zeros_like(tile_of), []
        for tile, nodes in tiles:
            self.tile_of[nodes], self.position[nodes] = len(self.tiles), np.arange(len(nodes))
            edges = edges_of[tile]
            subjects, objects = self.position[left[edges]], self.position[right[edges]]
            facts = np.zeros((len(nodes), self._kinds, -(-len(nodes) // 64)), np.uint64)
            bits = np.uint64(1) << (objects & 63).astype(np.uint64)
            np.bitwise_or.at(facts, (subjects, kinds[edges], objects >> 6), bits)
            rule, _, _ = close_bits(
                *(facts, facts.copy(), self._chain_starts, self._chains, self._local),
            )
            self.tiles.append((self.spelt[nodes], facts))
            if rule >= 0:
                self.refute(str(self._local_origins[rule]))


class _BitView(View):
    def __init__(self, block: BitBlock, kind: int) -> None:
        self._block = block
        self._kind = kind

    def version(self) -> int:
        return self._block.version

    def things(self) -> Column:
        return self._block.things

    def size(self) -> int:
        return sum(len(ids) ** 2 for ids, _ in self._block.tiles)

    def scan(self) -> Batches:
        block = self._block
        return ((block.spelt[rows], objects) for rows, objects in self.match(block.things))

    def match(self, ids: Column, by_object: bool = False) -> Batches:
        block = self._block
        nodes = positions(block.things, ids)
        inside = np.flatnonzero(nodes >= 0)
        for tile, asked in groups(block.tile_of[nodes[inside]]):
            members, facts = block.tiles[tile]
            step = max(1, BATCH // len(members))
            for start in range(0, len(asked), step):
                rows = inside[asked[start : start + step]]
                words = facts[block.position[nodes[rows]], self._kind ^ by_object].astype("<u8")
                which, others = np.unpackbits(words.view(np.uint8), 1, bitorder="little").nonzero()
                yield rows[which], members[others]

    def contains(self, subjects: Column, objects: Column) -> Mask:
        block, found = self._block, np.zeros(len(subjects), np.bool_)
        left, right = positions(block.things, subjects), positions(block.things, objects)
        inside = np.flatnonzero((left >= 0) & (right >= 0))
        inside = inside[block.tile_of[left[inside]] == block.tile_of[right[inside]]]
        for tile, asked in groups(block.tile_of[left[inside]]):
            rows = inside[asked]
            column = block.position[right[rows]]
            words = block.tiles[tile][1][block.position[left[rows]], self._kind, column >> 6]
            found[rows] = words >> (column & 63).astype(np.uint64) & np.uint64(1)
        return found
