"""What dates and durations say, and what they leave open."""

import pytest

import rulegen
from tests.support import EX, TIME, turtle, write

PROPERTIES = {4: "gYear", 7: "gYearMonth", 10: "date"}


def at(value):
    """A statement of a date, without its subject. The datatype goes by the value's form."""
    if "T" in value:
        return f'time:inXSDDateTime "{value}"^^xsd:dateTime'
    kind = PROPERTIES[len(value.lstrip("-").removesuffix("Z").split("+")[0])]
    return f'time:inXSD{kind.replace("date", "Date")} "{value}"^^xsd:{kind}'


@pytest.fixture
def reason(tmp_path):
    return lambda text, **options: rulegen.reason(write(tmp_path, "in.ttl", text), **options)


@pytest.mark.parametrize(
    ("one", "other", "label"),
    [
        ("2020-01-01T12:00:00+02:00", "2020-01-01T10:00:00Z", "eq"),
        ("2020-01-01T24:00:00Z", "2020-01-02T00:00:00Z", "eq"),
        ("2020-01-01T00:00:00.0000000001Z", "2020-01-01T00:00:00.0000000002Z", "lt"),
        ("-0044-03-15", "0014-08-19", "lt"),
        ("-0001", "0000", "lt"),
        ("-0500", "-0499-01", "lt"),
        ("-999999999999999-01-01T00:00:00Z", "999999999999999-01-01T00:00:00Z", "lt"),
        ("2020", "2020-06", "lt eq gt"),
        ("2020-06-01", "2020-06-01", "lt eq gt"),
        ("2020-06-01", "2020-06-02", "lt"),
        ("2020-06-01T00:00:00Z", "2020-06-01Z", "lt eq"),
        ("2020-06-01Z", "2020-06-02T00:00:00Z", "lt"),
        ("2020-06-01Z", "2020-06-02+02:00", "lt eq gt"),
        ("2020-06-01T09:00:00", "2020-06-01T10:00:00", "lt"),
        ("2020-06-01T00:00:00", "2020-06-01T13:59:59Z", "lt eq gt"),
        ("2020-06-01T00:00:00", "2020-06-01T14:00:00Z", "lt eq"),
        ("2020-06-01T00:00:00", "2020-06-01T14:00:01Z", "lt"),
        ("2020-06-01T00:00:00Z", "2020-06-01T14:00:01", "lt"),
    ],
)
def test_order_of_two_dates(reason, one, other, label):
    kb = reason(f":a {at(one)} . :b {at(other)} .")
    assert kb.verdict == "consistent"
    assert kb.relation(EX.a, EX.b, "point") == set(label.split())
    assert ((EX.a, TIME.before, EX.b) in kb.graph) == (label == "lt")


def test_a_statement_joins_the_two_clocks(reason):
    kb = reason(
        f":a {at('2020-06-01T09:00:00')} . :b {at('2020-06-01T10:00:00')} ; time:before :c ."
        f":c {at('2020-06-01T05:00:00Z')} . :d {at('2020-06-01T06:00:00Z')} ."
    )
    assert (EX.a, TIME.before, EX.d) in kb.graph


@pytest.mark.parametrize(
    ("link", "date", "duration", "probe", "label"),
    [
        ("hasBeginning", "2020-01-31T10:00:00Z", "P1M", "2020-02-29T10:00:00Z", "eq"),
        ("hasBeginning", "2020-01-31T23:00:00-05:00", "P1MT1H", "2020-03-01T05:00:00Z", "eq"),
        ("hasBeginning", "2020-01-31", "P1M", "2020-03-01", "lt"),
        ("hasBeginning", "2020", "P1Y", "2021-12-31", "lt eq gt"),
        ("hasBeginning", "-0001-06-01T00:00:00Z", "P2Y", "0001-06-01T00:00:00Z", "eq"),
        ("hasEnd", "2020-03-15T10:00:00Z", "P1MT1H", "2020-02-15T09:00:00Z", "eq"),
        # One month from any of 28 to 31 January ends on 28 February.
        ("hasEnd", "2021-02-28T10:00:00Z", "P1M", "2021-01-30T10:00:00Z", "lt eq gt"),
        ("hasEnd", "2021-02-28T10:00:00Z", "P1M", "2021-02-01T00:00:00Z", "lt"),
    ],
)
def test_a_duration_gives_the_other_end(reason, link, date, duration, probe, label):
    other = "hasEnd" if link == "hasBeginning" else "hasBeginning"
    kb = reason(
        f':i time:{link} [ {at(date)} ] ; time:{other} :x ; time:hasXSDDuration "{duration}"'
        f"^^xsd:duration . :probe {at(probe)} ."
    )
    assert kb.verdict != "inconsistent"
    assert kb.relation(EX.x, EX.probe, "point") == set(label.split())


@pytest.mark.parametrize(
    "duration",
    [
        "time:hasDuration [ time:numericDuration 1.5 ; time:unitType time:unitDay ]",
        "time:hasDurationDescription [ time:days 1 ; time:hours 12 ]",
    ],
)
def test_durations_add_up_along_a_schedule(reason, duration):
    steps = " ".join(f":i{n} {duration} ; time:intervalMeets :i{n + 1} ." for n in range(20))
    kb = reason(
        f"{steps} :i0 time:hasBeginning [ {at('2021-01-01T00:00:00Z')} ] ."
        f":i20 time:hasBeginning :x . :probe {at('2021-01-31T00:00:00Z')} ."
    )
    assert kb.verdict == "consistent"
    assert kb.relation(EX.x, EX.probe, "point") == {"eq"}


def test_durations_of_undated_intervals_leave_a_doubt():
    text = """:a time:hasXSDDuration "PT2H"^^xsd:duration ; time:intervalDuring :b .
        :b time:hasXSDDuration "PT1H"^^xsd:duration ."""
    kb = rulegen.reason(turtle(text))
    assert kb.verdict == "no-conflict-found"
    assert "duration" in kb.doubts[0]


@pytest.mark.parametrize(
    ("text", "size"),
    [
        (f":a {at('2020')} ; {at('2021-01')} .", 2),
        (f":a {at('2021')} ; time:before :b . :b {at('2020')} .", 3),
        (f":i time:hasBeginning [ {at('2021')} ] ; time:hasEnd [ {at('2020')} ] .", 4),
        (":i a time:ProperInterval ; time:hasBeginning :t ; time:hasEnd :t .", 3),
        (":i time:hasEnd :s, :t . :s time:before :t .", 3),
        (":i time:intervalMeets :j ; time:before :j .", 2),
        (":i a time:Instant ; time:intervalMeets :j .", 2),
        (":i time:hasInside :j ; time:equals :j .", 2),
        (':i time:hasXSDDuration "-P1D"^^xsd:duration .', 1),
        (
            f":i time:hasBeginning [ {at('2020-01-01')} ] ; time:hasEnd [ {at('2020-01-09')} ] ;"
            'time:hasXSDDuration "P1D"^^xsd:duration .',
            5,
        ),
    ],
)
def test_conflict(reason, text, size):
    kb = reason(f"{text} :other {at('2020-07')} ; time:before :last .")
    assert [len(conflict.statements) for conflict in kb.conflicts] == [size]


@pytest.mark.parametrize(
    "text",
    [
        ':a time:inXSDDate "2020-01-01" .',
        ':a time:inXSDDate "2020-02-30"^^xsd:date .',
        ':a time:inXSDDateTime "10:00:00"^^xsd:time .',
        ':a time:hasBeginning "2020-01-01"^^xsd:date .',
        ':a time:hasXSDDuration "an hour" .',
        ":a time:hasDuration [ time:numericDuration 0.5 ; time:unitType time:unitMonth ] .",
        ":a time:hasDuration [ time:numericDuration 1e999999 ; time:unitType time:unitDay ] .",
    ],
)
def test_an_unusable_value_is_named(reason, text):
    kb = reason(text)
    assert kb.verdict != "inconsistent"
    assert any("gives no order" in warning for warning in kb.warnings)
