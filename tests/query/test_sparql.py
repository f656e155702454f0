"""What the parser accepts, and what it says of the rest."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rulegen.errors import InputError
from rulegen.reasoner.queries import answer
from tests.query.peer import knowledge_of


@pytest.fixture(scope="module")
def knowledge():
    return knowledge_of(':a :p :b.c, 1, "x" ; geo:rcc8ec :d . :é :p :a .')


@pytest.mark.parametrize(
    ("query", "place", "words"),
    [
        ("SELECT * {\n ?a ?b ?c .\n OPTIONAL { ?a ?b ?d\n FILTER(?d > ) } }", "4:14", "expression"),
        ("SELECT * {\r\n?a :p ?b\r\n?b :p ?c }", "3:1", "'.' or '}'"),
        ("", "1:1", "SELECT, ASK"),
        ("SELCT * {}", "1:1", "did you mean SELECT"),
        ("SELECT * { ?a ?b ?c", "1:20", "the end of the query"),
        ("SELECT * { ?a ?b ?c OPTONAL {} }", "1:21", "did you mean OPTIONAL"),
        ("SELECT * {} LIMIT -1", "1:19", "whole number"),
        ("SELECT * { ?a goe:x ?c }", "1:15", "unknown prefix goe:"),
        ("SELECT * { ?a <p> ?c }", "1:15", "relative"),
        ('SELECT * { ?a ?b "c }', "1:18", "never ends"),
        ('ASK { FILTER REGEX("1", "\\d") }', "1:25", "unknown escape"),
        ('ASK { ?a ?b "\\uD800" }', "1:13", "Unicode"),
        ("ASK { FILTER(STRLENG(?a)) }", "1:14", "unknown function STRLENG"),
        ("ASK { FILTER(:f(?a)) }", "1:14", "unknown function <http://example.org/f>"),
        ("ASK { FILTER(STR(?a, ?b)) }", "1:14", "takes 1 argument, not 2"),
        ("ASK { FILTER(BOUND(1)) }", "1:14", "takes a variable"),
        ("ASK { FILTER(COUNT(*) > 1) }", "1:14", "cannot be used here"),
        ("SELECT ?a (COUNT(*) AS ?n) { ?a ?b ?c }", "1:8", "?a is neither grouped"),
        ("SELECT * { ?a ?b ?c } GROUP BY ?a", "1:8", "cannot be grouped"),
        ("ASK { ?a ?b ?c BIND(1 AS ?a) }", "1:16", "already in use"),
        ("ASK { VALUES (?a ?b) { (1) } }", "1:26", "a value"),
        ("CONSTRUCT { ?a :p+ ?b } {}", "1:13", "property path"),
        ("ASK { ?a rcc8:DC_XX ?b }", "1:10", "XX"),
        ("ASK { SERVICE SILENT <urn:x:y> { ?a ?b ?c } }", "1:7", "SERVICE is not supported"),
        ("SELECT * FROM <urn:x:y> {}", "1:10", "FROM is not supported"),
        ("LOAD <urn:x:y>", "1:1", "an update"),
        ("PREFIX x: <urn:x:> DELETE WHERE { ?a ?b ?c }", "1:20", "an update"),
        ("ASK {} ; DROP ALL", "1:8", "the end of the query"),
    ],
)
def test_bad_query_gets_its_place_and_cause(knowledge, query, place, words):
    with pytest.raises(InputError) as raised:
        answer(knowledge.reasoner, query, name="q.rq")
    assert str(raised.value).startswith(f"q.rq:{place}: ")
    assert words in str(raised.value)


@pytest.mark.parametrize(
    "query",
    [
        "\ufeffask where{:a :p 1.}",
        "ASK { # a } comment\n $x :p :b.c. ?x :p 'x' }",
        "BASE <http://example.org/x/y> PREFIX e: <../> ASK { <../\\u00e9> e:p e:a }",
        "PREFIX geo: <http://example.org/> ASK { geo:é geo:p/geo:p geo:b\\.c }",
        "ASK { :a :p ?n FILTER(?n<2&&?n+1=2) }",
        'ASK { :a :p "x"^^xsd:string, """x""" }',
        "ASK { :d rcc8:EC_DC :a ; geo:sfTouches :a ; geo:ehMeet :a }",
    ],
)
def test_spellings_that_are_allowed(knowledge, query):
    assert answer(knowledge.reasoner, query).boolean


@pytest.mark.parametrize(
    "query",
    [
        "ASK " + "{" * 5000 + "}" * 5000,
        "ASK { FILTER" + "(" * 5000,
        "ASK {" + " OPTIONAL { ?a :p ?b }" * 2000 + "}",
        "ASK { FILTER(1" + " + 1" * 5000 + ") }",
    ],
    ids=["groups", "brackets", "optionals", "sum"],
)
def test_very_deep_query_is_refused(knowledge, query):
    with pytest.raises(InputError, match="too deeply"):
        answer(knowledge.reasoner, query)


WORDS = """SELECT DISTINCT * ?a ?b { } ( ) [ ] . ; , :p :a a 1 -2.5 "x" @en ^^ / | ^ + ? ! = &&
  EXISTS FILTER OPTIONAL UNION MINUS BIND AS VALUES UNDEF GROUP ORDER BY HAVING LIMIT COUNT SUM STR
  IN NOT _:b < ' \\"""
SEEDS = [
    "SELECT ?a ( SUM ( ?b ) AS ?n ) { ?a :p + ?b OPTIONAL { ?b ! :p [ ] } } GROUP BY ?a LIMIT 1",
    "CONSTRUCT { ?a :p ( ?b ) } { VALUES ?a { :a } { ?a ?p ?b } UNION { BIND ( 1 + 1 AS ?b ) } }",
    "DESCRIBE ?a { ?a :p ?b FILTER ( ?b IN ( 1 ) && NOT EXISTS { ?b :p ?a } ) } ORDER BY ?b",
]
edits = st.tuples(st.integers(0, 40), st.integers(0, 1), st.sampled_from(["", *WORDS.split()]))


@settings(derandomize=True, deadline=None, max_examples=400)
@given(st.sampled_from(SEEDS), st.lists(edits, min_size=1, max_size=2))
def test_damaged_query_is_answered_or_placed(knowledge, seed, damage):
    words = seed.split()
    for at, removed, word in damage:
        words[at : at + removed] = [word]
    try:
        found = answer(knowledge.reasoner, " ".join(words))
    except InputError as error:
        assert error.span.line == 1 and error.span.column > 0
    else:
        assert len(list(found.stream())) == found.size
