"""Which RDF property means which set of base relations."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from rulegen.calculus.model import Calculus
from rulegen.errors import Span
from rulegen.logic.terms import Term, iri, split_iri
from rulegen.prepared import prepared
from rulegen.resources import ONTOLOGIES

OWN_VOCABULARY = "rulegen"

_DIRECTION_ALIASES = {
    "northOf": "N",
    "northEastOf": "NE",
    "eastOf": "E",
    "southEastOf": "SE",
    "southOf": "S",
    "southWestOf": "SW",
    "westOf": "W",
    "northWestOf": "NW",
}


@dataclass(frozen=True)
class Property:
    """A property holds of a pair whose label lies within `mask`, and stating it says as much."""

    iri: Term
    mask: int
    asserts: bool = True  # False: the label gives the property, but not the other way round
    follows: bool = True  # False: the property gives the label, but not the other way round
    alias: bool = False  # a second spelling, written only where the input uses it
    # Of a point or a line, stating it says only `otherwise`, and it never follows. That does not
    # apply where `otherwise` is None, or where the `whole` ("subject" or "object") is a region.
    otherwise: int | None = None
    whole: str | None = None
    any_shape: bool = False  # it means the same of points and lines as of regions

    @property
    def regions(self) -> set[str]:
        """The ends that must be regions for `mask` to be its meaning."""
        return set() if self.any_shape else {self.whole} if self.whole else {"subject", "object"}


@dataclass(frozen=True)
class Vocabulary:
    name: str
    namespace: str
    calculi: tuple[str, ...]  # it belongs to the first that is selected, or else to the first
    entries: Mapping[str, Mapping[str, Any]]
    sets: Mapping[str, str]

    def stating(self) -> list[Term]:
        """The properties whose use switches the vocabulary on."""
        return [
            iri(self.namespace + spelling)
            for name, entry in self.entries.items()
            if "follows_from" not in entry
            for spelling in (name, *entry.get("aliases", ()))
        ]

    def properties(self, calculus: Calculus) -> list[Property]:
        def mask(names: str) -> int:
            return calculus.mask(self.sets.get(names, names).split())

        return [
            Property(
                iri(self.namespace + spelling),
                mask(entry.get("means") or entry.get("implies") or entry["follows_from"]),
                asserts="follows_from" not in entry,
                follows="implies" not in entry,
                alias=spelling != name,
                otherwise=mask(entry["otherwise"]) if "otherwise" in entry else None,
                whole=entry.get("whole"),
                any_shape=entry.get("any_shape", False),
            )
            for name, entry in self.entries.items()
            for spelling in (name, *entry.get("aliases", ()))
        ]


@prepared
def vocabularies() -> tuple[Vocabulary, ...]:
    """The shipped vocabularies, one for each namespace of each file."""
    import tomllib

    found = []
    for path in sorted((ONTOLOGIES / "vocabularies").glob("*.toml")):
        data = tomllib.loads(path.read_text(encoding="utf-8"))
        entries = {
            name: {"means": entry} if isinstance(entry, str) else entry
            for name, entry in data["properties"].items()
        }
        for namespace in data["namespaces"]:
            calculi, sets = tuple(data["calculi"]), data.get("sets", {})
            found.append(Vocabulary(path.stem, namespace, calculi, entries, sets))
    return tuple(found)


def own_property(calculus: Calculus, term: Term, span: Span | None = None) -> Property | None:
    """Read `urn:rulegen:rcc8#EC_DC` as {DC, EC}. A term of another namespace gives None."""
    namespace, local = split_iri(term)
    if namespace != calculus.namespace:
        return None
    names = local.split("_") if local else []
    mask = calculus.mask((_DIRECTION_ALIASES.get(name, name) for name in names), span)
    return Property(term, mask, alias=term != calculus.iri(mask))


def own_properties(calculus: Calculus, masks: Iterable[int]) -> list[Property]:
    return [Property(calculus.iri(mask), mask) for mask in masks]


def direction_aliases(calculus: Calculus) -> list[Property]:
    """`northOf` and the like, for a calculus that has those directions."""
    return [
        Property(iri(calculus.namespace + alias), calculus.mask([name]), alias=True)
        for alias, name in _DIRECTION_ALIASES.items()
        if name in calculus.relations
    ]
