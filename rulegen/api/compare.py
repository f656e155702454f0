"""Holding rulegen's answers against those of other reasoners."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from rulegen.api.knowledge import KnowledgeBase
from rulegen.api.options import Options
from rulegen.api.peers.opinion import Difference, Opinion
from rulegen.clock import phase
from rulegen.errors import InputError, unknown
from rulegen.logic.terms import WELL_KNOWN_PREFIXES, shorten
from rulegen.rdf.load import Source

_MAX_SHOWN = 20


@dataclass(frozen=True, repr=False)
class Comparison:
    """It is true if all agree."""

    knowledge: KnowledgeBase = field(compare=False)
    opinions: Sequence[Opinion]

    @property
    def agree(self) -> bool:
        return all(opinion.agree for opinion in self.opinions)

    @property
    def differences(self) -> list[Difference]:
        """At most a thousand for each peer. Its opinion's `count` has them all."""
        return [each for opinion in self.opinions for each in opinion.differences]

    @property
    def verdict(self) -> str:
        return self.knowledge.verdict

    def __bool__(self) -> bool:
        return self.agree

    def __repr__(self) -> str:
        return f"<rulegen comparison: {'; '.join(map(_summary, self.opinions))}>"

    def __str__(self) -> str:
        prefixes = WELL_KNOWN_PREFIXES | self.knowledge._inputs.prefixes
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
    return comparison(sources, against, timeout, Options.from_keywords(options))


def comparison(
    sources: Sequence[Source],
    against: str | Iterable[str] | None,
    timeout: float | None,
    options: Options,
) -> Comparison:
    peers = _peers(against, options)
    if timeout is not None and not 0 < timeout < 1e6:
        raise InputError(f"the time-out must be between 0 and 1,000,000 seconds, not {timeout:g}")
    if options.engine in peers:
        options = replace(options, engine="native")  # Else it would be compared with itself.
    knowledge = KnowledgeBase._of(sources, options)
    with knowledge._working():
        return Comparison(knowledge, [_opinion(name, knowledge, timeout) for name in peers])


def _peers(against: str | Iterable[str] | None, options: Options) -> list[str]:
    """The peers' names. One that cannot run is refused before any work is done."""
    lists = [against] if isinstance(against, str) else against or ()
    names = [name.strip().lower() for each in lists for name in str(each).split(",")]
    peers = list(dict.fromkeys(filter(None, names))) or ["pc"]
    for name in peers:
        if name == "owlrl":
            from rulegen.api.peers.owlrl import require_owlrl

            require_owlrl(options.profile)
        elif name != "pc":
            from rulegen.export.runners import REASONERS

            if name not in REASONERS:
                raise unknown("reasoner", name, ["pc", "owlrl", *REASONERS])
            if not REASONERS[name].is_installed():
                hint = f"install it with: {REASONERS[name].install}"
                raise InputError(f"{name} is not installed", hint=hint)
    return peers


def _opinion(name: str, knowledge: KnowledgeBase, timeout: float | None) -> Opinion:
    if name == "pc":
        with phase("startup"):
            from rulegen.api.peers.pc import opinion_of_pc
        return opinion_of_pc(knowledge)
    if name == "owlrl":
        from rulegen.api.peers.owlrl import opinion_of_owlrl

        return opinion_of_owlrl(knowledge, timeout)
    from rulegen.api.peers.external import opinion_of_external

    return opinion_of_external(name, knowledge, timeout)
