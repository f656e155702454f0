"""Matching places across data sets by position and name.

The method is that of Mantle, Batsakis and Antoniou's ParQR-QE: a place is a candidate for a region
if it lies in the region's bounding box, and a match if their names are alike by Jaro-Winkler.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

# Two points this many degrees apart, about two kilometres, may still be one place.
NEAR = 0.02
# Of two regions, the smaller box must fill this much of the larger: a city is not its state.
MIN_SIZE_RATIO = 0.25


class Place(NamedTuple):
    thing: int
    source: int  # the data set
    names: Sequence[str]
    geometry: Any  # in longitude and latitude


class Link(NamedTuple):
    one: int
    other: int
    score: float


def links(places: Sequence[Place], threshold: float) -> list[Link]:
    """The best matches first, and never two places of one data set in a chain of matches."""
    chosen, clusters = [], {at: {place.source: at} for at, place in enumerate(places)}
    for score, _, _, one, other in sorted(_candidates(places, threshold)):
        if clusters[one].keys().isdisjoint(clusters[other]):
            joined = clusters[one] | clusters[other]
            clusters.update(dict.fromkeys(joined.values(), joined))
            chosen.append(Link(places[one].thing, places[other].thing, -score))
    return chosen


def _plain(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold())
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"\w+", unaccented))


def _candidates(
    places: Sequence[Place], threshold: float
) -> Iterator[tuple[float, float, float, int, int]]:
    """Sorted, they go by score, then by the gap between the shapes, then between their centres."""
    from rapidfuzz.distance.JaroWinkler import similarity

    if not places:
        return
    names = [list(filter(None, map(_plain, place.names))) for place in places]
    geometries = [place.geometry for place in places]
    boxes = shapely.box(*np.add(shapely.bounds(geometries), (-NEAR, -NEAR, NEAR, NEAR)).T)
    sizes = shapely.area(boxes).tolist()
    is_region = (shapely.get_dimensions(geometries) == 2).tolist()
    pairs = shapely.STRtree(geometries).query(boxes)
    for one, other in zip(*pairs[:, pairs[0] < pairs[1]].tolist(), strict=True):
        if places[one].source == places[other].source:
            continue
        small, large = sorted((sizes[one], sizes[other]))
        if is_region[one] and is_region[other] and small < MIN_SIZE_RATIO * large:
            continue
        score = max((similarity(a, b) for a in names[one] for b in names[other]), default=0.0)
        if score >= threshold:
            first, second = geometries[one], geometries[other]
            gaps = first.distance(second), first.centroid.distance(second.centroid)
            yield -score, *gaps, one, other
