"""The geof: functions that relate two shapes, or a shape and a thing that is tied to shapes."""

import re
from functools import partial
from itertools import compress
from typing import Any

import numpy as np
import shapely

from rulegen.calculus.load import load_calculus
from rulegen.calculus.vocabulary import vocabularies
from rulegen.geometry.crs import WGS84
from rulegen.geometry.index import relate
from rulegen.geometry.literals import ShapeError
from rulegen.geometry.reading import Reading
from rulegen.geometry.ties import tables
from rulegen.geometry.topology import LABEL, matches
from rulegen.logic.terms import GEO, Term, is_literal, split_iri
from rulegen.query.functions import Context, ExpressionError
from rulegen.query.geo.arguments import World, define
from rulegen.query.operators.kinds import lexical_form
from rulegen.storage.columns import Column, among, column

# How a literal starts if it may be a geometry, whatever its datatype.
_MAY_BE_SHAPE = re.compile(
    r'"(?:\s|\\[nrt])*(?:["<{]|point|line|poly|multi|geometry|srid)', re.IGNORECASE
)


def _in_one_frame(world: World, one: Term, other: Term) -> list[Any]:
    first, second = world.shape(one), world.shape(other)
    frame = first.frame if first.frame == second.frame else WGS84
    return [first.within_frame(frame), second.within_frame(frame)]


def _relate(world: World, one: Term, other: Term, pattern: Term) -> bool:
    cells = lexical_form(pattern).upper()
    if not re.fullmatch(r"[TF*012]{9}", cells):
        raise ShapeError(f"{cells[:40]!r} is no DE-9IM pattern, such as T*F**F***")
    return matches(shapely.relate(*_in_one_frame(world, one, other)), cells)


def _test(reading: Reading, allowed: int, world: World, one: Term, other: Term) -> bool:
    """With a thing that has no shape it is true if that is certain, and an error if unknown.

    The relation cannot hold with a label outside `allowed`.
    """
    if world.literal_of(one) and world.literal_of(other):
        geometries = np.array(_in_one_frame(world, one, other), object)
        return bool(reading.holds(relate(geometries[:1], geometries[1:])[0])[0])
    label = _label(world, one, other)
    needed = compress((one, other), reading.needs_regions)
    is_plain = all(_may_be_region(world, term) for term in needed)
    if is_plain and reading.holds(column([label]))[0]:
        return True
    if not label & (reading.mask if is_plain and reading.mask else allowed):
        return False
    if world.context.possible:
        return True
    raise ExpressionError


def _may_be_region(world: World, term: Term) -> bool:
    if world.literal_of(term):
        geometry = world.shape(term).geometry
        return bool(shapely.get_dimensions(geometry) == 2 and not geometry.is_empty)
    return not world.network or not among(world.network.not_regions, column([world.thing(term)]))[0]


def _label(world: World, one: Term, other: Term) -> int:
    """Of a pair in which at least one is a thing without a shape."""
    if is_literal(other):
        return int(tables()[1][_label(world, other, one)])
    situation, thing = world.situation, column([world.thing(other)])
    if not is_literal(one):
        pair = column([world.thing(one)]), thing
        stated = world.network.labels(*pair)[0] if world.network else LABEL
        return int(situation.relations(*pair)[0] & stated)
    group = int(situation.places_of(thing)[0]) - len(situation.index)
    return int(_labels_from(world, one)[group]) if group >= 0 else LABEL


def _labels_from(world: World, term: Term) -> Any:
    cache, situation = world.context.cache, world.situation
    if (_labels_from, term) not in cache:
        geometry = world.shape(term).within_frame(situation.index.frame)
        cache[_labels_from, term] = situation.labels_from(geometry)
    return cache[_labels_from, term]


def _plan(
    reading: Reading, allowed: int, context: Context, constant: Term, position: int
) -> Column | None:
    """All that stands in the relation to a constant, with the index's shapes tested at once."""
    world = World.of(context)
    if context.possible or not is_literal(constant):
        return None
    shape, situation = world.shape(constant), world.situation
    atlas, index, ties = situation.atlas, situation.index, situation.ties
    if shape.frame != index.frame:
        return None
    outward = reading.converse() if position else reading
    passing = outward.holds(index.relations_from(shape.geometry))[atlas.shapes]
    tied = ties.things[outward.holds(_labels_from(world, constant))[ties.groups]]
    if outward.needs_regions[0] and not _may_be_region(world, constant):
        tied = tied[:0]
    if outward.needs_regions[1] and world.network:
        tied = tied[~among(world.network.not_regions, tied)]
    verdicts = {
        atlas.entries[thing].literal: passes
        for thing, passes in zip(atlas.things.tolist(), passing.tolist(), strict=True)
    }

    def literal_passes(term: Term) -> bool:
        if term in verdicts:
            return bool(verdicts[term])
        if not _MAY_BE_SHAPE.match(term) or isinstance(world.shapes.get(term), str):
            return False
        context.check()
        pair = (term, constant) if position else (constant, term)
        try:
            return _test(reading, allowed, world, *pair)
        except ShapeError:
            return False

    terms = enumerate(world.workspace.dictionary.terms)
    literals = column(number for number, term in terms if term[0] == '"' and literal_passes(term))
    return np.unique(np.concatenate([atlas.things[passing], tied, literals]))


def _define_all() -> None:
    define("relate", _relate, (3, 3))
    for vocabulary in vocabularies():
        if vocabulary.namespace == GEO:
            for meaning in vocabulary.properties(load_calculus("rcc8")):
                given = Reading.of(meaning), meaning.otherwise or meaning.mask
                name = split_iri(meaning.iri)[1]
                define(name, partial(_test, *given), (2, 2), partial(_plan, *given))


_define_all()
