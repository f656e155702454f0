"""Geometry literals as shapely's geometries, and back."""

import json
import re
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape as from_mapping

from rulegen.geometry.crs import WGS84, convert, frame_of, swap_axes
from rulegen.geometry.gml import read_gml, write_gml
from rulegen.geometry.literals import ShapeError, split_wkt, syntax_of
from rulegen.geometry.terms import CRS84, GEOJSON, GML, WKT
from rulegen.logic.terms import Term, literal

# GEOS reads collections by recursion, on the C stack.
MAX_NESTING = 64
# Far larger ones overflow in GEOS, which then gives wrong relations.
MAX_COORDINATE = 1e15

_MALFORMED = (ShapelyError, ValueError, TypeError, LookupError, AttributeError, ArithmeticError)
_NOTHING = shapely.GeometryCollection()
_BRACKETS = re.compile(r"[()]")
_CURVED = re.compile(r"CIRCULAR|CURVE|SURFACE", re.IGNORECASE)


class Shape(NamedTuple):
    geometry: Any  # with its axes in the order x, y, whatever the literal's were
    system: str = CRS84
    datatype: str = WKT

    @property
    def frame(self) -> str:
        return frame_of(self.system)[0]

    def within_frame(self, frame: str) -> Any:
        return convert(self.geometry, self.frame, frame)

    def as_stated(self) -> Any:
        """The geometry with its axes in the order of its reference system."""
        return swap_axes(self.geometry) if frame_of(self.system)[1] else self.geometry

    def as_literal(self) -> Term:
        if self.datatype == GEOJSON:
            return literal(shapely.to_geojson(self.within_frame(WGS84)), GEOJSON)
        if self.datatype == GML:
            return literal(write_gml(self.as_stated(), self.system), GML)
        text = shapely.to_wkt(self.as_stated(), rounding_precision=-1)
        return literal(text if self.system == CRS84 else f"<{self.system}> {text}", WKT)


def read_shape(term: Term) -> Shape:
    """Raises ShapeError for a literal that is no geometry. The geometry may still be invalid."""
    text, datatype = syntax_of(term)
    if datatype not in _READERS:
        raise ShapeError(f"its datatype <{datatype}> is not WKT, GeoJSON or GML")
    try:
        with np.errstate(all="ignore"):  # A NaN makes the shape invalid, which is told later.
            geometry, system = _READERS[datatype](text) if text.strip() else (_NOTHING, "")
    except RecursionError:
        raise ShapeError("it is nested too deeply") from None
    except _MALFORMED as error:
        raise ShapeError(str(error).strip().removeprefix("ParseException: ")[:200]) from None
    swapped = frame_of(system)[1]
    return Shape(swap_axes(geometry) if swapped else geometry, system or CRS84, datatype)


def valid(geometry: Any) -> Any:
    """The geometry in a form whose relations are defined, or a ShapeError."""
    if (abs(shapely.bounds(geometry)) > MAX_COORDINATE).any():
        raise ShapeError(f"it has a coordinate beyond ±{MAX_COORDINATE:.0e}")
    if not shapely.is_valid(geometry):
        raise ShapeError(shapely.is_valid_reason(geometry))
    is_mixed = type(geometry) is shapely.GeometryCollection and not geometry.is_empty
    return shapely.union_all(geometry) if is_mixed else geometry


def _read_wkt(text: str) -> tuple[Any, str]:
    system, body = split_wkt(text)
    if not body.strip():
        return _NOTHING, system
    if "\0" in body:
        raise ShapeError("it has a null character")
    is_collection = body[0] in "Gg"
    if is_collection:
        steps = (1 if bracket == "(" else -1 for bracket in _BRACKETS.findall(body))
        if max(accumulate(steps), default=0) > MAX_NESTING:
            raise RecursionError
    if _CURVED.search(body if is_collection else body[:20]):
        raise ShapeError("arcs and surfaces are not supported")
    return shapely.from_wkt(body), system


def _read_geojson(text: str) -> tuple[Any, str]:
    value = json.loads(text)
    if not isinstance(value, dict) or "type" not in value:
        raise ShapeError("it is no GeoJSON geometry")
    if value["type"] == "Feature" and value.get("geometry") is None:
        return _NOTHING, ""
    return from_mapping(value), ""


_READERS = {WKT: _read_wkt, GEOJSON: _read_geojson, GML: read_gml}
