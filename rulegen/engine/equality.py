"""owl:sameAs by rewriting: one id stands for all that are the same, in every table."""

from functools import partial

import numpy as np

from rulegen.engine.operator import Operator, Tier
from rulegen.engine.workspace import Workspace
from rulegen.logic.proof import Step
from rulegen.logic.rules import DISTINCT, Atom, Call, Origin, Rule
from rulegen.logic.terms import AUX, DIFFERENT_FROM, SAME_AS, TYPE, Term
from rulegen.storage.columns import Column, among, column, distinct, pack, starts_of_runs, unpack
from rulegen.storage.dictionary import LITERAL
from rulegen.storage.store import Key
from rulegen.storage.union_find import component_roots

# The class of literals whose datatypes matter, because a name stands for one or a rule asks.
VALUE = f"<{AUX}Value>"
# Those with a known value that a name stands for. Only there does dt-diff give a valid triple.
_NAMED_VALUE = f"<{AUX}NamedValue>"
_NAMED_VALUES_DIFFER = Rule(
    (Atom("?a", TYPE, _NAMED_VALUE), Atom("?b", TYPE, _NAMED_VALUE), Call(DISTINCT, ("?a", "?b"))),
    (Atom("?a", DIFFERENT_FROM, "?b"),),
    Origin("dt-diff"),
)


class Equality(Operator):
    """Stands in for the rules eq-sym, eq-trans, eq-rep-s, eq-rep-p, eq-rep-o and dt-diff."""

    tier = Tier.EQUALITY

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        assert workspace.same
        self._same = workspace.same
        self._key = workspace.key(SAME_AS)
        self._position = 0
        # The ids that rules name. They stand for others where they can, which saves planning anew.
        self.named: set[int] = set()
        # For proofs: each id that gave way, to which and when.
        self.replaced: dict[int, tuple[int, int]] = {}

    def reads(self) -> list[Key]:
        return [self._key]

    def update(self) -> None:
        workspace = self.workspace
        table = workspace.store.table(self._key)
        end = table.settle()
        rows, self._position = table.since(self._position), end
        left, right = (self._same.find(workspace.dictionary.by_value(ids)) for ids in unpack(rows))
        differ = left != right
        if not differ.any():
            return
        losers, winners = self._choose(left[differ], right[differ])
        if workspace.trace is not None:
            moment = workspace.tick()
            pairs = zip(losers.tolist(), winners.tolist(), strict=True)
            self.replaced.update((loser, (winner, moment)) for loser, winner in pairs)
        self._check_values(losers, winners)
        self._same.merge(losers, winners)
        self._rewrite(np.sort(losers))
        if not self.named.isdisjoint(losers.tolist()):
            workspace.program_changed = True

    def _choose(self, left: Column, right: Column) -> tuple[Column, Column]:
        things = distinct(np.concatenate([left, right]))
        ends = things.searchsorted(left), things.searchsorted(right)
        roots = component_roots(len(things), *ends, work=4 * len(left))
        kinds = self.workspace.dictionary.kinds()[things]
        unnamed = ~np.fromiter(map(self.named.__contains__, things.tolist()), bool, len(things))
        order = np.lexsort((kinds, unnamed, kinds != LITERAL, roots))
        leads = starts_of_runs(roots[order])
        ranked = things[order]
        return ranked[~leads], ranked[leads][leads.cumsum() - 1][~leads]

    def _check_values(self, losers: Column, winners: Column) -> None:
        workspace = self.workspace
        kinds, terms = workspace.dictionary.kinds(), workspace.dictionary.terms
        values = distinct(winners[kinds[winners] == LITERAL])
        if not len(values):
            return
        from rulegen.datatypes import has_known_value

        known = column(number for number in values.tolist() if has_known_value(terms[number]))
        for class_, members in ((VALUE, values), (_NAMED_VALUE, known)):
            key = workspace.class_key(class_)
            workspace.add(key, pack(members, key.class_), partial(self._being, class_, members))
        workspace.add_rules([_NAMED_VALUES_DIFFER])
        literals = kinds[losers] == LITERAL
        pairs = zip(losers[literals].tolist(), winners[literals].tolist(), strict=True)
        facts = ((terms[one], SAME_AS, terms[other]) for one, other in pairs)
        if fact := next(
            (f for f in facts if has_known_value(f[0]) and has_known_value(f[2])), None
        ):
            workspace.violate(
                "dt-diff", lambda now: Step(None, "dt-diff", [Step(fact, before=now)])
            )

    def _being(self, class_: Term, members: Column, row: int, moment: int) -> Step:
        return Step((self.workspace.term(int(members[row])), TYPE, class_), "dt-type2")

    def _rewrite(self, losers: Column) -> None:
        workspace = self.workspace
        mirrors = set(workspace.mirrors.values())
        for key, table in list(workspace.store.tables.items()):
            keys = table.keys()
            if not len(keys):
                continue
            subjects, objects = unpack(keys)
            stale = np.sort(keys[among(losers, subjects) | among(losers, objects)])
            if not len(stale):
                continue
            table.remove(stale)
            if key in mirrors:
                table.add(pack(*map(self._same.find, unpack(stale))))
                workspace.changed.add(key)
            else:
                workspace.add(key, stale, partial(self._as_it_was, key, stale), inert=True)

    def _as_it_was(self, key: Key, stale: Column, row: int, moment: int) -> Step:
        subject, object_ = divmod(int(stale[row]), 1 << 32)
        return self.workspace.goal(subject, key.predicate, object_, moment)

    def predicate_copies(self, predicates: set[int]) -> list[Rule]:
        """Tables keep their predicates, so rules copy between the tables of equal ones."""
        terms, rules = self.workspace.dictionary.terms, []
        ids = column(sorted(predicates))
        leaders = self._same.find(ids)
        for member, leader in zip(ids[ids != leaders], leaders[ids != leaders], strict=True):
            for source, target in ((member, leader), (leader, member)):
                origin = Origin("eq-rep-p", None, ((terms[source], SAME_AS, terms[target]),))
                body, head = Atom("?s", terms[source], "?o"), Atom("?s", terms[target], "?o")
                rules.append(Rule((body,), (head,), origin))
        return rules
