"""`check --decide`: search where path consistency does not decide, and explain a refutation."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from time import monotonic
from typing import TypeVar

import numpy as np

from rulegen.calculus.constraints import Constraints
from rulegen.logic.minimal import shrink
from rulegen.logic.proof import Step
from rulegen.logic.terms import Triple
from rulegen.pc.search import Decision, decide
from rulegen.qualitative.calculus_network import CalculusNetwork
from rulegen.reasoner.conflicts import Conflict
from rulegen.reasoner.inputs import Inputs
from rulegen.reasoner.options import Options
from rulegen.reasoner.reasoner import Reasoner
from rulegen.reasoner.run import Run, evaluate
from rulegen.reasoner.updates import Update
from rulegen.reasoner.verdict import not_tractable, reasons_to_doubt

Item = TypeVar("Item")

# Without a time-out, making a conflict minimal may take this many times what the search took,
# or `patience` seconds if that is more.
_SHRINKING_FACTOR = 10


class Decided(Reasoner):
    """A knowledge base whose networks have been searched, until a moment of `time.monotonic`.

    With no `patience`, a conflict comes without its statements.
    """

    def __init__(
        self,
        inputs: Inputs,
        options: Options,
        deadline: float | None = None,
        patience: float | None = 20,
    ) -> None:
        self.deadline, self._patience = deadline, patience
        self.decisions: dict[str, Decision] = {}  # of the networks that needed a search
        self.is_refuted = False  # by a conflict that has not been set aside
        super().__init__(inputs, options)
        with self.working():
            while not self.run.is_inconsistent and (conflict := self._search()):
                self.set_aside.append(conflict)
                self.is_refuted = not (options.keep_going and conflict.triples)
                if self.is_refuted:
                    break
                Update(inputs, [], conflict.triples).apply()
                self.reason_afresh()

    @property
    def doubts(self) -> list[str]:
        if self.set_aside or self.run.is_inconsistent:
            return []
        unsettled = [f"{name}: {d.reason}" for name, d in self.decisions.items() if d.reason]
        with self.working():
            return unsettled + reasons_to_doubt(self.run, networks_decided=True)

    def _search(self) -> Conflict | None:
        self.decisions = {}
        for name, network in self.run.networks.items():
            if not _needs_search(network):
                continue
            start = monotonic()
            self.decisions[name] = decide(network.closure.edges.constraints(), self.deadline)
            if self.decisions[name].satisfiable is False:
                if self._patience is None:
                    return Conflict(f"{name} search", (), (), False, Step(None))
                now = monotonic()
                end = now + max(self._patience, _SHRINKING_FACTOR * (now - start))
                return self.conflict_in(name, min(end, self.deadline or end))
        return None

    def conflict_in(self, name: str, deadline: float) -> Conflict:
        """Drop edges while search still refutes the rest, and then the statements behind them."""
        options = replace(self.options, engine="native", fuse=True)
        run = evaluate(self.inputs, options, self.selection, trace=True)
        proof, minimal = _refutation(run, name, deadline)
        support = proof.support()
        edges = {frozenset((subject, object_)) for subject, _, object_ in support}
        is_direct = len(support) == len(edges) == len(proof.premises) and all(
            triple[1] in run.networks[name].properties for triple in support
        )
        if minimal and not (is_direct and len(run.networks) == 1 and not run.inputs.rules):

            def conflicts(triples: list[Triple]) -> bool:
                fewer = evaluate(self.inputs.restricted_to(triples), options, self.selection)
                network = fewer.networks[name]
                return _needs_search(network) and _is_refuted(
                    network.closure.edges.constraints(), deadline
                )

            kept, minimal = _shrunk(support, conflicts, deadline)
            if len(kept) < len(support):
                fewer = evaluate(
                    self.inputs.restricted_to(kept), options, self.selection, trace=True
                )
                support, proof = kept, _refutation(fewer, name, 0)[0]
        files = tuple(self.inputs.files_of(support))
        return Conflict(proof.by, tuple(support), files, minimal, proof)


def _needs_search(network: CalculusNetwork) -> bool:
    return not_tractable(network.closure.edges) is not None


def _is_refuted(constraints: Constraints, deadline: float) -> bool:
    decision = decide(constraints, deadline)
    if decision.satisfiable is None and decision.narrowed is None:
        raise TimeoutError
    return decision.satisfiable is False


def _shrunk(
    items: Sequence[Item], holds: Callable[[list[Item]], bool], deadline: float
) -> tuple[list[Item], bool]:
    """The fewest items that were seen to be enough, and whether there was time to finish."""
    best = list(items)

    def in_time(some: list[Item]) -> bool:
        nonlocal best
        if monotonic() > deadline:
            raise TimeoutError
        if not holds(some):
            return False
        best = some
        return True

    with suppress(TimeoutError):
        return shrink(items, in_time, max(1, len(items) // 4)), True
    return best, False


def _refutation(run: Run, name: str, deadline: float) -> tuple[Step, bool]:
    """A step from the labels of few edges, which have no solution, and whether none can go."""
    network = run.networks[name]
    given = network.closure.edges.constraints()

    def refuted(rows: list[int]) -> bool:
        nodes, ends = np.unique([given.left[rows], given.right[rows]], return_inverse=True)
        left, right = ends.reshape(2, -1)
        some = Constraints(given.calculus, len(nodes), left, right, given.labels[rows])
        return bool(rows) and _is_refuted(some, deadline)

    rows, minimal = _shrunk(range(len(given.labels)), refuted, deadline)
    things = network.things
    ends = (things[given.left[rows]], things[given.right[rows]], given.labels[rows])
    premises = [run.prove_label(name, x, y, mask) for x, y, mask in np.transpose(ends).tolist()]
    step = Step(None, f"{name} search", list(filter(None, premises)))
    return run.prover().complete(step), minimal
