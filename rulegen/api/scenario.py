"""One solution of a knowledge base's networks: a base relation for every pair."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rulegen.api.decide import Decided
from rulegen.api.entailed import Batch
from rulegen.api.inputs import NODE
from rulegen.calculus.constraints import Constraints
from rulegen.calculus.model import Calculus
from rulegen.engine.closure.rows import CELLS, Labelled
from rulegen.engine.columns import Column, column, concatenate, distinct, groups
from rulegen.engine.dictionary import AUXILIARY
from rulegen.engine.store import Key
from rulegen.errors import InputError, Span
from rulegen.files import atomic_output
from rulegen.logic.terms import WELL_KNOWN_PREFIXES, Term
from rulegen.pc.search import decide
from rulegen.pc.tables import Masks
from rulegen.rdf.write import syntax_for, write_rdf


class _Solution(NamedTuple):
    calculus: Calculus
    things: Column  # in the order in which they are written
    matrix: Masks

    def pairs(self) -> Labelled:
        """Each pair i < j, by position."""
        size = len(self.things)
        step = max(1, CELLS // size)
        for start in range(0, size, step):
            rows = np.arange(start, min(start + step, size))
            left, right = np.nonzero(rows[:, None] < np.arange(size))
            yield rows[left], right, self.matrix[rows[left], right]


def write_scenario(knowledge: Decided, path: str) -> bool:
    """Gives whether there was one to write."""
    if knowledge.is_refuted or knowledge._run.is_inconsistent:
        return False
    labels = knowledge._run.labels
    names = [name for name, each in labels.items() if len(each.things)] or list(labels)
    if syntax_for(path) == "csp" and len(names) != 1:
        cause = f"a .csp file holds one calculus, and the input has {' and '.join(names) or 'none'}"
        raise InputError(cause, Span(path), "write RDF, such as scenario.ttl")
    with knowledge._working():
        solutions = list(filter(None, (_solve(knowledge, name) for name in names)))
    if len(solutions) < len(names):
        return False
    with knowledge._working("write"), atomic_output(path) as out:
        if syntax_for(path) == "csp":
            from rulegen.rdf.csp import write_network

            (only,) = solutions
            write_network(
                out, only.calculus, len(only.things), only.pairs() if len(only.things) else ()
            )
        else:
            batches = (batch for each in solutions for batch in _triples(knowledge, each))
            prefixes = WELL_KNOWN_PREFIXES | knowledge._inputs.prefixes
            write_rdf(out, syntax_for(path), knowledge._inputs.dictionary.terms, batches, prefixes)
    return True


def _solve(knowledge: Decided, name: str) -> _Solution | None:
    run, inputs = knowledge._run, knowledge._inputs
    source, network = run.labels[name], run.networks[name]
    nodes = column(run.workspace.id(f"<{NODE}{node}>") for node in range(inputs.network_size))
    things = distinct(np.concatenate([source.things, nodes]))
    if not len(things):
        return _Solution(source.calculus, things, np.empty((0, 0)))
    if source is network:
        searched = knowledge.decisions.get(name)
        if searched and not searched.narrowed:
            return None
        given = (searched and searched.narrowed) or network.closure.edges.constraints()
        edges = [(network.things[given.left], network.things[given.right], given.labels)]
    else:  # Dates or shapes say more than the network's edges do.
        edges = list(source.labelled())
    left, right, masks = (concatenate([each[at] for each in edges]) for at in range(3))
    ends = things.searchsorted(left), things.searchsorted(right)
    whole = Constraints(source.calculus, len(things), *ends, masks.astype(np.int64))
    matrix = decide(whole, knowledge._deadline).scenario
    if matrix is None:
        return None
    others = things[(inputs.dictionary.kinds()[things] != AUXILIARY) & ~np.isin(things, nodes)]
    shown = np.concatenate([nodes, column(sorted(others.tolist(), key=run.workspace.term))])
    order = things.searchsorted(shown)
    return _Solution(source.calculus, shown, matrix[np.ix_(order, order)])


def _triples(knowledge: Decided, solution: _Solution) -> Iterator[Batch]:
    facts = knowledge._entailed()
    for left, right, masks in solution.pairs() if len(solution.things) else ():
        for mask, rows in groups(masks):
            predicate = facts.workspace.intern(_property(knowledge, solution.calculus, mask))
            ends = solution.things[left[rows]], solution.things[right[rows]]
            for subjects, objects in facts.named(Key(predicate), *ends):
                yield subjects, predicate, objects


def _property(knowledge: Decided, calculus: Calculus, base: int) -> Term:
    """A base relation in the input's vocabulary, or else in our own."""
    selection = knowledge._selection
    exact = (
        each.iri
        for each in selection.properties[calculus.name].values()
        if each.mask == base and each.asserts and each.follows and each.iri in selection.written
    )
    return next(exact, calculus.iri(base))
