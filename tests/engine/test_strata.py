"""Negation, equality and literals where they meet. tests/oracle has the random inputs."""

import pytest
from rdflib import OWL, RDF, URIRef

import rulegen
from rulegen.syntax.parser import parse_rules
from tests.support import EX, TIME, cli, inspected, write

WIN = "[win] :move(?x, ?y) ^ not :Won(?y) -> :Won(?x)"
SF = "@prefix sf: <http://www.opengis.net/ont/sf#> ."


@pytest.fixture
def reason(tmp_path):
    def run(data, rules="", **options):
        files = (
            write(tmp_path, "data.ttl", data),
            write(tmp_path, "rules.swrl", rules + "\n-> :Z(:z)"),
        )
        return inspected(*files, **options)

    return run


def members(kb, class_):
    return {each.removeprefix(EX) for each in kb.graph.subjects(RDF.type, EX[class_])}


def test_a_long_game_is_won_from_every_other_place(reason):
    kb = reason(" ".join(f":n{i} :move :n{i + 1} ." for i in range(200)), WIN)
    assert members(kb, "Won") == {f"n{i}" for i in range(1, 200, 2)}
    assert kb.explain((EX.n1, RDF.type, EX.Won)).holds
    kb.add([(EX.n200, EX.move, EX.n201)])
    assert members(kb, "Won") == {f"n{i}" for i in range(0, 201, 2)}


def test_an_undefined_fact_is_named_with_its_cycle(tmp_path):
    rules = "[a] :T(?x) ^ not :B(?x) -> :A(?x)\n[b] :T(?x) ^ not :A(?x) -> :B(?x)"
    ran = cli("check", write(tmp_path, "d.ttl", ":t a :T ."), write(tmp_path, "r.swrl", rules))
    assert ran.status == 2
    assert "r.swrl:10:1: error: a is not stratified, and leaves :t rdf:type :B undefined" in ran.err
    assert "r.swrl:10:1) → b (" in ran.err


def test_distinct_cannot_lead_to_its_own_denial(reason):
    with pytest.raises(rulegen.InputError, match="distinct and notEqual negate sameAs"):
        reason(
            ":a :id 1 . :b :id 1 .",
            ":id(?x, ?i) ^ :id(?y, ?i) ^ distinct(?x, ?y) -> sameAs(?x, ?y)",
        )


def test_a_conflict_outranks_an_undefined_fact(reason):
    kb = reason(":a :move :b . :b :move :a . :c a owl:Nothing .", WIN)
    assert [conflict.rule for conflict in kb.conflicts] == ["cls-nothing2"]


def test_an_update_that_leaves_a_fact_undefined_is_undone(reason):
    kb = reason(":a :move :b .", WIN)
    with pytest.raises(rulegen.InputError, match="undefined"):
        kb.add([(EX.b, EX.move, EX.a)])
    assert members(kb, "Won") == {"a"}


def test_an_update_recomputes_only_above_the_changed_negation(reason):
    calls = []

    @rulegen.builtin(f"{EX}counted")
    def counted(value) -> bool:
        calls.append(value)
        return True

    rules = """:size(?x, ?n) ^ :counted(?n) ^ not :Closed(?x) -> :Open(?x)
               :Open(?x) ^ not :Full(?x) -> :Free(?x)
               :Open(?x) ^ not :Free(?x) -> :Busy(?x)"""
    kb = reason(":a :size 1 . :b :size 2 . :c a :Free .", rules)
    run, before = kb.reasoner.run, len(calls)
    kb.add([(EX.a, RDF.type, EX.Full)])
    assert (members(kb, "Free"), members(kb, "Busy")) == ({"b", "c"}, {"a"})
    kb.remove([(EX.a, RDF.type, EX.Full)])
    assert (members(kb, "Free"), members(kb, "Busy")) == ({"a", "b", "c"}, set())
    assert len(calls) == before
    kb.add([(EX.b, RDF.type, EX.Closed)])
    assert members(kb, "Free") == {"a", "c"}
    assert kb.reasoner.run is run


@pytest.mark.parametrize("link", [":a owl:sameAs :b .", ":b owl:sameAs :a ."])
def test_a_python_built_in_sees_every_name_and_may_give_any(reason, link):
    rulegen.builtin(f"{EX}isB")(lambda thing: thing == URIRef(EX.b))
    rulegen.builtin(f"{EX}toB", kind="function")(lambda _: URIRef(EX.b))
    rules = ":A(?x) ^ :isB(?x) -> :B(?x)\n:C(?x) ^ :toB(?y, ?x) ^ not :A(?y) -> false"
    kb = reason(f":a a :A . :c a :C . {link}", rules)
    assert (kb.conflicts, members(kb, "B")) == ([], {"a", "b"})


@pytest.mark.parametrize("others", [0, 50])
def test_a_computed_time_finds_the_same_instant_in_another_zone(reason, others):
    """With many other times, the join looks the result up instead of testing each."""
    data = """:a :at "2020-01-01T10:00:00Z"^^xsd:dateTime .
              :b :due "2020-01-01T12:00:00+01:00"^^xsd:dateTime ."""
    data += "".join(f':n :due "{2100 + n}-01-01T00:00:00Z"^^xsd:dateTime .' for n in range(others))
    hour = 'swrlb:addDayTimeDurationToDateTime(?u, ?t, "PT1H"^^xsd:dayTimeDuration)'
    for body in (f":at(?x, ?t) ^ {hour} ^ :due(?y, ?u)", f":due(?y, ?u) ^ :at(?x, ?t) ^ {hour}"):
        assert members(reason(data, f"{body} -> :Next(?y)"), "Next") == {"b"}


def test_a_list_built_in_waits_for_a_derived_list(reason):
    rules = ":L(?l) ^ swrlb:member(?x, ?l) -> :In(?x)\n:L(?l) ^ not :M(?l) -> rdf:rest(?l, rdf:nil)"
    assert members(reason(":l a :L ; rdf:first :a .", rules), "In") == {"a"}


@pytest.mark.parametrize("order", [":A, :B", ":B, :A"])
def test_each_branch_of_a_forked_list_counts(reason, order):
    data = f":U owl:unionOf :l . :l rdf:first {order} ; rdf:rest () . :a a :A . :b a :B ."
    kb = reason(data)
    assert members(kb, "U") == {"a", "b"}
    assert kb.explain((EX.b, RDF.type, EX.U)).holds


def test_a_name_of_a_value_stands_for_each_spelling(reason):
    kb = reason(':b :q 1 . :a :p "01"^^xsd:int . :one owl:sameAs 1 .')
    assert (EX.a, EX.p, EX.one) in kb.graph


def test_a_fused_rule_keeps_the_spelling_that_it_carries(reason):
    data = ':x :age 3 . :in a owl:TransitiveProperty . :a :in :b . :b :level "3"^^xsd:int .'
    kb = reason(data, ":in(?x, ?y) ^ :level(?y, ?n) -> :level(?x, ?n)")
    assert kb.reasoner.run.rule_counts()["fused"] == 2
    assert [each.datatype.fragment for each in kb.graph.objects(EX.a, EX.level)] == ["int"]


def test_an_axiom_that_the_calculus_entails_of_regions_also_holds_of_points(reason):
    data = f"{SF} geo:sfTouches a owl:SymmetricProperty . :gate a sf:Point ; geo:sfTouches :park ."
    assert reason(data).query("ASK { :park geo:sfTouches :gate }").askAnswer


def test_places_that_shapes_show_to_be_one_are_merged(reason):
    pytest.importorskip("shapely")
    data = """:a geo:asWKT "POLYGON((0 0, 2 0, 2 2, 0 0))"^^geo:wktLiteral .
              :b geo:asWKT "POLYGON((2 0, 2 2, 0 0, 2 0))"^^geo:wktLiteral .
              :p geo:asWKT "POINT(1.5 1)"^^geo:wktLiteral ."""
    kb = reason(data, "geo:sfEquals(?x, ?y) -> sameAs(?x, ?y)")
    assert set(kb.graph.subject_objects(OWL.sameAs)) == {(EX.a, EX.b), (EX.b, EX.a)}
    assert kb.explain((EX.a, OWL.sameAs, EX.b)).holds


def test_a_conflict_among_regions_is_one_even_if_it_could_merge_them_with_a_point(reason):
    data = f"{SF} :a geo:sfTouches :b ; geo:sfWithin :b . :p a sf:Point ; geo:sfWithin :b ."
    kb = reason(data, "geo:sfEquals(?x, ?y) -> sameAs(?x, ?y)")
    assert [len(conflict.triples) for conflict in kb.conflicts] == [2]


def test_what_is_asked_is_answered_everywhere(reason, tmp_path):
    kb = reason(":a time:intervalOverlaps :b . :c <urn:rulegen:csd9#NW> :d .")
    assert (EX.a, TIME.notDisjoint, EX.b) in kb.graph
    assert kb.explain((EX.a, RDF.type, TIME.ProperInterval)).holds
    assert kb.relation(EX.c, EX.d, "rcc8") == {"DC", "EC", "PO"}
    assert not any(predicate == TIME.notDisjoint for _, predicate, _ in kb.graph)
    out = tmp_path / "out.nt"
    cli("reason", tmp_path / "data.ttl", "--only", "time:notDisjoint", "-o", out)
    assert len(out.read_text().splitlines()) == 2
    kb.remove([(EX.a, TIME.intervalOverlaps, EX.b)])
    assert (EX.a, TIME.notDisjoint, EX.b) not in kb.graph


def test_what_would_make_the_input_inconsistent_is_not_answered_and_says_so(reason):
    kb = reason(":a time:intervalMeets :b .", "[classless] ?c(:a) -> false")
    assert not kb.query("ASK { :a a time:ProperInterval }").askAnswer
    assert not kb.conflicts
    assert (
        "ProperInterval> is not answered: that would give a conflict (classless" in kb.warnings[0]
    )


def test_show_rules_prints_strata_that_read_back(tmp_path):
    data = write(tmp_path, "d.ttl", ":B rdfs:subClassOf :C . :a :size 1 .")
    rules = "[top] :A(?x) ^ not :C(?x) -> :D(?x)\n[low] :size(?x, ?n) ^ not :A(?x) -> :B(?x)"
    ran = cli("reason", data, write(tmp_path, "r.swrl", rules), "--show", "rules")
    strata = ran.out.split("# Stratum ")[1:]
    assert (ran.status, len(strata)) == (0, 3)
    assert "[low] :size(?x, ?n) ^ not :A(?x) -> :B(?x)\n[cax-sco] :B(?x) -> :C(?x)" in strata[1]
    assert "[top]" in strata[2] and "operator: equality" in strata[0]
    labels = [rule.origin.label for rule in parse_rules(ran.out, "shown").rules]
    assert labels[-3:] == ["low", "cax-sco", "top"]
