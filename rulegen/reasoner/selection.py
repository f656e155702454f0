"""Which calculi take part in a run, and which properties speak of them."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from rulegen.calculus.load import builtin_names, load_calculus
from rulegen.calculus.model import Calculus
from rulegen.calculus.vocabulary import (
    Property,
    Vocabulary,
    direction_aliases,
    own_property,
    vocabularies,
)
from rulegen.errors import InputError, did_you_mean
from rulegen.logic.terms import OWN, Term, is_iri, split_iri
from rulegen.reasoner import spatial, temporal
from rulegen.reasoner.inputs import Inputs
from rulegen.reasoner.options import Options


@dataclass
class Selection:
    calculi: dict[str, Calculus] = field(default_factory=dict)
    # By calculus: every property that a rule or a query may read or state.
    properties: dict[str, dict[Term, Property]] = field(default_factory=dict)
    vocabularies: list[Vocabulary] = field(default_factory=list)  # those that the input uses
    written: set[Term] = field(default_factory=set)  # the properties that belong in the output
    mentioned: set[Term] = field(default_factory=set)  # the input's terms of known namespaces
    automatic: bool = True  # whether vocabularies switch their calculi on

    def switch_on(self, calculus: Calculus) -> None:
        self.calculi.setdefault(calculus.name, calculus)

    def use(self, vocabulary: Vocabulary) -> None:
        """Write this vocabulary, and switch its calculus on if that is allowed."""
        if vocabulary not in self.vocabularies:
            self.vocabularies.append(vocabulary)
        if self.automatic and self.calculi.keys().isdisjoint(vocabulary.calculi):
            self.switch_on(load_calculus(vocabulary.calculi[0]))


def select(inputs: Inputs, options: Options) -> Selection:
    selection = Selection(
        automatic="none" not in options.calculi, mentioned=mentioned_terms(inputs)
    )
    for name in options.calculi:
        if name != "none":
            selection.switch_on(load_calculus(name))
    own = sorted(term for term in selection.mentioned if _own_calculus(term))
    for term in own if selection.automatic else ():
        name = _own_calculus(term)
        if name not in selection.calculi and name not in builtin_names():
            hint = did_you_mean(name, builtin_names()) or "give its table with --calculus PATH"
            raise InputError(f"unknown calculus {name!r} in {term}", inputs.place_of(term), hint)
        if name not in selection.calculi:
            selection.switch_on(load_calculus(name))
    for vocabulary in vocabularies():
        if not selection.mentioned.isdisjoint(vocabulary.stating()):
            selection.use(vocabulary)
    temporal.select(selection, inputs, options)
    spatial.select(selection, inputs, options)
    for calculus in selection.calculi.values():
        _name_properties(
            selection,
            calculus,
            [term for term in own if _own_calculus(term) == calculus.name],
            inputs,
        )
    return selection


def mentioned_terms(inputs: Inputs, among: Iterable[Term] | None = None) -> set[Term]:
    """The terms of statements and rules, or of `among`, that are in a vocabulary's namespace."""
    starts = (f"<{OWN}", *{f"<{vocabulary.namespace}" for vocabulary in vocabularies()})
    if among is None:
        in_rules = [
            t for rule in inputs.rules for each in rule.body + rule.head for t in each.terms
        ]
        among = inputs.stated_terms() + in_rules
    return {
        term for term in among if term.startswith(starts) and not term.startswith(f"<{OWN}node:")
    }


def _own_calculus(term: Term) -> str:
    """The calculus of a term like `urn:rulegen:rcc8#DC`, else nothing."""
    namespace = split_iri(term)[0] if is_iri(term) else ""
    name = namespace.removeprefix(OWN).removesuffix("#")
    return name if namespace == f"{OWN}{name}#" and ":" not in name else ""


def _name_properties(
    selection: Selection, calculus: Calculus, own: list[Term], inputs: Inputs
) -> None:
    properties = selection.properties[calculus.name] = {}
    for base in calculus.bases:
        properties[calculus.iri(base)] = Property(calculus.iri(base), base)
    if own:
        selection.written.update([*properties, *own])
    aliases = {each.iri: each for each in direction_aliases(calculus)}
    properties.update(aliases)
    if not aliases.keys().isdisjoint(own):
        selection.written.update(aliases)
    for term in own:
        try:
            meaning = own_property(calculus, term)
        except InputError as error:
            raise InputError(
                f"{error.cause} in {term}", inputs.place_of(term), error.hint
            ) from None
        assert meaning
        properties[term] = meaning
    for vocabulary in vocabularies():
        if (
            next((name for name in vocabulary.calculi if name in selection.calculi), None)
            != calculus.name
        ):
            continue
        for meaning in vocabulary.properties(calculus):
            properties[meaning.iri] = meaning
            if vocabulary in selection.vocabularies and (
                not meaning.alias or meaning.iri in selection.mentioned
            ):
                selection.written.add(meaning.iri)
