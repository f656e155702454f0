"""A slip of the fingers gets the name that was meant."""

import shlex

import pytest

from tests.support import GEO, cli, write

SECURE = GEO.replace("http:", "https:")
OWL = "http://www.w3.org/2002/07/owl#"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path, "d.ttl", ':a geo:rcc8ntpp :b ; :name "A" .')


@pytest.mark.parametrize(
    ("command", "meant"),
    [
        ("check d.ttl --calculus alen", "allen"),
        ("check d.ttl --calculus RCC-8", "rcc8"),
        ("check d.ttl --profile RL", "rl"),
        ("check d.ttl --engine natve", "native"),
        ("check d.tll", "d.ttl"),
        ("reason d.ttl -o out.tll", ".ttl"),
        ("relate d.ttl --pair :aa :b --calculus rcc9", "rcc8"),
        ("generate --calculus allen --target clngo", "clingo"),
        ("generate --calculus allen --target swrl --syntax turtel", "turtle"),
        ("generate --calculus rcc8 --target n3 --style liner", "linear"),
        ("generate --calculus rcc8 --target n3 --vocabulary geosparl", "geosparql"),
        ("generate --calculus rcc8 --target n3 --allow geo:sfWithn", "geo:sfWithin"),
        ("compare d.ttl --against owlr", "owlrl"),
        ("explain d.ttl --format jsn", "json"),
        ("query d.ttl -q ASK{} --format cvs", "csv"),
        ("query d.ttl -q 'ASK { ?x goe:sfWithin ?y }'", "geo:"),
        ("query d.ttl -q 'ASK { FILTER(STRLN(1)) }'", "STRLEN"),
        ("rewrite d.ttl --dialect postgress", "postgres"),
        ("bench timelin(10)", "timeline"),
        ("bench timeline(10) --on nativ", "native"),
    ],
)
def test_a_name_that_must_be_known_is_an_error(command, meant):
    ran = cli(*shlex.split(command))
    assert (ran.status, f"did you mean {meant}?" in ran.err) == (2, True), ran.err


@pytest.mark.parametrize(
    ("command", "meant"),
    [
        ("query d.ttl -q 'ASK { ?x geo:sfWithn ?y }'", "geo:sfWithin"),
        (f"query d.ttl -q 'ASK {{ ?x <{SECURE}sfWithin> ?y }}'", "geo:sfWithin"),
        ("query d.ttl -q 'ASK { ?x :nmae ?y }'", "name"),
        ("rewrite d.ttl -q '?x geo:sfWithn ?y'", "geo:sfWithin"),
        ("reason d.ttl -o out.nt --omit geo:rcc8ntp", "geo:rcc8ntpp"),
    ],
)
def test_a_name_that_could_be_ones_own_is_a_warning(command, meant):
    ran = cli(*shlex.split(command))
    assert (ran.status, f"did you mean {meant}?" in ran.err) == (0, True), ran.err


@pytest.mark.parametrize(
    ("text", "status", "meant"),
    [
        (":a geo:sfWithn :b .", 0, f"<{GEO}sfWithin>"),
        (f":a <{SECURE}sfWithin> :b .", 0, f"<{GEO}sfWithin>"),
        (":p a owl:TransitivProperty .", 0, f"<{OWL}TransitiveProperty>"),
        (":p a rdfs:SymmetricProperty .", 0, f"<{OWL}SymmetricProperty>"),
        ("geo:sfWithn(?x, ?y) -> :A(?x)", 0, f"<{GEO}sfWithin>"),
        (":n(?x, ?y) ^ swrlb:greaterThen(?y, 1) -> :A(?x)", 2, "greaterThan"),
        (":n(?x, ?y) ^ swrbl:greaterThan(?y, 1) -> :A(?x)", 2, "swrlb"),
        (
            ":n(?x, ?y) ^ <https://www.w3.org/2003/11/swrlb#lessThan>(?y, 1) -> :A(?x)",
            0,
            "<http://www.w3.org/2003/11/swrlb#lessThan>",
        ),
    ],
)
def test_in_data_and_rules(tmp_path, text, status, meant):
    ran = cli("check", write(tmp_path, "more", text))
    assert (ran.status, f"did you mean {meant}?" in ran.err) == (status, True), ran.err


def test_right_names_get_no_warning(tmp_path):
    text = ":p a rdf:Property, owl:AsymmetricProperty . :A a rdfs:Class, owl:Class, :Clas ."
    assert cli("check", write(tmp_path, "more.ttl", text)).err == ""


@pytest.mark.parametrize(
    ("command", "hint"),
    [
        ("check d.ttl --calculus rcc8,allen", "--calculus rcc8 --calculus allen"),
        ("query d.ttl -q d.ttl", "use --query-file d.ttl"),
        ("rewrite d.ttl -q d.ttl", "use --query-file d.ttl"),
    ],
)
def test_a_misused_flag_gets_the_right_form(command, hint):
    ran = cli(*command.split())
    assert (ran.status, hint in ran.err) == (2, True), ran.err
