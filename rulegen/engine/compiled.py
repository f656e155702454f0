"""A rule as goals over ids, and what it reads, negates and writes."""

from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING

from rulegen.clock import phase
from rulegen.engine.join import Goal, Pattern, Same
from rulegen.engine.negation import Absent, Assumed
from rulegen.engine.workspace import Workspace
from rulegen.logic.rules import DISTINCT, Atom, Call, Not, Rule, variables
from rulegen.logic.strata import Wildcard
from rulegen.logic.terms import SAME_AS, TYPE, is_variable
from rulegen.storage.store import Key

if TYPE_CHECKING:
    from rulegen.engine.calls import Computed


class CompiledRule:
    def __init__(self, rule: Rule, workspace: Workspace) -> None:
        self.rule = rule
        self.workspace = workspace
        self.compile()

    @property
    def name(self) -> str:
        return str(self.rule.origin)

    def compile(self) -> None:
        """Make the goals, with the ids that stand for the rule's terms now."""
        rule, workspace = self.rule, self.workspace
        self._merged = workspace.same.merged
        self.heads = [_pattern(atom, workspace) for atom in rule.conclusions]
        self.negated = [_pattern(atom, workspace) for atom in rule.negated]
        atoms = [_atom_goal(atom, workspace) for atom in rule.atoms]
        self.patterns = [goal for goal in atoms if isinstance(goal, Pattern)]
        self._sames = [goal for goal in atoms if isinstance(goal, Same)]
        self.filters: list[Goal] = [*self._sames]
        self.calls: list[Computed] = []
        # What its filters look at. There are no new rows to start from, so a change restarts it.
        self.consulted: list[Key] = []
        self._negates = list(map(_relation, self.negated))
        earlier = workspace.round.for_rules if workspace.round else None
        negative = []
        for condition in (each for each in rule.body if not isinstance(each, Atom)):
            if isinstance(condition, Not) or self._declare(condition):
                negative.append(self._goal(condition, earlier or workspace))
            else:
                self.filters.append(self._goal(condition, workspace))
        if earlier and negative:
            negative = [Assumed(negative, workspace, earlier)]
            self.consulted += self._equality  # A further name may pass where the others did not.
        self.filters += negative

    def refresh(self) -> None:
        """Compile again if another id has come to stand for one of the rule's terms."""
        same = self.workspace.same
        if self._merged != same.merged:
            self._merged = same.merged
            goals = (*self.patterns, *self.heads, *self.negated, *self.filters)
            ends = (goal.slots[::2] if isinstance(goal, Pattern) else goal.slots for goal in goals)
            if any(isinstance(n, int) and same.find_one(n) != n for n in chain(*ends)):
                self.compile()

    def reads(self) -> list[Key | Wildcard]:
        sames = [goal.pattern for goal in self._sames]
        return [*map(_relation, self.patterns + sames), *self.consulted]

    def negates(self) -> list[Key | Wildcard]:
        return self._negates

    def writes(self) -> list[Key | Wildcard]:
        return list(map(_relation, self.heads))

    @cached_property
    def has_wildcard(self) -> bool:
        """Whether it reads tables that cannot be named beforehand."""
        bound = {slot for pattern in self.patterns for slot in pattern.slots}
        unbound = (all(isinstance(s, str) and s not in bound for s in e.slots) for e in self._sames)
        return any(unbound) or any(pattern.key is None for pattern in self.patterns)

    @property
    def _equality(self) -> list[Key]:
        return [self.workspace.key(SAME_AS)] if self.workspace.has_equality else []

    def _declare(self, call: Call) -> bool:
        """Note what a call reads. Tells whether more facts could make it false."""
        negates = self._equality
        if call.name != DISTINCT:
            with phase("startup"):
                from rulegen.engine.calls import builtin_of

            builtin = builtin_of(call)
            reads = list(map(self.workspace.key, builtin.reads))
            self.consulted += reads + self._equality * builtin.reads_names
            negates = reads + negates if builtin.is_negative else []
        self._negates += negates
        return bool(negates)

    def _goal(self, condition: Call | Not, workspace: Workspace) -> Goal:
        if isinstance(condition, Not):
            elsewhere = variables([*self.rule.atoms, *self.rule.calls])
            shared = tuple(name for name in variables([condition]) if name in elsewhere)
            return Absent(_atom_goal(condition.atom, workspace), shared)
        if condition.name == DISTINCT:
            one, other = condition.terms
            return Same(_pattern(Atom(one, SAME_AS, other), workspace), holds=False)
        from rulegen.engine.calls import Computed

        self.calls.append(Computed(condition, self.rule, workspace))
        return self.calls[-1]


def _pattern(atom: Atom, workspace: Workspace) -> Pattern:
    subject, object_ = (t if is_variable(t) else workspace.constant(t) for t in atom[::2])
    if is_variable(atom.predicate):
        return Pattern(subject, atom.predicate, object_, None)
    if atom.is_class_atom:
        key = workspace.class_key(atom.object)
        return Pattern(subject, key.predicate, key.class_, key)
    key = workspace.key(atom.predicate)
    return Pattern(subject, key.predicate, object_, None if atom.predicate == TYPE else key)


def _atom_goal(atom: Atom, workspace: Workspace) -> Pattern | Same:
    pattern = _pattern(atom, workspace)
    return Same(pattern) if workspace.has_equality and atom.predicate == SAME_AS else pattern


def _relation(pattern: Pattern) -> Key | Wildcard:
    has_predicate = isinstance(pattern.predicate, int)
    return pattern.key or (Wildcard.CLASS if has_predicate else Wildcard.RELATION)
