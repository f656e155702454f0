"""Each built-in on the examples of XPath's Functions and Operators, RFC 3986 and SWRL."""

import random
import re

import pytest

from rulegen.engine.builtins import names
from rulegen.errors import InputError
from rulegen.logic.terms import FIRST, NIL, REST, is_variable, split_iri
from tests.engine.builtins.calls import call_of, run, solutions, spelt, term
from tests.engine.builtins.spellings import key, spellings

# `atom => solution ; solution`. 'text'T is a literal of the type that T abbreviates.
TYPES = {
    "DT": "dateTime",
    "D": "date",
    "T": "time",
    "YM": "yearMonthDuration",
    "S": "dayTimeDuration",
    "P": "duration",
    "E": "double",
    "F": "float",
    "U": "anyURI",
    "I": "integer",
}
EXAMPLES = r"""
equal(1, 1.0e0) => true
equal(0.1, 0.1e0) => true
equal(0.1, 0.1f) => true
equal(0.1f, 0.1e0) => false
equal(0e0, -0e0) => true
equal('NaN'E, 'NaN'E) => false
equal(1, "1") => false
equal(true, 1) => false
equal('x'I, 'x'I) => false
equal("a", 'a'U) => true
equal('2002-04-02T12:00:00-01:00'DT, '2002-04-02T17:00:00+04:00'DT) => true
equal('1999-12-31T24:00:00'DT, '2000-01-01T00:00:00'DT) => true
equal('2004-12-25-12:00'D, '2004-12-26+12:00'D) => true
equal('08:00:00+09:00'T, '17:00:00-06:00'T) => false
equal('21:30:00+10:30'T, '06:00:00-05:00'T) => true
equal('24:00:00+01:00'T, '00:00:00+01:00'T) => true
equal('P1Y'P, 'P12M'YM) => true
equal('P1Y'P, 'P365D'P) => false
equal('P0Y'YM, 'P0D'S) => true
notEqual('NaN'E, 'NaN'E) => true
notEqual(1, 1.0) => false
notEqual(ex:a, ex:b) => true
notEqual('x'I, 1) => false
lessThan(9007199254740992, 9007199254740993) => true
lessThan(9, 10) => true
lessThan("10", "9") => true
lessThan(false, true) => true
lessThan(1, "2") => false
lessThan(ex:a, ex:b) => false
lessThan('-0044-03-15'D, '0001-01-01'D) => true
lessThan('2000-01-01'D, '2001-01-01T00:00:00'DT) => false
lessThan('P1Y'P, 'P367D'P) => true
lessThan('P1Y'P, 'P366D'P) => false
lessThanOrEqual('P1M'P, 'P30D'P) => false
lessThanOrEqual(2, 2.0f) => true
greaterThan('INF'E, 1) => true
greaterThan('P1M'P, 'P27D'P) => true
greaterThanOrEqual('NaN'E, 1) => false
greaterThanOrEqual(3, 2) => true
add(?x, 1, 2, 3) => 6
add(?x, 0.1, 0.2) => 0.3
add(?x, 0.1e0, 0.2e0) => '0.30000000000000004'E
add(?x, 0.1f, 0.2) => '0.3'F
add(3.0e0, 1, 2) => true
add(4, 1, 2) => false
add(?x, 1, "2") => false
add(?x, 1, true) => false
subtract(?x, 1, 3.5) => -2.5
multiply(?x, 1e308, 10) => 'INF'E
multiply(?x, 4294967296, 4294967296) => 18446744073709551616
multiply(?x, 1e3, 1e4) => '1.0E7'E
divide(?x, 1, 8) => 0.125
divide(?x, 2, 3) => 0.6666666666666666666666666667
divide(?x, 1, 0) => false
divide(?x, -1, 0e0) => '-INF'E
divide(?x, 0e0, 0e0) => 'NaN'E
integerDivide(?x, -3, 2) => -1
integerDivide(?x, -3.5, 3) => -1
integerDivide(?x, 3.1e1, 7) => 4
integerDivide(?x, 1e0, 0) => false
integerDivide(?x, 3, 'INF'E) => 0
mod(?x, 10, 3) => 1
mod(?x, -7, 2) => -1
mod(?x, 4.5, 1.2) => 0.9
mod(?x, 1.23e2, 0.6e1) => '3.0'E
mod(?x, 1, 0) => false
pow(?x, 2, 10) => 1024
pow(?x, 2, -3) => 0.125
pow(?x, 16, 0.5) => '4.0'E
pow(?x, -2.5e0, 2.00000001e0) => 'NaN'E
pow(?x, -1, 100000000000000000001) => -1
pow(?x, 0, -1) => false
unaryPlus(?x, 2) => 2
unaryMinus(?x, 0e0) => '-0.0'E
abs(?x, -10.5) => 10.5
ceiling(?x, -10.5) => -10.0
floor(?x, -10.5) => -11.0
floor(?x, 'INF'E) => 'INF'E
round(?x, 2.5) => 3.0
round(?x, -2.5) => -2.0
round(?x, 0.49999999999999994e0) => '0.0'E
round(?x, -0.2e0) => '-0.0'E
roundHalfToEven(?x, 2.5) => 2.0
roundHalfToEven(?x, 3.567812e+3, 2) => '3567.81'E
roundHalfToEven(?x, 35612.25, -2) => 35600.0
roundHalfToEven(?x, 150.015f, 2) => '150.01'F
roundHalfToEven(?x, 1.5, 99999999999) => 1.5
sin(?x, 0) => '0.0'E
cos(?x, 0) => '1.0'E
tan(?x, 'INF'E) => 'NaN'E
swrlm:sqrt(?x, 1e6) => '1000.0'E
swrlm:log(?x, 0) => '-INF'E
swrlm:eval(?x, "-2^2 + 2^3^2 % 10") => '-2.0'E
swrlm:eval(?x, "sqrt(a*a + lambda^2)", 3, 4) => '5.0'E
swrlm:eval(?x, "2 pi r", 0.5) => '3.141592653589793'E
swrlm:eval(?x, "log(e) + ln(1)", 100) => '2.0'E
swrlm:eval(?x, "a + 1", "one") => false
booleanNot(?x, true) => "false"^^xsd:boolean
booleanNot(false, ?x) => "true"^^xsd:boolean
booleanNot(true, true) => false
booleanNot(?x, 1) => false
stringEqualIgnoreCase("Straße", "STRASSE") => true
stringConcat(?x, "a", 1.50, true, 1e7, "é"@fr) => "a1.5true1.0E7é"
stringConcat(?x) => ""
stringConcat(?x, 'P0M'YM, " ", 'P12M'P) => "PT0S P1Y"
stringConcat(?x, "a", ex:b) => false
substring(?x, "motor car", 6) => " car"
substring(?x, "12345", 1.5, 2.6) => "234"
substring(?x, "12345", 0, 3) => "12"
substring(?x, "12345", 5, -3) => ""
substring(?x, "12345", -3, 5) => "1"
substring(?x, "12345", 'NaN'E, 3) => ""
substring(?x, "12345", -42, 'INF'E) => "12345"
substring(?x, "12345", '-INF'E, 'INF'E) => ""
stringLength(?x, "a\U0001F600") => 2
stringLength(?x, 12) => false
normalizeSpace(?x, " The  wealthy\n curled ") => "The wealthy curled"
upperCase(?x, "abCd0") => "ABCD0"
lowerCase(?x, "ABc!D"@en) => "abc!d"
translate(?x, "--aaa--", "abc-", "ABC") => "AAA"
translate(?x, "aba", "aa", "xy") => "xbx"
contains("tattoo", "ttt") => false
containsIgnoreCase("Tattoo", "tAT") => true
startsWith("tattoo", "tat") => true
endsWith("tattoo", "atto") => false
substringBefore(?x, "tattoo", "attoo") => "t"
substringBefore(?x, "tattoo", "tatto") => ""
substringAfter(?x, "tattoo", "tat") => "too"
substringAfter(?x, "tattoo", "") => "tattoo"
substringAfter(?x, "tattoo", "x") => ""
matches("abracadabra", "bra") => true
matches("abracadabra", "^bra") => false
matches("a\n", "^a$") => false
matches("a\nb", "^a$", "m") => true
matches("a$", "^a[$]$") => true
matches("A", "(?i)a") => true
matches("a.c", ".", "q") => true
matches("e", "^[a-z-[aeiou]]$") => false
matches("x1", "^\\i\\c*$") => true
matches("É", "\\p{Lu}") => true
matches("a", "(") => false
replace(?x, "abracadabra", "a.*?a", "*") => "*c*bra"
replace(?x, "abracadabra", "a(.)", "a$1$1") => "abbraccaddabbra"
replace(?x, "abracadabra", ".*?", "$1") => false
replace(?x, "darted", "^(.*?)d(.*)$", "$1c$2") => "carted"
replace(?x, "abcd", "(ab)|(a)", "[1=$1][2=$2]") => "[1=ab][2=]cd"
replace(?x, "a", "(a)", "$12\\$$5") => "a2$"
replace(?x, "a", "a", "$") => false
replace(?x, "a/b", "/", "$", "q") => "a$b"
tokenize(?x, "1,15,,24,", ",") => "1" ; "15" ; "" ; "24"
tokenize(?x, "a <br> b <BR> c", "\\s*<(br)>\\s*", "i") => "a" ; "b" ; "c"
tokenize(?x, "abba", ".?") => false
tokenize(?x, "", ",") => false
yearMonthDuration(?x, 1, 24) => 'P3Y'YM
yearMonthDuration('-P15M'YM, ?y, ?m) => -1 | -3
yearMonthDuration('P1D'P, ?y, ?m) => false
dayTimeDuration(?x, 1, 25, 0, 0.5) => 'P2DT1H0.5S'S
dayTimeDuration('P3DT10H12.5S'S, ?d, ?h, ?m, ?s) => 3 | 10 | 0 | 12.5
dateTime(?x, 1999, 5, 31, 13, 20, 0, "-05:00") => '1999-05-31T13:20:00-05:00'DT
dateTime('1999-12-31T24:00:00Z'DT, ?y, ?m, ?d, ?h, ?n, ?s, ?z) => 2000 | 1 | 1 | 0 | 0 | 0 | "Z"
date(?x, -44, 3, 15) => '-0044-03-15'D
date(?x, 2023, 2, 29) => false
date(?x, 2023, 2, 1, "noon") => false
date('2002-02-02Z'D, 2002, 2, 2) => true
date('2002-02-02Z'D, ?y, 3, ?d) => false
date('2002-02-02'D, ?y, ?m, ?d, ?z) => false
time(?x, 9, 5, 3.1, "") => '09:05:03.1'T
time(?x, 9, 5, 60) => false
addYearMonthDurations(?x, 'P2Y11M'YM, 'P3Y3M'YM) => 'P6Y2M'YM
subtractYearMonthDurations(?x, 'P2Y11M'YM, 'P3Y3M'YM) => '-P4M'YM
multiplyYearMonthDuration(?x, 'P2Y11M'YM, 2.3) => 'P6Y9M'YM
multiplyYearMonthDurations(?x, 'P1M'YM, 0) => 'P0M'YM
divideYearMonthDuration(?x, 'P2Y11M'YM, 1.5) => 'P1Y11M'YM
divideYearMonthDurations(?x, 'P3Y4M'YM, '-P1Y4M'YM) => -2.5
addDayTimeDurations(?x, 'P2DT12H5M'S, 'P5DT12H'S) => 'P8DT5M'S
subtractDayTimeDurations(?x, 'P2DT12H'S, 'P1DT10H30M'S) => 'P1DT1H30M'S
multiplyDayTimeDuration(?x, 'PT2H10M'S, 2.1e0) => 'PT4H33M'S
multiplyDayTimeDurations(?x, 'PT2H'S, 'NaN'E) => false
divideDayTimeDuration(?x, 'P1DT2H30M10.5S'S, 1.5) => 'PT17H40M7S'S
divideDayTimeDurations(?x, 'P1D'S, 0) => false
divideDayTimeDuration(?x, 'P1D'S, 'INF'E) => 'PT0S'S
divideYearMonthDuration(?x, 'P1Y'YM, '-INF'E) => 'P0M'YM
subtractDates(?x, '2000-10-30'D, '1999-11-28'D) => 'P337D'S
subtractDates(?x, '2000-10-15-05:00'D, '2000-10-10+02:00'D) => 'P5DT7H'S
subtractTimes(?x, '17:00:00-06:00'T, '08:00:00+09:00'T) => 'P1D'S
subtractTimes(?x, '24:00:00'T, '23:59:59'T) => '-PT23H59M59S'S
addYearMonthDurationToDateTime(?x, '2000-10-30T11:12:00'DT, 'P1Y2M'YM) => '2001-12-30T11:12:00'DT
addDayTimeDurationToDateTime(?x, '2000-10-30T11:12:00'DT, 'P3DT1H15M'S) => '2000-11-02T12:27:00'DT
subtractYearMonthDurationFromDateTime(?x, '2000-10-30T11:12:00'DT, 'P14M'P) => '1999-08-30T11:12:00'DT
subtractDayTimeDurationFromDateTime(?x, '2000-10-30T11:12:00'DT, 'PT73H'S) => '2000-10-27T10:12:00'DT
addYearMonthDurationToDate(?x, '2000-10-30'D, 'P1Y2M'YM) => '2001-12-30'D
addYearMonthDurationToDate(?x, '2000-10-30'D, 'P1D'P) => false
addDayTimeDurationToDate(?x, '2004-10-30Z'D, 'P2DT2H30M0S'S) => '2004-11-01Z'D
subtractYearMonthDurationFromDate(?x, '2000-02-29Z'D, 'P1Y'YM) => '1999-02-28Z'D
subtractDayTimeDurationFromDate(?x, '2000-10-30'D, 'P3DT1H15M'S) => '2000-10-26'D
addDayTimeDurationToTime(?x, '23:12:00+03:00'T, 'P1DT3H15M'S) => '02:27:00+03:00'T
subtractDayTimeDurationFromTime(?x, '08:20:00-05:00'T, 'P23DT10H10M'S) => '22:10:00-05:00'T
subtractDateTimesYieldingDayTimeDuration(?x, '2000-10-30T06:12:00-05:00'DT, '1999-11-28T09:00:00Z'DT) => 'P337DT2H12M'S
subtractDateTimesYieldingYearMonthDuration(?x, '2000-10-30T11:12:00'DT, '1999-11-28T09:00:00'DT) => 'P11M'YM
subtractDateTimesYieldingYearMonthDuration(?x, '1990-06-15T00:00:00'DT, '2008-06-14T00:00:00'DT) => '-P17Y11M'YM
resolveURI(?x, "../g", 'http://a/b/c/d;p?q'U) => 'http://a/b/g'U
resolveURI(?x, "../../../g", "http://a/b/c/d;p?q") => "http://a/g"
resolveURI(?x, "?y", "http://a/b/c/d;p?q") => "http://a/b/c/d;p?y"
resolveURI(?x, "#s", "http://a/b/c/d;p?q") => "http://a/b/c/d;p?q#s"
resolveURI(?x, "..", "tag://a/b/c/d;p?q") => "tag://a/b/"
resolveURI(?x, "//g", "http://a/b/c/d;p?q") => "http://g"
resolveURI(?x, "g:h", "http://a/b/c/d;p?q") => "g:h"
resolveURI(?x, "g", "b/c") => false
resolveURI(?x, "g://h/./i", "b/c") => "g://h/i"
resolveURI(?x, "#s", "http://a/b/../c") => "http://a/b/../c#s"
resolveURI(?x, "g", "1a:/b") => false
anyURI(?x, "http", "a", 80, "b", "", "f") => "http://a:80/b#f"
anyURI('http://[::1]/p?q'U, ?s, ?h, ?n, ?p, ?q, ?f) => "http" | "[::1]" | "" | "/p" | "q" | ""
member(?x, ex:l121) => 1 ; 2
member(2.0, ex:l121) => true
member(?x, ex:circle) => false
length(?x, ex:l121) => 3
length(?x, rdf:nil) => 0
length(?x, ex:nothing) => false
first(?x, ex:l21) => 2
rest(?x, ex:l1) => rdf:nil
empty(rdf:nil) => true
empty(ex:l1) => false
listConcat(ex:l121, ex:l1, ex:l21) => true
listConcat(ex:l121, ex:l21, ex:l1) => false
listIntersection(ex:l1, ex:l21, ex:l1) => true
listSubtraction(rdf:nil, ex:l121, ex:l21) => true
listSubtraction(ex:l1, ex:l21, ex:l1) => false
sublist(ex:l121, ex:l21) => true
sublist(ex:l21, ex:l121) => false
"""  # noqa: E501
CELLS = [("l121", 1, "l21"), ("l21", 2, "l1"), ("l1", 1, ""), ("circle", 1, "circle")]
LISTS = [
    (term(f"ex:{cell}"), *link)
    for cell, first, rest in CELLS
    for link in ((FIRST, term(first)), (REST, term(f"ex:{rest}") if rest else NIL))
]


def expand(line):
    return re.sub(r"'([^']*)'([A-Z]+)", lambda m: f'"{m[1]}"^^xsd:{TYPES[m[2]]}', line)


@pytest.mark.parametrize("line", EXAMPLES.strip().splitlines())
def test_example(line):
    atom, answer = expand(line).split(" => ")
    expected = {"true": [""], "false": []}.get(answer, answer.split(" ; "))
    assert run(atom, LISTS) == spelt(*expected)


def test_every_built_in_has_an_example():
    tried = set(re.findall(r"(?m)^(?:swrlm:)?(\w+)\(", EXAMPLES))
    assert {split_iri(name)[1] for name in names() if "swrl" in name} == tried


CALLS = [call_of(expand(line).split(" => ")[0]) for line in EXAMPLES.strip().splitlines()]
CONSTANTS = sorted({each for _, terms in CALLS for each in terms if not is_variable(each)})


def outcome(name, arguments):
    try:
        return {tuple(map(key, each)) for each in solutions(name, arguments, LISTS)}
    except InputError as error:
        return type(error)


@pytest.mark.parametrize("name", sorted({name for name, _ in CALLS}), ids=lambda n: split_iri(n)[1])
def test_result_depends_on_values_and_not_on_their_spelling(name):
    """On the examples, and on the examples with one argument changed."""
    choose = random.Random(0).choice
    examples = [list(terms) for each, terms in CALLS if each == name]
    for trial in range(100):
        arguments = examples[trial % len(examples)].copy()
        at = choose(range(len(arguments)))
        if trial >= 40 and not is_variable(arguments[at]):
            arguments[at] = choose(CONSTANTS)
        respelt = [choose(spellings(each)) for each in arguments]
        assert outcome(name, respelt) == outcome(name, arguments), respelt


def test_integer_division_is_not_limited_by_the_digits_that_it_drops():
    assert run(f"integerDivide(?x, 1, {10**2000})") == spelt("0")


@pytest.mark.parametrize(
    ("atom", "message"),
    [
        ("pow(?x, 9, 387420489)", "swrlb:pow: the result has more than 1,000 digits"),
        (f"pow(?x, 0.5, {10**400})", "1,000 digits"),
        (f"multiply(?x, {10**600}, {10**600})", "swrlb:multiply.*1,000 digits"),
        (f'replace(?x, "{"a" * 2000}", "a", "{"b" * 2000}")', "1,000,000 characters"),
        ('matches("a", "((a{1000}){1000}){1000}")', "too large"),
        (f'matches("{"a" * 80}!", "^(a|aa)+$")', "took over"),
        ('swrlm:eval(?x, "__import__(1)")', "unknown function"),
        ('swrlm:eval(?x, "a.real", 1)', "cannot read"),
        ('swrlm:eval(?x, "sqrt(1, 2)")', "cannot read"),
        ('swrlm:eval(?x, "")', "cannot read"),
        (f'swrlm:eval(?x, "{"-" * 5000}1")', "300 symbols"),
        ('swrlm:eval(?x, "a + b", 1)', "2 names but 1 values"),
    ],
    ids=lambda text: text[:30],
)
def test_refusals(atom, message, monkeypatch):
    monkeypatch.setattr("rulegen.datatypes.patterns.MAX_SECONDS", 0.2)
    with pytest.raises(InputError, match=message):
        run(atom)
