import json

import pytest

from rulegen.errors import InputError, Span
from rulegen.io.load import load_sources
from rulegen.owl.swrl import read_swrl
from rulegen.syntax.printer import rule_text
from tests.engine.builtins.calls import solutions, term
from tests.owl.from_turtle import PREFIXES, stored, turtle, usable_rules
from tests.shared import DATA, needs_shared

VARIABLES = ":x a swrl:Variable . :y a swrl:Variable . <urn:other#x> a swrl:Variable ."
A = "[ swrl:classPredicate :A ; swrl:argument1 :x ]"


def read(text):
    return read_swrl(turtle(VARIABLES + text), lambda triple: "rules.ttl")


def rule(body=A, head=A, more=""):
    return f":r a swrl:Imp ; swrl:body ({body}) ; swrl:head ({head}) ; {more} ."


@pytest.mark.parametrize(
    ("atom", "text"),
    [
        ("swrl:propertyPredicate :p ; swrl:argument1 :x ; swrl:argument2 :i", ":p(?x, :i)"),
        (
            "swrl:propertyPredicate [ owl:inverseOf :p ] ; swrl:argument1 :x ; swrl:argument2 :y",
            ":p(?y, ?x)",
        ),
        (
            "a swrl:DatavaluedPropertyAtom ; swrl:propertyPredicate :p ;"
            "swrl:argument1 <urn:swrl:var#w> ; swrl:argument2 :undeclared",
            ":p(?w, ?undeclared)",
        ),
        (
            "a swrl:SameIndividualAtom ; swrl:argument1 :x ; swrl:argument2 <urn:other#x>",
            "owl:sameAs(?x, ?x_1)",
        ),
        (
            "a swrl:DifferentIndividualsAtom ; swrl:argument1 :x ; swrl:argument2 :y",
            "owl:differentFrom(?x, ?y)",
        ),
        ('swrl:builtin swrlb:contains ; swrl:arguments (:x "?y")', 'swrlb:contains(?x, "?y")'),
    ],
)
def test_atoms(atom, text):
    (found,) = read(rule(f"[ {atom} ]"))
    assert rule_text(found, PREFIXES) == f"{text} -> :A(?x)"


def test_labels_and_files():
    unnamed = f"[] a swrl:Imp ; swrl:body ({A}) ; swrl:head ()"
    rules = read(f'{rule()} {unnamed} . {unnamed} ; rdfs:label "my\\n rule"@en .')
    labels = ["http://example.org/r", "SWRL rule 2", "my rule"]
    assert [each.origin for each in rules] == [(label, Span("rules.ttl"), ()) for label in labels]
    assert rule_text(rules[1], PREFIXES) == ":A(?x) -> false"


def test_a_rule_that_is_stated_twice_is_one_rule():
    assert read(rule() + rule()) == read(rule())


def test_a_disabled_rule_is_counted_and_named_but_not_run():
    enabled = "<http://swrl.stanford.edu/ontologies/3.3/swrla.owl#isRuleEnabled>"
    rules = read(rule("[]", more=f"{enabled} false"))
    usable, (warning,) = usable_rules(rules, skip_unsupported=False)
    assert (len(rules), usable) == (1, [])
    assert "isRuleEnabled is false: 'http://example.org/r' (rules.ttl)" in warning
    assert read(rule(more=f"{enabled} true")) == read(rule())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f":r a swrl:Imp ; swrl:body ({A}) .", "no swrl:head"),
        (rule("", ""), "both empty"),
        (rule() + rule(head=""), "more than one swrl:head"),
        (rule("[]"), "no known kind"),
        (rule("[ swrl:classPredicate :A ]"), "no swrl:argument1"),
        (rule('[ swrl:classPredicate "A" ; swrl:argument1 :x ]'), "the literal"),
        (rule("[ swrl:propertyPredicate [] ; swrl:argument1 :x ; swrl:argument2 :x ]"), "inverse"),
        (f":r swrl:head () ; swrl:body :l . :l rdf:first {A} ; rdf:rest :l .", "well-formed list"),
        (rule("[ swrl:dataRange [] ; swrl:argument1 :x ]"), "neither a datatype"),
        (
            rule("[ swrl:dataRange :d ; swrl:argument1 :x ]") + ":d owl:datatypeComplementOf :d .",
            "defined by itself",
        ),
        (
            rule("[ swrl:dataRange :d ; swrl:argument1 :x ]")
            + ":d owl:onDatatype xsd:int ; owl:withRestrictions ([ xsd:atLeast 1 ]) .",
            "unknown facet",
        ),
    ],
)
def test_a_malformed_rule_is_named(text, cause):
    with pytest.raises(InputError, match=f"rules.ttl: error: rule 'http://example.org/r'.*{cause}"):
        usable_rules(read(text), skip_unsupported=False)
    usable, (warning,) = usable_rules(read(text), skip_unsupported=True)
    assert not usable
    assert cause in warning


def restricted(datatype, facets):
    return f"[ owl:onDatatype {datatype} ; owl:withRestrictions ([ {facets} ]) ]"


@pytest.mark.parametrize(
    ("data_range", "inside", "outside"),
    [
        ("xsd:integer", ["1", "2.0"], ["1.5", "1e0", '"1"', "ex:a"]),
        (":teen", ["13", "19.0"], ["12", "20", "13.5"]),
        ('[ owl:oneOf (1 "a") ]', ["1.0", '"a"'], ["1e0", '"b"']),
        ("[ owl:unionOf (:teen xsd:string) ]", ["15", '"a"'], ["5", "true"]),
        ("[ owl:datatypeComplementOf :teen ]", ["5", '"a"'], ["15", "ex:a", '"1"^^ex:t']),
        ("[ owl:intersectionOf (xsd:byte xsd:unsignedInt) ]", ["0", "127"], ["-1", "128"]),
        (restricted("xsd:string", 'xsd:pattern "[a-c]+"'), ['"abc"'], ['"abcd"']),
        (restricted("xsd:string", "xsd:maxLength 2"), ['"ab"'], ['"abc"', "1"]),
        (restricted("xsd:hexBinary", "xsd:length 1"), ['"0F"^^xsd:hexBinary'], ['"a"']),
        (restricted("xsd:decimal", "xsd:fractionDigits 1"), ["10.50"], ["0.05"]),
        (restricted("rdf:PlainLiteral", 'rdf:langRange "en"'), ['"a"@en-GB'], ['"a"@eng', '"a"']),
        (
            restricted("xsd:dateTime", 'xsd:minInclusive "2000-01-01T00:00:00Z"^^xsd:dateTime'),
            ['"2000-01-01T01:00:00+01:00"^^xsd:dateTime', '"2000-01-02T00:00:00"^^xsd:dateTime'],
            ['"2000-01-01T13:00:00"^^xsd:dateTime'],
        ),
        (
            # XML Schema has P1M > P27D, and P1M in no order with P28D.
            restricted("xsd:duration", 'xsd:maxInclusive "P1M"^^xsd:duration'),
            ['"P27D"^^xsd:duration', '"P1M"^^xsd:yearMonthDuration'],
            ['"P28D"^^xsd:duration', '"P32D"^^xsd:duration'],
        ),
    ],
)
def test_data_ranges(data_range, inside, outside):
    teen = restricted("xsd:integer", "xsd:minInclusive 13 ] [ xsd:maxExclusive 20")
    atom = f"[ swrl:dataRange {data_range} ; swrl:argument1 :x ]"
    ((call,),) = (each.body for each in read(f":teen owl:equivalentClass {teen} . {rule(atom)}"))
    found = [v for v in inside + outside if solutions(call.name, (term(v), call.terms[1]))]
    assert found == inside


@needs_shared
def test_real_ontologies_have_their_number_of_rules():
    for entry in json.loads((DATA / "swrl-real/index.json").read_text()):
        document = load_sources([DATA / "swrl-real" / entry["file"]]).documents[0]
        rules = read_swrl(stored(document), lambda triple: "file")
        usable, _ = usable_rules(rules, skip_unsupported=bool(entry["builtins"]))
        assert len(rules) == entry["rules"], entry["file"]
        assert len(usable) == (0 if entry["builtins"] else len(rules))
