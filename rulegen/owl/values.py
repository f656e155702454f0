"""OWL's rules about literals that a name stands for: dt-type2 and dt-diff."""

from functools import partial

from rulegen.engine.equality import Equality
from rulegen.engine.operator import Operator, Tier
from rulegen.logic.proof import Step
from rulegen.logic.rules import DISTINCT, Atom, Call, Origin, Rule
from rulegen.logic.terms import AUX, DIFFERENT_FROM, SAME_AS, TYPE, Term
from rulegen.storage.columns import Column, column, distinct, pack
from rulegen.storage.dictionary import LITERAL
from rulegen.storage.store import Key

# The class of literals whose datatypes matter, because a name stands for one or a rule asks.
VALUE = f"<{AUX}Value>"
# Those with a known value that a name stands for. Only there does dt-diff give a valid triple.
_NAMED_VALUE = f"<{AUX}NamedValue>"
_NAMED_VALUES_DIFFER = Rule(
    (Atom("?a", TYPE, _NAMED_VALUE), Atom("?b", TYPE, _NAMED_VALUE), Call(DISTINCT, ("?a", "?b"))),
    (Atom("?a", DIFFERENT_FROM, "?b"),),
    Origin("dt-diff"),
)


class NamedValues(Operator):
    name = "named values"
    tier = Tier.EQUALITY

    def __init__(self, equality: Equality) -> None:
        super().__init__(equality.workspace)
        self.follows = [equality]

    def writes(self) -> list[Key]:
        return [self.workspace.class_key(each) for each in (VALUE, _NAMED_VALUE)]

    def update(self) -> None:
        workspace = self.workspace
        kinds, terms = workspace.dictionary.kinds(), workspace.dictionary.terms
        leaders = workspace.same.aliases()[0]
        values = distinct(leaders[kinds[leaders] == LITERAL])
        if not len(values):
            return
        from rulegen.datatypes import has_known_value

        names = workspace.same.names(values)
        known = column(each for each in names.tolist() if has_known_value(terms[each]))
        for class_, members in ((VALUE, values), (_NAMED_VALUE, known)):
            key = workspace.class_key(class_)
            workspace.add(key, pack(members, key.class_), partial(self._being, class_, members))
        workspace.add_rules([_NAMED_VALUES_DIFFER])
        firsts: dict[int, int] = {}
        for value, leader in zip(known.tolist(), workspace.same.find(known).tolist(), strict=True):
            if firsts.setdefault(leader, value) != value:
                workspace.violate(
                    "dt-diff", partial(_two_values, terms[value], terms[firsts[leader]])
                )

    def _being(self, class_: Term, members: Column, row: int, moment: int) -> Step:
        return Step((self.workspace.term(int(members[row])), TYPE, class_), "dt-type2")


def _two_values(one: Term, other: Term, now: int) -> Step:
    return Step(None, "dt-diff", [Step((one, SAME_AS, other), before=now)])
