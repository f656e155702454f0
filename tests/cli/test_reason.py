"""`reason`, `check` and `relate` on the command line, with good input and bad."""

import gzip
import shutil
from collections import namedtuple

import pytest
from rdflib import Graph, URIRef

from tests.support import EX, GEO, PREFIXES, cli, turtle, write

NESTED = ":a geo:rcc8tpp :b . :b geo:rcc8ec :c ."
CSP = "2 # three intervals\n0 1 ( < m )\n1 2 ( < )\n.\n"
WRONG_CSP = "2 # a cycle\n0 1 ( < )\n1 2 ( < )\n2 0 ( < )\n.\n"


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path, "data.ttl", NESTED)
    return tmp_path


def written(*flags):
    assert cli("reason", "data.ttl", "-o", "out.nt", *flags).status == 0
    return set(Graph().parse("out.nt"))


@pytest.mark.parametrize("name", ["o.nt", "o.ttl", "o.RDF", "o.jsonld", "o.ttl.gz"])
def test_the_extension_picks_the_format(here, name):
    assert cli("reason", "data.ttl", "-o", name).status == 0
    data = (here / name).read_bytes()
    syntax = {"nt": "nt", "ttl": "turtle", "RDF": "xml", "jsonld": "json-ld"}[name.split(".")[1]]
    graph = Graph().parse(
        data=gzip.decompress(data) if name.endswith("gz") else data, format=syntax
    )
    assert set(graph) == set(turtle(NESTED + ":b geo:rcc8tppi :a . :c geo:rcc8ec :b ."))


def test_filters(here):
    assert written("--inferred-only") == set(turtle(":b geo:rcc8tppi :a . :c geo:rcc8ec :b ."))
    assert written("--only", "geo:rcc8tpp", "--only", str(GEO.sfWithin)) == set(
        turtle(":a geo:rcc8tpp :b ; geo:sfWithin :b .")
    )
    assert {p for _, p, _ in written("--omit", "geo:rcc8ec")} == {GEO.rcc8tpp, GEO.rcc8tppi}
    assert (
        "did you mean geo:rcc8ec?"
        in cli("reason", "data.ttl", "-o", "o.nt", "--omit", "geo:rcc8ecc").err
    )


def test_disjunctive_adds_each_pairs_tightest_set(here):
    own = {triple for triple in written("--disjunctive") if triple[1].startswith("urn:")}
    expected = ":a rcc8:TPP :b ; rcc8:DC_EC :c . :b rcc8:TPPi :a ; rcc8:EC :c ."
    expected += ":c rcc8:EC :b ; rcc8:DC_EC :a ."
    assert own == set(turtle(expected))


def test_disjunctions_are_read_in_any_order(here):
    write(here, "data.ttl", ":a rcc8:EC_DC :b ; rcc8:PO_EC :b .")
    assert (EX.b, URIRef("urn:rulegen:rcc8#EC"), EX.a) in written()


def test_a_network_closes_to_a_network(here):
    (here / "in.csp").write_text(CSP + WRONG_CSP)
    assert cli("reason", "in.csp", "--calculus", "allen", "--network", 1, "-o", "o.csp").status == 0
    assert sorted((here / "o.csp").read_text().splitlines()[1:]) == [
        ".",
        "0 1 ( < m )",
        "0 2 ( < )",
        "1 2 ( < )",
    ]
    checked = cli("check", "in.csp", "--calculus", "allen", "--json")
    assert (checked.status, checked.json["networks"]) == (1, ["consistent", "inconsistent"])
    related = cli(
        "relate", "in.csp", "--calculus", "allen", "--network", 1, "--pair", 2, 0, "--json"
    )
    assert related.json["relations"] == {"allen": ["bi"]}


def test_relate_prints_each_calculus(here):
    assert cli("relate", "data.ttl", "--pair", ":a", str(EX.c)).out == "rcc8: DC EC\n"


def test_the_json_report_has_its_fixed_keys(here):
    report = cli("reason", "data.ttl", "-o", "o.nt", "--json").json
    assert (report["verdict"], report["conflicts"], report["warnings"]) == ("consistent", [], [])
    assert report["rules"]["swrl"] == 0
    assert list(report["seconds"]) == ["startup", "load", "compile", "reason", "write"]
    assert all(seconds > 0 for seconds in report["seconds"].values())


def test_inconsistent_input_writes_nothing_unless_told_to_go_on(here):
    write(here, "wrong.ttl", ":x geo:rcc8dc :y ; geo:rcc8po :y .")
    ran = cli("reason", "data.ttl", "wrong.ttl", "-o", "o.nt")
    assert (ran.status, (here / "o.nt").exists()) == (1, False)
    assert ":x geo:rcc8po :y .  # wrong.ttl" in ran.err
    ran = cli("reason", "data.ttl", "wrong.ttl", "-o", "o.nt", "--keep-going", "--report", "r.txt")
    assert (ran.status, len(Graph().parse("o.nt"))) == (1, 4)
    assert ":x geo:rcc8dc :y ." in (here / "r.txt").read_text()


@pytest.mark.parametrize(
    ("name", "text", "flags", "message"),
    [
        ("gone.ttl", None, [], "gone.ttl: error:"),
        ("bad.ttl", PREFIXES + ":a :b .", [], "bad.ttl:10:"),
        (
            "bad.swrl",
            PREFIXES + ":A(?x) -> :p(?x, ?z)",
            [],
            "bad.swrl:10:1: error: rule 'rule 1': head variable ?z",
        ),
        ("bad.swrl", PREFIXES + ":A(?x -> :B(?x)", [], "bad.swrl:10:7: error: unexpected '->'"),
        (
            "bad.ttl",
            PREFIXES + "\n:a rcc8:DC_EK :b .",
            [],
            "bad.ttl:11: error: unknown rcc8 relation 'EK'",
        ),
        (
            "bad.ttl",
            PREFIXES + ":a <urn:rulegen:rcc9#DC> :b .",
            [],
            "bad.ttl:10: error: unknown calculus 'rcc9'",
        ),
        ("bad.csp", "1 #\n0 1 ( x )\n.", ["--calculus", "allen"], "bad.csp:2"),
        ("bad.csp", CSP, [], "does not say which calculus"),
        ("bad.csp", CSP + CSP, ["--calculus", "allen"], "pick one with --network"),
        ("bad.csp", CSP, ["--calculus", "allen", "--network", 2], "there is no network 2"),
        ("data.ttl", None, ["--calculus", "rcc88"], "did you mean rcc8?"),
        ("data.ttl", None, ["--profile", "dl"], "unknown profile 'dl'"),
        ("data.ttl", None, ["--omit", "goe:rcc8dc"], "unknown prefix 'goe:'"),
        ("data.ttl", None, ["--max-memory", "lots"], "cannot read the size"),
    ],
)
def test_bad_input_is_named_and_leaves_the_output_alone(here, name, text, flags, message):
    if text:
        (here / name).write_text(text)
    (here / "out.nt").write_text("earlier")
    ran = cli("reason", name, "-o", "out.nt", *flags)
    assert (ran.status, (here / "out.nt").read_text()) == (2, "earlier")
    assert message in ran.err


def test_a_misspelt_name_is_not_answered_with_anything_goes(here):
    write(here, "data.ttl", ":Texas geo:rcc8ec :Oklahoma .")
    ran = cli("relate", "data.ttl", "--pair", ":Texsa", ":Oklahoma")
    assert (ran.status, "did you mean Texas?" in ran.err) == (2, True)


def test_a_very_large_output_is_announced_and_one_past_the_disk_refused(here, monkeypatch):
    write(here, "data.ttl", "\n".join(f":i{i} allen:b :i{i + 1} ." for i in range(99)))
    monkeypatch.setattr("rulegen.reasoner.sizes.VERY_MANY_TRIPLES", 5000)
    assert "writing about 10,000 triples" in cli("reason", "data.ttl", "-o", "o.nt").err
    monkeypatch.setattr(shutil, "disk_usage", lambda path: namedtuple("Usage", "free")(1000))
    ran = cli("reason", "data.ttl", "-o", "full.nt")
    assert (ran.status, (here / "full.nt").exists()) == (2, False)
    assert "the disk has 1.0 kB free\nhint: --omit allen:b" in ran.err


def test_a_closure_streams_within_max_memory_to_the_same_triples(here):
    write(here, "data.ttl", "\n".join(f":i{i} allen:m :i{i + 1} ." for i in range(299)))
    for name, flags in (("held.nt", []), ("streamed.nt", ["--max-memory", "50kB"])):
        assert cli("reason", "data.ttl", "-o", name, *flags).status == 0
    held, streamed = (
        sorted((here / name).read_text().splitlines()) for name in ("held.nt", "streamed.nt")
    )
    assert held == streamed
    assert len(held) == 300 * 299
