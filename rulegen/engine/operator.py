"""Parts of the fixpoint that are not joins: fused blocks, equality, dates, shapes."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from enum import IntEnum

from rulegen.engine.workspace import Workspace
from rulegen.logic.rules import Rule
from rulegen.logic.terms import Term
from rulegen.storage.relation import View
from rulegen.storage.store import Key


class Tier(IntEnum):
    """Work of one tier waits until all lower tiers have nothing left to do."""

    EQUALITY = 0
    RULES = 1
    PROJECTIONS = 2
    SPECIALISING = 3
    INERT = 4
    WILDCARDS = 5
    NEGATION = 6


class Operator(ABC):
    """It reads tables, and answers with new rows, with views, with rules or with a violation.

    Set `workspace.program_changed` if what `reads`, `writes` or `views` give has changed.
    """

    tier = Tier.RULES
    only_gives_views = False  # and makes them anew at each update, so rows may be taken away

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.version = 0  # the engine counts its updates here
        # It also updates after each update of these, whose views or labels it reads.
        self.follows: list[Operator] = []

    @abstractmethod
    def reads(self) -> Sequence[Key]:
        """The tables whose growth calls for an update. Views lent to them are made rows."""

    def writes(self) -> Sequence[Key]:
        return ()

    def views(self) -> Mapping[Term, Sequence[View]]:
        return {}

    def entails(self, rule: Rule) -> bool:
        """Whether its views already have all that the rule could derive, so it need not run."""
        return False

    def doubts(self) -> Sequence[str]:
        """Why it may have missed a conflict, in sentences for the user."""
        return ()

    @abstractmethod
    def update(self) -> None: ...
