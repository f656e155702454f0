"""The standard functions, against pyoxigraph and against the examples of the specifications."""

import pytest

from rulegen.logic.terms import XSD
from rulegen.reasoner.queries import LimitExceeded, answer
from tests.query.peer import Peers, knowledge_of

PLAIN = """-7 2.5 -2.5 "3"^^xsd:float true "" "12" "Åb c" "b" UNDEF
  "2011-01-10T14:45:13.815-05:00"^^xsd:dateTime "2011-01-10T20:00:00Z"^^xsd:dateTime"""
# More values, each with the operators for which pyoxigraph departs from SPARQL 1.1 on it.
# The claims and errors below cover those.
TRUTHS, ORDERS = ("!(", "&&", "||", "IF("), ("<", ">")
MORE = {
    "0": ("/",),
    "1e1": ("STR(",),
    '"Åb c"@en "b"@en': TRUTHS,
    '"x"^^xsd:integer': TRUTHS + ORDERS,
    '"x"^^:odd :thing': ORDERS,
}
UNARY = """- + ! STR LANG DATATYPE isIRI isURI isBLANK isLITERAL isNUMERIC BOUND ABS CEIL FLOOR
  ROUND STRLEN UCASE LCASE ENCODE_FOR_URI MD5 SHA1 SHA256 SHA384 SHA512 YEAR MONTH DAY HOURS MINUTES
  SECONDS TIMEZONE TZ xsd:string xsd:boolean xsd:integer xsd:decimal xsd:double xsd:float
  xsd:dateTime xsd:date"""
INFIX = "+ - * / = != < <= > >= && ||"
BINARY = "STRSTARTS STRENDS CONTAINS STRBEFORE STRAFTER CONCAT COALESCE sameTerm STRDT LANGMATCHES"
MIXED = """
IF(?a, "yes", ?b)
REGEX(?a, ?b)
REGEX(?a, "^åB", "i")
REPLACE(?a, "(b) ", "[$1]")
SUBSTR(?a, 2)
SUBSTR(?a, 2, 2)
STRLANG(?a, "en-GB")
IRI(CONCAT("urn:x:", ENCODE_FOR_URI(?a)))
?a IN (2.5, ?b)
?a -1 * 2
isBLANK(BNODE())
""".strip().splitlines()


@pytest.fixture(scope="module")
def peers():
    return Peers(":a :b :c .")


@pytest.mark.parametrize(
    "expression",
    [
        *(f"{name}(?a)" for name in UNARY.split()),
        *(f"?a {sign} ?b" for sign in INFIX.split()),
        *(f"{name}(?a, ?b)" for name in BINARY.split()),
        *MIXED,
    ],
)
def test_value_equals_the_peers(peers, expression):
    more = [text for text, signs in MORE.items() if not any(each in expression for each in signs)]
    values = " ".join([PLAIN, *more])
    tables = " ".join(
        f"VALUES {name} {{ {values} }}" for name in ("?a", "?b") if name in expression
    )
    peers.assert_agree(f"SELECT * {{ {tables} BIND({expression} AS ?value) }}")


def value(peers, expression):
    return answer(peers.knowledge.reasoner, f"SELECT ({expression} AS ?v) {{}}").rows[0][0]


@pytest.mark.parametrize(
    "claim",
    [
        '"-0044-03-15T00:00:00Z"^^xsd:dateTime < "-0043-01-01T00:00:00Z"^^xsd:dateTimeStamp',
        '"2020-01-01T01:00:00+01:00"^^xsd:dateTimeStamp = "2020-01-01T00:00:00Z"^^xsd:dateTime',
        '"-0500"^^xsd:gYear < "0001"^^xsd:gYear',
        'YEAR("-0044-03-15"^^xsd:date) = -44',
        '"2020-01-31"^^xsd:date + "P1M"^^xsd:duration = "2020-02-29"^^xsd:date',
        '"P1D"^^xsd:duration > "PT23H"^^xsd:dayTimeDuration',
        'xsd:anyURI("urn:a"^^xsd:anyURI) = "urn:a"^^xsd:anyURI',
        '"urn:a"^^xsd:anyURI != "urn:a"',
        "9007199254740993 > 9007199254740992",
        "0.1 + 0.2 = 0.3 && 0 / 2.5 = 0",
        '"b"@en && !""@en && !"x"^^xsd:integer',
        'xsd:double("NaN") != xsd:double("NaN")',
        'STR(+01.50) = "+01.50" && STR(1e3) = "1e3"',
        'SUBSTR("12345", 1.5, 2.6) = "234" && SUBSTR("12345", 0, 3) = "12"',
        'REPLACE("abracadabra", "a(.)", "a$1$1") = "abbraccaddabbra"',
        'REPLACE("a.b", ".", "$", "q") = "a$b"',
        "NOW() = NOW() && YEAR(NOW()) > 2020",
        'BNODE("a") = BNODE("a") && BNODE() != BNODE()',
        "RAND() >= 0 && RAND() < 1 && isIRI(UUID()) && STRLEN(STRUUID()) = 36",
        "'''a\"b\nc''' = \"a\\\"b\\n\\u0063\"",
    ],
)
def test_claim_of_the_specifications(peers, claim):
    assert value(peers, claim) == f'"true"^^<{XSD}boolean>'


@pytest.mark.parametrize(
    "expression",
    [
        'REPLACE("abc", ".*?", "x")',
        'REGEX("a", "(")',
        "xsd:byte(300)",
        'IRI("a b")',
        "1 / 0",
        ":a <= :a",
        '!"x"^^:odd',
    ],
)
def test_error_leaves_the_variable_unbound(peers, expression):
    assert value(peers, expression) is None


@pytest.mark.parametrize(
    "expression", ["{0} * {0}", "{0}.5 * {0}", "SUM({0} * {0})", "0.{0} * 0.{0}"]
)
def test_overflow_is_an_error_of_the_expression(peers, expression):
    assert value(peers, expression.format("9" * 3000)) is None


@pytest.mark.parametrize("text", ["aaaaaa", "abbbbbbbbb"])
def test_the_limit_on_a_string_counts_what_a_replacement_keeps(peers, monkeypatch, text):
    monkeypatch.setattr("rulegen.query.operators.strings.MAX_TEXT", 10)
    with pytest.raises(LimitExceeded, match="over 10 characters"):
        value(peers, f'REPLACE("{text}", "a", "xx")')


def test_literals_match_by_value_and_keep_their_spelling():
    knowledge = knowledge_of(':a :n "7"^^xsd:byte . :b :n 8 .')
    size = len(knowledge.reasoner.inputs.dictionary)
    rows = answer(knowledge.reasoner, "SELECT ?n { ?x :n 007, ?n }").rows
    assert rows == [(f'"7"^^<{XSD}byte>',)]
    assert answer(knowledge.reasoner, "ASK { BIND(3 + 4 AS ?n) :a :n ?n }").boolean
    assert len(knowledge.reasoner.inputs.dictionary) == size
