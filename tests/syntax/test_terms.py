"""One spelling of terms, and where each language departs from it."""

import pytest
from pyoxigraph import RdfFormat, parse

from rulegen.errors import InputError
from rulegen.io.owl.functional import parse_functional
from rulegen.logic.terms import XSD
from rulegen.query.sparql import parse_query
from rulegen.syntax.parser import parse_rules


def turtle(term):
    text = f"@prefix e: <e:> . @prefix xsd: <{XSD}> . e:s e:p {term} ."
    return str(next(parse(text, RdfFormat.TURTLE)).object)


def rule(term):
    return parse_rules(f"-> e:p(e:s, {term})", "f", {"e": "e:"}).rules[0].head[0].object


def sparql(term):
    return parse_query(f"CONSTRUCT {{ e:s e:p {term} }} {{}}", {"e": "e:"}, "f").template[0][2]


def functional(term):
    text = f"Prefix(e:=<e:>) Ontology({term})"
    return parse_functional(text, "f", "http://b/c")[0].arguments[0]


EVERYWHERE = ["<e:a#b>", "e:", "e:a.b", "e:1", "e:a-", "e:a:b", "e:a%20b", "e:é·", '""', '"#<a>"']
EVERYWHERE += [r'"a\"b\\c"', '"a"@en-GB', '"01"^^xsd:int', '"a"^^xsd:string', '"a"^^<e:t>']
NOT_IN_OWL = [r"<e:\u00e9>", r"e:a\(b\)", r'"\t\u00e9\U0001F701"', "true"]
NOT_IN_OWL += ["1", "+01", "-.5", "2.50", "1e3", "1.E-3", ".5e1"]


@pytest.mark.parametrize(
    ("read", "term"),
    [
        *((read, term) for read in (rule, sparql, functional) for term in EVERYWHERE),
        *((read, term) for read in (rule, sparql) for term in NOT_IN_OWL),
        *((sparql, term) for term in ("'a\"b'", "'''a\n''b'''", '"""a"b"""', '""""""')),
    ],
)
def test_a_term_means_what_it_does_in_turtle(read, term):
    assert read(term) == turtle(term)


@pytest.mark.parametrize(
    ("read", "term", "in_turtle"),
    [
        (rule, r'"\d+"', r'"\\d+"'),
        (rule, "1.5f", '"1.5"^^xsd:float'),
        (sparql, "TRUE", "true"),
        (functional, r'"\n"', r'"\\n"'),
        (functional, '"a\nb"', r'"a\nb"'),
        (functional, '"a@b@en"^^rdf:PlainLiteral', '"a@b"@en'),
        (functional, '"a@"^^rdf:PlainLiteral', '"a"'),
        (functional, "<d>", "<http://b/d>"),
    ],
)
def test_spellings_of_one_language(read, term, in_turtle):
    assert read(term) == turtle(in_turtle)


def test_names_that_only_rule_text_has():
    (found,) = parse_rules("PREFIX _k: <k:>\nS::A(2nd, _k:50%, ?:a-b) ->", "f", {"": "e:"}).rules
    assert found.origin.label == "S"
    assert (found.body[0].name, found.body[0].terms) == ("<e:A>", ("<e:2nd>", "<k:50%>", "?a-b"))


@pytest.mark.parametrize(
    ("read", "term", "message"),
    [
        (rule, "_:b", "f:1:13: error: unknown prefix '_:'"),
        (rule, r'"\uD800"', "f:1:13: error: an escape names half a surrogate pair"),
        (rule, r"<e:\U99999999>", "f:1:13: error: this has an unknown escape"),
        (rule, "<a b>", "hint: an IRI has no spaces"),
        (sparql, "e:50%", "f:1:25: error: unexpected '%'"),
        (sparql, "١", "f:1:21: error: unexpected '١'"),
        (sparql, "rdff:a", "hint: did you mean rdf:?"),
        (functional, "\nA", "f:2: error: 'A' is not an IRI"),
        (functional, "<e:a", "f:1: error: an IRI is never closed"),
        (functional, "Prefix(e=<e:>)", "expected Prefix(name:=<IRI>)"),
        (functional, "A(\n(", "f:2: error: the file ends inside the A( of line 1"),
    ],
)
def test_refusals(read, term, message):
    with pytest.raises(InputError) as raised:
        read(term)
    assert message in str(raised.value)


def test_a_spelling_follows_a_later_declaration():
    rules = parse_rules("PREFIX : <a:> -> A(x)\nPREFIX : <b:> -> A(x)", "f").rules
    assert [each.head[0].subject for each in rules] == ["<a:x>", "<b:x>"]
    assert parse_query("BASE <e:/> BASE <a/> BASE <a/> ASK {}", {}).base == "e:/a/a/"
