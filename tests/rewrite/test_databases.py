"""SQLite, DuckDB and PostgreSQL give the same answers on the user's own tables."""

import sys
from contextlib import closing
from random import Random

import pytest

from rulegen.errors import InputError
from rulegen.logic.terms import XSD, literal
from rulegen.resources import ONTOLOGIES
from rulegen.rewrite.answerer import QueryAnswerer
from rulegen.rewrite.database import connect, dialect_of
from tests.rewrite import cases
from tests.rewrite.chase import CLASSES, RCC8, Chase, Unsatisfiable

EXAMPLES = ONTOLOGIES / "examples"
PARK = "http://example.org/park#"
SAFE = (EXAMPLES / "park-query.txt").read_text()


def park_tables(topology):
    return {
        "parks (id INTEGER, name TEXT, plan TEXT, area INTEGER)": [
            (1, "Planned", "both", None),
            (2, "Built", None, 20),
            (3, "Half planned", "lake", None),
        ],
        "features (id INTEGER, park INTEGER, kind TEXT, area INTEGER)": [
            (1, 2, "lake", 21),
            (2, 2, "playground", 22),
        ],
        "topology (area INTEGER, other INTEGER, relation TEXT)": topology,
    }


def park_base():
    files = [EXAMPLES / "park.ttl", EXAMPLES / "park.swrl"]
    return closing(QueryAnswerer(files, mapping=str(EXAMPLES / "park-mapping.toml")))


def asked(base, query, url):
    return base.run(base.rewrite(base.question(query)), url)


INSIDE = [(21, 20, "TPP"), (20, 22, "ntppi")]


@pytest.mark.parametrize(
    ("topology", "parks", "doubtful"),
    [
        ([*INSIDE, (22, 21, "NTPP")], [1], []),
        ([*INSIDE, (22, 21, "EC")], [1, 2], []),
        ([*INSIDE, (22, 21, None)], [1], [2]),
    ],
    ids=["island", "shore", "unknown"],
)
def test_parks(database_with, topology, parks, doubtful):
    with park_base() as base:
        outcome = asked(base, SAFE, database_with(park_tables(topology)))
    assert outcome.rows == [(f"<{PARK}park{number}>",) for number in parks]
    assert outcome.doubtful == [(f"<{PARK}park{number}>",) for number in doubtful]
    assert bool(outcome.warnings) == bool(doubtful)


def test_the_printed_sql_runs_as_it_is(database_with):
    url = database_with(park_tables([*INSIDE, (22, 21, "NTPP")]))
    with park_base() as base, closing(connect(url)) as database:
        sql = base.sql(base.rewrite(base.question(SAFE)), dialect_of(url))
        assert database.rows(sql) == [(f"<{PARK}park1>",)]
        checks = base.checks_sql(dialect_of(url)).split(";\n")[:-1]
        assert [database.rows(each) for each in checks] == [[], [], []]


def test_an_impossible_triangle_is_a_conflict(database_with):
    url = database_with(park_tables([(21, 20, "TPP"), (22, 21, "TPP"), (22, 20, "DC")]))
    with park_base() as base:
        assert asked(base, SAFE, url).conflicts == [
            "ex:area20 TPPi ex:area21 and ex:area21 TPPi ex:area22 rule out ex:area20 DC ex:area22"
        ]


def test_an_unknown_relation_name_is_bad_input(database_with):
    with park_base() as base, pytest.raises(InputError, match="unknown spatial relation 'near'"):
        asked(base, SAFE, database_with(park_tables([(21, 20, "near")])))


def random_mapping():
    common = 'table = "facts"\nsubject = "ex:{s}"\n'
    entries = [f'[[class]]\nname = "ex:{name}"\nwhere.p = "{name}"' for name in CLASSES]
    for name in (*cases.ROLES, "loc", *RCC8.bases):
        entries.append(
            f'[[property]]\nname = "{cases.name(name)}"\nwhere.p = "{name}"\nobject = "ex:{{o}}"'
        )
    return "".join(f"{entry}\n{common}" for entry in entries)


def test_random_knowledge_bases_give_the_answers_of_the_chase(database_with, write):
    mapping, verdicts = write("mapping.toml", random_mapping()), []
    for random in map(Random, range(12)):
        axioms = [each for each in cases.axioms(random) if each[0] != "functional"]
        facts = cases.facts(random, lies=0.05)
        files = map(write, ("a.ttl", "a.swrl"), cases.written(random, axioms, []))
        rows = [(str(fact[0]), *fact[1:], None)[:3] for fact in facts]
        url = database_with({"facts (p TEXT, s TEXT, o TEXT)": rows})
        with closing(QueryAnswerer(list(files), mapping=mapping)) as base:
            try:
                chase = Chase(axioms, facts, 3, most_things=300)
            except Unsatisfiable:
                assert base.run(None, url).conflicts
                verdicts.append(False)
                continue
            head, atoms, text = cases.telling_query(random, chase)
            expected = {
                tuple(f"<{cases.EX}{n}>" for n in row) for row in chase.answers(head, atoms)
            }
            assert set(asked(base, text, url).rows) == expected
            verdicts.append(True)
    assert set(verdicts) == {True, False}


AWKWARD = ["O'Hara", "x' OR '1'='1", 'say "hi"; --', "back\\", "50% \\u0041\n:name ?", "Ünï 東"]


@pytest.mark.parametrize("value", AWKWARD)
def test_names_and_values_stay_text(database_with, write, value):
    rows = [(number, each) for number, each in enumerate(AWKWARD)]
    url = database_with({'"it\'s ""a""; table" (id INTEGER, "select --" TEXT)': rows})
    common = 'table = "it\'s \\"a\\"; table"\nsubject = "ex:o\'{id}"\n'
    mapping = (
        f'[[property]]\nname = "ex:name"\nvalue = "select --"\n{common}'
        f'[[class]]\nname = "ex:Chosen"\nwhere."select --" = {literal(value)}\n{common}'
    )
    files = [write("a.ttl", cases.PREFIXES)]
    thing = f"<{cases.EX}o'{AWKWARD.index(value)}>"
    with closing(QueryAnswerer(files, mapping=write("m.toml", mapping))) as base:
        by_value = f"ex:name(?from, {literal(value)}) -> answer(?from)"
        assert asked(base, by_value, url).rows == [(thing,)]
        chosen = "ex:Chosen(?x) ^ ex:name(?x, ?X) -> answer(?x, ?X)"
        assert asked(base, chosen, url).rows == [(thing, literal(value))]


def test_values_and_iris_are_spelt_alike(database_with, write):
    rows = [("New York", True, 7), ("Oslo", False, None)]
    url = database_with({"towns (name TEXT, big BOOLEAN, rank INTEGER)": rows})
    common = 'table = "towns"\nsubject = "ex:{name}"\n'
    mapping = (
        f'[[property]]\nname = "ex:big"\nvalue = "big"\ndatatype = "xsd:boolean"\n{common}'
        f'[[property]]\nname = "ex:rank"\nvalue = "rank"\ndatatype = "xsd:integer"\n{common}'
        f'[[class]]\nname = "ex:Top"\nwhere = {{ big = true, rank = [1, 7] }}\n{common}'
    )
    files, york = [write("a.ttl", cases.PREFIXES)], f"<{cases.EX}New%20York>"
    with closing(QueryAnswerer(files, mapping=write("m.toml", mapping))) as base:
        assert asked(base, "?x ex:rank ?n", url).rows == [(york, literal("7", f"{XSD}integer"))]
        assert asked(base, "?x ex:big false", url).rows == [(f"<{cases.EX}Oslo>",)]
        assert asked(base, f"ASK {{ {york} a ex:Top }}", url).rows == [()]
        assert asked(base, "?x a ex:Unmapped", url).rows == []


def test_the_connection_cannot_write(database_with):
    url = database_with({"kept (id INTEGER)": [(1,)]})
    with closing(connect(url)) as database, pytest.raises(InputError, match=r"read.?only"):
        database.rows("DELETE FROM kept")


def test_a_missing_column_is_bad_input(database_with):
    tables = park_tables([])
    del tables["topology (area INTEGER, other INTEGER, relation TEXT)"]
    url = database_with({**tables, "topology (area INTEGER, relation TEXT)": []})
    with park_base() as base, pytest.raises(InputError, match="other"):
        asked(base, SAFE, url)


def test_a_missing_file_is_not_created(tmp_path):
    with pytest.raises(InputError, match="no such database file"):
        connect(f"sqlite:///{tmp_path}/absent.db")
    assert not list(tmp_path.iterdir())


def test_a_missing_driver_says_what_to_install(monkeypatch, write):
    monkeypatch.setitem(sys.modules, "duckdb", None)
    with pytest.raises(InputError, match=r"pip install 'rulegen\[sql\]'"):
        connect(f"duckdb:///{write('data.duckdb', '')}")


def test_a_failed_connection_keeps_the_password_to_itself(postgres_url):
    with pytest.raises(InputError, match="cannot connect") as failure:
        connect(postgres_url.replace("tester", "tester:sesame%zz"))
    assert "sesame" not in str(failure.value)
