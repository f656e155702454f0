"""An index gives what its files give, and says so when it cannot."""

import json
import os
import shutil
from pathlib import Path

import pyarrow.parquet as pq
import pytest

import rulegen
from rulegen.io.index.manifest import FILE_NAME, manifest_bytes
from rulegen.resources import RULES
from tests.support import EX, GEO, cli, write

VERSION_1 = Path(__file__).parent / "version-1"

PLACES = """
<http://example.org/places> a owl:Ontology ;
    owl:imports <schema.ttl>, <http://www.w3.org/2006/time>, <http://example.org/absent> .
:austin :in :texas ; :people "0950000"^^xsd:integer ; rdfs:label "Austin \\"TX\\"\\n é"@en .
:texas geo:rcc8ec :mexico ; :capital [ :in :austin ] ; geo:sfWithn :usa .
"""


@pytest.fixture
def files(tmp_path):
    folder = tmp_path / "files"
    folder.mkdir()
    write(
        folder, "schema.ttl", ":in rdfs:subPropertyOf geo:rcc8ntpp ; rdfs:domain [ a owl:Class ] ."
    )
    rules = write(folder, "rules.swrl", "[away] geo:rcc8dc(?x, ?y) -> :awayFrom(?x, ?y)")
    return [write(folder, "places.ttl", PLACES), rules]


def index(folder, *arguments):
    ran = cli("index", *arguments, "-o", folder / "index")
    assert ran.status == 0, ran.err
    return folder / "index"


def reasoned(folder, *arguments, name="out.ttl"):
    ran = cli("reason", *arguments, "-o", folder / name, "--json")
    assert ran.status == 0, ran.err
    return (folder / name).read_bytes(), ran.json | {"seconds": None}


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@pytest.mark.parametrize(
    "command",
    [
        ["check"],
        ["relate", "--pair", ":austin", ":mexico"],
        ["explain", "--fact", ":austin", ":awayFrom", ":mexico"],
        ["query", "-q", "SELECT * { ?x geo:sfDisjoint :mexico }"],
        ["generate", "--target", "n3", "--with-facts"],
        ["compare"],
    ],
    ids=lambda command: command[0],
)
def test_commands_answer_alike_after_the_files_are_gone(tmp_path, files, command, capfd):
    if command[0] == "generate":
        command = [*command, "-o", tmp_path / "out.n3"]

    def run(*sources):
        ran = cli(command[0], *sources, *command[1:])
        written = b"".join(path.read_bytes() for path in tmp_path.glob("out.*"))
        return ran.status, ran.out, written, [w for w in ran.err.splitlines() if "warning" in w]

    saved, expected = index(tmp_path, *files), run(*files)
    shutil.rmtree(files[0].parent)
    assert expected[0] == 0
    assert expected[1] or expected[2]
    assert run(saved) == expected


def test_reason_writes_the_same_bytes_and_warnings(tmp_path, files):
    saved, expected = index(tmp_path, *files), reasoned(tmp_path, *files)
    shutil.rmtree(files[0].parent)
    assert reasoned(tmp_path, saved) == reasoned(tmp_path, saved, saved) == expected
    assert len(expected[1]["warnings"]) >= 2
    assert (EX.austin, EX.awayFrom, EX.mexico) in rulegen.reason(saved).graph


@pytest.mark.parametrize("order", [1, -1])
def test_beside_other_files_blank_nodes_and_imports_stay_right(tmp_path, files, order):
    more = write(
        tmp_path,
        "more.ttl",
        "<http://example.org/absent> a owl:Ontology ; owl:imports <http://www.w3.org/2006/time> ."
        "[] :in :mexico .",
    )
    saved = index(tmp_path, *files)
    found = reasoned(tmp_path, *[saved, more][::order])
    assert found == reasoned(tmp_path, *([*files, more] if order == 1 else [more, *files]))
    assert not any("is missing" in warning for warning in found[1]["warnings"])


def test_an_index_of_an_index_is_the_same_index(tmp_path, files):
    saved = index(tmp_path, *files)
    before = contents(saved)
    assert contents(index(tmp_path, saved)) == before


def test_a_conflict_with_another_file_names_the_first_sources(tmp_path, files):
    more = write(tmp_path, "more.ttl", ":austin geo:rcc8ec :mexico .")
    conflict = rulegen.reason(index(tmp_path, *files), more).conflicts[0]
    assert {Path(name).name for name in conflict.files} == {"places.ttl", "schema.ttl", "more.ttl"}


def test_options_are_kept_until_others_are_named(tmp_path):
    file = write(tmp_path, "a.ttl", ":p owl:inverseOf :q . :a :p :b .")
    saved = index(tmp_path, file, "--profile", "rdfs")
    assert (EX.b, EX.q, EX.a) not in rulegen.reason(saved).graph
    assert (EX.b, EX.q, EX.a) in rulegen.reason(saved, profile="rl").graph
    assert reasoned(tmp_path, saved, "--profile", "rl") == reasoned(tmp_path, file)
    assert cli("index", file, "--profile", "none", "-o", tmp_path / "other").status == 0
    with pytest.raises(rulegen.InputError, match="differ in their profile"):
        rulegen.reason(saved, tmp_path / "other")


@pytest.mark.parametrize(("like", "relation"), [("point", "<"), ("rcc2", "O")])
def test_a_network_keeps_its_number_and_its_own_calculus(tmp_path, like, relation):
    calculus, network = tmp_path / "own.toml", tmp_path / "n.csp"
    calculus.write_text((RULES / f"calculi/{like}.toml").read_text().replace(f'"{like}"', '"own"'))
    network.write_text(f"1\n.\n3\n0 1 ( {relation} )\n1 2 ( {relation} )\n.\n")
    arguments = network, "--calculus", calculus, "--network", 2
    saved, expected = index(tmp_path, *arguments), reasoned(tmp_path, *arguments, name="out.csp")
    assert reasoned(tmp_path, saved, "--calculus", calculus, name="out.csp") == expected
    calculus.unlink()
    assert reasoned(tmp_path, saved, name="out.csp") == expected


def test_inconsistent_input_is_saved_only_with_keep_going(tmp_path):
    file = write(tmp_path, "a.ttl", ":a geo:rcc8ec :b ; geo:rcc8dc :b ; geo:rcc8ntpp :c .")
    ran = cli("index", file, "-o", tmp_path / "index")
    assert (ran.status, os.listdir(tmp_path)) == (1, ["a.ttl"])
    assert "cannot all hold" in ran.err
    assert cli("index", file, "-o", tmp_path / "index", "--keep-going").status == 1
    knowledge = rulegen.reason(tmp_path / "index")
    assert len(knowledge.conflicts) == 1
    assert (EX.c, GEO.rcc8ntppi, EX.a) in knowledge.graph


def test_what_is_no_index_is_neither_read_nor_replaced(tmp_path, files):
    before = contents(tmp_path)
    for target in (files[0].parent, files[0]):
        ran = cli("index", *files, "-o", target)
        assert ran.status == 2
        assert "is not an index" in ran.err
    assert "create the folder" in cli("index", *files, "-o", tmp_path / "a" / "b").err
    assert contents(tmp_path) == before
    assert "not an index" in cli("check", files[0].parent).err


def test_a_save_that_fails_at_any_step_leaves_the_earlier_index(tmp_path, files, monkeypatch):
    first = write(tmp_path, "first.ttl", ":a :p :b .")
    saved, expected = index(tmp_path, first), reasoned(tmp_path, first)
    (saved / "notes.txt").write_text("mine")
    replace = os.replace
    for allowed in range(1000):
        calls = iter(range(allowed))

        def failing(source, target, calls=calls):
            if next(calls, None) is None:
                raise OSError(28, "No space left on device")
            replace(source, target)

        with monkeypatch.context() as patch:
            patch.setattr(os, "replace", failing)
            ran = cli("index", files[1], first, "-o", saved)
        if ran.status == 0:
            break
        assert "no space left" in ran.err
        assert reasoned(tmp_path, saved) == expected
    assert allowed > 2
    assert reasoned(tmp_path, saved)[1]["rules"]["swrl"] == 1
    assert [name[:5] for name in sorted(os.listdir(saved))] == ["data-", "notes", "ruleg"]


@pytest.mark.parametrize("damage", ["flip", "cut", "remove"])
def test_damage_to_any_file_is_named(tmp_path, damage):
    saved = shutil.copytree(VERSION_1, tmp_path / "index")
    for name, data in contents(saved).items():
        middle = len(data) // 2
        flipped = data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :]
        (saved / name).write_bytes(flipped if damage == "flip" else data[:middle])
        if damage == "remove":
            (saved / name).unlink()
        with pytest.raises(rulegen.InputError, match=name.name):
            rulegen.reason(saved)
        (saved / name).write_bytes(data)


def test_a_damaged_index_can_be_made_anew(tmp_path, files):
    saved = index(tmp_path, *files)
    before = contents(saved)
    for name in before:
        (saved / name).write_text("[]")
    assert "is damaged" in cli("check", saved).err
    assert contents(index(tmp_path, *files)) == before


def test_a_newer_version_is_neither_read_nor_replaced(tmp_path, files):
    saved = index(tmp_path, *files)
    (saved / FILE_NAME).write_bytes(manifest_bytes({"version": 2}))
    for ran in (cli("check", saved), cli("index", *files, "-o", saved)):
        assert ran.status == 2
        assert "format version 2" in ran.err


def test_version_1_stays_readable():
    """It holds `austin in texas`, `texas borders mexico`, a schema, a rule and a calculus."""
    knowledge = rulegen.reason(VERSION_1)
    assert knowledge.relation(EX.austin, EX.mexico, "rcc8") == {"DC"}
    assert knowledge.relation(EX.founding, EX.annexation, "order") == {"lt"}
    assert (EX.austin, EX.awayFrom, EX.mexico) in knowledge.inferred


def test_the_tables_can_be_read_as_documented(tmp_path):
    saved = index(tmp_path, write(tmp_path, "a.ttl", ':a :p :b, "c" .'))
    manifest = json.loads((saved / FILE_NAME).read_text())
    (predicate,) = manifest["predicates"]
    terms = pq.read_table(saved / manifest["folder"] / "terms.parquet").to_pydict()
    term = dict(zip(terms["id"], terms["term"], strict=True))
    rows = pq.read_table(saved / manifest["folder"] / predicate["file"]).to_pylist()
    assert predicate["term"] == EX.p.n3()
    assert {(term[row["subject"]], term[row["object"]]) for row in rows} == {
        (EX.a.n3(), EX.b.n3()),
        (EX.a.n3(), '"c"'),
    }


def test_empty_input_and_rules_alone_can_be_indexed(tmp_path, files):
    for file in (write(tmp_path, "empty.ttl", ""), files[1]):
        assert reasoned(tmp_path, index(tmp_path, file)) == reasoned(tmp_path, file)
