"""Proofs: how a fact follows, step by step, from given statements."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from rulegen.logic.rules import Atom, Condition, Rule
from rulegen.logic.terms import Term, Triple

GIVEN = "given"


@dataclass(eq=False)
class Step:
    """A fact, or with none a contradiction, and the premises that it follows from.

    Steps share their premises, and proofs can be thousands of steps deep: do not recurse.
    """

    fact: Triple | None
    by: str = ""  # GIVEN or the name of a rule; empty while the step is still to be proved
    premises: list["Step"] = field(default_factory=list)
    # For a rule of the program: its axioms, then its positive atoms, are the premises in order.
    rule: Rule | None = None
    # Facts that were not stored before this moment may not be used to prove an open step.
    before: int = 0
    # The rule's built-ins and negated atoms, with the values that they had.
    tests: tuple[Condition, ...] = ()

    @classmethod
    def applying(
        cls, rule: Rule, values: Mapping[Term, Term], head: int | None, moment: int
    ) -> "Step":
        """One of a rule's conclusions, or its contradiction, from premises that are still open."""
        ground = rule.substitute(values)
        premises = [cls(fact[:3], before=moment) for fact in (*rule.origin.axioms, *ground.atoms)]
        fact = None if head is None else ground.conclusions[head][:3]
        tests = tuple(each for each in ground.body if not isinstance(each, Atom))
        return cls(fact, rule.origin.label, premises, rule, tests=tests)

    def steps(self) -> Iterator["Step"]:
        """Every step of the proof once, each after its premises."""
        seen = {self}
        path = [(self, iter(self.premises))]
        while path:
            step, premises = path[-1]
            for premise in premises:
                if premise not in seen:
                    seen.add(premise)
                    path.append((premise, iter(premise.premises)))
                    break
            else:
                path.pop()
                yield step

    def support(self) -> list[Triple]:
        """The given statements that the proof rests on."""
        return list(dict.fromkeys(s.fact for s in self.steps() if s.by == GIVEN and s.fact))
