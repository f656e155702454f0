"""The knowledge base: what `rulegen.reason` returns."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from rulegen.io.load import Source
from rulegen.reasoner.conflicts import Conflict
from rulegen.reasoner.options import Options
from rulegen.reasoner.reasoner import Reasoner

if TYPE_CHECKING:
    from rdflib import Graph
    from rdflib.query import Result

    from rulegen.reasoner.explain import Explanation


def reason(*sources: Source, **options: Any) -> "KnowledgeBase":
    """Reason over files and rdflib graphs. The options are the command line's, as keywords.

    Inconsistency is a result: see `verdict` and `conflicts`. Bad input raises InputError.
    """
    return KnowledgeBase(Reasoner.of(sources, Options.from_keywords(options)))


class KnowledgeBase:
    """Some statements and rules, and all that follows from them. `reason` makes one."""

    def __init__(self, reasoner: Reasoner) -> None:
        self._reasoner = reasoner

    @property
    def verdict(self) -> str:
        """'consistent', 'inconsistent', or 'no-conflict-found' with a reason in `doubts`."""
        return self._reasoner.verdict

    @property
    def doubts(self) -> list[str]:
        """Why the method does not decide this input, if it does not."""
        return self._reasoner.doubts

    @property
    def conflicts(self) -> list[Conflict]:
        """The first conflict, or with `keep_going` all that were set aside."""
        return self._reasoner.conflicts

    @property
    def warnings(self) -> list[str]:
        return self._reasoner.warnings

    @property
    def seconds(self) -> dict[str, float]:
        """The time so far, by phase."""
        return self._reasoner.seconds

    @property
    def graph(self) -> "Graph":
        """The input and all that follows, as a read-only rdflib graph over the engine's store."""
        from rulegen.reasoner.graphs import graph_of

        return graph_of(self._reasoner, inferred_only=False)

    @property
    def inferred(self) -> "Graph":
        """Like `graph`, without the input."""
        from rulegen.reasoner.graphs import graph_of

        return graph_of(self._reasoner, inferred_only=True)

    def relation(self, a: Any, b: Any, calculus: str = "") -> frozenset[str]:
        """The base relations that may hold from `a` to `b`. All of them, if nothing is known."""
        return self._reasoner.relation(a, b, calculus)

    def query(self, sparql: str, *, possible: bool = False) -> "Result":
        """Answer SPARQL over all that is entailed, or with `possible` all that is not ruled out."""
        from rulegen.query.rdflib_result import as_result
        from rulegen.reasoner.queries import answer

        return as_result(answer(self._reasoner, sparql, possible=possible))

    def explain(self, fact: Sequence[Any]) -> "Explanation":
        """Why a triple holds, down to given statements, or what is known if it does not."""
        from rulegen.reasoner.explain import explain

        return explain(self._reasoner, self._reasoner.triples([fact])[0])

    def add(self, triples: Iterable[Sequence[Any]]) -> None:
        """Add statements, and reason on from where it was. If that fails, nothing has changed."""
        self._reasoner.update(self._reasoner.triples(triples), [])

    def remove(self, triples: Iterable[Sequence[Any]]) -> None:
        """Take back given statements and all that rested on them. Others are ignored."""
        self._reasoner.update([], self._reasoner.triples(triples))

    def __repr__(self) -> str:
        count = len(self._reasoner.inputs.given)
        return f"<rulegen.KnowledgeBase of {count:,} statements: {self.verdict}>"

    def _repr_html_(self) -> str:
        from rulegen.reasoner.display import summary_html

        return summary_html(self._reasoner)
