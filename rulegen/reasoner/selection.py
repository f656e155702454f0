"""Which calculi and operators take part in a run, and which properties speak of them.

Rules make up no names, so all that can be derived is among what the input mentions.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from functools import cache

from rulegen.calculus.bridges import bridged_calculi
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
from rulegen.geometry import terms
from rulegen.io.catalog import loosely
from rulegen.logic.terms import GEO, OWN, Term, is_iri, split_iri
from rulegen.reasoner.inputs import NODE, Inputs
from rulegen.reasoner.options import Options
from rulegen.time import names

_TIME_EXTENSION = "http://www.w3.org/2006/time/rel"
_COORDINATES = {*terms.SERIALISATIONS, *terms.POSITIONS, *terms.LATITUDES, *terms.OUTLINES}
_OF_SHAPES = {*_COORDINATES, *terms.GEOMETRIES, *terms.DEFAULT_GEOMETRIES}
_OF_DIMENSIONS = {terms.DIMENSION, *(name for name, kind in terms.CLASSES.items() if kind < 2)}
_SHAPE_LITERALS = tuple(f"^^<{name}>" for name in (terms.WKT, terms.GEOJSON, terms.GML))


@dataclass
class Selection:
    calculi: dict[str, Calculus] = field(default_factory=dict)
    # By calculus: every property that a rule or a query may read or state.
    properties: dict[str, dict[Term, Property]] = field(default_factory=dict)
    vocabularies: list[Vocabulary] = field(default_factory=list)  # those that the input uses
    written: set[Term] = field(default_factory=set)  # the properties that belong in the output
    mentioned: set[Term] = field(default_factory=set)  # the input's terms of known namespaces
    automatic: bool = True  # whether vocabularies switch their calculi on
    has_timeline: bool = False
    asked_of_timeline: frozenset[Term] = frozenset()
    has_catalogue: bool = False  # of shapes and dimensions
    has_shapes: bool = False

    @property
    def may_have_shapes(self) -> bool:
        return not self.mentioned.isdisjoint(_OF_SHAPES)

    def switch_on(self, calculus: Calculus) -> None:
        self.calculi.setdefault(calculus.name, calculus)

    def use(self, vocabulary: Vocabulary) -> None:
        """Write this vocabulary, and switch its calculus on if that is allowed."""
        if vocabulary not in self.vocabularies:
            self.vocabularies.append(vocabulary)
        if self.automatic and self.calculi.keys().isdisjoint(vocabulary.calculi):
            self.switch_on(load_calculus(vocabulary.calculi[0]))


def select(
    inputs: Inputs, options: Options, asked: Collection[Term] = (), has_shapes: bool = False
) -> Selection:
    """Terms that are `asked` for can be read, but are not written.

    `has_shapes` says that there are some, even if they are not evident.
    """
    selection = Selection(
        automatic="none" not in options.calculi, mentioned=mentioned_terms(inputs)
    )
    for name in options.calculi:
        if name != "none":
            selection.switch_on(load_calculus(name))
    own = {term: name for term in sorted(selection.mentioned) if (name := _own_calculus(term))}
    for term, name in own.items() if selection.automatic else ():
        if name not in selection.calculi and name not in builtin_names():
            hint = did_you_mean(name, builtin_names()) or "give its table with --calculus PATH"
            raise InputError(f"unknown calculus {name!r} in {term}", inputs.place_of(term), hint)
        if name not in selection.calculi:
            selection.switch_on(load_calculus(name))
    for vocabulary in vocabularies():
        if not selection.mentioned.isdisjoint(vocabulary.stating()):
            selection.use(vocabulary)
    _select_time(selection, inputs)
    _select_shapes(selection, options, has_shapes or has_evident_shapes(inputs, selection))
    _select_operators(selection, options, asked)
    for calculus in selection.calculi.values():
        mine = [term for term, name in own.items() if name == calculus.name]
        _name_properties(selection, calculus, mine, inputs)
    return selection


def adds_operators(selection: Selection, options: Options, asked: Collection[Term]) -> bool:
    """Whether asking for some terms calls for more than a selection has."""
    wider = replace(selection, calculi=dict(selection.calculi))
    _select_operators(wider, options, asked)
    return wider != selection


def _select_time(selection: Selection, inputs: Inputs) -> None:
    mentioned = selection.mentioned
    if mentioned.isdisjoint(names.BEYOND_ALLEN):
        return
    has_intervals = not mentioned.isdisjoint((*names.ENDS, *names.DURATIONS, names.PROPER_INTERVAL))
    wanted = ("owl-time-instants", "owl-time")[: 1 + has_intervals]
    for vocabulary in vocabularies():
        if vocabulary.name in wanted:
            selection.use(vocabulary)
    is_extended = _TIME_EXTENSION in map(loosely, inputs.imported)
    selection.written.add(names.INSIDE)
    selection.written.update(each for each in names.EXTENSION if is_extended or each in mentioned)


def _select_shapes(selection: Selection, options: Options, has_shapes: bool) -> None:
    """Shapes switch on RCC-8 and GeoSPARQL's three vocabularies."""
    selection.has_shapes = has_shapes
    if has_shapes and options.geometry and terms.has_libraries():
        for vocabulary in vocabularies():
            if vocabulary.namespace == GEO:
                selection.use(vocabulary)
                selection.written.update(vocabulary.stating())


def has_evident_shapes(inputs: Inputs, selection: Selection) -> bool:
    """Whether coordinates are given, or a rule concludes some. GeoSPARQL's ontology has none."""
    if not selection.may_have_shapes:
        return False
    spelt = inputs.dictionary.terms
    stated = {spelt[key.predicate] for key, table in inputs.given.tables.items() if table.size()}
    concluded = {atom.predicate for rule in inputs.rules for atom in rule.conclusions}
    if not _COORDINATES.isdisjoint(stated | concluded):
        return True
    return any(term.endswith(_SHAPE_LITERALS) for term in inputs.stated_terms())


def _select_operators(selection: Selection, options: Options, asked: Collection[Term]) -> None:
    """With the calculi that can tell of what is asked, given those that the input uses."""
    if asked and selection.automatic and options.bridge:
        for one, other in bridged_calculi():
            if one in selection.calculi and any(_speaks_of(term, other) for term in asked):
                selection.switch_on(load_calculus(other))
    named, calculi = selection.mentioned.union(asked), selection.calculi.keys()
    if calculi & {"allen", "point"}:
        beyond = (*names.BEYOND_ALLEN, names.INSTANT, names.PROPER_INTERVAL)
        selection.has_timeline = not named.isdisjoint(beyond) or calculi >= {"allen", "point"}
        selection.asked_of_timeline = frozenset(named.intersection(names.ON_REQUEST))
    tells_dimensions = "rcc8" in calculi and not selection.mentioned.isdisjoint(_OF_DIMENSIONS)
    selection.has_catalogue = selection.may_have_shapes or tells_dimensions


def _speaks_of(term: Term, calculus: str) -> bool:
    return _own_calculus(term) == calculus or any(
        calculus in each.calculi and term in each.stating() for each in vocabularies()
    )


def mentioned_terms(inputs: Inputs, among: Iterable[Term] | None = None) -> set[Term]:
    """The terms of statements and rules, or of `among`, that are in a vocabulary's namespace."""
    if among is None:
        conditions = (each for rule in inputs.rules for each in rule.body + rule.head)
        among = inputs.stated_terms() + [term for each in conditions for term in each.terms]
    starts, node = _namespaces(), f"<{NODE}"
    return {term for term in among if term.startswith(starts) and not term.startswith(node)}


@cache
def _namespaces() -> tuple[str, ...]:
    known = {OWN, *(split_iri(name)[0] for name in terms.CLASSES)}
    return tuple(f"<{each}" for each in known.union(each.namespace for each in vocabularies()))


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
            cause = f"{error.cause} in {term}"
            raise InputError(cause, inputs.place_of(term), error.hint) from None
        assert meaning
        properties[term] = meaning
    for vocabulary in vocabularies():
        home = next((name for name in vocabulary.calculi if name in selection.calculi), None)
        for meaning in vocabulary.properties(calculus) if home == calculus.name else ():
            properties[meaning.iri] = meaning
            is_named = not meaning.alias or meaning.iri in selection.mentioned
            if is_named and vocabulary in selection.vocabularies:
                selection.written.add(meaning.iri)
