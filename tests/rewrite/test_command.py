"""`rulegen rewrite`, as typed."""

import json
import sqlite3
from contextlib import closing

import pytest

from rulegen.cli.main import run
from rulegen.resources import ONTOLOGIES
from tests.rewrite.cases import PREFIXES

EXAMPLES = ONTOLOGIES / "examples"
PARK = [str(EXAMPLES / name) for name in ("park.ttl", "park.swrl")]
SAFE = ["--query-file", str(EXAMPLES / "park-query.txt")]
MAPPING = ["--mapping", str(EXAMPLES / "park-mapping.toml")]


@pytest.fixture
def rulegen(capsys):
    return lambda *arguments: (run(list(arguments)), *capsys.readouterr())


def test_the_planned_park_is_safe_and_the_island_park_is_not(rulegen):
    result = rulegen("rewrite", *PARK, *SAFE, "--run", "--format", "csv")
    assert result == (0, "x\r\nhttp://example.org/park#plannedPark\r\n", "")


def test_the_union_holds_the_papers_query_and_can_be_asked_again(rulegen):
    _, union, _ = rulegen("rewrite", *PARK, *SAFE, "--show", "ucq")
    assert "ex:ParkWithLake(?x) ^ ex:ParkForPlaying(?x) -> answer(?x)" in union.splitlines()
    assert rulegen("rewrite", PARK[0], "-q", union, "--run")[1].split()[2:] == ["ex:plannedPark"]


def test_the_sql_is_the_same_whatever_the_facts(rulegen, write):
    more = write("more.ttl", PREFIXES + "ex:g geo:sfWithin ex:h . ex:a a ex:Lake .")
    status, sql, _ = rulegen("rewrite", *PARK, *SAFE)
    assert (status, sql[:4]) == (0, "WITH")
    assert rulegen("rewrite", *PARK, more, *SAFE)[1] == sql


def test_a_yes_or_no_query(rulegen):
    query = "ASK { ex:plannedPark ex:hasLake [ a ex:Lake ] }"
    _, out, _ = rulegen("rewrite", *PARK, "-q", query, "--run", "--format", "json")
    assert json.loads(out)["boolean"] is True


def test_on_a_database(rulegen, tmp_path):
    with closing(sqlite3.connect(tmp_path / "city.db")) as connection:
        connection.executescript(
            """CREATE TABLE parks (id, name, plan, area);
            CREATE TABLE features (id, park, kind, area);
            CREATE TABLE topology (area, other, relation);
            INSERT INTO parks VALUES (7, 'New', 'both', NULL);"""
        )
    url = f"sqlite:///{tmp_path}/city.db"
    status, out, errors = rulegen("rewrite", *PARK, *SAFE, "--database", url, *MAPPING)
    assert (status, out.split()[2:]) == (0, ["ex:park7"])
    assert "facts come from the mapped tables" in errors


def test_an_unsatisfiable_knowledge_base_exits_1(rulegen, write):
    assert rulegen("rewrite", *PARK, "--run") == (0, "satisfiable\n", "")
    clash = write("clash.swrl", "ex:Lake(?x) -> related(?x, loc, loc, DC)")
    status, out, errors = rulegen("rewrite", *PARK, clash, *SAFE, "--run")
    assert (status, out) == (1, "")
    assert "related(?x, loc, loc, DC)" in errors


@pytest.mark.parametrize(("owner", "status"), [("ex:a", 1), ("ex:b", 2)])
def test_strong_coupling_is_checked_before_its_query_is_refused(rulegen, write, owner, status):
    facts = f"{PREFIXES} ex:r a owl:FunctionalProperty . ex:a a ex:A ; ex:r {owner} ."
    files = write("a.ttl", facts), write("a.swrl", "ex:A(?x) -> related(?x, ex:r/loc, loc, DR)")
    found, _, errors = rulegen("rewrite", *files, "-q", "?x a ex:A", "--run")
    assert found == status
    assert "related(?x, ex:r/loc, loc, DR)" in errors


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([*SAFE, "--database", "sqlite:///a.db"], "go together"),
        ([*SAFE, *MAPPING, "--run"], "go together"),
        ([*SAFE, *MAPPING, "--database", "mysql:///a"], "not the URL"),
        ([*SAFE, "-q", "?x a ex:Park"], "give one query"),
        ([*SAFE, "--dialect", "oracle"], "unknown SQL dialect"),
        ([*SAFE, "--location", "nope:at"], "names no property"),
        (["--show", "ucq"], "needs a query"),
    ],
)
def test_bad_usage_exits_2(rulegen, arguments, cause):
    status, out, errors = rulegen("rewrite", *PARK, *arguments)
    assert (status, out) == (2, "")
    assert cause in errors


def test_reason_leaves_related_axioms_to_rewrite(rulegen):
    status, out, errors = rulegen("reason", *PARK)
    assert status == 0
    assert "rulegen rewrite" in errors
    assert "plannedPark" in out


def test_query_does_not_find_the_lake_that_no_fact_names(rulegen):
    query = ["-q", "SELECT ?x { ?x a ex:Park ; ex:hasLake [] ; ex:hasPlayground [] }"]
    status, out, _ = rulegen("query", *PARK, *query)
    assert (status, out.split()[2:]) == (0, ["ex:islandPark"])
    _, out, _ = rulegen("rewrite", *PARK, *query, "--run")
    assert out.split()[2:] == ["ex:islandPark", "ex:plannedPark"]
