"""Which properties a rule file reads and writes for a calculus, and in which style."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from rulegen.calculus.closure import RelationSets, close
from rulegen.calculus.model import Calculus
from rulegen.calculus.vocabulary import (
    OWN_VOCABULARY,
    Property,
    Vocabulary,
    own_properties,
    own_property,
    vocabularies,
)
from rulegen.errors import InputError, did_you_mean, unknown
from rulegen.logic.rules import Atom, Rule
from rulegen.logic.terms import Term, is_iri, shorten, split_iri

_DEFAULTS = ("geosparql-rcc8", "owl-time", "owl-time-instants")
_GROUPS = {
    "geosparql": ("geosparql-rcc8", "geosparql-sf", "geosparql-eh"),
    "owl-time": ("owl-time", "owl-time-instants"),
    OWN_VOCABULARY: (),
    "own": (),
}


@dataclass(frozen=True)
class Choices:
    """What the user asks of the calculi."""

    calculi: Sequence[Calculus] = ()
    style: str | None = None
    vocabularies: Sequence[str] = ()
    allow: Sequence[str] = ()
    bridge: bool = True


@dataclass(frozen=True)
class Selection:
    """One calculus as a rule file presents it."""

    sets: RelationSets
    style: str
    properties: tuple[Property, ...]

    @property
    def calculus(self) -> Calculus:
        return self.sets.calculus

    @property
    def inputs(self) -> list[Property]:
        """The properties that the data may state."""
        return [p for p in self.properties if p.asserts and p.mask in self.sets.informative]

    @property
    def outputs(self) -> list[Property]:
        return [each for each in self.properties if each.follows]

    def name(self, mask: int) -> Term:
        return name_among(self.properties, self.calculus, mask)


def name_among(properties: Iterable[Property], calculus: Calculus, mask: int) -> Term:
    """The first property that means exactly this set, or else our own."""
    exact = (p.iri for p in properties if p.mask == mask and p.asserts and p.follows)
    return next(exact, calculus.iri(mask))


def vocabulary_properties(choices: Choices, used: set[Term]) -> dict[Calculus, list[Property]]:
    """For each calculus, the properties of the vocabularies that are chosen or that are `used`."""
    named = [each for name in choices.vocabularies for each in named_vocabularies(name)]
    shipped = sorted(vocabularies(), key=lambda each: each.name not in _DEFAULTS)
    found = {}
    for calculus in choices.calculi:
        fitting = [each for each in shipped if _belongs(each, choices.calculi) == calculus.name]
        chosen = [each for each in named if each in fitting]
        if not chosen and {OWN_VOCABULARY, "own"}.isdisjoint(choices.vocabularies):
            chosen = [each for each in fitting if each.name in _DEFAULTS]
        chosen += [v for v in fitting if v not in chosen and not used.isdisjoint(v.stating())]
        properties = [each for vocabulary in chosen for each in vocabulary.properties(calculus)]
        found[calculus] = [each for each in properties if not each.alias or each.iri in used]
    return found


def allowed_properties(choices: Choices) -> dict[Calculus, list[Property]]:
    """Read each `--allow`: a property such as `geo:sfWithin`, or relations such as `b,m`."""
    found: dict[Calculus, list[Property]] = {calculus: [] for calculus in choices.calculi}
    for text in choices.allow:
        meanings = {calculus: _meanings(text, calculus) for calculus in choices.calculi}
        if not any(meanings.values()):
            known = "; ".join(f"{c.name} has {' '.join(c.relations)}" for c in choices.calculi)
            usable = (each for each in vocabularies() if _belongs(each, choices.calculi))
            near = did_you_mean(text, (shorten(t) for v in usable for t in sorted(v.stating())))
            raise InputError(
                f"--allow {text!r} is no property or set of relations of the selected calculi",
                hint=near
                or f"write a property, as geo:sfWithin, or relations, as TPP,NTPP ({known})",
            )
        for calculus, properties in meanings.items():
            found[calculus] += properties
    return found


def select(
    calculus: Calculus,
    style: str | None,
    properties: list[Property],
    allowed: list[Property],
    stated: set[Term],
    rules: Sequence[Rule],
) -> Selection:
    """Close what can be asserted: the `allowed`, the `stated`, and what `rules` conclude."""
    # A vocabulary that lacks some base relations is of no use without its disjunctions.
    whole = set(calculus.bases) <= {each.mask for each in properties}
    asserted = {each.mask for each in (allowed if whole else allowed + properties) if each.asserts}
    properties = properties + [each for each in allowed if each.iri != calculus.iri(each.mask)]
    for mask in (*calculus.bases, *(each.mask for each in allowed)):
        if name_among(properties, calculus, mask) == calculus.iri(mask):
            properties += own_properties(calculus, [mask])
    in_rules = {term for rule in rules for each in rule.body + rule.head for term in each.terms}
    named = filter(is_iri, sorted(stated | in_rules))
    properties += filter(None, (own_property(calculus, term) for term in named))
    properties = [each for each in dict.fromkeys(properties) if each.mask != calculus.universal]
    stated = stated | {
        atom.predicate
        for rule in rules
        for atom in rule.conclusions
        if not entailed(atom, rule, calculus, properties)
    }
    asserted |= {each.mask for each in properties if each.asserts and each.iri in stated}
    sets = close(calculus, asserted)
    style = style or ("sowl" if sets.why_not_linear() else "linear")
    return Selection(sets, style, tuple(properties))


def entailed(atom: Atom, rule: Rule, calculus: Calculus, properties: Iterable[Property]) -> bool:
    """Whether the calculus gives this conclusion anyway, from one or two atoms of the body."""
    by_iri = {each.iri: each for each in properties}
    goal = by_iri.get(atom.predicate)
    if goal is None or not goal.follows:
        return False
    edges = []
    for x, predicate, y in rule.atoms:
        if (known := by_iri.get(predicate)) and known.asserts:
            edges += [(x, known.mask, y), (y, calculus.converse(known.mask), x)]
    paths = edges + [
        (x, calculus.compose(r, s), z) for x, r, y in edges for via, s, z in edges if y == via
    ]
    ends = (atom.subject, atom.object)
    return any((x, y) == ends and not mask & ~goal.mask for x, mask, y in paths)


def _belongs(vocabulary: Vocabulary, calculi: Sequence[Calculus]) -> str | None:
    selected = {calculus.name for calculus in calculi}
    return next((name for name in vocabulary.calculi if name in selected), None)


def named_vocabularies(name: str) -> list[Vocabulary]:
    """The vocabularies with a name or a namespace. Our own is none of the shipped ones."""
    names = _GROUPS.get(name, (name,))
    found = [v for wanted in names for v in vocabularies() if wanted in (v.name, v.namespace)]
    if names and not found:
        raise unknown("vocabulary", name, sorted({*_GROUPS, *(v.name for v in vocabularies())}))
    return found


def _meanings(text: str, calculus: Calculus) -> list[Property]:
    shipped = sorted(vocabularies(), key=lambda each: each.name not in _DEFAULTS)
    for vocabulary in (each for each in shipped if calculus.name in each.calculi):
        for each in vocabulary.properties(calculus):
            spellings = (each.iri, each.iri[1:-1], shorten(each.iri), split_iri(each.iri)[1])
            if each.asserts and text in spellings:
                return [each]
    local = text.removeprefix("<" + calculus.namespace).removeprefix(calculus.namespace)
    if local != text:
        local = local.removesuffix(">")
    names = re.findall(r"[^\s,|_{}()]+", local.removeprefix(f"{calculus.name}:"))
    try:
        return own_properties(calculus, [calculus.mask(names)]) if names else []
    except InputError:
        return []
