"""One operation gives one value, through a rule and through a query."""

import random

import pytest

from rulegen.datatypes.values import identity, value_of
from rulegen.reasoner.queries import answer
from tests.engine.builtins.calls import term
from tests.support import inspected, write

CASES = 60


def typed(kind, texts):
    return [f'"{text}"^^xsd:{kind}' for text in texts.split()]


def strings(texts):
    return [f'"{text}"' for text in texts.split("|")]


NUMBERS = [
    *typed("integer", "0 1 -7 02 3 16777217 9007199254740993"),
    *typed("decimal", "2.0 2.5 -2.5 0.1 -0.4"),
    *typed("double", "0 -0 2.5 0.1 -0.4 1e308 9007199254740992 NaN INF -INF"),
    *typed("float", "-0 0.1 1.5 16777216 3e38 NaN"),
]
TEXTS = strings("|a|b|ab|abracadabra|Straße|a.b|A\\nb")
PATTERNS = strings("a|(a)(b)?|^a|b$|.|a*|(|[A-Z]")
REPLACEMENTS = strings("|x|$0|[$2$1]|$12|$01|$|\\\\$")
FLAGS = strings("|i|s|m|q|z")
STAMPS = typed(
    "dateTime",
    "2000-01-31T12:00:00Z 2000-01-31T13:00:00+01:00 2000-01-31T12:00:00 -0001-12-31T23:59:59.9",
)
DATES = typed("date", "2024-02-29 2024-02-29+05:00 1999-12-31Z")
TIMES = typed("time", "23:59:59+14:00 00:00:01.5 24:00:00Z")
MONTHS = typed("yearMonthDuration", "P0M P1M -P15M P400Y")
SECONDS = typed("dayTimeDuration", "PT0S P28D P32D P146097D -P1DT2H3M4.5S")
FAMILIES = [NUMBERS, TEXTS, STAMPS, DATES, TIMES, MONTHS + SECONDS, ["true", "false"]]
SIGNS = {
    "equal": "=",
    "notEqual": "!=",
    "lessThan": "<",
    "lessThanOrEqual": "<=",
    "greaterThan": ">",
    "greaterThanOrEqual": ">=",
}

# A built-in, the expression that does the same, and what each of ?a, ?b, ?c and ?d may be.
# An atom without ?r is a test.
OPERATIONS = [
    *(
        (f"{name}(?a, ?b)", f"?a {sign} ?b", family, family)
        for name, sign in SIGNS.items()
        for family in FAMILIES
    ),
    ("add(?r, ?a, ?b)", "?a + ?b", NUMBERS, [*NUMBERS, "true", '"1"']),
    ("subtract(?r, ?a, ?b)", "?a - ?b", NUMBERS, NUMBERS),
    ("multiply(?r, ?a, ?b)", "?a * ?b", NUMBERS, NUMBERS),
    ("divide(?r, ?a, ?b)", "?a / ?b", NUMBERS, NUMBERS),
    ("unaryPlus(?r, ?a)", "+?a", NUMBERS),
    ("unaryMinus(?r, ?a)", "-?a", NUMBERS),
    ("abs(?r, ?a)", "ABS(?a)", NUMBERS),
    ("ceiling(?r, ?a)", "CEIL(?a)", NUMBERS),
    ("floor(?r, ?a)", "FLOOR(?a)", NUMBERS),
    ("round(?r, ?a)", "ROUND(?a)", NUMBERS),
    ("stringConcat(?r, ?a)", "xsd:string(?a)", NUMBERS + STAMPS + SECONDS),
    ("stringConcat(?r, ?a, ?b)", "CONCAT(?a, ?b)", TEXTS, TEXTS),
    ("stringLength(?r, ?a)", "STRLEN(?a)", TEXTS),
    ("upperCase(?r, ?a)", "UCASE(?a)", TEXTS),
    ("lowerCase(?r, ?a)", "LCASE(?a)", TEXTS),
    ("substring(?r, ?a, ?b)", "SUBSTR(?a, ?b)", TEXTS, NUMBERS),
    ("substring(?r, ?a, ?b, ?c)", "SUBSTR(?a, ?b, ?c)", TEXTS, NUMBERS, NUMBERS),
    ("substringBefore(?r, ?a, ?b)", "STRBEFORE(?a, ?b)", TEXTS, TEXTS),
    ("substringAfter(?r, ?a, ?b)", "STRAFTER(?a, ?b)", TEXTS, TEXTS),
    ("contains(?a, ?b)", "CONTAINS(?a, ?b)", TEXTS, TEXTS),
    ("startsWith(?a, ?b)", "STRSTARTS(?a, ?b)", TEXTS, TEXTS),
    ("endsWith(?a, ?b)", "STRENDS(?a, ?b)", TEXTS, TEXTS),
    ("matches(?a, ?b, ?c)", "REGEX(?a, ?b, ?c)", TEXTS, PATTERNS, FLAGS),
    (
        "replace(?r, ?a, ?b, ?c, ?d)",
        "REPLACE(?a, ?b, ?c, ?d)",
        *(TEXTS, PATTERNS, REPLACEMENTS, FLAGS),
    ),
    ("date(?a, ?r, ?m, ?n)", "YEAR(?a)", DATES),
    ("dateTime(?a, ?y, ?m, ?n, ?h, ?i, ?r)", "SECONDS(?a)", STAMPS),
    ("time(?a, ?r, ?i, ?s)", "HOURS(?a)", TIMES),
    ("addYearMonthDurations(?r, ?a, ?b)", "?a + ?b", MONTHS, MONTHS),
    ("subtractDayTimeDurations(?r, ?a, ?b)", "?a - ?b", SECONDS, SECONDS),
    ("addYearMonthDurationToDateTime(?r, ?a, ?b)", "?a + ?b", STAMPS, MONTHS),
    ("addDayTimeDurationToTime(?r, ?a, ?b)", "?b + ?a", TIMES, SECONDS),
    ("subtractYearMonthDurationFromDate(?r, ?a, ?b)", "?a - ?b", DATES, MONTHS),
    ("subtractDayTimeDurationFromDate(?r, ?a, ?b)", "?a - ?b", DATES, SECONDS),
    ("subtractDates(?r, ?a, ?b)", "?a - ?b", DATES, DATES + STAMPS),
    ("subtractTimes(?r, ?a, ?b)", "?a - ?b", TIMES, TIMES),
    ("subtractDateTimesYieldingDayTimeDuration(?r, ?a, ?b)", "?a - ?b", STAMPS, STAMPS),
]


def both_ways(folder, atom, expression, cases):
    """The rule's and the query's results by the number of the case, where there is one."""
    names = "abcd"[: len(cases[0])]
    facts = "".join(
        f":case{number} :{name} {argument} .\n"
        for number, case in enumerate(cases)
        for name, argument in zip(names, case, strict=True)
    )
    is_test = "?r" not in atom
    body = " ^ ".join(f":{name}(?case, ?{name})" for name in names)
    rule = f"{body} ^ swrlb:{atom} -> :result(?case, {'true' if is_test else '?r'})"
    reasoner = inspected(write(folder, "a.ttl", facts), write(folder, "a.swrl", rule)).reasoner
    given = " ".join(f"?case :{name} ?{name} ." for name in names)
    asked = f"{given} BIND({expression} AS ?r) FILTER({'?r' if is_test else 'BOUND(?r)'})"
    return [
        {case: value(r) for case, r in answer(reasoner, f"SELECT ?case ?r {{ {pattern} }}").rows}
        for pattern in ("?case :result ?r", asked)
    ]


def value(result):
    return identity(value_of(result))


@pytest.mark.parametrize("operation", OPERATIONS, ids=lambda each: each[0].partition("(")[0])
def test_a_rule_and_a_query_agree(tmp_path, operation):
    atom, expression, *domains = operation
    choose = random.Random(0).choice
    cases = [[choose(domain) for domain in domains] for _ in range(CASES)]
    by_rule, by_query = both_ways(tmp_path, atom, expression, cases)
    assert by_rule
    assert by_rule == by_query


# From the rules of fn:replace and op:duration-equal.
@pytest.mark.parametrize(
    ("atom", "expression", "arguments", "expected"),
    [
        *(
            ("replace(?r, ?a, ?b, ?c)", "REPLACE(?a, ?b, ?c)", strings(f"ab|(a)b|{new}"), expected)
            for new, expected in {"$01": '"a"', "$05": '""', "$0000000001": '"a"'}.items()
        ),
        ("notEqual(?a, ?b)", "?a != ?b", typed("duration", "P400Y P146097D"), "true"),
    ],
)
def test_both_give_the_value_of_the_specification(tmp_path, atom, expression, arguments, expected):
    for results in both_ways(tmp_path, atom, expression, [arguments]):
        assert list(results.values()) == [value(term(expected))]
