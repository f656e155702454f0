"""Holding rulegen's answers against those of other reasoners."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from rulegen.api.knowledge import KnowledgeBase
from rulegen.compare.opinion import Difference, Opinion
from rulegen.compare.peers import consult
from rulegen.io.load import Source
from rulegen.logic.terms import WELL_KNOWN_PREFIXES, shorten
from rulegen.reasoner.options import Options
from rulegen.reasoner.reasoner import Reasoner

_MAX_SHOWN = 20


@dataclass(frozen=True, repr=False)
class Comparison:
    """It is true if all agree."""

    reasoner: Reasoner = field(compare=False)
    opinions: Sequence[Opinion]

    @cached_property
    def knowledge(self) -> KnowledgeBase:
        return KnowledgeBase(self.reasoner)

    @property
    def agree(self) -> bool:
        return all(opinion.agree for opinion in self.opinions)

    @property
    def differences(self) -> list[Difference]:
        """At most a thousand for each peer. Its opinion's `count` has them all."""
        return [each for opinion in self.opinions for each in opinion.differences]

    @property
    def verdict(self) -> str:
        return self.reasoner.verdict

    def __bool__(self) -> bool:
        return self.agree

    def __repr__(self) -> str:
        return f"<rulegen comparison: {'; '.join(map(_summary, self.opinions))}>"

    def __str__(self) -> str:
        prefixes = WELL_KNOWN_PREFIXES | self.reasoner.inputs.prefixes
        lines = []
        for opinion in self.opinions:
            shown = opinion.differences[:_MAX_SHOWN]
            lines.append(_summary(opinion))
            lines += (f"  {each.text(lambda term: shorten(term, prefixes))}" for each in shown)
            if opinion.count > len(shown):
                lines.append(f"  and {opinion.count - len(shown):,} more")
            lines += (f"  note: {note}" for note in opinion.notes)
        return "\n".join(lines)

    def as_json(self) -> dict[str, Any]:
        return {
            "agree": self.agree,
            "against": {opinion.against: opinion.as_json() for opinion in self.opinions},
            "differences": [each.as_json() for each in self.differences],
        }


def _summary(opinion: Opinion) -> str:
    counts = ((opinion.labels, "labels"), (opinion.triples, "triples"))
    scope = " and ".join(f"{count:,} {what}" for count, what in counts if count) or "the verdict"
    if opinion.agree:
        return f"{opinion.against} agrees on {scope}"
    among = f"{opinion.count:,} of " if opinion.labels or opinion.triples else ""
    return f"{opinion.against} differs on {among}{scope}"


def compare(
    *sources: Source,
    against: str | Iterable[str] | None = "pc",
    timeout: float | None = None,
    **options: Any,
) -> Comparison:
    """Reason over the sources with rulegen and with others: 'pc', 'owlrl', 'pydatalog', 'clingo'…

    `timeout` is in seconds for each peer that has a process of its own. The options are those of
    `reason`. See docs/compare.md.
    """
    return Comparison(*consult(sources, against, timeout, Options.from_keywords(options)))
