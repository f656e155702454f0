"""Walks through the explorer in headless Chromium."""

import pytest

import rulegen
from tests.shared import DATA, needs_shared
from tests.support import write
from tests.web.serving import COUNTIES, TEXAS, serving

NODES = "document.getElementById('graph')._cyreg.cy.nodes().map(n => n.data('value').label)"
MARKED = "#map path[fill='#fcd34d']"


@pytest.fixture
def expect(browser):
    from playwright.sync_api import expect

    return expect


def search(page, text):
    page.get_by_label("Search for a thing").fill(text)
    page.keyboard.press("Enter")


def type_query(page, query):
    page.get_by_label("SPARQL query").click()
    page.keyboard.press("ControlOrMeta+A")
    page.keyboard.press("Delete")
    page.keyboard.type(query)


def run(page, query):
    type_query(page, query)
    page.get_by_role("button", name="Run").click()


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


@pytest.mark.parametrize("width", [1280, 390])
def test_us_example(visit, expect, us, width):
    page = visit(us, width=width)
    expect(page.locator("#map path")).to_have_count(49)
    assert fits(page)

    page.get_by_label("Search for a thing").fill("tex")
    page.get_by_role("option").first.click()
    expect(page.locator("h1")).to_have_text("Texas")
    expect(page.locator("#caption")).to_contain_text("EC touches it4")
    expect(page.locator(MARKED)).to_have_count(1)

    search(page, "young")
    expect(page.locator("h1")).to_have_text("Young")
    group = page.locator(".inferred .group", has_text="geo:rcc8dc")
    group.get_by_role("button", name="more").click()
    group.get_by_label("Why rcc8dc Alabama?").click()
    expect(page.locator("dialog .given .fact")).to_have_text(
        ["Young geo:rcc8ntpp Texas", "Alabama geo:rcc8dc Texas"]
    )
    assert fits(page)
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Stated").click()
    expect(page.locator(".stated .group", has_text="rcc8ntpp").locator(".chip")).to_have_text(
        "Texas"
    )
    expect(page.locator(".stated .group", has_text="rcc8dc")).to_have_count(0)
    page.go_back()
    expect(page.locator("h1")).to_have_text("Texas")

    page.get_by_role("link", name="Query").click()
    page.get_by_label("Examples").select_option(
        label="Which state touches Texas and lies north-west of it?"
    )
    expect(page.locator("#results td")).to_have_text(["New Mexico"])
    expect(page.locator(MARKED)).to_have_count(1)
    run(page, "SELECT ?state { ?state a us:State ; geo:sfTouches us:Texas }")
    expect(page.locator(MARKED)).to_have_count(4)
    run(page, "SELECT ?x { ?x nowhere:p 1 }")
    expect(page.get_by_role("alert")).to_contain_text("nowhere")
    run(page, COUNTIES)
    expect(page.locator("#results")).to_contain_text("254 rows")
    with page.expect_download() as saved:
        page.get_by_role("button", name="CSV").click()
    assert set(saved.value.path().read_text().split()) == {"county", *TEXAS}
    assert fits(page)


def test_the_query_editor_takes_keys(visit, expect, us):
    page = visit(us, "#query")
    type_query(page, "SELECT ?state {\n?state a us:State ; geo:sfTouches us:Texas }}")
    page.keyboard.press("Backspace")
    typed = "SELECT ?state {\n?state a us:State ; geo:sfTouches us:Texas }"
    expect(page.get_by_label("SPARQL query")).to_have_value(typed)
    page.keyboard.press("ControlOrMeta+Enter")
    expect(page.locator("#results")).to_contain_text("4 rows")
    expect(page.get_by_label("SPARQL query")).to_have_value(typed)


@needs_shared
def test_conflicts_of_the_geologic_timescale(visit, expect):
    with serving(DATA / "owl-time" / "isc2020.ttl") as server:
        page = visit(server)
        expect(page.locator(".verdict")).to_have_text("inconsistent")
        page.get_by_role("link", name="Conflicts").first.click()
        count, stated = int(page.locator("#conflict-count").inner_text()), []
        expect(page.locator(".conflict")).to_have_count(count)
        for number in range(1, count + 1):
            page.locator(".conflict a.head").nth(number - 1).click()
            expect(page.locator(".chosen .head .count")).to_have_text(str(number))
            things = page.locator(".chosen .statements a").all_inner_texts()
            assert len(things) >= 4 and set(page.evaluate(NODES)) == set(things)
            stated += page.locator(".chosen .statements li").all_inner_texts()
            page.get_by_text("Why they cannot all hold").click()
            expect(page.locator(".chosen .contradiction")).to_be_visible()
        # The Pennsylvanian lies between these two.
        assert any("Permian Period time:intervalMetBy Late Mississippian" in s for s in stated)

        search(page, "Jurassic Period")
        expect(page.locator(".lane.marked")).to_have_text("Jurassic Period")
        triassic, jurassic, cretaceous = (
            page.locator(".lane", has_text=f"{name} Period").locator(".bar").bounding_box()
            for name in ("Triassic", "Jurassic", "Cretaceous")
        )
        for earlier, later in ((triassic, jurassic), (jurassic, cretaceous)):
            assert earlier["x"] + earlier["width"] == pytest.approx(later["x"], abs=1)
        assert fits(visit(server, "#conflicts", width=390))


@pytest.mark.parametrize("width", [1280, 390])
def test_rule_generator(visit, expect, us, width):
    page = visit(us, "#rules", width)
    for name, value in (("calculus", "allen"), ("style", "sowl"), ("target", "clingo")):
        page.locator(f"#{name}").select_option(value)
        expect(page.locator(".command")).to_contain_text(value)
    expect(page.locator("#listing")).to_contain_text("clingo")
    expect(page.locator(".composition td")).to_have_count(13 * 13)
    expect(page.get_by_title("a m b and b m c give")).to_have_text("b")
    with page.expect_download() as saved:
        page.get_by_role("button", name="Download").click()
    assert saved.value.suggested_filename == "allen.lp"
    assert saved.value.path().read_text() == rulegen.generate(
        calculi=["allen"], style="sowl", target="clingo"
    )
    assert fits(page)

    page.goto(f"{us.url}#rules?calculus=cone9&style=linear")
    expect(page.get_by_role("alert")).to_contain_text("linear")


def test_labels_and_iris_stay_text(visit, expect, tmp_path):
    label = "<img src=x onerror=alert(1)>"
    text = f"""
        <javascript:alert(2)> a :Part ; rdfs:label "{label}" ; time:intervalMeets :next ;
            geo:asWKT "POLYGON((0 0, 1 0, 1 1, 0 1, 0 0))"^^geo:wktLiteral .
        :Part rdfs:subClassOf :Whole .
        :only a owl:FunctionalProperty . :other :only "{label}", "<b>b</b>" ."""

    def is_text(selector):
        expect(page.locator(selector).first).to_contain_text(label)
        assert page.locator("img:not(.brand img), a:not([href^='#'])").count() == 0

    with serving(write(tmp_path, "<i>.ttl", text)) as server:
        page = visit(server)
        expect(page.locator("h1")).to_have_text("<i>.ttl")
        is_text("#timeline")
        page.get_by_label("Search for a thing").fill("img")
        is_text("#found")
        page.keyboard.press("Enter")
        is_text("h1")
        page.get_by_role("button", name="Map").click()
        page.locator("#map path.leaflet-interactive").hover()
        is_text(".leaflet-tooltip")
        is_text("#caption")
        page.get_by_role("button", name="Graph").click()
        assert label in page.evaluate(NODES)
        page.get_by_label("Why type Whole?").click()
        is_text("dialog .tree")
        page.keyboard.press("Escape")
        page.get_by_role("link", name="Conflicts").click()
        is_text(".statements")
        page.get_by_role("link", name="Query").click()
        run(page, "SELECT * { ?thing rdfs:label ?label }")
        is_text("#results")
