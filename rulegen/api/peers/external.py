"""Other reasoners as peers. Each runs the rule file that `rulegen generate` writes for it."""

from dataclasses import replace

from rulegen.api.knowledge import KnowledgeBase
from rulegen.api.peers.opinion import Opinion, compare_triples
from rulegen.api.program import program_behind
from rulegen.engine.columns import Column
from rulegen.engine.store import Key
from rulegen.export.runners import run_reasoner
from rulegen.logic.terms import OWL, RDFS, TIME

# A rule file has the rules that the schema gives, and none that close the schema.
_SCHEMA = {
    *(f"<{RDFS}{name}>" for name in ("subClassOf", "subPropertyOf", "domain", "range")),
    *(f"<{OWL}{name}>" for name in ("equivalentClass", "equivalentProperty")),
}
_DATES = tuple(f"<{TIME}{name}" for name in ("inXSD", "hasXSDDuration", "inDateTime", "inTimeP"))


def opinion_of_external(name: str, knowledge: KnowledgeBase, timeout: float | None) -> Opinion:
    opinion = Opinion(name, notes=["left out: tautologies, and what follows about the schema"])
    knowledge = _without_measures(knowledge, opinion)
    ours, program = knowledge._run, program_behind(knowledge)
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
        written = {predicate for _, predicate, _ in outcome.triples} | _unrivalled(knowledge)

        def compared(key: Key, subjects: Column, objects: Column) -> bool:
            predicate = terms[key.predicate]
            if predicate.startswith(is_own):
                return predicate in written
            return predicate not in _SCHEMA

        compare_triples(opinion, ours, outcome.triples, compared)
    return opinion


def _unrivalled(knowledge: KnowledgeBase) -> set[str]:
    """Our own names of the base relations that no vocabulary of the input has a name for."""
    selection, names = knowledge._selection, set()
    for name, calculus in selection.calculi.items():
        named = {
            each.mask
            for each in selection.properties[name].values()
            if each.iri in selection.written and not each.iri.startswith(calculus.namespace, 1)
        }
        names |= {calculus.iri(base) for base in calculus.bases if base not in named}
    return names


def _without_measures(knowledge: KnowledgeBase, opinion: Opinion) -> KnowledgeBase:
    """A rule file takes no relations from dates and shapes, so our side goes without them too."""
    inputs, options = knowledge._inputs, knowledge._run.options
    if all(knowledge._run.labels[name] is each for name, each in knowledge._run.networks.items()):
        return knowledge
    opinion.notes.append("left out: relations from dates and shapes, which no rule file derives")
    undated = (triple for triple in inputs.given.triples() if not triple[1].startswith(_DATES))
    return KnowledgeBase(
        inputs.restricted_to(undated), replace(options, geometry=False, keep_going=False)
    )
