"""What the explorer is given to draw."""

from itertools import product
from xml.etree.ElementTree import fromstring

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rulegen
from rulegen.calculus.load import load_calculus
from rulegen.errors import InputError
from rulegen.reasoner.options import Options
from rulegen.web import things
from rulegen.web.overview import overview, warm_up
from rulegen.web.site import Site
from rulegen.web.timeline import timeline
from tests.support import turtle, write
from tests.web.serving import EXAMPLES, TEXAS


@pytest.fixture
def site(tmp_path):
    return lambda text, name="data.ttl": Site([str(write(tmp_path, name, text))], Options())


def bars(site):
    return {bar["label"]: (bar["start"], bar["end"]) for bar in timeline(site, "")["bars"]}


def allen(a, b):
    """From the definitions by endpoints."""
    if a[1] <= b[0] or b[1] <= a[0]:
        return ("m" if a[1] == b[0] else "b") if a < b else ("mi" if b[1] == a[0] else "bi")
    starts, ends = ((x > y) - (x < y) + 1 for x, y in zip(a, b, strict=True))
    return [["o", "fi", "di"], ["s", "eq", "si"], ["d", "f", "oi"]][starts][ends]


INTERVALS = st.tuples(st.integers(0, 6), st.integers(1, 4)).map(lambda x: (x[0], sum(x)))


@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.lists(INTERVALS, min_size=2, max_size=5), st.randoms(use_true_random=False))
def test_undated_intervals_are_drawn_as_stated(tmp_path_factory, intervals, random):
    names = load_calculus("allen").relations
    stated = {
        (i, j): {allen(intervals[i], intervals[j]), *random.sample(names, random.randrange(3))}
        for i, j in product(range(len(intervals)), repeat=2)
        if i < j
    }
    text = "".join(f":i{i} allen:{'_'.join(sorted(s))} :i{j} .\n" for (i, j), s in stated.items())
    drawn = bars(Site([str(write(tmp_path_factory.mktemp("t"), "t.ttl", text))], Options()))
    assert all(start < end for start, end in drawn.values())
    assert all(allen(drawn[f"i{i}"], drawn[f"i{j}"]) in s for (i, j), s in stated.items())


def test_dated_intervals_are_drawn_to_scale(site):
    def dated(name, *days):
        start, end = (f'[ time:inXSDDate "2020-01-{day:02}"^^xsd:date ]' for day in days)
        return f":{name} time:hasBeginning {start} ; time:hasEnd {end} ."

    drawn = bars(site(dated("week", 1, 8) + dated("day", 20, 21)))
    days = [(each - drawn["week"][0]) / 86_400 for each in (*drawn["week"], *drawn["day"])]
    assert days == [0, 7, 19, 20]


def test_instants_have_a_timeline_too(site):
    drawn = bars(site(":b <urn:rulegen:point#lt> :a . :a <urn:rulegen:point#lt> :c ."))
    assert sorted(drawn, key=drawn.get) == ["b", "a", "c"]


def test_shapes_are_longitude_then_latitude(site):
    crs = "<http://www.opengis.net/def/crs/EPSG/0/4326>"
    shapes = site(f"""
        :paris geo:hasGeometry [ geo:asWKT "{crs} POINT(48.9 2.4)"^^geo:wktLiteral ] .
        :torn geo:hasGeometry [ geo:asWKT "POLYGON((1"^^geo:wktLiteral ] .""").shapes
    assert [each["geometry"]["coordinates"] for each in shapes.features] == [[2.4, 48.9]]
    assert ":torn" in shapes.notes[0]


def test_shapes_across_the_antimeridian_stay_together(site):
    shapes = site(':a geo:asWKT "POINT(179 0)" . :b geo:asWKT "POINT(-179 0)" .').shapes
    one, other = (each["geometry"]["coordinates"][0] for each in shapes.features)
    assert abs(one - other) == 2


def test_search_ignores_case_and_accents(site):
    found = site(':a rdfs:label "Santa Ana" . :b rdfs:label "Doña Ana" . :c rdfs:label "Ana" .')
    assert [each["label"] for each in found.names.search("ANA")] == ["Ana", "Doña Ana", "Santa Ana"]
    assert [each["short"] for each in found.names.search("ana dona")] == [":b"]
    assert found.names.search(":b")[0]["label"] == "Doña Ana"


def test_every_inferred_fact_has_a_proof():
    flood = Site([str(EXAMPLES / "flood.ttl"), str(EXAMPLES / "flood.swrl")], Options())
    thing = things.describe(flood, ":exhibition")
    assert {g["predicate"]["label"] for g in thing["stated"]} == {
        "at",
        "intervalStarts",
        "refundedIn",
    }
    assert "CancelledEvent" in [value["label"] for value in thing["inferred"][0]["values"]]
    for group in thing["inferred"]:
        for value in group["values"]:
            ends = [thing["term"], value["term"]][:: -1 if group["incoming"] else 1]
            proof = things.why(flood, ends[0], group["predicate"]["term"], ends[1])
            assert proof["holds"] and len(proof["steps"]) > 1


def test_long_lists_come_in_pages(us):
    fields = {"term": "us:Texas", "kind": "inferred", "incoming": "false"}
    contains = "<http://www.opengis.net/ont/geosparql#sfContains>"
    pages = (us.api("values", **fields, predicate=contains, start=n) for n in (0, 100, 200))
    found = [value["term"][1:-1] for page in pages for value in page["values"]]
    assert len(found) == len(set(found)) and set(found) >= TEXAS


def test_every_example_has_an_answer(us):
    examples = us.api("overview")["examples"]
    assert "Which counties of Texas touch New Mexico?" in [each["title"] for each in examples]
    assert all(us.query(each["query"]).values for each in examples)


@pytest.mark.parametrize(
    ("name", "text"), [("empty.ttl", ""), ("false.swrl", "-> owl:Nothing(:a)")]
)
def test_it_starts_on_nothing_and_on_contradictory_rules(site, name, text):
    odd = site(text, name)
    warm_up(odd)
    assert overview(odd)["conflicts"] == len(things.conflicts(odd)["conflicts"]) == bool(text)
    with pytest.raises(InputError, match="does not mention"):
        things.describe(odd, ":stranger")


def test_a_notebook_shows_the_verdict_and_keeps_text_text():
    label = '"<img src=x>"'
    knowledge = rulegen.reason(turtle(f':p a owl:FunctionalProperty . :a :p {label}, "b" .'))
    page = fromstring(knowledge._repr_html_().replace(" open>", ">"))
    text = "".join(page.itertext())
    assert "inconsistent" in text and label in text and page.find(".//img") is None


def test_a_notebook_shows_a_calculus_as_its_table():
    rows = fromstring(load_calculus("point")._repr_html_()).findall("tbody/tr")
    assert [[cell.text for cell in row] for row in rows] == [
        ["lt", "lt", "lt", "any", "gt"],
        ["eq", "lt", "eq", "gt", "eq"],
        ["gt", "any", "gt", "gt", "lt"],
    ]
