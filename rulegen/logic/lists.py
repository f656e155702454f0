"""Reading RDF lists."""

from collections.abc import Iterator, Sequence
from itertools import islice, product
from typing import Protocol

from rulegen.logic.terms import FIRST, NIL, REST, Term

# A list with forks can be read in exponentially many ways. Only so many are tried.
MAX_READINGS = 64

Cell = tuple[Term, Term]  # a cell and its member


class Links(Protocol):
    def objects(self, subject: Term, predicate: Term, /) -> Sequence[Term]: ...


def list_readings(links: Links, head: Term) -> Iterator[list[Cell]]:
    """Each path from `head` to rdf:nil. A well-formed list has one, and a broken one none."""
    return (path for path in islice(_paths(links, head), MAX_READINGS) if path is not None)


def list_members(links: Links, head: Term) -> list[Term] | None:
    """None if the list is cut short, forks or runs in a circle."""
    paths = _paths(links, head)
    path = next(paths)
    return None if path is None or next(paths, ()) != () else [member for _, member in path]


def _paths(links: Links, head: Term) -> Iterator[list[Cell] | None]:
    """Depth first, with None for each dead end."""
    path: dict[Term, Term] = {}
    forks: list[tuple[int, Term, Term, Term]] = []  # the depth, a cell, its member and its rest
    cell = head
    while True:
        ends = cell == NIL or cell in path
        firsts, rests = (
            ((), ()) if ends else (links.objects(cell, FIRST), links.objects(cell, REST))
        )
        if len(firsts) == len(rests) == 1:
            path[cell], cell = firsts[0], rests[0]
            continue
        forks += ((len(path), cell, *way) for way in sorted(product(firsts, rests), reverse=True))
        if not firsts or not rests:
            yield list(path.items()) if cell == NIL else None
            if not forks:
                return
        depth, taken, member, cell = forks.pop()
        while len(path) > depth:
            path.popitem()
        path[taken] = member
