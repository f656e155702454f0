"""The reasoners that run our exported rules, as systems under test. This runs in a worker."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from rulegen.bench.answers import INCONSISTENT, Answer, of_triples
from rulegen.bench.case import NETWORK, Case
from rulegen.bench.labels import DISJUNCTIVE, of_labels, read_network
from rulegen.bench.worker import Ran, peak_of_children
from rulegen.calculus.model import Calculus
from rulegen.clock import PHASES
from rulegen.export.runners import run_reasoner
from rulegen.logic.terms import Triple
from rulegen.reasoner.inputs import NODE
from rulegen.reasoner.options import Options
from rulegen.reasoner.program import program_of


def exported(case: Case, folder: Path, reasoner: str, style: str | None = None) -> Ran:
    """Only the reasoner's own time counts, in which it reads the rules and the data and reasons."""
    if case.kind == NETWORK:
        given = read_network(case.files[0], case)
        calculus = given.calculus
        rows = zip(given.left.tolist(), given.labels.tolist(), given.right.tolist(), strict=True)
        facts = [(f"<{NODE}{a}>", calculus.iri(mask), f"<{NODE}{b}>") for a, mask, b in rows]
        outcome = run_reasoner(reasoner, [calculus], [], facts, style, "rulegen", timeout=None)
    else:
        program = program_of(case.files, Options(calculi=tuple(case.calculi)))
        outcome = run_reasoner(
            reasoner, program.calculi, program.rules, program.facts, style, timeout=None
        )

    def answer() -> Answer:
        if outcome.inconsistent:
            return INCONSISTENT
        if case.kind == NETWORK:
            return _base_relations(outcome.triples, calculus, case)
        # Like ours: without each thing's relations to itself, or a vocabulary that was not used.
        spatial = {each.iri for listed in program.properties.values() for each in listed}
        found = of_triples(t for t in outcome.triples if t[0] != t[2] or t[1] not in spatial)
        used = spatial.union(
            (term for _, *rest in program.facts for term in rest),
            (term for rule in program.rules for atom in rule.conclusions for term in atom.terms),
        )
        return found._replace(unseen=tuple(kind for kind in found.digests if kind not in used))

    seconds = dict.fromkeys(PHASES, 0.0) | {"reason": outcome.seconds}
    return Ran(answer, seconds, peak_of_children())


def _base_relations(triples: Iterable[Triple], calculus: Calculus, case: Case) -> Answer:
    masks, at = {calculus.iri(base): base for base in calculus.bases}, slice(len(NODE) + 1, -1)
    rows = [(int(s[at]), int(o[at]), masks[p]) for s, p, o in triples if p in masks]
    left, right, labels = np.array(rows, np.int64).reshape(-1, 3).T
    return of_labels([(left, right, labels)], case)._replace(unseen=(DISJUNCTIVE,))
