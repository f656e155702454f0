"""Deciding whether a network has a solution, one connected component at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from rulegen.calculus.constraints import Constraints
from rulegen.calculus.tractable import tractable_sets
from rulegen.kernel import Integers, kernel
from rulegen.pc.backtrack import backtrack
from rulegen.pc.dense import close
from rulegen.pc.pairs import merge_pairs
from rulegen.pc.slices import check
from rulegen.pc.sparse import find_conflict
from rulegen.pc.splits import HULL, split_table
from rulegen.pc.tables import Masks


@dataclass(frozen=True, eq=False)
class Decision:
    """`satisfiable` is None if the search settled nothing, and then `reason` says why."""

    satisfiable: bool | None
    reason: str | None = None
    # The network, narrowed until path consistency finds nothing wrong with it.
    narrowed: Constraints | None = field(default=None, repr=False)

    @cached_property
    def scenario(self) -> Masks | None:
        """A path-consistent base relation for every pair: a solution, if `satisfiable`.

        None after a refutation or a time-out.
        """
        if self.narrowed is None:
            return None
        network = close(self.narrowed)
        no_pairs = Constraints(network.calculus, self.narrowed.size, *np.empty((3, 0), np.int64))
        found = not network.conflict and backtrack(network.labels, no_pairs, None, None)
        return network.labels if found else None


def decide(constraints: Constraints, deadline: float | None = None) -> Decision:
    """Search until `deadline`, a moment of `time.monotonic`."""
    try:
        narrowed = _narrow(merge_pairs(constraints), deadline)
    except TimeoutError:
        return Decision(None, "the search ran out of time")
    if narrowed is None:
        return Decision(False)
    if tractable_sets(constraints.calculus):
        return Decision(True, narrowed=narrowed)
    reason = (
        f"the search found a path-consistent choice of {constraints.calculus.name} base relations, "
        "but in this calculus that does not prove that there is a solution"
    )
    return Decision(None, reason, narrowed)


def _narrow(given: Constraints, deadline: float | None) -> Constraints | None:
    """The network with labels that need no more search, or None if it has no solution."""
    if not given.labels.all():
        return None
    calculus, sets = given.calculus, tractable_sets(given.calculus)
    roots = _roots(given.size, given.left, given.right)
    component = roots[given.left]
    hard = np.ones(len(component), np.bool_)
    for tractable in sets:
        hard &= np.isin(component, component[~tractable.members[given.labels]])
    easy = given.left[~hard], given.right[~hard], given.labels[~hard]
    if not hard.all() and find_conflict(Constraints(calculus, given.size, *easy), deadline):
        return None
    parts, best = [easy], sets[0] if sets else None
    for nodes, part in _components(given, np.flatnonzero(hard), component):
        if len(parts) > 1:
            check(deadline)
        network = close(part, deadline)
        if network.conflict or not backtrack(network.labels, part, best, deadline):
            return None
        x, y = (part.left, part.right) if best else np.triu_indices(part.size, 1)
        masks = network.labels[x, y].astype(np.int64)
        if best:  # Widened to tractable sets, the labels allow no choice that goes wrong later.
            masks = split_table(calculus, best)[HULL, masks]
        parts.append((nodes[x], nodes[y], masks))
    left, right, masks = map(np.concatenate, zip(*parts, strict=True))
    return Constraints(calculus, given.size, left, right, masks)


def _components(
    given: Constraints, edges: Integers, component: Integers
) -> Iterator[tuple[Integers, Constraints]]:
    """The nodes and the network of each component of these edges, the smallest first."""
    if not len(edges):
        return
    edges = edges[np.argsort(component[edges], kind="stable")]
    for own in sorted(np.split(edges, np.flatnonzero(np.diff(component[edges])) + 1), key=len):
        nodes, ends = np.unique([given.left[own], given.right[own]], return_inverse=True)
        left, right = ends.reshape(2, -1)
        yield nodes, Constraints(given.calculus, len(nodes), left, right, given.labels[own])


@kernel
def _roots(size: int, left: Integers, right: Integers) -> Integers:
    """The lowest node of each node's component."""
    parent: Integers = np.arange(size)
    for edge in range(len(left)):
        a, b = left[edge], right[edge]
        while parent[a] != parent[b]:  # Rem's union, which shortens both paths as it climbs
            if parent[a] < parent[b]:
                a, b = b, a
            above = parent[a]
            parent[a] = parent[b]
            a = above
    for node in range(size):
        parent[node] = parent[parent[node]]
    return parent
