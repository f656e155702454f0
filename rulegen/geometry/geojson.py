"""GeoJSON files as statements: each feature has a geometry, and its name as a label."""

import json
import re
from collections.abc import Iterator
from typing import Any
from urllib.parse import quote

from rulegen.errors import InputError, Span
from rulegen.geometry import terms
from rulegen.geometry.literals import ShapeError
from rulegen.geometry.shape import read_shape
from rulegen.logic.iris import FORBIDDEN
from rulegen.logic.terms import RDFS, Triple, iri, literal

LABEL = f"<{RDFS}label>"

_TYPES = "Feature|FeatureCollection|GeometryCollection|(?:Multi)?(?:Point|LineString|Polygon)"
_TYPE = re.compile(rf'"type"\s*:\s*"(?:{_TYPES})"')
_IRI = re.compile(f"(?:https?|urn):[^{FORBIDDEN}]+")
_NAMES = ("name", "label", "title")


def is_geojson(text: str) -> bool:
    return text.lstrip()[:1] == "{" and bool(_TYPE.search(text)) and '"@context"' not in text


def read_geojson(text: str, name: str, base: str) -> Iterator[Triple]:
    """A feature is named by its id after `base`, or by its number from 1. An IRI stays as it is."""
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        span = Span(name, error.lineno, error.colno)
        raise InputError(f"this is not JSON: {error.msg}", span) from None
    except (RecursionError, ValueError):
        raise InputError("the JSON is too deep or has too long a number", Span(name)) from None
    kind = document.get("type") if isinstance(document, dict) else None
    features = document.get("features") if kind == "FeatureCollection" else [document]
    if not kind or not isinstance(features, list) or not all(type(f) is dict for f in features):
        raise InputError("this is no GeoJSON geometry, feature or list of features", Span(name))
    system, seen = _member(_member(document, "crs"), "properties").get("name"), set()
    for number, feature in enumerate(features, 1):
        properties = {key.lower(): value for key, value in _member(feature, "properties").items()}
        given = (feature.get("id"), properties.get("id"), number)
        key = _text(next(each for each in given if each is not None))
        subject = iri(key if _IRI.fullmatch(key) else base + quote(key, safe=""))
        if subject in seen:
            raise InputError(f"two features are both {subject}", Span(name), "give each its own id")
        seen.add(subject)
        for label in (properties[key] for key in _NAMES if isinstance(properties.get(key), str)):
            yield subject, LABEL, literal(_text(label))
        geometry = feature.get("geometry") if feature.get("type") == "Feature" else feature
        if geometry is not None:
            yield subject, terms.SERIALISATIONS[0], _literal(geometry, system)


def _text(value: object) -> str:
    return str(value).encode(errors="replace").decode()


def _member(value: dict[str, Any], key: str) -> dict[str, Any]:
    found = value.get(key)
    return found if isinstance(found, dict) else {}


def _literal(geometry: Any, system: object) -> str:
    """Files from before RFC 7946 may name another system. Their axes are still x, y."""
    term = literal(json.dumps(geometry), terms.GEOJSON)
    if not isinstance(system, str) or system.endswith(("CRS84", ":4326")):
        return term
    name = f"EPSG:{re.split('[:/]', system)[-1]}" if "EPSG" in system else system
    try:
        return read_shape(term)._replace(system=quote(name, ":/#"), datatype=terms.WKT).as_literal()
    except ShapeError:
        return term
