"""The owner of a run: it makes it, keeps it up to date, and gives its verdict."""

from collections.abc import Iterable, Iterator, Sequence, Sized
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

from rulegen.calculus.load import load_calculus
from rulegen.clock import Clock, current, phase
from rulegen.engine.undefined import UndefinedError
from rulegen.errors import InputError
from rulegen.io.load import Source
from rulegen.logic.proof import Step
from rulegen.logic.terms import Term, Triple, is_iri
from rulegen.qualitative.closure.paths import closure_budget
from rulegen.reasoner.conflicts import Conflict, find_conflict
from rulegen.reasoner.entailed import Entailed
from rulegen.reasoner.inputs import Inputs, interpret, read_inputs
from rulegen.reasoner.near_misses import near_misses
from rulegen.reasoner.options import Options
from rulegen.reasoner.run import Run, evaluate
from rulegen.reasoner.selection import Selection, adds_operators, mentioned_terms, select
from rulegen.reasoner.updates import Update
from rulegen.reasoner.verdict import Findings, reasons_to_doubt
from rulegen.storage.columns import column


class Reasoner:
    """Some statements and rules, and the run that has all that follows from them."""

    def __init__(
        self,
        inputs: Inputs,
        options: Options,
        clock: Clock | None = None,
        asked: frozenset[Term] = frozenset(),
    ) -> None:
        self._asked = asked
        self.inputs = inputs
        self.options = options
        self.clock = clock or current() or Clock()
        self.set_aside: list[Conflict] = []
        with self.working():
            self.reason_afresh()

    @classmethod
    def of(cls, sources: Sequence[Source], options: Options | None = None) -> "Reasoner":
        options = (options or Options()).with_saved(sources)
        with (current() or Clock()).running() as clock:
            return cls(read_inputs(sources, options), options, clock)

    @property
    def verdict(self) -> str:
        """'consistent', 'inconsistent', or 'no-conflict-found' with a reason in `doubts`."""
        return self.findings(with_conflicts=False).verdict

    def findings(self, with_conflicts: bool = True) -> Findings:
        is_inconsistent = bool(self.set_aside) or self.run.is_inconsistent
        conflicts = self.conflicts if with_conflicts else []
        return Findings(is_inconsistent, self.doubts, conflicts, self.inputs.prefixes)

    @property
    def doubts(self) -> list[str]:
        """Why the method does not decide this input, if it does not."""
        with self.working():
            return [] if self.set_aside or self.run.is_inconsistent else reasons_to_doubt(self.run)

    @property
    def conflicts(self) -> list[Conflict]:
        """The first conflict, or with `keep_going` all that were set aside."""
        return self.set_aside + ([self._open_conflict] if self.run.is_inconsistent else [])

    @property
    def warnings(self) -> list[str]:
        said = *self.inputs.warnings, *self._near_misses, *self.run.workspace.warnings
        return list(dict.fromkeys(said))

    @property
    def seconds(self) -> dict[str, float]:
        """The time so far, by phase."""
        return self.clock.read()

    def relation(self, a: Any, b: Any, calculus: str = "") -> frozenset[str]:
        """The base relations that may hold from `a` to `b`. All of them, if nothing is known."""
        known = {name: labels.calculus for name, labels in self.run.labels.items()}
        if not calculus and len(known) != 1:
            raise InputError(
                "say which calculus is meant", hint=f"this input has {', '.join(known) or 'none'}"
            )
        chosen = known.get(calculus or next(iter(known))) or load_calculus(calculus)
        with self.working():
            run = self.asking([chosen.iri(chosen.identity)]).run
            one, other = (run.workspace.id(self.term(each)) for each in (a, b))
            source = run.labels.get(chosen.name)
            mask = int(source.labels(column([one]), column([other]))[0]) if source else None
        mask = chosen.universal if mask is None else mask
        return frozenset(chosen.names(mask & chosen.identity if one == other else mask))

    @contextmanager
    def working(self, name: str = "reason") -> Iterator[None]:
        """Count the enclosed work on the clock, and keep it within the memory budget."""
        limit = self.options.max_memory
        token = closure_budget.set(limit and limit // 4)
        try:
            with self.clock.running(), phase(name):
                yield
        finally:
            closure_budget.reset(token)

    def entailed(self, inferred_only: bool = False) -> Entailed:
        return Entailed(self.run, inferred_only)

    def asking(self, terms: Iterable[Term]) -> "Reasoner":
        """A reasoner that can tell of some properties and classes, even if the input names none."""
        unanswered = (term for term in terms if term not in self.run.relations)
        asked = frozenset(mentioned_terms(self.inputs, unanswered) - self.selection.mentioned)
        if not asked or self.run.is_inconsistent:
            return self
        if asked not in self._wider:
            self._wider[asked] = self._widened(asked | self._asked)
        return self._wider[asked]

    def _widened(self, asked: frozenset[Term]) -> "Reasoner":
        if not adds_operators(self.selection, self.options, asked):
            return self
        for other in self._wider.values():
            if other is not self and not adds_operators(other.selection, self.options, asked):
                return other
        wider = Reasoner(self.inputs, replace(self.options, keep_going=False), self.clock, asked)
        if not wider.run.is_inconsistent:
            return wider
        rule = wider.conflicts[0].rule
        self.run.workspace.warn(
            f"{min(asked)} is not answered: that would give a conflict ({rule})"
        )
        return self

    def reason_afresh(self) -> None:
        inputs, options = self.inputs, self.options
        with phase("load"):
            evident = select(inputs, options, self._asked)
            self._near_misses = list(near_misses(inputs))
        self._run_with(evident)
        while options.keep_going and self.run.is_inconsistent and self._open_conflict.triples:
            self.set_aside.append(self._open_conflict)
            Update(inputs, [], self._open_conflict.triples).apply()
            self._run_with(evident)

    def _run_with(self, selection: Selection) -> None:
        """Only a run shows whether axioms give shapes. If so, or if it fails, it needs them."""
        self._forget_answers()
        self.selection = selection
        if selection.may_have_shapes and not selection.has_shapes:
            with suppress(UndefinedError):
                self.run = self._evaluate()
                if not (self.run.is_inconsistent or self.run.has_coordinates):
                    return
            self.selection = select(self.inputs, self.options, self._asked, has_shapes=True)
        self.run = self._evaluate()

    def _evaluate(self) -> Run:
        if self.options.engine == "spark":
            from rulegen.reasoner.cluster import evaluate_on_spark

            return evaluate_on_spark(self.inputs, self.options, self.selection)
        return evaluate(self.inputs, self.options, self.selection)

    def _forget_answers(self) -> None:
        self._wider: dict[frozenset[Term], Reasoner] = {}
        for name in ("_open_conflict", "traced_run"):
            self.__dict__.pop(name, None)

    @cached_property
    def _open_conflict(self) -> Conflict:
        violation = self.run.workspace.violation
        assert violation
        with self.working():
            found = find_conflict(self.inputs, self.options, self.selection)
        return found or Conflict(violation.rule, (), (), False, Step(None, violation.rule))

    @cached_property
    def traced_run(self) -> Run:
        with self.working():
            return evaluate(self.inputs, self.options, self.selection, trace=True)

    def update(self, added: list[Triple], removed: list[Triple]) -> None:
        gone = set(removed)
        aside = [t for conflict in self.set_aside for t in conflict.triples]
        update = Update(self.inputs, added + [t for t in aside if t not in gone], removed)
        earlier = self.set_aside
        with self.working():
            try:
                update.apply()
                self._forget_answers()
                self.set_aside = []
                if earlier or not update.pass_on(self.run):
                    interpret(self.inputs, self.options)
                    self.reason_afresh()
            except BaseException:
                update.undo()
                since = [t for c in self.set_aside for t in c.triples if t not in update.added]
                Update(self.inputs, aside + since, []).apply()
                self.set_aside = []
                self.reason_afresh()
                raise

    def term(self, value: Any) -> Term:
        """A term from an rdflib node, from text as on the command line, or from a node's number."""
        if type(value) in (str, int):
            return self.inputs.term(str(value))
        from rulegen.io.nodes import from_node

        return from_node(value)

    def triples(self, triples: Iterable[Sequence[Any]]) -> list[Triple]:
        result = []
        for triple in triples if isinstance(triples, Iterable) else [triples]:
            if isinstance(triple, str) or not isinstance(triple, Sized) or len(triple) != 3:
                raise InputError(
                    f"{triple!r} is not a triple", hint="give a list of triples, or a graph"
                )
            subject, predicate, object_ = map(self.term, triple)
            if subject[0] == '"' or not is_iri(predicate):
                raise InputError(f"{subject} {predicate} {object_} is not a valid RDF triple")
            result.append((subject, predicate, object_))
        return result
