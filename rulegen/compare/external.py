"""Other reasoners as peers. Each runs the rule file that `rulegen generate` writes for it."""

from dataclasses import replace

from rulegen.compare.opinion import Opinion, compare_triples
from rulegen.export.runners import run_reasoner
from rulegen.logic.terms import OWL, RDFS, SAME_AS, Term, Triple
from rulegen.reasoner.program import program_behind
from rulegen.reasoner.reasoner import Reasoner
from rulegen.storage.columns import Column
from rulegen.storage.store import Key
from rulegen.time import names

# A rule file has the rules that the schema gives, and none that close the schema.
_SCHEMA = {
    *(f"<{RDFS}{name}>" for name in ("subClassOf", "subPropertyOf", "domain", "range")),
    *(f"<{OWL}{name}>" for name in ("equivalentClass", "equivalentProperty")),
}
# These reasoners report a fact about equal things under only some of their names.
_ONE_NAME = ("pellet", "hermit")
_DATES = (*names.DATES, *names.DURATIONS)
# A rule file has these at most for instants. Our timeline has them for entities of any length.
_OF_ENTITIES = (names.BEFORE, names.AFTER, names.INSIDE, *names.EXTENSION)


def opinion_of_external(name: str, reasoner: Reasoner, timeout: float | None) -> Opinion:
    opinion = Opinion(name, notes=["left out: tautologies, and what follows about the schema"])
    run = reasoner.run
    is_measured = any(run.labels[each] is not run.networks[each] for each in run.networks)
    if is_measured:
        opinion.notes.append(
            "left out: what dates and shapes give, and relations between instants and intervals"
        )
        reasoner = _without_measures(reasoner)
    ours, program = reasoner.run, program_behind(reasoner)
    options = ours.options
    outcome = run_reasoner(
        name,
        program.calculi,
        program.rules,
        program.facts,
        style=options.style,
        vocabulary=["rulegen", *(each.name for each in program.vocabularies)],
        timeout=timeout,
        bridge=options.bridge,
    )
    if opinion.verdicts(ours.is_inconsistent, outcome.inconsistent):
        terms = ours.workspace.dictionary.terms
        is_own = tuple(f"<{calculus.namespace}" for calculus in program.calculi)
        # The file has our own vocabulary only for what the input's have no word for.
        written = {predicate for _, predicate, _ in outcome.triples} | _unrivalled(reasoner)

        def compared(key: Key, subjects: Column, objects: Column) -> bool:
            predicate = terms[key.predicate]
            if predicate.startswith(is_own):
                return predicate in written
            return predicate not in _SCHEMA and not (is_measured and predicate in _OF_ENTITIES)

        triples = _by_every_name(outcome.triples) if name in _ONE_NAME else outcome.triples
        compare_triples(opinion, ours, triples, compared)
    return opinion


def _by_every_name(triples: frozenset[Triple]) -> set[Triple]:
    """Spell out what the peer's own owl:sameAs triples stand for."""
    same: dict[Term, set[Term]] = {}
    for one, predicate, other in triples:
        if predicate == SAME_AS:
            joined = same.get(one, {one}) | same.get(other, {other})
            same.update(dict.fromkeys(joined, joined))
    return {
        (subject, predicate, object_)
        for one, predicate, other in triples
        for subject in same.get(one, (one,))
        for object_ in same.get(other, (other,))
    }


def _unrivalled(reasoner: Reasoner) -> set[str]:
    """Our own names of the base relations that no vocabulary of the input has a name for."""
    selection, found = reasoner.selection, set()
    for name, calculus in selection.calculi.items():
        named = {
            each.mask
            for each in selection.properties[name].values()
            if each.iri in selection.written and not each.iri.startswith(calculus.namespace, 1)
        }
        found |= {calculus.iri(base) for base in calculus.bases if base not in named}
    return found


def _without_measures(reasoner: Reasoner) -> Reasoner:
    """A rule file takes no relations from dates and shapes, so our side goes without them too."""
    undated = (triple for triple in reasoner.inputs.given.triples() if triple[1] not in _DATES)
    options = replace(reasoner.run.options, geometry=False, keep_going=False)
    return Reasoner(reasoner.inputs.restricted_to(undated), options)
