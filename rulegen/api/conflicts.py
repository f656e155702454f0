"""From a contradiction to the few given statements that cause it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from rulegen.api.inputs import Inputs
from rulegen.api.options import Options
from rulegen.api.run import Run
from rulegen.api.selection import Selection
from rulegen.engine.columns import unpack
from rulegen.logic.minimal import shrink
from rulegen.logic.proof import Step
from rulegen.logic.rules import WHOLE_LIST
from rulegen.logic.terms import FIRST, REST, Triple, statement

# Dropping each statement costs a run, so more than this are reported as the proof has them.
MAX_SHRUNK_STATEMENTS = 1000


@dataclass(frozen=True)
class Conflict:
    """Given statements that cannot all hold. If `minimal`, any one fewer can."""

    rule: str
    triples: tuple[Triple, ...] = field(repr=False)
    files: tuple[str, ...] = field(repr=False)  # of each statement
    minimal: bool = field(repr=False)
    proof: Step = field(repr=False, compare=False)

    @property
    def statements(self) -> list[str]:
        """The statements in N-Triples."""
        return [statement(triple) for triple in self.triples]

    def as_json(self) -> dict[str, Any]:
        return {
            "rule": self.rule,
            "statements": self.statements,
            "files": list(self.files),
            "minimal": self.minimal,
        }


def find_conflict(inputs: Inputs, options: Options, selection: Selection) -> Conflict | None:
    """Reason with a trace, follow it back from the contradiction, then drop what is not needed."""
    options = replace(options, engine="native", fuse=True)
    proof = _refutation(Run(inputs, options, selection, trace=True))
    if proof is None:
        return None

    def conflicts(triples: Sequence[Triple]) -> bool:
        return Run(inputs.restricted_to(triples), options, selection).is_inconsistent

    support = proof.support()
    if not conflicts(support):
        # A built-in read statements, such as a list, that no proof step names.
        support = list(dict.fromkeys(support + _list_statements(inputs)))
    long_lists = [
        step.support()
        for step in proof.steps()
        if step.fact and step.fact[1] == WHOLE_LIST and len(step.premises) > 40
    ]
    # A list without one of its links is no list, so a long one stays or goes as a whole.
    in_lists = {triple for triples in long_lists for triple in triples}
    units = [[triple] for triple in support if triple not in in_lists] + long_lists
    minimal = _is_one_cycle(support, inputs, selection)
    if not minimal and len(units) <= MAX_SHRUNK_STATEMENTS and conflicts(support):
        chunk = len(units) // 8 if len(units) > 64 else 1
        kept = shrink(
            units, lambda some: conflicts([triple for unit in some for triple in unit]), chunk
        )
        minimal = True
        if len(kept) < len(units):
            support = list(dict.fromkeys(triple for unit in kept for triple in unit))
            proof = (
                _refutation(Run(inputs.restricted_to(support), options, selection, trace=True))
                or proof
            )
    rule = str(proof.rule.origin) if proof.rule else proof.by
    return Conflict(rule, tuple(support), tuple(inputs.files_of(support)), minimal, proof)


def _refutation(run: Run) -> Step | None:
    violation = run.workspace.violation
    if violation is None:
        return None
    root = violation.prove(run.workspace.tick()) if violation.prove else Step(None, violation.rule)
    return run.prover().complete(root)


def _list_statements(inputs: Inputs) -> list[Triple]:
    terms = inputs.dictionary.terms
    return [
        (terms[subject], terms[key.predicate], terms[object_])
        for key, table in inputs.given.tables.items()
        if terms[key.predicate] in (FIRST, REST)
        for subject, object_ in zip(*(ids.tolist() for ids in unpack(table.keys())), strict=True)
    ]


def _is_one_cycle(support: Sequence[Triple], inputs: Inputs, selection: Selection) -> bool:
    """Whether a calculus's statements form a simple cycle. Without one it is a consistent path."""
    degrees = Counter(end for subject, _, object_ in support for end in (subject, object_))
    return (
        len(support) > 8
        and not inputs.rules
        and set(degrees.values()) == {2}
        and any(
            all(triple[1] in known for triple in support) for known in selection.properties.values()
        )
    )
