"""A proof as numbered lines, each fact once, and as an outline of bounded depth."""

from collections import Counter, deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from rulegen.explain.wording import Wording
from rulegen.logic.proof import GIVEN, Step
from rulegen.logic.rules import WHOLE_LIST
from rulegen.logic.terms import Triple, statement
from rulegen.syntax.printer import rule_text

# A branch that goes deeper continues in a tree of its own.
MAX_DEPTH = 12


class Line(NamedTuple):
    id: int  # from 1. Premises come before what follows from them, so the last is the conclusion
    fact: Triple | None
    text: str
    rule: str
    premises: tuple[int, ...]
    file: str | None  # of a given statement, or the place of a user's rule
    tests: tuple[str, ...]
    rule_text: str | None

    @property
    def reason(self) -> str:
        if self.rule == GIVEN:
            return f"given in {self.file}" if self.file else GIVEN
        place = f" ({self.file})" if self.file else ""
        return f"by {self.rule}{place}" + (f", as {' and '.join(self.tests)}" * bool(self.tests))

    def as_json(self) -> dict[str, Any]:
        return self._asdict() | {
            "fact": self.fact and statement(self.fact),
            "premises": list(self.premises),
            "tests": list(self.tests),
        }


def without_repeats(proof: Step) -> Step:
    """The same proof, in which each fact keeps only the step that comes first."""
    first: dict[object, Step] = {}

    def key(step: Step) -> object:
        # Two readings of one list may name its members differently.
        return step.fact if step.fact and step.fact[1] != WHOLE_LIST else step

    for step in proof.steps():
        if key(step) not in first:
            premises = [first[key(each)] for each in step.premises]
            first[key(step)] = replace(step, premises=premises)
    return first[key(proof)]


def lines_of(proof: Step, files: Mapping[Triple, str], wording: Wording) -> list[Line]:
    ids = {step: number for number, step in enumerate(proof.steps(), 1)}
    lines = []
    for step, number in ids.items():
        rule = step.rule if step.rule and step.rule.origin.span else None
        file = files.get(step.fact) if step.fact and step.by == GIVEN else None
        lines.append(
            Line(
                number,
                step.fact,
                wording.fact(step.fact),
                step.by,
                tuple(dict.fromkeys(ids[each] for each in step.premises)),
                str(rule.origin.span) if rule else file or None,
                tuple(map(wording.condition, step.tests)),
                rule_text(rule, wording.prefixes) if rule else None,
            )
        )
    return lines


class Row(NamedTuple):
    branches: tuple[bool, ...]  # for each level below the root: whether more siblings follow
    line: Line
    mark: int | None  # of a line that is shown in several places
    elsewhere: bool  # its proof stands at the other place


def outline(lines: Sequence[Line]) -> Iterator[Row]:
    """The conclusion's tree, and then those of the branches that were too deep."""
    uses = Counter(premise for line in lines for premise in line.premises)
    marks: dict[int, int] = {}
    roots, placed = deque(lines[-1:]), set()
    while roots:
        unvisited: list[tuple[tuple[bool, ...], Line]] = [((), roots.popleft())]
        while unvisited:
            branches, line = unvisited.pop()
            is_placed = bool(branches and line.premises) and line.id in placed
            is_cut = bool(line.premises) and not is_placed and len(branches) >= MAX_DEPTH
            placed.add(line.id)
            if is_cut:
                roots.append(line)
            if is_cut or (line.premises and uses[line.id] > 1):
                marks.setdefault(line.id, len(marks) + 1)
            yield Row(branches, line, marks.get(line.id), is_placed or is_cut)
            if not (is_placed or is_cut):
                unvisited += (
                    ((*branches, at > 0), lines[premise - 1])
                    for at, premise in enumerate(reversed(line.premises))
                )
