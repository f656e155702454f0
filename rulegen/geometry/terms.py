"""The properties, classes and datatypes that give things their shapes."""

from importlib.util import find_spec

from rulegen.logic.terms import GEO, Term

WKT, GEOJSON, GML = (f"{GEO}{name}Literal" for name in ("wkt", "geoJSON", "gml"))
CRS84 = "http://www.opengis.net/def/crs/OGC/1.3/CRS84"

SCHEMAS = ("http://schema.org/", "https://schema.org/")
INSTALL = "install the extra with: pip install 'rulegen[geo]'"


def geo(*names: str) -> list[Term]:
    return [f"<{GEO}{name}>" for name in names]


def schema(*names: str) -> list[Term]:
    return [f"<{namespace}{name}>" for name in names for namespace in SCHEMAS]


# In order of preference.
SERIALISATIONS = geo("asWKT", "asGeoJSON", "asGML", "hasSerialization", "asKML", "asDGGS")
DEFAULT_GEOMETRIES = geo("hasDefaultGeometry", "defaultGeometry")
GEOMETRIES = geo("hasGeometry")
# These are sub-properties of geo:hasGeometry, but not the shape of their subject.
SUMMARIES = geo("hasBoundingBox", "hasCentroid")
POSITIONS = schema("geo")
LATITUDES, LONGITUDES = schema("latitude"), schema("longitude")
OUTLINES = schema("polygon", "box", "line")
DIMENSION = f"<{GEO}dimension>"

# The kinds of geometry in Simple Features or GML, by dimension.
_BY_DIMENSION = (
    ("Point", "MultiPoint"),
    ("Curve", "LineString", "Line", "LinearRing", "MultiCurve", "MultiLineString"),
    ("Surface", "Polygon", "Triangle", "MultiSurface", "MultiPolygon", "Envelope"),
)
KINDS = {name: dimension for dimension, names in enumerate(_BY_DIMENSION) for name in names}
CLASSES = {
    f"<http://www.opengis.net/ont/{vocabulary}#{name}>": dimension
    for vocabulary in ("sf", "gml")
    for name, dimension in KINDS.items()
}


def has_libraries() -> bool:
    return all(find_spec(name) for name in ("shapely", "pyproj"))
