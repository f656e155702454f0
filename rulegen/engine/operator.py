"""Parts of the fixpoint that are not joins, such as equality and fused blocks of rules."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from enum import IntEnum

from rulegen.engine.view import View
from rulegen.engine.workspace import Workspace
from rulegen.logic.proof import Step
from rulegen.logic.rules import Rule
from rulegen.logic.strata import Wildcard
from rulegen.logic.terms import Term
from rulegen.storage.columns import NO_ROWS, Column, concatenate, distinct
from rulegen.storage.store import Key


class Tier(IntEnum):
    """Within a stratum, where order changes only the speed, lower tiers go first."""

    EQUALITY = 0
    RULES = 1
    PROJECTIONS = 2
    SPECIALISING = 3
    REDUNDANT = 4
    WILDCARDS = 5


class Operator(ABC):
    """It reads tables, and answers with new rows, with views, with rules or with a contradiction.

    What it declares must not change, unless it writes any relation at all: then it runs before
    every negation, and sets `workspace.program_changed`.
    """

    name: str
    tier = Tier.RULES
    only_gives_views = False  # and makes them anew at each update, so rows may be taken away
    follows: Sequence["Operator"] = ()  # it reads the results of these
    rules: Sequence[Rule] = ()  # those that it stands in for
    parts: Sequence[
        "Operator"
    ] = ()  # it updates these, in place of the scheduler, and speaks for them

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.version = 0  # it grows with each update
        self.is_refuted = False
        self._inputs: object = None

    def reads(self) -> Sequence[Key]:
        """The tables whose growth can only add to its results. It gets their views as rows."""
        return [key for part in self.parts for key in part.reads()]

    def negates(self) -> Sequence[Key]:
        """The tables whose growth can take a result back."""
        return ()

    def writes(self) -> Sequence[Key | Wildcard]:
        return ()

    def views(self) -> Mapping[Term, Sequence[View]]:
        views: dict[Term, list[View]] = {}
        for part in self.parts:
            for predicate, some in part.views().items():
                views.setdefault(predicate, []).extend(some)
        return views

    def entails(self, rule: Rule) -> bool:
        """Whether its views already have all that the rule could derive, so it need not run."""
        return any(part.entails(rule) for part in self.parts)

    def exceptions(self, rule: Rule) -> Term | None:
        """A class for whose members a rule that it entails must run all the same."""
        return None

    def doubts(self) -> Sequence[str]:
        """Why it may have missed a conflict, in sentences for the user."""
        return ()

    def choice(self) -> object:
        """What it picks among rivals, as the facts stand, or None if it never picks.

        Further facts can overturn a choice either way, so a `Round` fixes it beforehand.
        """
        return None

    def domain(self) -> Column:
        """The sorted things that its views speak of, even after a contradiction."""
        return distinct(concatenate([NO_ROWS, *(part.domain() for part in self.parts)]))

    @abstractmethod
    def update(self) -> None: ...

    def refresh(self) -> bool:
        """Update if an input has changed, and tell whether it did."""
        workspace, negated = self.workspace, self.negates()
        keys, tables = [*self.reads(), *negated], workspace.store.table
        inputs = (
            keys,
            [tables(key).settle() for key in keys],
            [leader.version for leader in self.follows],
            workspace.same.merged if negated else workspace.merged_literals,
        )
        if self._inputs == inputs:
            return False
        self._inputs, self.is_refuted = inputs, False
        self.version += 1
        self.update()
        self.is_refuted |= any(each.is_refuted for each in (*self.follows, *self.parts))
        return True

    def start_over(self) -> None:
        self._inputs = None
        for part in self.parts:
            part.start_over()

    def refute(self, rule: str, prove: Callable[[int], Step] | None = None) -> None:
        self.is_refuted = True
        self.workspace.violate(rule, prove)
