"""The order as the path-consistency backend finds it, with its own coupling of the two calculi."""

from collections.abc import Sequence

import numpy as np

from rulegen.calculus.bridges import endpoint_bridge
from rulegen.calculus.constraints import Constraints
from rulegen.calculus.load import load_calculus
from rulegen.pc.cross import close_endpoints
from rulegen.pc.dense import Network
from rulegen.qualitative.closure.edges import Edges
from rulegen.qualitative.closure.rows import Closure, Matrix, Part
from rulegen.qualitative.network import number_nodes
from rulegen.storage.columns import Column, concatenate
from rulegen.time.clocks import chain
from rulegen.time.entities import Entities, Said
from rulegen.time.meanings import ANY, EQ, GT, LT, to_allen
from rulegen.time.order import Order, Points
from rulegen.time.picture import Core


class CrossedOrder(Order):
    """No point has bounds: dates are a chain of points, and every label is in one matrix."""

    def __init__(
        self, points: Points, entities: Entities, proper: Column, said: Sequence[Said]
    ) -> None:
        self.points, self.never = points, -1
        self.low, self.high = np.full((2, points.size + len(points.scale.values)), -1)
        links = [*points.links, *chain(points.dates, points.scale, points.size)]
        used, (left, right, begins, ends) = number_nodes(
            concatenate([each.left for each in links]),
            concatenate([each.right for each in links]),
            *(side[proper] for side in entities.ends),
        )
        labels = concatenate([np.full(len(each.left), each.label) for each in links])
        bridge = endpoint_bridge()
        instants = Constraints(load_calculus(bridge.points), len(used), left, right, labels)
        intervals = Constraints(
            load_calculus(bridge.intervals),
            len(proper),
            proper.searchsorted(concatenate([each.first for each in said])),
            proper.searchsorted(concatenate([each.second for each in said])),
            to_allen(concatenate([np.full(len(e.first), e.meaning.arrangements) for e in said])),
        )
        outer, inner = close_endpoints(intervals, instants, begins, ends, bridge)
        self.culprits = used if outer.conflict or inner.conflict else used[:0]
        self.closure = _closure(instants, inner)
        # One component, since the intervals can relate points that no link does.
        nodes = np.arange(len(used))
        self.rest = used, Edges(instants.calculus, nodes[:-1], nodes[1:], nodes[1:], nodes)
        self.core = Core(proper, _closure(intervals, outer), None) if len(proper) else None
        self.classes = np.arange(len(self.low))
        if len(used):
            self.classes[used] = used[(inner.labels == EQ).argmax(axis=1)]

    def labels(self, left: Column, right: Column) -> Column:
        """That two points differ is no order, and the timeline does not pass it on."""
        labels = super().labels(left, right)
        return np.where(labels == LT | GT, ANY, labels)


def _closure(given: Constraints, closed: Network) -> Closure:
    parts: list[Part] = [Matrix(given.calculus, np.arange(given.size), closed.labels)]
    return Closure(Edges.of(given), "path consistency", None, lambda: parts[: given.size])
