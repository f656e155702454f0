"""The reasoners that are Python libraries: clingo, Nemo, pyDatalog, pySHACL and pyoxigraph."""

import json
import sys
from pathlib import Path
from typing import Any

from rulegen.export.dialects.datalog import Datalog
from rulegen.export.dialects.nemo import Nemo
from rulegen.export.rule_file import RuleFile
from rulegen.export.runners.commands import ntriples, outcome_of
from rulegen.export.runners.process import Job, Outcome
from rulegen.logic.terms import TYPE, XSD, Term, Triple, is_literal, literal

_WORKER = Path(__file__).with_name("worker.py")


def run_on_triples(job: Job, file: RuleFile) -> Outcome:
    text, seconds = _work(job, ntriples(job.facts))
    return outcome_of(text, seconds)


def run_on_relations(job: Job, file: RuleFile) -> Outcome:
    dialect = file.dialect
    assert isinstance(dialect, Datalog)
    public = [each for each in file.relations if each.role == "public"]
    wanted = [("conflict", 2), *((each.name, each.arity) for each in public)]
    rows, seconds = _work(job, json.dumps(wanted))
    if rows["conflict"]:
        return Outcome(frozenset(), True, seconds)
    # A number comes back without its datatype, so it takes the spelling that it went in with.
    spelt = {dialect.constant(o): o for _, _, o in reversed(job.facts) if is_literal(o)}

    def term(value: Any) -> Term:
        if isinstance(value, list):
            return literal(*value)
        if isinstance(value, bool):
            return literal(str(value).lower(), f"{XSD}boolean")
        if isinstance(value, str) and isinstance(dialect, Nemo):
            return _nemo_term(value)
        return spelt.get(value) or dialect.term_of(value)

    triples: set[Triple] = set()
    for relation in public:
        for subject, *object_ in rows[relation.name]:
            rest = (relation.term, term(object_[0])) if object_ else (TYPE, relation.term)
            triples.add((term(subject), *rest))
    return Outcome(frozenset(triples), False, seconds)


def _nemo_term(text: str) -> Term:
    return literal(json.loads(text, strict=False)) if is_literal(text) else text


def _work(job: Job, data: str) -> tuple[Any, float]:
    # -P keeps the worker's own folder off the path, where its modules could hide a library's.
    finished = job.execute(
        sys.executable, "-P", _WORKER, job.name, job.rules, job.write("in", data)
    )
    if finished.status:
        raise job.failure(finished)
    answer = json.loads(finished.output.splitlines()[-1])
    return answer["result"], answer["seconds"]
