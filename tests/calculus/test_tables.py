"""The shipped tables against real configurations, and their closures against published sizes."""

from functools import cache
from itertools import combinations, product

import numpy as np
import pytest

from rulegen.calculus.bridges import endpoint_bridge, pair_bridges
from rulegen.calculus.closure import close
from rulegen.calculus.load import builtin_names, load_calculus
from rulegen.resources import RULES
from tests.calculus import configurations as geometry
from tests.calculus.configurations import DIRECTIONS


@cache
def region_relations():
    """Of every set of eight cells in a row, and of some boxes around them."""
    regions = []
    for chosen in range(1, 256):
        cells = [x for x in range(8) if chosen >> x & 1]
        regions.append({(x, 0) for x in cells})
    regions += [
        set(product(range(west, east), range(south, north)))
        for (west, east), (south, north) in product(
            [(0, 2), (1, 2), (-1, 3), (-2, 4), (-1, 9), (-2, 9)], [(-1, 2), (-2, 3), (-1, 1)]
        )
    ]
    return [[geometry.region_relation(a, b) for b in regions] for a in regions]


def real_relations(name):
    if name.startswith("rcc"):
        return [list(map(geometry.COARSER[name], row)) for row in region_relations()]
    things, relation = {
        "allen": (list(combinations(range(6), 2)), geometry.interval_relation),
        "point": (range(3), geometry.point_relation),
        "cardinal": (list(product(range(3), repeat=2)), geometry.cardinal_relation),
        "cone9": (list(product(range(13), repeat=2)), geometry.cone_relation),
    }[name]
    return [[relation(a, b) for b in things] for a in things]


@pytest.mark.parametrize("name", [name for name in builtin_names() if name != "csd9"])
def test_table_is_exactly_what_real_things_do(name):
    calculus = load_calculus(name)
    masks = np.array([[calculus.mask([each]) for each in row] for row in real_relations(name)])
    holds = [(masks == base).astype(np.float32) for base in calculus.bases]
    table = [[np.bitwise_or.reduce(masks[r @ s > 0]) for s in holds] for r in holds]
    assert np.array(calculus.table).tolist() == np.array(table).tolist()
    for base, converse in zip(calculus.bases, calculus.converses, strict=True):
        assert set(masks.T[masks == base]) == {converse}
    assert set(masks.diagonal()) == {calculus.identity}


# Table 1 of the cross-consistency paper. The columns are in the order of the rows.
CSD9 = """
N,N NE,N NE E,N NE E SE,*,N SW W NW,N W NW,N NW,N O
N NE,NE,NE E,NE E SE,NE E SE S,*,N NE W NW,N NE NW,NE O
N NE E,NE E,E,E SE,E SE S,E SE S SW,*,N NE E NW,E O
N NE E SE,NE E SE,E SE,SE,SE S,SE S SW,SE S SW W,*,SE O
*,NE E SE S,E SE S,SE S,S,S SW,S SW W,S SW W NW,S O
N SW W NW,*,E SE S SW,SE S SW,S SW,SW,SW W,SW W NW,SW O
N W NW,N NE W NW,*,SE S SW W,S SW W,SW W,W,W NW,W O
N NW,N NE NW,N NE E NW,*,S SW W NW,SW W NW,W NW,NW,NW O
N O,NE O,E O,SE O,S O,SW O,W O,NW O,*
"""


def test_csd9_is_the_papers_table():
    csd9 = load_calculus("csd9")
    assert csd9.relations == (*DIRECTIONS, "O")
    rows = CSD9.replace("*", " ".join(csd9.relations)).strip().splitlines()
    assert csd9.table == tuple(
        tuple(csd9.mask(cell.split()) for cell in row.split(",")) for row in rows
    )


@pytest.mark.parametrize("name", builtin_names())
def test_shipped_files_pass_the_checks_on_users_files(name):
    assert load_calculus(RULES / "calculi" / f"{name}.toml") == load_calculus(name)


@pytest.mark.parametrize(
    ("name", "asserted", "sets", "distributive", "irreducible"),
    [
        ("rcc8", "", 37, True, 13),
        ("rcc8", "TPP NTPP EQ", 41, True, None),
        ("rcc5", "", 12, True, 7),
        ("allen", "", 29, True, 12),
        ("allen", "b m", 82, True, None),
        ("allen", "d s f", 84, False, None),
        ("allen", "b bi", 316, False, None),
        ("point", "", 4, True, None),
        ("cardinal", "", 16, True, None),
        ("cone9", "", 34, False, None),
        ("csd9", "", 66, False, None),
    ],
)
def test_closures(name, asserted, sets, distributive, irreducible):
    calculus = load_calculus(name)
    closed = close(calculus, [calculus.mask(asserted.split())] if asserted else [])
    assert len(closed.informative) + 1 == sets
    assert (closed.why_not_linear() is None) == distributive
    assert irreducible in (None, len(closed.irreducible))


def test_the_endpoint_bridge_is_what_real_intervals_do():
    bridge, allen, point = endpoint_bridge(), load_calculus("allen"), load_calculus("point")
    for a, b in product(combinations(range(4), 2), repeat=2):
        orders = tuple(point.mask([geometry.point_relation(p, q)]) for p in a for q in b)
        assert bridge.endpoints[allen.relations.index(geometry.interval_relation(a, b))] == orders


def test_the_way_back_from_topology_to_directions():
    (bridge,), csd9 = pair_bridges(), load_calculus("csd9")
    assert (bridge.first, bridge.second) == ("csd9", "rcc8")
    expected = [DIRECTIONS, DIRECTIONS, csd9.relations, *[("O",)] * 5]
    assert [csd9.names(mask) for mask in bridge.backward] == expected


def test_boxes_relate_as_their_cells_do():
    sides = list(combinations(range(4), 2))
    boxes = {
        (west, south, east, north): set(product(range(west, east), range(south, north)))
        for (west, east), (south, north) in product(sides, repeat=2)
    }
    for a, b in product(boxes, repeat=2):
        assert geometry.box_relation(a, b) == geometry.region_relation(boxes[a], boxes[b])
