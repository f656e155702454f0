"""What the relations of one calculus say of another's."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

from rulegen.calculus.load import load_calculus
from rulegen.files import read_text
from rulegen.prepared import prepared
from rulegen.resources import RULES


@dataclass(frozen=True)
class PairBridge:
    """Two calculi, by name, that speak of the same pairs."""

    first: str
    second: str
    forward: tuple[int, ...]  # for each base relation of the first, a mask of the second
    backward: tuple[int, ...]  # for each base relation of the second, a mask of the first


@dataclass(frozen=True)
class EndpointBridge:
    """A calculus of intervals, and the calculus of their endpoints."""

    intervals: str
    points: str
    # For each base relation, the masks of begin-begin, begin-end, end-begin and end-end.
    endpoints: tuple[tuple[int, ...], ...]


@cache
def pair_bridges() -> tuple[PairBridge, ...]:
    return tuple(_pair_bridge(data) for data in _shipped() if "same_pair" in data)


@cache
def endpoint_bridge() -> EndpointBridge:
    (data,) = (data for data in _shipped() if "endpoints" in data)
    intervals, points = load_calculus(data["intervals"]), load_calculus(data["points"])
    rows = (data["endpoints"][relation] for relation in intervals.relations)
    masks = tuple(tuple(points.mask([name]) for name in row) for row in rows)
    return EndpointBridge(intervals.name, points.name, masks)


def preimage(images: Iterable[int], mask: int) -> int:
    """The base relations whose images, given in table order, share a relation with `mask`."""
    return sum(1 << index for index, image in enumerate(images) if image & mask)


def _pair_bridge(data: dict[str, Any]) -> PairBridge:
    first, second = load_calculus(data["first"]), load_calculus(data["second"])
    forward = tuple(second.mask(data["same_pair"][name].split()) for name in first.relations)
    backward = tuple(preimage(forward, base) for base in second.bases)
    return PairBridge(first.name, second.name, forward, backward)


@prepared
def _shipped() -> list[dict[str, Any]]:
    import tomllib

    return [tomllib.loads(read_text(path)) for path in sorted((RULES / "bridges").glob("*.toml"))]


def bridged_calculi() -> list[tuple[str, str]]:
    """Each two calculi of which the first says something of the second."""
    ends = endpoint_bridge()
    pairs = [(ends.intervals, ends.points), *((each.first, each.second) for each in pair_bridges())]
    return pairs + [(other, one) for one, other in pairs]
