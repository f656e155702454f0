"""A calculus's rules put to work on a network: fused into kernels, or as plain joins."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rulegen.calculus.closure import RelationSets, close, close_only, try_close
from rulegen.calculus.model import Calculus, bits
from rulegen.clock import phase
from rulegen.engine.fixpoint import Engine
from rulegen.engine.workspace import Workspace
from rulegen.logic.pairs import pair_rule
from rulegen.logic.rules import Rule
from rulegen.logic.terms import AUX, Term
from rulegen.prepared import prepared
from rulegen.qualitative.closure.edges import Edges, mask_type
from rulegen.qualitative.closure.general import Pair, close_by_tiles, close_general
from rulegen.qualitative.closure.paths import close_by_paths
from rulegen.qualitative.closure.rows import Closure
from rulegen.qualitative.fusion.tables import MAX_BITS, fuse
from rulegen.qualitative.sowl import exclusion_rules, sowl_rules
from rulegen.storage.columns import groups, pack
from rulegen.storage.dictionary import Dictionary
from rulegen.storage.store import Store

# Past this many sets, proving the laws or writing a rule for each pair costs more than it saves.
MAX_FUSED_SETS = 100


def close_fused(edges: Edges) -> Closure:
    """Fuse the calculus's rules, and pick the kernel that the laws of these labels allow."""
    with phase("compile"):
        sets = distributive_sets(edges.calculus, frozenset(edges.masks))
        if sets:
            _ = sets.tables.elimination_decides  # Proving laws is part of compiling.
    return close_by_paths(edges, sets) if sets else close_general(edges)


@lru_cache(maxsize=256)
def distributive_sets(calculus: Calculus, labels: frozenset[int]) -> RelationSets | None:
    if len(calculus.relations) > MAX_BITS or len(labels) > MAX_FUSED_SETS:
        return None
    sets = try_close(_fused(calculus), labels, MAX_FUSED_SETS)
    if not sets or not sets.tables.paths_suffice:
        # What these labels reach may obey the laws even if all base relations together do not.
        sets = close_only(_fused(calculus), labels, MAX_FUSED_SETS)
    return sets if sets and sets.tables.paths_suffice else None


@prepared
def _fused(calculus: Calculus) -> Calculus:
    """The calculus as fusion reads it back from the rules of its base relations.

    That table composes any masks, so further sets need no rules of their own.
    """
    sets = try_close(calculus, (), MAX_FUSED_SETS)
    if not sets or not sets.tables.paths_suffice:
        return calculus
    shapes = [shape for shape in map(pair_rule, sowl_rules(sets)) if shape]
    fused = fuse(shapes, calculus.name, first=[calculus.iri(base) for base in calculus.bases])
    if not fused or fused.sets.sets != sets.sets:
        return calculus
    recovered = fused.sets.calculus
    return replace(calculus, table=recovered.table, converses=recovered.converses)


class CalculusProgram:
    """A calculus's rules for some labels, and the predicates that state and show a label."""

    def __init__(self, calculus: Calculus, labels: Iterable[int], style: str | None) -> None:
        self.calculus = calculus
        labels = [mask for mask in labels if mask not in (0, calculus.universal)]
        sets = close(calculus, labels) if style else try_close(calculus, labels, MAX_FUSED_SETS)
        self.stating: Callable[[int], list[Term]]
        self.rules: list[Rule]
        if sets is None:
            self.rules = exclusion_rules(calculus)
            self.shown = [calculus.universal ^ base for base in calculus.bases]
            self.stating = lambda mask: [
                calculus.iri(self.shown[i]) for i in bits(calculus.universal ^ mask)
            ]
        elif style == "linear":
            from rulegen.qualitative.linear import linear_rules

            self.rules = linear_rules(sets, self._given, calculus.iri, labels)
            self.shown = list(sets.irreducible)
            self.stating = lambda mask: [self._given(mask)]
        else:
            self.rules = sowl_rules(sets)
            self.shown = list(sets.informative)
            self.stating = lambda mask: [calculus.iri(mask)]

    def _given(self, mask: int) -> Term:
        return f"<{AUX}given_{'_'.join(self.calculus.names(mask))}>"


def close_by_joins(edges: Edges, style: str | None = None) -> Closure:
    """Run the rules as they are, one join at a time."""
    with phase("compile"):
        program = CalculusProgram(edges.calculus, edges.masks, style)
    return close_by_tiles(edges, "joins", lambda tile: _joined_matrix(tile, program))


def _joined_matrix(edges: Edges, program: CalculusProgram) -> tuple[NDArray[Any], Pair | None]:
    calculus, given = edges.calculus, edges.constraints()
    dictionary = Dictionary()
    dictionary.intern_distinct([f"<{AUX}node{number}>" for number in range(edges.size)])
    workspace = Workspace(Store(dictionary), equality=False)
    for mask, rows in groups(given.labels):
        pairs = pack(given.left[rows], given.right[rows])
        for predicate in program.stating(mask):
            workspace.given.table(workspace.key(predicate)).add(pairs)
    workspace.add_rules(program.rules)
    Engine(workspace, []).run()
    matrix = np.full((edges.size, edges.size), calculus.universal, mask_type(calculus))
    np.fill_diagonal(matrix, calculus.identity)
    for mask in program.shown:
        matrix[workspace.pairs(calculus.iri(mask))] &= mask
    return matrix, (0, 0) if workspace.violation else None


def close_by_path_consistency(edges: Edges) -> Closure:
    return close_by_tiles(edges, "path consistency", _pc_matrix)


def _pc_matrix(edges: Edges) -> tuple[NDArray[Any], Pair | None]:
    with phase("startup"):
        from rulegen.pc.dense import close

    closed = close(edges.constraints())
    return closed.labels, closed.conflict
