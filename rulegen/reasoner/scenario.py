"""One solution of a knowledge base's networks: a base relation for every pair."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from rulegen.calculus.constraints import Constraints
from rulegen.calculus.model import Calculus
from rulegen.errors import InputError, Span
from rulegen.files import atomic_output
from rulegen.io.write import syntax_for, write_rdf
from rulegen.logic.terms import GEO, WELL_KNOWN_PREFIXES, Term
from rulegen.pc.search import decide
from rulegen.pc.tables import Masks
from rulegen.qualitative.closure.rows import CELLS, Labelled
from rulegen.qualitative.network import Labels
from rulegen.reasoner.decide import Decided
from rulegen.reasoner.entailed import Batch
from rulegen.reasoner.inputs import NODE
from rulegen.reasoner.run import Run, evaluate
from rulegen.storage.columns import Column, column, concatenate, distinct, groups, positions
from rulegen.storage.dictionary import AUXILIARY
from rulegen.storage.store import Key


class _Solution(NamedTuple):
    calculus: Calculus
    things: Column  # in the order in which they are written
    matrix: Masks

    def pairs(self) -> Labelled:
        """Each pair i < j, by position."""
        size = len(self.things)
        step = max(1, CELLS // max(size, 1))
        for start in range(0, size, step):
            rows = np.arange(start, min(start + step, size))
            left, right = np.nonzero(rows[:, None] < np.arange(size))
            yield rows[left], right, self.matrix[rows[left], right]


def write_scenario(reasoner: Decided, path: str) -> bool:
    """Gives whether there was one to write."""
    if reasoner.is_refuted or reasoner.run.is_inconsistent:
        return False
    labels = reasoner.run.labels
    names = [name for name, each in labels.items() if len(_members(each))] or list(labels)
    if syntax_for(path) == "csp" and len(names) != 1:
        cause = f"a .csp file holds one calculus, and the input has {' and '.join(names) or 'none'}"
        raise InputError(cause, Span(path), "write RDF, such as scenario.ttl")
    with reasoner.working():
        solutions = _solutions(reasoner, sorted(names))
    if solutions is None:
        return False
    with reasoner.working("write"), atomic_output(path) as out:
        if syntax_for(path) == "csp":
            from rulegen.io.csp import write_network

            (only,) = solutions
            write_network(out, only.calculus, len(only.things), only.pairs())
        else:
            batches = (batch for each in solutions for batch in _triples(reasoner, each))
            prefixes = WELL_KNOWN_PREFIXES | reasoner.inputs.prefixes
            write_rdf(out, syntax_for(path), reasoner.inputs.dictionary.terms, batches, prefixes)
    return True


def _members(source: Labels) -> Column:
    """A timeline orders entities of unknown length too, but those have no base relation."""
    things = source.things
    return things[source.labels(things, things) != source.calculus.universal]


def _solutions(reasoner: Decided, names: list[str]) -> list[_Solution] | None:
    """Where calculi constrain each other, each is solved with the earlier choices stated."""
    run, solutions = reasoner.run, []
    interact = run.options.bridge and (
        {"csd9", "rcc8"} <= {*names} or {"allen", "point"} <= {*names}
    )
    for name in names:
        solution = _solve(reasoner, run, name)
        if solution is None:
            return None
        terms = [run.workspace.term(thing) for thing in solution.things.tolist()]
        things = column(map(reasoner.run.workspace.id, terms))
        solutions.append(solution._replace(things=things))
        if interact and len(solutions) < len(names):
            chosen = (
                (terms[left], solution.calculus.iri(mask), terms[right])
                for batch in solution.pairs()
                for left, right, mask in np.transpose(batch).tolist()
            )
            more = run.inputs.restricted_to(chain(run.inputs.given.triples(), chosen))
            run = evaluate(more, run.options, run.selection)
            if run.is_inconsistent:
                return None
    return solutions


def _solve(reasoner: Decided, run: Run, name: str) -> _Solution | None:
    source, network, inputs = run.labels[name], run.networks[name], run.inputs
    nodes = column(run.workspace.id(f"<{NODE}{node}>") for node in range(inputs.network_size))
    things = distinct(np.concatenate([_members(source), nodes]))
    if not len(things):
        return _Solution(source.calculus, things, np.empty((0, 0)))
    if source is network:
        searched = reasoner.decisions.get(name) if run is reasoner.run else None
        if searched and not searched.narrowed:
            return None
        given = (searched and searched.narrowed) or network.closure.edges.constraints()
        edges = [(network.things[given.left], network.things[given.right], given.labels)]
    else:  # Dates or shapes say more than the network's edges do.
        edges = list(source.labelled())
    left, right, masks = (concatenate([each[at] for each in edges]) for at in range(3))
    left, right = positions(things, left), positions(things, right)
    kept = (left >= 0) & (right >= 0)
    labels = masks[kept].astype(np.int64)
    whole = Constraints(source.calculus, len(things), left[kept], right[kept], labels)
    matrix = decide(whole, reasoner.deadline).scenario
    if matrix is None:
        return None
    others = things[(inputs.dictionary.kinds()[things] != AUXILIARY) & ~np.isin(things, nodes)]
    shown = np.concatenate([nodes, column(sorted(others.tolist(), key=run.workspace.term))])
    order = things.searchsorted(shown)
    return _Solution(source.calculus, shown, matrix[np.ix_(order, order)])


def _triples(reasoner: Decided, solution: _Solution) -> Iterator[Batch]:
    facts = reasoner.entailed()
    for left, right, masks in solution.pairs():
        for mask, rows in groups(masks):
            predicate = facts.workspace.intern(_property(reasoner, solution.calculus, mask))
            ends = solution.things[left[rows]], solution.things[right[rows]]
            for subjects, objects in facts.named(Key(predicate), *ends):
                yield subjects, predicate, objects


def _property(reasoner: Decided, calculus: Calculus, base: int) -> Term:
    """A base relation in the input's vocabulary, or else in our own."""
    selection = reasoner.selection
    exact = (
        each.iri
        for each in selection.properties[calculus.name].values()
        if each.mask == base and each.asserts and each.follows and each.iri in selection.written
    )
    return min(exact, key=lambda iri: not iri.startswith(f"<{GEO}rcc8"), default=calculus.iri(base))
