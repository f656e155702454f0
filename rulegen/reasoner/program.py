"""The rules and facts of some inputs, for another reasoner to run."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from rulegen.calculus.model import Calculus
from rulegen.calculus.vocabulary import Property, Vocabulary
from rulegen.io.load import Source
from rulegen.logic.rules import Rule
from rulegen.logic.terms import SAME_AS, Term, Triple
from rulegen.owl.specialiser import REDUNDANT, shipped_rules
from rulegen.reasoner.options import Options
from rulegen.reasoner.reasoner import Reasoner

_ABOUT_SCHEMA = ("scm-", "rdfs12", "rdfs13")


class Program(NamedTuple):
    rules: list[Rule]  # the specialised OWL rules and the user's, without the calculi's
    facts: list[Triple]
    prefixes: dict[str, str]
    calculi: list[Calculus]
    vocabularies: list[Vocabulary]  # those that the input uses
    properties: dict[str, list[Property]]  # by calculus, those that belong in the output
    warnings: list[str]


def program_of(sources: Sequence[Source], options: Options) -> Program:
    return program_behind(Reasoner.of(sources, replace(options, engine="native", keep_going=False)))


def program_behind(reasoner: Reasoner) -> Program:
    """The rules about data. Those that only close the schema have done their work by now."""
    run, inputs, selection = reasoner.run, reasoner.inputs, reasoner.selection
    rules = [
        rule
        for rule in run.workspace.rules
        if rule.origin.label not in REDUNDANT
        and (rule.origin.span or not rule.origin.label.startswith(_ABOUT_SCHEMA))
        and rule not in run.bridge_rules
        and not any(network.entails(rule) for network in run.networks.values())
    ]
    facts = sorted(inputs.given.triples())
    stated: set[Term] = {predicate for _, predicate, _ in facts}
    concluded = {atom.predicate for rule in rules for atom in rule.conclusions}
    if run.equality and SAME_AS in stated | concluded:
        rules += shipped_rules("equality")
    properties = {
        name: [each for each in known.values() if each.iri in selection.written]
        for name, known in selection.properties.items()
    }
    calculi = list(selection.calculi.values())
    return Program(
        rules,
        facts,
        inputs.prefixes,
        calculi,
        selection.vocabularies,
        properties,
        reasoner.warnings,
    )
