"""Sets of RCC-8 relations as bit masks, and the names and properties that stand for them."""

from functools import cache

from rulegen.calculus.load import load_calculus
from rulegen.calculus.vocabulary import Property, vocabularies
from rulegen.errors import Span, unknown
from rulegen.logic.terms import OWN, Term, split_iri

RCC8 = load_calculus("rcc8")
ANY = RCC8.universal
EQ = RCC8.identity
DC = RCC8.mask(["DC"])
DISCRETE = RCC8.mask(["DC", "EC"])
OVERLAPPING = ANY & ~DISCRETE
PART = RCC8.mask(["TPP", "NTPP", "EQ"])
RCC2_SETS = (DISCRETE, OVERLAPPING, ANY)

# The base relations of RCC-8, then those of the coarser calculi.
NAMES = {
    **dict(zip(RCC8.relations, RCC8.bases, strict=True)),
    "DR": DISCRETE,
    "O": OVERLAPPING,
    "ONE": OVERLAPPING & ~EQ,
    "PP": PART & ~EQ,
    "PPi": RCC8.converse(PART & ~EQ),
}
_BY_UPPER_NAME = {name.upper(): mask for name, mask in NAMES.items()}
_OWN_NAMESPACES = [f"{OWN}{name}#" for name in ("rcc8", "rcc5", "rcc3", "rcc2")]

converse = cache(RCC8.converse)


@cache
def residual(first: int, wanted: int) -> int:
    """The relations that, after any of `first`, can only give one of `wanted`."""
    return sum(base for base in RCC8.bases if not RCC8.compose(first, base) & ~wanted)


def named_set(names: list[str], span: Span | None = None) -> int:
    mask = 0
    for name in names:
        if name.upper() not in _BY_UPPER_NAME:
            raise unknown("spatial relation", name, NAMES, span)
        mask |= _BY_UPPER_NAME[name.upper()]
    return mask


def set_text(mask: int) -> str:
    return "|".join(RCC8.names(mask))


def spatial_property(term: Term) -> Property | None:
    """What a property says of two regions, if it belongs to a vocabulary of RCC."""
    namespace, local = split_iri(term)
    if namespace in _OWN_NAMESPACES:
        return Property(term, named_set(local.split("_")))
    return vocabulary_properties().get(term)


@cache
def vocabulary_properties() -> dict[Term, Property]:
    spatial = (each for each in vocabularies() if RCC8.name in each.calculi)
    return {each.iri: each for vocabulary in spatial for each in vocabulary.properties(RCC8)}
