"""What is in and out follows the grammar of OWL 2 RL in the W3C's Profiles document."""

import re

import pytest

from rulegen.owl.outside_rl import outside_rl
from tests.owl.from_turtle import turtle


def on_p(constraint):
    return f"[ owl:onProperty :p ; owl:{constraint} ]"


SOME, ALL = on_p("someValuesFrom :B"), on_p("allValuesFrom :B")
SOME_ABOVE = "owl:someValuesFrom on the superclass side"
ALL_BELOW = "owl:allValuesFrom on the subclass side"
MAX_ONE = "maxQualifiedCardinality 1"


def kinds(text):
    return [re.search(r"used: (.*) \(\d", each)[1] for each in outside_rl(turtle(text))]


@pytest.mark.parametrize(
    "axiom",
    [
        ":a :p :b",
        f"[ owl:unionOf ({SOME} [ owl:oneOf (:a) ]) ] rdfs:subClassOf {ALL}",
        f":A rdfs:subClassOf [ owl:intersectionOf ([ owl:complementOf {SOME} ] {ALL}) ]",
        f":A rdfs:subClassOf {on_p('maxCardinality 01')}, {on_p('minCardinality 0')}",
        f":A rdfs:subClassOf {on_p(f'{MAX_ONE} ; owl:onClass {SOME}')}",
        f":A owl:equivalentClass [ owl:intersectionOf (:B {on_p('hasValue :a')}) ]",
        f":A owl:disjointWith {SOME}",
        ":p rdfs:subPropertyOf owl:topObjectProperty",
        f"[] swrl:body ([ swrl:classPredicate {SOME} ])",
    ],
)
def test_axioms_in_rl_raise_no_warning(axiom):
    assert kinds(f"{axiom} .") == []


@pytest.mark.parametrize(
    ("axiom", "kind"),
    [
        (f":A rdfs:subClassOf {SOME}", SOME_ABOVE),
        (f":A owl:intersectionOf (:B {SOME})", SOME_ABOVE),
        (f":a a {SOME}", SOME_ABOVE),
        (f"[] swrl:head ([ swrl:classPredicate {SOME} ])", SOME_ABOVE),
        (f":A owl:equivalentClass {ALL}", ALL_BELOW),
        (f":A rdfs:subClassOf [ owl:complementOf {ALL} ]", ALL_BELOW),
        (f"[] a owl:AllDisjointClasses ; owl:members (:A {ALL})", ALL_BELOW),
        (":p rdfs:domain [ owl:unionOf (:A :B) ]", "owl:unionOf on the superclass side"),
        ("[ owl:complementOf :B ] rdfs:subClassOf :A", "owl:complementOf on the subclass side"),
        (f":A rdfs:subClassOf {on_p('cardinality 1')}", "owl:cardinality on the superclass side"),
        (f":a a {on_p('maxCardinality 2')}", "owl:maxCardinality other than 0 or 1"),
        (":a a " + on_p('maxCardinality "1"'), "owl:maxCardinality other than 0 or 1"),
        (f":A owl:equivalentClass {on_p('hasSelf true')}", "owl:hasSelf"),
        (":p a owl:ReflexiveProperty", "owl:ReflexiveProperty"),
        (":A owl:disjointUnionOf (:B :C)", "owl:disjointUnionOf"),
        ("owl:Thing rdfs:subClassOf :A", "owl:Thing on the subclass side"),
        (":p rdfs:subPropertyOf owl:bottomDataProperty", "owl:bottomDataProperty"),
        (
            ":p rdfs:range [ owl:onDatatype xsd:int ; owl:withRestrictions () ]",
            "a datatype restriction (owl:withRestrictions)",
        ),
        (":A owl:hasKey :l . :l rdf:first :p ; rdf:rest :l", "owl:hasKey with a malformed list"),
        ("[] owl:members (:A :B)", "owl:members without its type"),
        (":A rdfs:subClassOf [ owl:hasValue :a ]", "a restriction without owl:onProperty"),
        (f":A rdfs:subClassOf {on_p(MAX_ONE)}", "a restriction without owl:onClass"),
        (
            "[] a owl:Restriction ; owl:onProperty :p",
            "a restriction without a value or cardinality",
        ),
    ],
)
def test_each_kind_outside_rl(axiom, kind):
    assert kinds(f"{axiom} .") == [kind]


def test_a_kind_is_named_once_with_a_count_and_an_example():
    (warning,) = outside_rl(turtle(f":C rdfs:subClassOf {SOME} . :A rdfs:subClassOf {SOME} ."))
    assert warning.endswith(f"{SOME_ABOVE} (2 times, as with <http://example.org/A>)")


def test_long_lists_and_deep_or_circular_expressions():
    nested = "".join(f"_:n{n} owl:intersectionOf (_:n{n + 1}) ." for n in range(2000))
    last = f"_:n2000 owl:intersectionOf (_:n0 {':B ' * 10_000} {SOME}) ."
    assert kinds(f":A rdfs:subClassOf _:n0 . {nested} {last}") == [SOME_ABOVE]
