"""What a geof: function may be given: a geometry literal, or a thing that has a shape."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np
from shapely.errors import ShapelyError

from rulegen.datatypes.values import Value, term_of
from rulegen.geometry.atlas import Atlas, Shapes
from rulegen.geometry.catalogue import Catalogue
from rulegen.geometry.literals import ShapeError, syntax_of
from rulegen.geometry.relations import ShapeRelations, situation_of
from rulegen.geometry.shape import MAX_COORDINATE, Shape
from rulegen.geometry.situation import Situation
from rulegen.geometry.terms import GEOJSON, GML, WKT
from rulegen.logic.terms import XSD, Term, is_literal, literal
from rulegen.qualitative.solvers import close_fused
from rulegen.query.functions import GEOF, Context, ExpressionError, Plan, register
from rulegen.query.operators.kinds import lexical_form

Result = Shape | Value  # of a function; NumPy's numbers and booleans will do

_MAX_WARNINGS = 20


class World:
    """A run's shapes, as one query sees them. With --no-geometry they are read only now."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self.workspace = context.run.workspace
        self.network = context.run.networks.get("rcc8")
        parts = context.run.operators
        self._relations = next((each for each in parts if isinstance(each, ShapeRelations)), None)
        catalogue = next((each for each in parts if isinstance(each, Catalogue)), None)
        self.entries = catalogue.entries if catalogue else {}
        self._positions = catalogue.best.positions if catalogue else {}
        # The query's own literals are forgotten with it.
        self.shapes = Shapes(self._relations.shapes if self._relations else None)

    @classmethod
    def of(cls, context: Context) -> "World":
        if __name__ not in context.cache:
            context.cache[__name__] = cls(context)
        return context.cache[__name__]

    @cached_property
    def situation(self) -> Situation:
        if self._relations:
            return self._relations.situation
        return situation_of(Atlas(self.entries, self.shapes), self.network, close_fused)

    def thing(self, term: Term) -> int:
        number = self.workspace.dictionary.find(term)
        if number is None:
            raise ExpressionError
        return self.workspace.same.find_one(number)

    def literal_of(self, term: Term, or_position: bool = False) -> Term | None:
        if is_literal(term):
            return term
        thing = self.thing(term)
        entry = self.entries.get(thing) or (self._positions.get(thing) if or_position else None)
        return entry.literal if entry else None

    def shape(self, term: Term) -> Shape:
        """A valid shape. For a place that has only a schema.org position, that point."""
        source = self.literal_of(term, or_position=True)
        if source is None or syntax_of(source)[1] not in (WKT, GEOJSON, GML):
            raise ExpressionError
        shape = self.shapes.get(source)
        if isinstance(shape, str):
            self.warn(f"the shape {term[:80]} is invalid: {shape}")
            raise ExpressionError
        return shape

    def warn(self, message: str) -> None:
        if len(self.context.warnings) < _MAX_WARNINGS:
            self.context.warn(message)


def define(
    name: str, function: Callable[..., Result], arity: tuple[int, int], plan: Plan | None = None
) -> None:
    """Register `function(world, *arguments)`. What cannot be computed is named in a warning."""

    def call(context: Context, arguments: list[Term]) -> Term:
        world = World.of(context)
        try:
            return _literal(function(world, *arguments))
        except (ShapeError, ShapelyError) as error:
            world.warn(f"geof:{name}: {error}")
            raise ExpressionError from None

    register(GEOF + name, call, arity=arity, plan=plan)


def number_of(term: Term) -> float:
    try:
        number = float(lexical_form(term))
    except ValueError:
        raise ExpressionError from None
    if not abs(number) <= MAX_COORDINATE:
        raise ExpressionError
    return number


def _literal(result: Result) -> Term:
    if isinstance(result, Shape):
        return result.as_literal()
    if not isinstance(result, float):
        return term_of(result.item() if isinstance(result, np.generic) else result)
    if not math.isfinite(result):
        raise ExpressionError
    # `term_of` would write an exponent from a million on, and metres often pass that.
    return literal(repr(float(result)), f"{XSD}double")
