"""The owlrl library as a peer, on what both should derive by the OWL 2 RL or the RDFS rules."""

import json
import sys
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from rulegen.compare.opinion import Opinion, compare_triples
from rulegen.errors import InputError
from rulegen.export.runners.process import Job
from rulegen.logic.terms import OWL, RDF, RDFS, XSD
from rulegen.reasoner.reasoner import Reasoner
from rulegen.reasoner.run import evaluate
from rulegen.reasoner.selection import Selection
from rulegen.storage.columns import Column
from rulegen.storage.dictionary import BLANK
from rulegen.storage.store import Key

_BUILT_IN = tuple(f"<{namespace}" for namespace in (RDF, RDFS, OWL, XSD))
# Of RDFS's axiomatic triples and of rules such as rdfs4, owlrl draws these whatever it is asked.
_TRUE_OF_ALL = (f"<{RDFS}Resource>", f"<{RDF}Property>")
_LEFT_OUT = (
    "left out: calculi, dates, shapes and SWRL rules, which owlrl does not have; tautologies; "
    "statements about RDF's and OWL's own terms; and triples with a blank node or a literal subject"
)


def require_owlrl(profile: str) -> None:
    if not find_spec("owlrl"):
        raise InputError("owlrl is not installed", hint="install it with: pip install owlrl")
    if profile == "none":
        raise InputError("with --profile none there are no rules to compare with owlrl's")


def opinion_of_owlrl(reasoner: Reasoner, timeout: float | None) -> Opinion:
    inputs = replace(reasoner.inputs, rules=[])
    options = replace(reasoner.run.options, calculi=("none",), geometry=False, axiomatic=False)
    ours = evaluate(inputs, options, Selection(automatic=False))
    with TemporaryDirectory(prefix="rulegen-") as folder:
        job = Job("owlrl", Path(folder, "input.json"), (), timeout)
        given = job.write("input.json", json.dumps(sorted(inputs.given.triples())))
        worker = f"{__package__}.owlrl_worker"
        finished = job.execute(sys.executable, "-P", "-m", worker, options.profile, given)
    if finished.status:
        raise job.failure(finished)
    answer = json.loads(finished.output)
    opinion = Opinion("owlrl", notes=[_LEFT_OUT])
    if answer["errors"] and not ours.is_inconsistent:
        opinion.notes.append(f"owlrl says: {answer['errors'][0]}")
    if not opinion.verdicts(ours.is_inconsistent, bool(answer["errors"])):
        return opinion
    triples = [(s, p, o) for s, p, o in answer["triples"]]
    inputs.given.encode(triples)
    dictionary = inputs.dictionary
    trivial = [dictionary.intern(term) for term in _TRUE_OF_ALL]
    built_in = np.flatnonzero([term.startswith(_BUILT_IN) for term in dictionary.terms])

    def compared(key: Key, subjects: Column, objects: Column) -> Any:
        kinds = dictionary.kinds()
        blank = (kinds[subjects] == BLANK) | (kinds[objects] == BLANK)
        return ~(blank | np.isin(subjects, built_in) | np.isin(objects, trivial))

    compare_triples(opinion, ours, triples, compared)
    return opinion
