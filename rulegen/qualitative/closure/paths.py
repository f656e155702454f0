"""The closure where paths suffice: elimination for the verdict, and rows only when asked for."""

from contextvars import ContextVar
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rulegen import memory
from rulegen.calculus.closure import RelationSets
from rulegen.calculus.laws import UNKNOWN
from rulegen.clock import phase, progress
from rulegen.kernel import on_all_cores
from rulegen.qualitative.closure.edges import Edges, converses, mask_type
from rulegen.qualitative.closure.general import close_general, images_by_bit
from rulegen.qualitative.closure.rows import CELLS, Closure, Labelled, Part, cells, select
from rulegen.qualitative.kernels.eliminate import CONFLICT, OUT_OF_ROOM, eliminate
from rulegen.qualitative.kernels.substitute import drop_implied_edges, substitute
from rulegen.qualitative.kernels.vector import aligned, padded
from rulegen.qualitative.kernels.walk import walk
from rulegen.storage.columns import BATCH, Column, groups, spans, starts_of_runs

Array = NDArray[Any]

# Smaller components are walked: vector loops would not pay for their set-up.
MIN_DENSE_NODES = 192
# Up to this many nodes a component is substituted without first sampling how full its rows are.
ALWAYS_DENSE_NODES = 4096
# Fewer rows than this are walked, each for about the price of this many substituted ones.
MIN_DENSE_ROWS = 8
# With this many edges for each n², elimination is cubic too, and not vectorised.
NEAR_CLIQUE = 1 / 8
PANEL_BYTES = 512
_BYTES_A_THREAD = 16 << 20  # Starting a thread can hold both up for 5 ms.
_FIRST_WALK_STEPS = 20_000

# The bytes that a closure may hold on to. None: a third of the free memory.
closure_budget: ContextVar[int | None] = ContextVar("closure_budget", default=None)


def close_by_paths(edges: Edges, sets: RelationSets) -> Closure:
    """The caller ensures that `sets` has the labels of `edges`, and that paths suffice for it."""
    if conflict := edges.empty_pair():
        return Closure(edges, "eliminate", conflict)
    if edges.size >= MIN_DENSE_NODES and len(edges.left) > NEAR_CLIQUE * edges.size**2:
        return close_general(edges)
    network = _Network(edges, sets)
    closure = Closure(edges, "eliminate", None, network.parts)
    if not sets.tables.can_conflict:
        return closure
    conflict = network.elimination.conflict
    if not conflict and not (sets.tables.elimination_decides and edges.calculus.identity):
        found = ((int(s[0]), int(o[0])) for s, o, _ in closure.scan(wanted=0) if len(s))
        conflict = next(found, None)
    return Closure(edges, "eliminate", conflict) if conflict else closure


class _Elimination(NamedTuple):
    conflict: tuple[int, int] | None
    order: Array
    starts: Array
    neighbours: Array
    labels: Array
    loops: Array


class _Network:
    """The edges as states, and what the parts share."""

    def __init__(self, edges: Edges, sets: RelationSets) -> None:
        self.edges = edges
        self.sets = sets
        self.tables = sets.tables
        self.masks = np.array(sets.sets, mask_type(sets.calculus))
        identity = edges.calculus.identity
        self.identity = sets.sets.index(identity) if identity else UNKNOWN
        self._budget = closure_budget.get()
        self._held = 0

    def may_hold(self, size: int) -> bool:
        """Take `size` bytes from the budget, if it has them."""
        total = self._held + size
        allowed = memory.fits(3 * total) if self._budget is None else total <= self._budget
        if allowed:
            self._held = total
        return allowed

    def panel_width(self, size: int) -> int:
        """As many columns as PANEL_BYTES, or fewer if a panel would take much of the budget."""
        row_bytes = PANEL_BYTES if self._budget is None else self._budget // (4 * size)
        return padded(max(1, min(PANEL_BYTES, row_bytes) // self.masks.itemsize), self.masks.dtype)

    @cached_property
    def elimination(self) -> _Elimination:
        edges, tables = self.edges, self.tables
        given = self.sets.states(edges.labels)
        room = 3 * len(given) + 64
        while True:
            memory.require(
                32 * room, f"eliminating the {edges.size:,} things of {edges.calculus.name}"
            )
            loops = self.sets.states(edges.loops)
            outcome, one, other, order, starts, neighbours, labels = eliminate(
                *(edges.left, edges.right, given, loops),
                *(tables.compose, tables.meet, tables.converse, room),
            )
            if outcome != OUT_OF_ROOM:
                conflict = (int(one), int(other)) if outcome == CONFLICT else None
                return _Elimination(conflict, order, starts, neighbours, labels, loops)
            room *= 3

    @cached_property
    def adjacency(self) -> tuple[Array, Array, Array, Array]:
        starts, targets, masks = self.edges.adjacency
        is_first = starts_of_runs(masks)
        is_first[starts[:-1][starts[:-1] < len(masks)]] = True
        bounds = np.append(np.flatnonzero(is_first), len(masks))
        group_ends = bounds[1:].repeat(np.diff(bounds))
        return starts, targets.astype(np.int32), self.sets.states(masks), group_ends

    @phase("reason")
    def walk(self, sources: Column, budget: int) -> tuple[int, int, Column, Column, Array]:
        done, steps, rows, nodes, states = walk(
            *(sources, *self.adjacency, self.identity, self.tables.compose, self.tables.meet),
            budget,
        )
        return done, steps, rows, nodes, self.masks[states]

    def parts(self) -> list[Part]:
        roots = self.edges.roots
        is_large = np.bincount(roots)[roots] >= MIN_DENSE_NODES
        return [
            _Large(self, nodes) if root else _Walked(self, nodes)
            for root, nodes in groups(np.where(is_large, roots + 1, 0))
        ]


class _Walked(Part):
    """Sparse rows, each from a walk over the given edges."""

    def __init__(self, network: _Network, nodes: Column) -> None:
        super().__init__(network.edges.calculus, nodes)
        self._network = network
        self._kept: tuple[Column, Array, Array] | None = None  # starts, objects, masks
        self._tried_to_keep = False

    @phase("reason")
    def keep(self) -> None:
        if self._tried_to_keep:
            return
        self._tried_to_keep = True
        counts, objects, labels = np.zeros(len(self.nodes) + 1, np.int64), [], []
        for rows, others, masks in self._walk(np.arange(len(self.nodes))):
            if not self._network.may_hold(len(rows) * 2 * (4 + masks.itemsize)):
                return
            if len(rows):
                counts[rows[0] + 1 : rows[-1] + 2] = np.bincount(rows - rows[0])
            objects.append(others.astype(np.int32))
            labels.append(masks)
        self._kept = counts.cumsum(), np.concatenate(objects), np.concatenate(labels)

    def rows(self, sources: Column, wanted: int | None) -> Labelled:
        for rows, others, masks in self._recall(sources) if self._kept else self._walk(sources):
            chosen = select(masks, wanted, self.calculus.universal)
            yield rows[chosen], others[chosen].astype(np.int64, copy=False), masks[chosen]

    def _recall(self, sources: Column) -> Labelled:
        assert self._kept
        starts, objects, masks = self._kept
        for rows, at in spans(starts[sources], starts[sources + 1]):
            yield rows, objects[at], masks[at]

    def _walk(self, sources: Column) -> Labelled:
        first, budget = 0, _FIRST_WALK_STEPS
        nodes = self.nodes[sources]
        while first < len(sources):
            done, _, rows, others, masks = self._network.walk(nodes[first:], budget)
            whole = len(self.nodes) == self._network.edges.size
            yield rows + first, others if whole else self.nodes.searchsorted(others), masks
            first, budget = first + done, min(2 * budget, BATCH)
            progress(f"{self.calculus.name} rows", first, len(sources))


class _Large(_Walked):
    """One large component: panels of the dense closure, unless its rows turn out to be sparse."""

    def __init__(self, network: _Network, nodes: Column) -> None:
        super().__init__(network, nodes)
        self._width = network.panel_width(len(nodes))
        # panels[p, step of v, k] is the label of (v, the node at position p * width + k).
        self._panels: Array | None = None

    @cached_property
    def _is_dense(self) -> bool:
        size = len(self.nodes)
        if size <= ALWAYS_DENSE_NODES and self._network.tables.can_conflict:
            return True
        # The majority decides: the root of a tree has a full row, and nearly all others do not.
        votes = []
        for node in self.nodes[size // 10 :: max(1, size // 5)]:
            votes.append(self._network.walk(np.array([node]), 1)[1] > size / 16)
            if votes.count(votes[-1]) == 3:
                break
        return bool(votes[-1])

    @cached_property
    def _triangle(self) -> tuple[Column, Column, tuple[Any, ...]]:
        """The positions in order of removal, each one's step, and arguments for `substitute`."""
        network, tables = self._network, self._network.tables
        removal, roots = network.elimination, network.edges.roots
        steps = np.flatnonzero(roots[removal.order] == roots[self.nodes[0]])
        order = self.nodes.searchsorted(removal.order[steps])
        step_of = np.empty(len(order), np.int64)
        step_of[order] = np.arange(len(order))
        counts = removal.starts[steps + 1] - removal.starts[steps]
        starts = np.concatenate([[0], counts.cumsum()])
        edges = (removal.starts[steps] - starts[:-1]).repeat(counts) + np.arange(starts[-1])
        step_of_node = np.empty(network.edges.size, np.int64)
        step_of_node[self.nodes] = step_of
        above, labels = step_of_node[removal.neighbours[edges]], removal.labels[edges]
        keep = drop_implied_edges(
            *(starts, above, labels, tables.compose, tables.meet, tables.converse),
        )
        starts = np.concatenate([[0], keep.cumsum()])[starts]
        by_bit = images_by_bit(self.calculus, network.masks.astype(np.int64))
        loops = removal.loops[self.nodes[order]]
        arguments = starts, above[keep], labels[keep], loops, network.identity
        return order, step_of, (*arguments, network.masks, by_bit, tables.converse)

    @phase("reason")
    def _substitute(self, panel: Array, targets: Column) -> Array:
        _, step_of, arguments = self._triangle
        substitute(panel, step_of[targets], *arguments)
        return panel

    @phase("reason")
    def keep(self) -> None:
        if not self._is_dense:
            super().keep()
            return
        size, width, dtype = len(self.nodes), self._width, self._network.masks.dtype
        count = -(-size // width)
        needed = count * size * width * dtype.itemsize
        if self._panels is not None or not self._network.may_hold(needed):
            return
        panels = aligned((count, size, width), dtype)
        numbers = iter(range(count))

        def fill() -> None:
            for number in numbers:
                targets = np.arange(number * width, min(size, (number + 1) * width))
                self._substitute(panels[number], targets)
                progress(f"closing {self.calculus.name}", number + 1, count)

        on_all_cores(fill, most=1 + panels.nbytes // _BYTES_A_THREAD)
        self._panels = panels

    def rows(self, sources: Column, wanted: int | None) -> Labelled:
        if self._panels is not None:
            return self._stored_rows(self._panels, sources, wanted)
        if len(sources) < MIN_DENSE_ROWS or not self._is_dense:
            return super().rows(sources, wanted)
        return self._fresh_rows(sources, wanted)

    def _stored_rows(self, panels: Array, sources: Column, wanted: int | None) -> Labelled:
        size, step_of = len(self.nodes), self._triangle[1]
        step = max(1, CELLS // size)
        for start in range(0, len(sources), step):
            block = panels.transpose(1, 0, 2)[step_of[sources[start : start + step]]]
            labels = block.reshape(len(block), -1)[:, :size]
            rows, others, masks = cells(labels, wanted, self.calculus.universal)
            yield rows + start, others, masks
            progress(f"{self.calculus.name} rows", start + len(block), len(sources))

    def _fresh_rows(self, sources: Column, wanted: int | None) -> Labelled:
        """A panel holds columns, which are the converses of the rows that are asked for."""
        calculus, dtype, order = self.calculus, self._network.masks.dtype, self._triangle[0]
        width = min(self._width, padded(len(sources), dtype))
        panel = aligned((len(self.nodes), width), dtype)
        flipped = None if wanted is None else calculus.converse(wanted)
        step = max(1, CELLS // width)
        for start in range(0, len(sources), width):
            targets = sources[start : start + width]
            self._substitute(panel, targets)
            for first in range(0, len(panel), step):
                labels = panel[first : first + step, : len(targets)]
                steps, rows, masks = cells(labels, flipped, calculus.universal)
                yield rows + start, order[steps + first], converses(calculus, masks)
            progress(f"{calculus.name} rows", start + len(targets), len(sources))

    def labels(self, subjects: Column, objects: Column) -> Column:
        if self._panels is None:
            return super().labels(subjects, objects)
        panel, column = np.divmod(objects, self._width)
        return self._panels[panel, self._triangle[1][subjects], column].astype(np.int64)
