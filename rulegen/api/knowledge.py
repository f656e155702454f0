"""The knowledge base: what `rulegen.reason` returns."""

from collections.abc import Iterable, Iterator, Sequence, Sized
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, Any

from rulegen.api.conflicts import Conflict, find_conflict
from rulegen.api.entailed import Entailed
from rulegen.api.inputs import Inputs, read_inputs
from rulegen.api.near_misses import near_misses
from rulegen.api.options import Options
from rulegen.api.run import Run
from rulegen.api.selection import select
from rulegen.api.updates import Update
from rulegen.api.verdict import CONSISTENT, INCONSISTENT, NO_CONFLICT_FOUND, reasons_to_doubt
from rulegen.calculus.load import load_calculus
from rulegen.clock import Clock, current, phase
from rulegen.engine.closure.paths import closure_budget
from rulegen.engine.columns import column
from rulegen.errors import InputError
from rulegen.logic.proof import Step
from rulegen.logic.terms import Term, Triple, is_iri
from rulegen.rdf.load import Source

if TYPE_CHECKING:
    from rdflib import Graph
    from rdflib.query import Result

    from rulegen.api.explain import Explanation


def reason(*sources: Source, **options: Any) -> "KnowledgeBase":
    """Reason over files and rdflib graphs. The options are the command line's, as keywords.

    Inconsistency is a result: see `verdict` and `conflicts`. Bad input raises InputError.
    """
    return KnowledgeBase._of(sources, Options.from_keywords(options))


class KnowledgeBase:
    """Some statements and rules, and all that follows from them.

    The attributes whose names start with an underscore are for rulegen's own modules.
    """

    def __init__(self, inputs: Inputs, options: Options, clock: Clock | None = None) -> None:
        self._inputs = inputs
        self._options = options
        self._clock = clock or current() or Clock()
        self._set_aside: list[Conflict] = []
        with self._working():
            self._reason_afresh()

    @classmethod
    def _of(cls, sources: Sequence[Source], options: Options) -> "KnowledgeBase":
        options = options.with_saved(sources)
        with (current() or Clock()).running() as clock:
            return cls(read_inputs(sources, options), options, clock)

    @property
    def verdict(self) -> str:
        """'consistent', 'inconsistent', or 'no-conflict-found' with a reason in `doubts`."""
        if self._set_aside or self._run.is_inconsistent:
            return INCONSISTENT
        return NO_CONFLICT_FOUND if self.doubts else CONSISTENT

    @property
    def doubts(self) -> list[str]:
        """Why the method does not decide this input, if it does not."""
        with self._working():
            return (
                [] if self._set_aside or self._run.is_inconsistent else reasons_to_doubt(self._run)
            )

    @property
    def conflicts(self) -> list[Conflict]:
        """The first conflict, or with `keep_going` all that were set aside."""
        return self._set_aside + ([self._open_conflict] if self._run.is_inconsistent else [])

    @property
    def warnings(self) -> list[str]:
        return list(
            dict.fromkeys(
                [*self._inputs.warnings, *self._near_misses, *self._run.workspace.warnings]
            )
        )

    @property
    def seconds(self) -> dict[str, float]:
        """The time so far, by phase."""
        return self._clock.read()

    @property
    def graph(self) -> "Graph":
        """The input and all that follows, as a read-only rdflib graph over the engine's store."""
        from rulegen.api.graphs import graph_of

        return graph_of(self, inferred_only=False)

    @property
    def inferred(self) -> "Graph":
        """Like `graph`, without the input."""
        from rulegen.api.graphs import graph_of

        return graph_of(self, inferred_only=True)

    def relation(self, a: Any, b: Any, calculus: str = "") -> frozenset[str]:
        """The base relations that may hold from `a` to `b`. All of them, if nothing is known."""
        known = {name: labels.calculus for name, labels in self._run.labels.items()}
        if not calculus and len(known) != 1:
            raise InputError(
                "say which calculus is meant", hint=f"this input has {', '.join(known) or 'none'}"
            )
        chosen = known.get(calculus or next(iter(known))) or load_calculus(calculus)
        one, other = self._thing(a), self._thing(b)
        with self._working():
            source = self._run.labels.get(chosen.name)
            mask = (
                int(source.labels(column([one]), column([other]))[0])
                if source
                else chosen.universal
            )
        return frozenset(chosen.names(mask & chosen.identity if one == other else mask))

    def query(self, sparql: str, *, possible: bool = False) -> "Result":
        """Answer SPARQL over all that is entailed, or with `possible` all that is not ruled out."""
        from rulegen.api.queries import rdflib_result

        return rdflib_result(self, sparql, possible=possible)

    def explain(self, fact: Sequence[Any]) -> "Explanation":
        """Why a triple holds, down to given statements, or what is known if it does not."""
        from rulegen.api.explain import explain

        return explain(self, self._triples([fact])[0])

    def add(self, triples: Iterable[Sequence[Any]]) -> None:
        """Add statements, and reason on from where it was. If that fails, nothing has changed."""
        self._update(self._triples(triples), [])

    def remove(self, triples: Iterable[Sequence[Any]]) -> None:
        """Take back given statements and all that rested on them. Others are ignored."""
        self._update([], self._triples(triples))

    def __repr__(self) -> str:
        return f"<rulegen.KnowledgeBase of {len(self._inputs.given):,} statements: {self.verdict}>"

    def _repr_html_(self) -> str:
        from rulegen.api.display import knowledge_html

        return knowledge_html(self)

    @contextmanager
    def _working(self, name: str = "reason") -> Iterator[None]:
        """Count the enclosed work on this knowledge base's clock, and within its memory budget."""
        limit = self._options.max_memory
        token = closure_budget.set(limit and limit // 4)
        try:
            with self._clock.running(), phase(name):
                yield
        finally:
            closure_budget.reset(token)

    def _entailed(self, inferred_only: bool = False) -> Entailed:
        return Entailed(self._run, inferred_only)

    def _reason_afresh(self) -> None:
        inputs, options = self._inputs, self._options
        with phase("load"):
            self._selection = select(inputs, options)
            self._near_misses = list(near_misses(inputs))
        self._forget_answers()
        self._run = self._start_run()
        while options.keep_going and self._run.is_inconsistent and self._open_conflict.triples:
            self._set_aside.append(self._open_conflict)
            Update(inputs, [], self._open_conflict.triples).apply()
            self._forget_answers()
            self._run = self._start_run()

    def _start_run(self) -> Run:
        if self._options.engine == "spark":
            from rulegen.api.cluster import spark_run

            return spark_run(self._inputs, self._options, self._selection)
        return Run(self._inputs, self._options, self._selection)

    def _forget_answers(self) -> None:
        for name in ("_open_conflict", "_traced_run"):
            self.__dict__.pop(name, None)

    @cached_property
    def _open_conflict(self) -> Conflict:
        violation = self._run.workspace.violation
        assert violation
        with self._working():
            found = find_conflict(self._inputs, self._options, self._selection)
        return found or Conflict(violation.rule, (), (), False, Step(None, violation.rule))

    @cached_property
    def _traced_run(self) -> Run:
        with self._working():
            return Run(self._inputs, self._options, self._selection, trace=True)

    def _update(self, added: list[Triple], removed: list[Triple]) -> None:
        gone = set(removed)
        aside = [t for conflict in self._set_aside for t in conflict.triples]
        update = Update(self._inputs, added + [t for t in aside if t not in gone], removed)
        earlier = self._set_aside
        with self._working():
            try:
                update.apply()
                self._forget_answers()
                self._set_aside = []
                if earlier or not update.pass_on(self._run):
                    update.reread(self._options)
                    self._reason_afresh()
            except BaseException:
                update.undo()
                Update(
                    self._inputs,
                    aside
                    + [t for c in self._set_aside for t in c.triples if t not in update.added],
                    [],
                ).apply()
                self._set_aside = []
                self._reason_afresh()
                raise

    def _term(self, value: Any) -> Term:
        """A term from an rdflib node, from text as on the command line, or from a node's number."""
        if type(value) in (str, int):
            return self._inputs.term(str(value))
        from rulegen.rdf.nodes import from_node

        return from_node(value)

    def _triples(self, triples: Iterable[Sequence[Any]]) -> list[Triple]:
        result = []
        for triple in triples if isinstance(triples, Iterable) else [triples]:
            if isinstance(triple, str) or not isinstance(triple, Sized) or len(triple) != 3:
                raise InputError(
                    f"{triple!r} is not a triple", hint="give a list of triples, or a graph"
                )
            subject, predicate, object_ = map(self._term, triple)
            if subject[0] == '"' or not is_iri(predicate):
                raise InputError(f"{subject} {predicate} {object_} is not a valid RDF triple")
            result.append((subject, predicate, object_))
        return result

    def _thing(self, value: Any) -> int:
        return self._run.workspace.id(self._term(value))
