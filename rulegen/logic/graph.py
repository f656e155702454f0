"""Strongly connected components, for recursion and strata, and connected ones, for joins."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)
Item = TypeVar("Item")


def components(successors: Mapping[Node, Iterable[Node]]) -> list[list[Node]]:
    """Tarjan's components, each before all that it leads to. No recursion: chains may be long."""
    number: dict[Node, int] = {}
    lowest: dict[Node, int] = {}
    open_nodes: list[Node] = []
    found: list[list[Node]] = []
    for root in successors:
        if root in number:
            continue
        number[root] = lowest[root] = len(number)
        path = [(root, iter(successors[root]), len(open_nodes))]
        open_nodes.append(root)
        while path:
            node, unvisited, depth = path[-1]
            for other in unvisited:
                if other not in number:
                    number[other] = lowest[other] = len(number)
                    path.append((other, iter(successors.get(other, ())), len(open_nodes)))
                    open_nodes.append(other)
                    break
                if other in lowest:
                    lowest[node] = min(lowest[node], number[other])
            else:
                path.pop()
                if lowest[node] < number[node]:
                    parent = path[-1][0]
                    lowest[parent] = min(lowest[parent], lowest[node])
                    continue
                found.append(open_nodes[depth:])
                del open_nodes[depth:]
                for member in found[-1]:
                    del lowest[member]
    return found[::-1]


def connected(items: Iterable[Item], terms: Callable[[Item], set[str]]) -> list[list[Item]]:
    """The items, in groups that share none of their terms."""
    groups: list[tuple[set[str], list[Item]]] = []
    for item in items:
        own = terms(item)
        touched = [each for each in groups if each[0] & own]
        groups = [each for each in groups if not each[0] & own]
        earlier = [other for _, members in touched for other in members]
        groups.append((own.union(*(shared for shared, _ in touched)), [*earlier, item]))
    return [members for _, members in groups]
