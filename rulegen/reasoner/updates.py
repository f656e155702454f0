"""Changing the given statements, and passing the change on to a finished run."""

from collections.abc import Sequence

import numpy as np

from rulegen.engine.retract import retract
from rulegen.engine.workspace import untraced
from rulegen.logic.terms import FIRST, OWL, RDFS, REST, SAME_AS, SWRL, TYPE, XSD, Triple
from rulegen.reasoner.inputs import Inputs
from rulegen.reasoner.run import Run
from rulegen.reasoner.selection import has_evident_shapes, mentioned_terms
from rulegen.storage.columns import Column, distinct
from rulegen.storage.store import Key

# Statements with these may change the rules or the warnings, and not just the facts.
_LANGUAGES = tuple(f"<{namespace}" for namespace in (OWL, SWRL, XSD))
_SCHEMA = {
    FIRST,
    REST,
    *(f"<{RDFS}{name}>" for name in ("subClassOf", "subPropertyOf", "domain", "range")),
}
_PLAIN_FACTS = {SAME_AS, f"<{OWL}differentFrom>", f"<{OWL}NamedIndividual>", f"<{OWL}Thing>"}


class Update:
    def __init__(self, inputs: Inputs, added: Sequence[Triple], removed: Sequence[Triple]) -> None:
        self._inputs = inputs
        self.added = set(added)
        self._triples = [*added, *removed]
        self._earlier = dict(vars(inputs)) | {"sources": list(inputs.sources)}
        self._added_ids = inputs.given.encode(added)
        self._new = self._rows(self._added_ids, present=False)
        self._gone = self._rows(inputs.given.encode(removed), present=True)

    def _rows(self, ids: Column, present: bool) -> dict[Key, Column]:
        given = self._inputs.given
        rows = {
            key: distinct(keys[given.table(key).has(keys) == present])
            for key, keys, _ in given.split(ids)
        }
        return {key: keys for key, keys in rows.items() if len(keys)}

    def apply(self) -> None:
        self._exchange(self._new, self._gone)
        if self._new:
            self._inputs.sources.append(("<added>", self._added_ids.astype(np.int32)))

    def undo(self) -> None:
        self._exchange(self._gone, self._new)
        vars(self._inputs).update(self._earlier)

    def _exchange(self, coming: dict[Key, Column], going: dict[Key, Column]) -> None:
        given = self._inputs.given
        for key, keys in going.items():
            given.table(key).remove(keys)
        for key, keys in coming.items():
            given.table(key).add(keys)
        for key in (*coming, *going):
            given.table(key).forget_log()

    def pass_on(self, run: Run) -> bool:
        """Bring a run up to date by doing only what the change calls for, if that can be done."""
        if run.options.engine == "spark" or run.is_inconsistent or self._changes_program(run):
            return False
        if run.workspace.round or run.engine.plan.unstratified():
            return False
        if self._gone and not retract(run.engine, self._gone):
            return False
        for key, keys in self._new.items():
            run.workspace.add(key, keys, untraced)
        if not run.engine.run():
            return False
        selection = run.selection
        if run.is_inconsistent:
            return not (run.options.keep_going or selection.may_have_shapes > selection.has_shapes)
        has_shapes = run.has_coordinates or has_evident_shapes(self._inputs, selection)
        return has_shapes == selection.has_shapes

    def _changes_program(self, run: Run) -> bool:
        """Whether an axiom or rule comes or goes, or the use of a vocabulary."""
        inputs = self._inputs
        names = {
            object_ if predicate == TYPE else predicate for _, predicate, object_ in self._triples
        }
        if any(name in _SCHEMA or name.startswith(_LANGUAGES) for name in names - _PLAIN_FACTS):
            return True
        inputs.dictionary.read_values()
        if not set(inputs.dictionary.ill_typed).isdisjoint(triple[2] for triple in self._triples):
            return True
        ends = (t for s, p, o in self._triples for t in ((s,) if p == TYPE else (s, o)))
        if mentioned_terms(inputs, ends):
            return True
        terms = mentioned_terms(inputs, names)
        last_use = any(not inputs.given.table(key).size() for key in self._gone)
        return bool(terms - run.selection.mentioned) or (last_use and bool(terms))
