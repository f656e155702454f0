"""GeoSPARQL's geof: functions. Importing this package registers them."""

from rulegen.errors import InputError
from rulegen.geometry.terms import INSTALL, has_libraries

if not has_libraries():
    raise InputError("the geof: functions need shapely and pyproj", hint=INSTALL)

from rulegen.query.geo import operations, topological

__all__ = ["operations", "topological"]
