"""The signed dependency graph of a program, and the strata that it gives."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from enum import Enum
from functools import cached_property
from typing import Any, NamedTuple

from rulegen.logic.graph import components

# A job (a rule or an operator), or a relation. A job may also read another job.
Node = Hashable


class Wildcard(Enum):
    """In place of a relation: any at all, or any class."""

    RELATION = "any relation"
    CLASS = "any class"


class Dependencies(NamedTuple):
    reads: Sequence[Node] = ()
    negates: Sequence[Node] = ()  # more rows of these could take a conclusion back
    writes: Sequence[Node] = ()


class _Written(NamedTuple):
    """What writes a wildcard leads to each relation, and each relation to what reads one."""

    wildcard: Wildcard


class DependencyGraph:
    """Edges lead from a relation to the jobs that read it, and from a job to what it writes."""

    def __init__(self, jobs: Mapping[Any, Dependencies], is_class: Callable[..., bool]) -> None:
        self.jobs = jobs
        self._is_class = is_class

    @cached_property
    def _named_edges(self) -> dict[Node, list[Node]]:
        edges: dict[Node, list[Node]] = defaultdict(list)
        for job, (reads, negates, writes) in self.jobs.items():
            edges[job] += (
                _Written(each) if isinstance(each, Wildcard) else each for each in writes
            )
            for source in (*reads, *negates):
                edges[source].append(job)
        return dict(edges)

    @cached_property
    def _edges(self) -> dict[Node, list[Node]]:
        edges = defaultdict(list, {node: list(ends) for node, ends in self._named_edges.items()})
        edges[_Written(Wildcard.RELATION)].append(_Written(Wildcard.CLASS))
        edges[_Written(Wildcard.CLASS)].append(Wildcard.CLASS)
        edges[Wildcard.CLASS].append(Wildcard.RELATION)
        for node in self.rank:
            if node not in self.jobs and not isinstance(node, Wildcard | _Written):
                wildcard = Wildcard.CLASS if self._is_class(node) else Wildcard.RELATION
                edges[_Written(wildcard)].append(node)
                edges[node].append(wildcard)
        return dict(edges)

    @cached_property
    def rank(self) -> dict[Node, int]:
        """A good order of work: each node after what feeds it by name, recursion apart."""
        return _numbered(components(self._named_edges))

    @cached_property
    def _components(self) -> list[list[Node]]:
        return components(self._edges)

    @cached_property
    def _component_of(self) -> dict[Node, int]:
        return _numbered(self._components)

    def is_recursive(self, job: Node) -> bool:
        return len(self._components[self._component_of[job]]) > 1

    def is_derived(self, relation: Node) -> bool:
        return relation in self._derived

    @cached_property
    def _derived(self) -> set[Node]:
        return self.descendants(self.jobs)

    def negated_in_recursion(self, job: Node) -> list[Node]:
        """Those of the relations that a job negates which depend on it."""
        negated = self.jobs[job].negates
        return [each for each in negated if self._component_of[each] == self._component_of[job]]

    @cached_property
    def unstratified(self) -> set[Node]:
        """The jobs of each recursion that goes through a negation."""
        cyclic = {self._component_of[job] for job in self.jobs if self.negated_in_recursion(job)}
        return {node for at in cyclic for node in self._components[at] if node in self.jobs}

    @cached_property
    def stratum(self) -> dict[Node, int]:
        """Each job's stratum: no lower than what it reads, and higher than what it negates.

        An unstratified recursion is higher than all that it reads, and lower than all its readers.
        """
        if not any(each.negates for each in self.jobs.values()):
            return dict.fromkeys(self.jobs, 0)
        component_of = self._component_of
        cyclic = {component_of[job] for job in self.unstratified}
        negative = {(each, job) for job, needs in self.jobs.items() for each in needs.negates}
        strata = [0] * len(self._components)
        for at, nodes in enumerate(self._components):
            for node in nodes:
                for other in self._edges.get(node, ()):
                    if (to := component_of[other]) != at:
                        rises = at in cyclic or to in cyclic or (node, other) in negative
                        strata[to] = max(strata[to], strata[at] + rises)
        return {job: strata[component_of[job]] for job in self.jobs}

    def descendants(self, nodes: Iterable[Node]) -> set[Node]:
        """Some nodes, and all that depends on them."""
        return set(self._search(nodes))

    def jobs_between(self, start: Node, end: Node) -> list[Node]:
        """The jobs along a shortest path, which the caller knows to exist."""
        parents, path = self._search([start]), [end]
        while path[-1] != start:
            path.append(parents[path[-1]])
        return [node for node in reversed(path) if node in self.jobs]

    def _search(self, roots: Iterable[Node]) -> dict[Node, Node]:
        parents: dict[Node, Node] = dict.fromkeys(roots)
        queue = deque(parents)
        while queue:
            node = queue.popleft()
            for other in self._edges.get(node, ()):
                if other not in parents:
                    parents[other] = node
                    queue.append(other)
        return parents


def _numbered(groups: list[list[Node]]) -> dict[Node, int]:
    return {node: number for number, group in enumerate(groups) for node in group}
