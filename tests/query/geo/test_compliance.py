"""The GeoSPARQL Compliance Benchmark. Its known misses are counted apart from its passes."""

import json
from functools import cache
from xml.etree import ElementTree

import pytest

from rulegen.logic.terms import XSD, XSD_STRING, is_literal, literal, literal_parts
from rulegen.reasoner.queries import answer
from tests.shared import DATA, needs_shared
from tests.support import inspected

pytest.importorskip("shapely")
pytestmark = needs_shared

from rulegen.geometry.literals import ShapeError  # noqa: E402
from rulegen.geometry.shape import read_shape  # noqa: E402

FOLDER = DATA / "geosparql" / "benchmark"
INDEX = json.loads((FOLDER / "index.json").read_text()) if FOLDER.is_dir() else []
RESULTS = "{http://www.w3.org/2005/sparql-results#}"

# These pass with `--profile none`, which a test confirms.
BY_RDFS = "the answer leaves out what follows from rdfs:subClassOf or rdfs:subPropertyOf"
REASONS = {
    BY_RDFS: "03 08-1 28-2 29-2",
    "9,387 m and 10,194 m are expected, where 0.1° of longitude at 34.3° north is 9,206 m": (
        "19-1-1 19-1-2 19-1-3 19-1-4"
    ),
    "a buffer of 10 metres is expected to reach 10 degrees": "19-2-1 19-2-2",
    "every expected WKT is malformed, or is a BOX or ENVELOPE with other corners": "19-8-1",
    "A is expected to intersect neither its own geometry nor the points in it": "28-3",
    "G lies in the interior of A, yet A is expected to ehCover it": "29-5 29-6",
    "A, a point in it and G, which is NTPP, are all expected to be TPP of A": "30-5 30-6",
    "A is expected to be NTPP of itself": "30-7 30-8",
}
# A has a second geometry by rdfs:subPropertyOf, so the right row comes twice.
REPEATED = [f"query-r09-{number}" for number in range(1, 6)]
MISSES = {f"query-r{name}": why for why, names in REASONS.items() for name in names.split()}


@cache
def knowledge(geometry, profile):
    dataset = FOLDER / "dataset.rdf"
    return inspected(dataset, calculus="none", geometry=geometry, profile=profile)


def expected_rows(path):
    def term(node):
        if node.tag == f"{RESULTS}uri":
            return f"<{node.text.strip()}>"
        return literal(node.text or "", node.get("datatype", XSD_STRING))

    return [
        {binding.get("name"): term(binding[0]) for binding in result}
        for result in ElementTree.parse(path).iter(f"{RESULTS}result")
    ]


def same_term(ours, theirs):
    """Literals go by their values: numbers to six digits, and shapes as sets of points."""
    if ours == theirs or not is_literal(ours) or not is_literal(theirs):
        return ours == theirs
    (text, datatype, _), (their_text, their_datatype, _) = map(literal_parts, (ours, theirs))
    if datatype != their_datatype:
        return False
    if datatype == f"{XSD}double":
        return float(text) == pytest.approx(float(their_text), rel=1e-6)
    if datatype.endswith(("wktLiteral", "gmlLiteral")):
        try:
            one, other = read_shape(ours), read_shape(theirs)
        except ShapeError:
            return False
        return one.system == other.system and one.geometry.equals(other.geometry)
    return text.strip() == their_text.strip()


def same_rows(ours, theirs):
    return len(ours) == len(theirs) and all(
        one.keys() == other.keys() and all(same_term(one[name], other[name]) for name in one)
        for one, other in zip(ours, theirs, strict=True)
    )


def rows_of(case, profile="rl"):
    text = (FOLDER / case["query"]).read_text()
    found = answer(knowledge(case["requirement"] >= 28, profile).reasoner, text)
    return [
        {name: term for name, term in zip(found.variables, row, strict=True) if term}
        for row in found.rows
    ]


def is_expected(rows, case):
    return any(same_rows(rows, expected_rows(FOLDER / name)) for name in case["answers"])


def marks(case):
    reason = MISSES.get(case["id"])
    return [pytest.mark.xfail(reason=reason, strict=True, raises=AssertionError)] if reason else []


@pytest.mark.parametrize("case", [pytest.param(c, id=c["id"], marks=marks(c)) for c in INDEX])
def test_query_gives_one_of_the_expected_answers(case):
    rows = rows_of(case)
    if case["id"] in REPEATED:
        assert rows[:1] == rows[1:]
        rows = rows[:1]
    assert is_expected(rows, case)


@pytest.mark.parametrize(
    "case",
    [case for case in INDEX if MISSES.get(case["id"]) == BY_RDFS or case["id"] in REPEATED],
    ids=lambda case: case["id"],
)
def test_extra_rows_go_away_without_rdfs(case):
    assert is_expected(rows_of(case, profile="none"), case)


def test_nine_in_ten_pass_if_repeated_rows_count_once():
    assert len(MISSES) <= len(INDEX) / 10


def test_a_plain_check_finds_that_the_data_contradicts_itself():
    (conflict,) = inspected(FOLDER / "dataset.rdf").conflicts
    assert conflict.minimal
    assert any("ehContains" in statement for statement in conflict.statements)
