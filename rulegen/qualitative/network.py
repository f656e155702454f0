"""A block of predicates about pairs, run as one network of labels."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from rulegen.calculus.constraints import Constraints
from rulegen.calculus.model import Calculus
from rulegen.calculus.vocabulary import Property
from rulegen.engine.operator import Operator
from rulegen.engine.view import View
from rulegen.engine.workspace import Workspace
from rulegen.logic.terms import Term
from rulegen.qualitative.closure.edges import Edges
from rulegen.qualitative.closure.rows import FEW_ROWS, Closure, Labelled, Solver
from rulegen.storage.columns import (
    NO_ROWS,
    Column,
    Mask,
    concatenate,
    distinct,
    positions,
)
from rulegen.storage.relation import Batches
from rulegen.storage.store import Key


class Stated(NamedTuple):
    """All of a network's statements in one table, with the label that each states."""

    predicates: Column
    subjects: Column
    objects: Column
    masks: Column

    def take(self, rows: Column | Mask) -> "Stated":
        return Stated(*(each[rows] for each in self))


NOTHING_STATED = Stated(NO_ROWS, NO_ROWS, NO_ROWS, NO_ROWS)


class Labels(Protocol):
    """What is known of pairs of things in one calculus."""

    @property
    def calculus(self) -> Calculus: ...

    @property
    def things(self) -> Column:
        """The sorted ids of which anything is known."""

    def labels(self, subjects: Column, objects: Column) -> Column:
        """The mask of each pair: the universal one where nothing is known."""

    def labelled(self) -> Labelled:
        """Every informative pair, in both directions, with its mask."""

    @property
    def has_open_pairs(self) -> bool:
        """Whether it leaves open the relation of some pair that its network does not have."""

    def view_of(self, meaning: Property) -> View | None:
        """The pairs that have a property by what is known beyond the stated relations."""


class Network(Operator):
    """The tables of its predicates are the given edges, and its views are their closure."""

    only_gives_views = True

    def __init__(
        self, workspace: Workspace, calculus: Calculus, masks: Mapping[Term, int], solver: Solver
    ) -> None:
        super().__init__(workspace)
        self.name = calculus.name
        self.calculus = calculus
        self.masks = dict(masks)  # what stating each predicate says
        self.things = self.spelt = NO_ROWS  # the sorted ids of the nodes, and as tables spell them
        self._keys = list(map(workspace.key, masks))
        self._meanings = np.array(
            [[key.predicate for key in self._keys], [*masks.values()]], np.int64
        )
        self._solver = solver
        self._views: dict[Term, list[View]] = {}
        self.closure = Closure(
            Edges.of(Constraints(calculus, 0, NO_ROWS, NO_ROWS, NO_ROWS)), "none"
        )

    def show(self, predicate: Term, view: View) -> None:
        self._views.setdefault(predicate, []).append(view)

    def reads(self) -> list[Key]:
        return self._keys

    def views(self) -> Mapping[Term, Sequence[View]]:
        return self._views

    def stated(self) -> Stated:
        tables = self.workspace.store.table
        rows = [tables(key).keys() for key in self._keys]
        predicates, masks = self._meanings.repeat(list(map(len, rows)), axis=1)
        return Stated(predicates, *self.workspace.ends(concatenate(rows)), masks)

    def update(self) -> None:
        self.close(self.stated())
        if self.closure.conflict:
            self.refute(f"{self.calculus.name}: disjoint")

    def constraints(self, stated: Stated) -> tuple[Column, Constraints]:
        """The sorted ids of the nodes, and the statements by position among them."""
        things, (left, right) = number_nodes(stated.subjects, stated.objects)
        return things, Constraints(self.calculus, len(things), left, right, stated.masks)

    def close(self, stated: Stated) -> None:
        things, given = self.constraints(stated)
        self.adopt(things, self.closure_of(given))

    def closure_of(self, given: Constraints) -> Closure:
        edges = Edges.of(given)
        return self._solver(edges) if edges.size else Closure(edges, "none")

    def adopt(self, things: Column, closure: Closure) -> None:
        self.things, self.closure = things, closure
        self.spelt = self.workspace.spelt(things, self._keys)
        self.version += 1

    def domain(self) -> Column:
        return self.things

    def labels(self, subjects: Column, objects: Column) -> Column:
        """The mask of each pair. It is universal where either is not in the network."""
        left, right = positions(self.things, subjects), positions(self.things, objects)
        inside = (left >= 0) & (right >= 0)
        labels = np.full(len(left), self.calculus.universal)
        labels[inside] = self.closure.labels(left[inside], right[inside])
        return labels

    def labelled(self) -> Labelled:
        for left, right, masks in self.closure.scan():
            yield self.things[left], self.things[right], masks


def number_nodes(*ends: Column) -> tuple[Column, list[Column]]:
    """The distinct ids of some columns, sorted, and each column as positions among them."""
    highest = max((int(ids.max()) for ids in ends if len(ids)), default=0)
    if highest > 16 * sum(map(len, ends)):
        things = distinct(np.concatenate(ends))
        return things, [things.searchsorted(ids) for ids in ends]
    present = np.zeros(highest + 1, np.bool_)
    for ids in ends:
        present[ids] = True
    position = present.cumsum() - 1
    return np.flatnonzero(present), [position[ids] for ids in ends]


class LabelView(View):
    """The pairs whose label lies within a mask."""

    def __init__(self, network: Network, mask: int) -> None:
        self.network = network
        self.mask = mask

    def version(self) -> int:
        return self.network.version

    def things(self) -> Column:
        return self.network.things

    def size(self) -> int:
        return len(self.network.things) ** 2

    def scan(self) -> Batches:
        things = self.network.spelt
        for left, right, _ in self.network.closure.scan(self._wanted(self.mask)):
            yield things[left], things[right]

    def match(self, ids: Column, by_object: bool = False) -> Batches:
        network = self.network
        nodes = positions(network.things, ids)
        inside = np.flatnonzero(nodes >= 0)
        mask = network.calculus.converse(self.mask) if by_object else self.mask
        match = network.closure.few_rows if len(inside) < FEW_ROWS else network.closure.match
        for rows, others, _ in match(nodes[inside], self._wanted(mask)):
            yield inside[rows], network.spelt[others]

    def contains(self, subjects: Column, objects: Column) -> Mask:
        labels = self.network.labels(subjects, objects)
        return (labels & ~self.mask == 0) & (labels != self.network.calculus.universal)

    def _wanted(self, mask: int) -> int | None:
        return None if mask == self.network.calculus.universal else mask

    def flipped(self) -> View:
        return LabelView(self.network, self.network.calculus.converse(self.mask))

    def within(self, other: View) -> bool:
        return (
            isinstance(other, LabelView)
            and other.network is self.network
            and not self.mask & ~other.mask
        )
