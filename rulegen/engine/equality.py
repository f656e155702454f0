"""Equality by rewriting: one id stands for all that are the same, in every table."""

from collections.abc import Callable
from functools import partial

import numpy as np

from rulegen.engine.operator import Operator, Tier
from rulegen.engine.workspace import Workspace
from rulegen.logic.proof import Step
from rulegen.logic.rules import Atom, Origin, Rule
from rulegen.logic.strata import Wildcard
from rulegen.logic.terms import SAME_AS, Term
from rulegen.storage.columns import Column, among, column, distinct, pack, starts_of_runs, unpack
from rulegen.storage.dictionary import LITERAL
from rulegen.storage.store import Key
from rulegen.storage.union_find import component_roots


class Equality(Operator):
    """Stands in for the rules eq-sym, eq-trans, eq-rep-s, eq-rep-p and eq-rep-o.

    A literal leads its set if there is one, so that built-ins find the value. Next come the terms
    that `is_reserved` and that the program names, since it may know those by their spelling.
    """

    name = "equality"
    tier = Tier.EQUALITY

    def __init__(self, workspace: Workspace, is_reserved: Callable[[Term], bool]) -> None:
        super().__init__(workspace)
        self._is_reserved = is_reserved
        self._key = workspace.key(SAME_AS)
        self._position = 0
        # For proofs: each id that gave way, to which and when.
        self.replaced: dict[int, tuple[int, int]] = {}

    def reads(self) -> list[Key]:
        return [self._key]

    def writes(self) -> list[Wildcard]:
        return [Wildcard.RELATION]

    def update(self) -> None:
        workspace, same = self.workspace, self.workspace.same
        table = workspace.store.table(self._key)
        end = table.settle()
        rows, self._position = table.since(self._position), end
        left, right = map(same.canonical, unpack(rows))
        differ = left != right
        if not differ.any():
            return
        predicates = workspace.predicates | {key.predicate for key in workspace.store.tables}
        named = workspace.constants | predicates
        losers, winners = self._choose(left[differ], right[differ], column(sorted(named)))
        if workspace.trace is not None:
            moment = workspace.tick()
            pairs = zip(losers.tolist(), winners.tolist(), strict=True)
            self.replaced.update((loser, (winner, moment)) for loser, winner in pairs)
        same.merge(losers, winners)
        self._rewrite(np.sort(losers))
        literals = int((workspace.dictionary.kinds()[losers] == LITERAL).sum())
        workspace.merged_literals += literals
        if literals or named.intersection(losers.tolist()) or predicates & {*winners.tolist()}:
            workspace.program_changed = True

    def _choose(self, left: Column, right: Column, named: Column) -> tuple[Column, Column]:
        things = distinct(np.concatenate([left, right]))
        ends = things.searchsorted(left), things.searchsorted(right)
        roots = component_roots(len(things), *ends)
        kinds, is_named = self.workspace.dictionary.kinds()[things], among(named, things)
        is_reserved = is_named.copy()
        is_reserved[is_named] = [
            self._is_reserved(self.workspace.term(thing)) for thing in things[is_named].tolist()
        ]
        order = np.lexsort((kinds, ~is_named, ~is_reserved, kinds != LITERAL, roots))
        leads = starts_of_runs(roots[order])
        ranked = things[order]
        return ranked[~leads], ranked[leads][leads.cumsum() - 1][~leads]

    def _rewrite(self, losers: Column) -> None:
        workspace = self.workspace
        bases = set(workspace.base_relations.values())
        for key, table in list(workspace.store.tables.items()):
            keys = table.keys()
            if not len(keys):
                continue
            subjects, objects = workspace.ends(keys)
            stale = np.sort(keys[among(losers, subjects) | among(losers, objects)])
            if not len(stale):
                continue
            table.remove(stale)
            if key in bases:
                table.add(pack(*map(workspace.same.find, unpack(stale))))
                workspace.changed.add(key)
            else:
                workspace.add(key, stale, partial(self._as_it_was, key, stale), is_redundant=True)

    def _as_it_was(self, key: Key, stale: Column, row: int, moment: int) -> Step:
        subject, object_ = divmod(int(stale[row]), 1 << 32)
        return self.workspace.goal(subject, key.predicate, object_, moment)


def predicate_copies(workspace: Workspace) -> list[Rule]:
    """Each name of a predicate keeps its table, so rules copy between it and its leader's."""
    terms, rules = workspace.dictionary.terms, []
    names = distinct(workspace.same.names(column(workspace.predicates)))
    leaders = workspace.same.find(names)
    for member, leader in zip(names[names != leaders], leaders[names != leaders], strict=True):
        for source, target in ((member, leader), (leader, member)):
            origin = Origin("eq-rep-p", None, ((terms[source], SAME_AS, terms[target]),))
            body, head = Atom("?s", terms[source], "?o"), Atom("?s", terms[target], "?o")
            rules.append(Rule((body,), (head,), origin))
    return rules
