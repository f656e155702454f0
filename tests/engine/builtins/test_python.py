import datetime
from decimal import Decimal

import pytest
import rdflib

from rulegen.engine import builtins
from rulegen.errors import InputError
from tests.engine.builtins.calls import run, spelt

F = "http://example.org/f"


@pytest.fixture(autouse=True)
def no_registrations(monkeypatch):
    monkeypatch.setattr(builtins, "_registered", {})


def test_the_number_of_arguments_tells_a_test_from_a_function():
    @builtins.builtin(F)
    def is_even(number):
        return number % 2 == 0

    assert is_even(2)
    assert f"<{F}>" in builtins.names()
    assert (run("ex:f(2)"), run("ex:f(3)")) == ([""], [])
    assert run("ex:f(?x, 3)") == spelt("false")
    assert not builtins.lookup(f"<{F}>").ready((False,))
    assert 3 not in builtins.lookup(f"<{F}>").arities


def test_open_signatures_go_by_annotation_or_kind():
    def ascending(*numbers) -> bool:
        return list(numbers) == sorted(numbers)

    builtins.register(F, ascending)
    assert (run("ex:f(1, 2, 3)"), run("ex:f(3, 1, 2)")) == ([""], [])
    builtins.register(F, ascending, "function")
    assert run("ex:f(?x, 1, 2)") == spelt("true")
    builtins.register(F, max)
    assert run("ex:f(?x, 1, 3, 2)") == spelt("3")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("7", 7),
        ("0.1", Decimal("0.1")),
        ('"0.5"^^xsd:double', 0.5),
        ("true", True),
        (r'"say \"hi\""', 'say "hi"'),
        ('"chat"@fr', rdflib.Literal("chat", lang="fr")),
        ("ex:a", rdflib.URIRef("http://example.org/a")),
        ('"2024-02-29"^^xsd:date', datetime.date(2024, 2, 29)),
        ('"10:00:00.5"^^xsd:time', datetime.time(10, 0, 0, 500000)),
        (
            '"2024-01-01T00:00:00Z"^^xsd:dateTime',
            datetime.datetime(2024, 1, 1, tzinfo=datetime.UTC),
        ),
        ('"-PT1H"^^xsd:dayTimeDuration', datetime.timedelta(hours=-1)),
        ('"x"^^ex:t', rdflib.Literal("x", datatype="http://example.org/t")),
    ],
)
def test_values_in_and_out(text, value):
    builtins.register(F, lambda given: given == value and type(given) is type(value))
    assert run(f"ex:f({text})") == [""]
    builtins.register(F, lambda: value)
    assert run("ex:f(?x)") == spelt(text)


def test_a_function_does_not_see_the_spelling():
    builtins.register(F, lambda given: f"{given} {given.datatype.fragment}")
    for spelling in ('"P12M"^^xsd:duration', '"P1Y"^^xsd:yearMonthDuration'):
        assert run(f"ex:f(?x, {spelling})") == spelt('"P1Y duration"')


def test_none_is_no_result_and_a_generator_gives_several():
    builtins.register(F, lambda n: (k for k in range(n)) if n else None)
    assert (run("ex:f(?x, 0)"), run("ex:f(?x, 2)")) == ([], spelt("0", "1"))
    assert run('ex:f(?x, "two"^^xsd:integer)') == []


@pytest.mark.parametrize(
    ("function", "atom", "message"),
    [
        (lambda n: 1 / n, "ex:f(?x, 0)", r"example.org/f>: ZeroDivisionError for \(0\)"),
        (lambda n: (1 / k for k in [n]), "ex:f(?x, 0)", "ZeroDivisionError"),
        (lambda n: n + 1, "ex:f(1)", "did not return a bool"),
        (lambda n: {}, "ex:f(?x, 1)", "no RDF form"),
        (lambda n: 10**5000, "ex:f(?x, 1)", "1,000 digits"),
        (lambda n: iter(int, 1), "ex:f(?x, 1)", "more than 1,000,000 results"),
        (lambda n: rdflib.URIRef("a> <b"), "ex:f(?x, 1)", "not an IRI"),
    ],
)
def test_faults_name_the_built_in(function, atom, message):
    builtins.register(F, function)
    with pytest.raises(InputError, match=message):
        run(atom)


@pytest.mark.parametrize("name", ["f", "http://www.w3.org/2003/11/swrlb#add", abs])
def test_bad_names_are_refused(name):
    with pytest.raises(InputError):
        builtins.builtin(name)(abs)
