"""RCC-8 by path consistency on a full matrix, and shapes by their DE-9IM matrices.

The meanings of properties are those of GeoSPARQL 1.1 and docs/vocabularies.md.
"""

import re
import tomllib
from functools import cache
from itertools import product
from pathlib import Path

_TABLE = tomllib.loads((Path(__file__).parents[2] / "rules/calculi/rcc8.toml").read_text())
ANY = frozenset(_TABLE["relations"])
CONTACT = " ".join(ANY - {"DC"})
THIN_CLASSES = ("sf:Point", "sf:LineString")

# A property's label among regions; the ends that must be regions for that; its label otherwise;
# and its DE-9IM patterns.
PROPERTIES = {
    "geo:sfEquals": ("EQ", "", None, "T*F**FFF*"),
    "geo:sfDisjoint": ("DC", "", None, "FF*FF****"),
    "geo:sfIntersects": (CONTACT, "", None, "T******** *T******* ***T***** ****T****"),
    "geo:sfWithin": ("TPP NTPP EQ", "o", CONTACT, "T*F**F***"),
    "geo:sfContains": ("TPPi NTPPi EQ", "s", CONTACT, "T*****FF*"),
    "geo:sfTouches": ("EC", "so", CONTACT, "FT******* F**T***** F***T****"),
    "geo:sfOverlaps": ("PO", "so", CONTACT, None),
    "geo:sfCrosses": (None, "", CONTACT, None),
    "geo:ehEquals": ("EQ", "so", "EQ", "T*F**FFF*"),
    "geo:ehDisjoint": ("DC", "", None, "FF*FF****"),
    "geo:ehMeet": ("EC", "so", CONTACT, "FT******* F**T***** F***T****"),
    "geo:ehOverlap": ("PO", "so", CONTACT, "T*T***T**"),
    "geo:ehCoveredBy": ("TPP", "so", CONTACT, "TFF*TFT**"),
    "geo:ehCovers": ("TPPi", "so", CONTACT, "T*TFT*FF*"),
    "geo:ehInside": ("NTPP", "o", CONTACT, "TFF*FFT**"),
    "geo:ehContains": ("NTPPi", "s", CONTACT, "T*TFF*FF*"),
    **{f"geo:rcc8{name.lower()}": (name, "so", name, None) for name in ANY},
}


def vocabulary(terms, has_shapes):
    """The properties of each family that is used. Shapes use all three."""
    families = {term[:6] for term in terms if term in PROPERTIES}
    return [name for name in PROPERTIES if has_shapes or name[:6] in families]


def dimension(literal):
    return next(n for n, kind in enumerate(("POINT", "LINE", "POLY")) if kind in literal)


def best(literals):
    return min(literals, key=lambda each: (-dimension(each), each), default=None)


def choose(facts):
    """Each thing's shape, and the things that have a region's shape but a thin class."""
    shapes = {}
    for thing, value in facts.pairs("geo:asWKT"):
        if "wktLiteral" in str(value):
            shapes[thing] = best([value, shapes.get(thing, value)])
    regions = {thing for thing, shape in shapes.items() if dimension(shape) == 2}
    return shapes, regions & _thin_by_class(facts)


def _thin_by_class(facts):
    return set().union(*map(facts.members, THIN_CLASSES))


def points_and_lines(facts, choice):
    shapes, overruled = choice
    thin = {thing for thing, shape in shapes.items() if dimension(shape) < 2}
    return {
        name for thing in thin | _thin_by_class(facts) - overruled for name in facts.names(thing)
    }


@cache
def _compose(first, second):
    cells = (_TABLE["composition"][r][s] for r, s in product(first, second))
    return frozenset(name for cell in cells for name in (ANY if cell == "*" else cell.split()))


@cache
def _between(one, other):
    """The label of two shapes, and the properties that hold of them."""
    import shapely

    a, b = (shapely.from_wkt(each.split('"')[1]) for each in (one, other))
    matrix = a.relate(b)
    holding = {
        name
        for name, (*_, patterns) in PROPERTIES.items()
        for pattern in (patterns or "").split()
        if re.fullmatch(pattern.replace("*", ".").replace("T", "[012]"), matrix)
    }
    holding |= {name for name, holds in _BY_SHAPELY.items() if getattr(a, holds)(b)}
    regions = [dimension(each) == 2 for each in (one, other)]
    if a.disjoint(b) or a.equals(b):
        label = "DC" if a.disjoint(b) else "EQ"
    elif not any(regions):
        label = "EC PO TPP NTPP TPPi NTPPi"
    elif a.within(b) or b.within(a):
        inner, outer, inverse = (a, b, "") if a.within(b) else (b, a, "i")
        label = ("TPP" if inner.intersects(outer.boundary) else "NTPP") + inverse
    else:
        label = "PO" if not a.touches(b) else "EC" if all(regions) else "EC PO"
    if all(regions):
        holding.add(f"geo:rcc8{label.lower()}")
    return frozenset(label.split()), holding


_BY_SHAPELY = {"geo:sfOverlaps": "overlaps", "geo:sfCrosses": "crosses"}


def relations(facts, names, shapes, thin):
    """The triples that follow, and whether there is a conflict. Then they are all triples."""
    stated = [(facts.names(s), p, facts.names(o)) for p in names for s, o in facts.pairs(p)]
    shape = {facts.names(thing): None for thing in shapes}
    shape = {thing: best([shapes[name] for name in thing if name in shapes]) for thing in shape}
    things = {*shape, *(end for s, _, o in stated for end in (s, o))}
    pairs = list(product(things, repeat=2))
    exact = {(x, y): _between(shape[x], shape[y]) for x, y in pairs if x in shape and y in shape}
    label = {(x, y): frozenset({"EQ"}) if x == y else ANY for x, y in pairs}
    label |= {pair: found for pair, (found, _) in exact.items()}

    def are_regions(name, x, y):
        ends = PROPERTIES[name][1]
        return not any(end in ends and thing <= thin for end, thing in (("s", x), ("o", y)))

    has_conflict = False
    for x, name, y in stated:
        of_regions, _, otherwise, _ = PROPERTIES[name]
        if (x, y) in exact and "rcc8" not in name:
            has_conflict |= name not in exact[x, y][1]
        said = (of_regions if are_regions(name, x, y) else None) or otherwise
        label[x, y] &= set(said.split())
    earlier = None
    while label != earlier:
        earlier = dict(label)
        for x, y in pairs:
            label[y, x] &= {_TABLE["converses"][each] for each in label[x, y]}
            for z in things:
                label[x, z] &= _compose(label[x, y], label[y, z])
    has_conflict |= not all(label.values())

    def holds(name, x, y):
        if (x, y) in exact and name in exact[x, y][1]:
            return True
        of_regions = PROPERTIES[name][0]
        return of_regions and are_regions(name, x, y) and label[x, y] <= set(of_regions.split())

    return {
        (s, name, o)
        for name, (x, y) in product(names, pairs)
        if holds(name, x, y) or (has_conflict and (shapes or PROPERTIES[name][0]))
        for s, o in product(x, y)
    }, has_conflict
