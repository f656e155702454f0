"""The Python API, as its users call it."""

import subprocess
import sys

import pytest
from rdflib import OWL, RDF, RDFS, XSD, BNode, Graph, Literal, Namespace, URIRef

import rulegen
from rulegen.resources import ONTOLOGIES
from tests.support import EX, GEO, TIME, inspected, turtle, write

EXAMPLES = ONTOLOGIES / "examples"
FLOOD = Namespace("http://example.org/flood#")


def reason(text, tmp_path=None, rules=None, **options):
    sources = [write(tmp_path, "rules.swrl", rules)] if rules else []
    return inspected(turtle(text), *sources, **options)


@pytest.mark.parametrize("options", [{}, {"no_fuse": True}, {"engine": "pc"}], ids=str)
def test_owl_space_and_time_feed_each_other(options):
    graph = inspected(EXAMPLES / "flood.ttl", EXAMPLES / "flood.swrl", **options).graph
    assert set(graph.subjects(RDF.type, FLOOD.CancelledEvent)) == {FLOOD.exhibition}
    assert (FLOOD.storm, TIME.intervalBefore, FLOOD.refundWeek) in graph


def test_relation_gives_the_possible_base_relations():
    knowledge = reason(":a geo:rcc8tpp :b . :b geo:rcc8ec :c . :d a :Thing .")
    assert knowledge.verdict == "consistent"
    assert knowledge.relation(EX.a, EX.c, "rcc8") == frozenset({"DC", "EC"})
    assert knowledge.relation(":b", "http://example.org/a") == {"TPPi"}
    assert knowledge.relation(EX.d, EX.d, "rcc8") == {"EQ"}
    assert len(knowledge.relation(EX.a, EX.d, "rcc8")) == 8
    assert len(knowledge.relation(EX.a, EX.b, "allen")) == 13


def test_graph_has_the_input_and_inferred_lacks_it():
    given = turtle(":a geo:rcc8ntpp :b . :b geo:rcc8ntpp :c . :a a :A . :A rdfs:subClassOf :B .")
    knowledge = inspected(given)
    expected = turtle(":a a :B ; geo:rcc8ntpp :c . :b geo:rcc8ntppi :a . :c geo:rcc8ntppi :a, :b .")
    assert set(knowledge.inferred) == set(expected)
    assert set(knowledge.graph) == set(given) | set(expected)
    assert len(knowledge.graph) == 9
    assert set(knowledge.graph.predicate_objects(EX.b)) == {
        (GEO.rcc8ntpp, EX.c),
        (GEO.rcc8ntppi, EX.a),
    }
    assert set(knowledge.graph.subject_predicates(EX.B)) == {
        (EX.a, RDF.type),
        (EX.A, RDFS.subClassOf),
    }
    assert set(Graph().parse(data=knowledge.graph.serialize(format="turtle"))) == set(
        knowledge.graph
    )
    with pytest.raises(TypeError, match=r"kb\.add"):
        knowledge.graph.add((EX.a, RDF.type, EX.C))


def test_only_the_vocabularies_in_use_are_written_but_all_can_be_read(tmp_path):
    knowledge = reason(":a geo:rcc8ntpp :b .")
    assert set(knowledge.graph.predicates()) == {GEO.rcc8ntpp, GEO.rcc8ntppi}
    assert set(knowledge.graph.objects(EX.a, GEO.ehInside)) == {EX.b}
    ruled = reason(":a geo:rcc8ntpp :b .", tmp_path, "rcc8:NTPP_TPP(?x, ?y) -> :Part(?x)")
    assert set(ruled.graph.subjects(RDF.type, EX.Part)) == {EX.a}


def test_tautologies_appear_only_if_given_or_asked_for():
    text = ":a geo:rcc8eq :a ; geo:rcc8ec :b ; a :A . :A a owl:Class ."
    tautologies = turtle(
        ":b geo:rcc8eq :b ; owl:sameAs :b . :a a owl:Thing . :A rdfs:subClassOf :A ."
    )
    assert set(reason(text).inferred) == {(EX.b, GEO.rcc8ec, EX.a)}
    assert (EX.a, GEO.rcc8eq, EX.a) in reason(text).graph
    assert set(tautologies) <= set(reason(text, axiomatic=True).graph)


def test_equal_regions_are_not_the_same_thing():
    graph = reason(":a geo:rcc8eq :b ; a :City .").graph
    assert (EX.b, GEO.rcc8eq, EX.a) in graph
    assert (EX.b, RDF.type, EX.City) not in graph


def test_same_things_share_their_relations():
    knowledge = reason(
        ":a geo:rcc8ntpp :b . :b owl:sameAs :c . :c geo:rcc8dc :d . :d owl:sameAs :e ."
    )
    assert set(knowledge.graph.objects(EX.a, GEO.rcc8dc)) == {EX.d, EX.e}
    assert reason(":a geo:rcc8dc :b . :a owl:sameAs :b .").verdict == "inconsistent"


def test_literals_join_by_value_and_keep_their_spelling(tmp_path):
    graph = reason(
        ":a :price 5.0 . :b :count 5 . :c :weight 1.0E1 . :count rdfs:subPropertyOf :number .",
        tmp_path,
        """:price(?x, ?v) ^ :count(?y, ?v) -> :matches(?x, ?y)
           :count(?x, ?v) ^ swrlb:multiply(?w, ?v, 2) ^ :weight(?y, ?w) -> :half(?x, ?y)""",
    ).inferred
    five = Literal("5", datatype=XSD.integer)
    assert set(graph) == {(EX.b, EX.number, five), (EX.a, EX.matches, EX.b), (EX.b, EX.half, EX.c)}


def test_conflicts_are_results_with_only_the_statements_at_fault():
    knowledge = reason(
        ":a :in :b . :b :in :c . :a geo:rcc8dc :c , :d . :in rdfs:subPropertyOf geo:sfWithin ."
    )
    assert knowledge.verdict == "inconsistent"
    (conflict,) = knowledge.conflicts
    found = Graph().parse(data="\n".join(conflict.statements), format="nt")
    assert set(found) == set(
        turtle(":a :in :b ; geo:rcc8dc :c . :b :in :c . :in rdfs:subPropertyOf geo:sfWithin .")
    )


def test_keep_going_reports_each_conflict_and_reasons_over_the_rest():
    text = ":a geo:rcc8dc :b ; geo:rcc8ec :b . :c a :A, :B . :A owl:disjointWith :B ."
    text += ":x geo:rcc8tpp :y ."
    knowledge = reason(text, keep_going=True)
    assert sorted(len(each.statements) for each in knowledge.conflicts) == [2, 3]
    assert set(knowledge.graph) == set(turtle(":x geo:rcc8tpp :y . :y geo:rcc8tppi :x ."))
    knowledge.remove([(EX.a, GEO.rcc8dc, EX.b), (EX.c, RDF.type, EX.A)])
    assert knowledge.verdict == "consistent"
    assert (EX.b, GEO.rcc8ec, EX.a) in knowledge.graph


def test_a_verdict_says_why_it_is_not_certain():
    cycle = ":a {0} :b . :b {0} :c . :a {0} :c ."
    assert reason(cycle.format("time:intervalBefore")).verdict == "consistent"
    knowledge = reason(cycle.format("time:intervalDisjoint"))
    assert knowledge.verdict == "no-conflict-found"
    assert "allen" in knowledge.doubts[0].lower()


def test_negation_waits_for_what_it_negates(tmp_path):
    rules = """:Site(?x) ^ not geo:sfWithin(?x, :park) -> :Outside(?x)
               :Site(?x) ^ not :Outside(?x) ^ not :owner(?x, ?anyone) -> :Free(?x)"""
    text = (
        ":a a :Site ; geo:rcc8tpp :b . :b a :Site ; geo:rcc8ntpp :park ; :owner :me . :c a :Site ."
    )
    knowledge = reason(text, tmp_path, rules)
    assert set(knowledge.graph.subjects(RDF.type, EX.Outside)) == {EX.c}
    assert set(knowledge.graph.subjects(RDF.type, EX.Free)) == {EX.a}
    knowledge.add([(EX.c, GEO.rcc8tpp, EX.a)])
    assert set(knowledge.graph.subjects(RDF.type, EX.Free)) == {EX.a, EX.c}


@pytest.mark.parametrize(
    ("text", "rules"),
    [
        (":a a :A .", "[odd] :A(?x) ^ not :B(?x) -> :B(?x)"),
        (":a a :A . :C rdfs:subClassOf :B .", "[odd] :A(?x) ^ not :B(?x) -> :C(?x)"),
        (":a a :A . :b a :B .", "[odd] :A(?x) ^ not :B(?x) -> sameAs(?x, :b)"),
    ],
)
def test_unstratified_negation_is_refused_by_name(text, rules, tmp_path):
    with pytest.raises(rulegen.InputError, match=r"rules.swrl:10:1: error: odd is not stratified"):
        reason(text, tmp_path, rules)


def test_a_rule_that_counts_for_ever_is_stopped_and_the_update_undone(tmp_path, monkeypatch):
    monkeypatch.setattr("rulegen.engine.calls.MAX_INVENTING_ROUNDS", 50)
    rules = """[bounded] :m(?x, ?v) ^ swrlb:lessThan(?v, 40) ^ swrlb:add(?w, ?v, 1) -> :m(?x, ?w)
               [endless] :n(?x, ?v) ^ swrlb:add(?w, ?v, 1) -> :n(?x, ?w)"""
    knowledge = reason(":a :m 1 .", tmp_path, rules)
    before = set(knowledge.graph)
    assert len(before) == 40
    with pytest.raises(rulegen.InputError, match="'endless' keeps making new values"):
        knowledge.add([(EX.b, RDF.type, EX.B), (EX.a, EX.n, Literal(100))])
    assert set(knowledge.graph) == before


def test_plain_updates_do_not_start_over():
    knowledge = reason(":p rdfs:domain :A ; a owl:TransitiveProperty . :a :p :b . :x :p :y .")
    run, graph = knowledge.reasoner.run, knowledge.inferred
    knowledge.add([(EX.b, EX.p, EX.c)])
    assert set(graph) == set(turtle(":a a :A ; :p :c . :b a :A . :x a :A ."))
    knowledge.remove([(EX.a, EX.p, EX.b)])
    assert set(graph) == set(turtle(":b a :A . :x a :A ."))
    assert knowledge.reasoner.run is run


@pytest.mark.parametrize("size", [3, 30])
@pytest.mark.parametrize(
    ("axiom", "fine", "fatal"),
    [
        (
            "[] a owl:AllDifferent ; owl:members LIST .",
            ":m0 owl:sameAs :z .",
            ":z owl:sameAs :LAST .",
        ),
        (
            "[] a owl:AllDisjointClasses ; owl:members LIST .",
            ":x a :m0 . :y a :LAST .",
            ":x a :LAST .",
        ),
        (
            "[] a owl:AllDisjointProperties ; owl:members LIST .",
            ":x :m0 :y ; :LAST :z .",
            ":x :LAST :y .",
        ),
        (
            ":C owl:intersectionOf LIST ; owl:disjointWith :m0 .",
            "EACH(:x a :m{i} .)",
            ":x a :LAST .",
        ),
        (
            ":p owl:propertyChainAxiom LIST ; a owl:IrreflexiveProperty .",
            "EACH(:x{i} :m{i} :x{j} .)",
            ":x{n} :LAST :x0 .",
        ),
        (
            ":C owl:hasKey LIST . :x a :C ; owl:differentFrom :y . :y a :C ; :LAST 1 .",
            "EACH(:x :m{i} {i} . :y :m{i} {i} .)",
            ":x :LAST 1 .",
        ),
    ],
)
def test_lists_of_any_length_count_to_their_last_member(axiom, fine, fatal, size):
    last = size - 1
    if fine.startswith("EACH"):
        fine = " ".join(fine[5:-1].format(i=i, j=i + 1) for i in range(last))
    members = f"({' '.join(f':m{i}' for i in range(size))})"
    for text, conflicts in ((axiom + fine, False), (axiom + fine + fatal.format(n=last), True)):
        knowledge = reason(text.replace("LIST", members).replace("LAST", f"m{last}"))
        assert (knowledge.verdict == "inconsistent") == conflicts


def test_profiles_choose_the_rules():
    text = ":p rdfs:domain :A ; a owl:SymmetricProperty . :a :p :b ."
    assert set(reason(text, profile="none").inferred) == set()
    assert set(reason(text, profile="rdfs").inferred) == {(EX.a, RDF.type, EX.A)}
    assert set(reason(text).inferred) == set(turtle(":a a :A . :b a :A ; :p :a ."))


def test_expand_works_in_place_with_the_graphs_own_blank_nodes():
    graph, node = turtle(":p owl:inverseOf :q ."), BNode()
    graph.add((node, EX.p, EX.b))
    assert rulegen.expand(graph).verdict == "consistent"
    assert set(graph.objects(EX.b, EX.q)) == {node}
    graph.add((node, RDF.type, OWL.Nothing))
    before = set(graph)
    assert rulegen.expand(graph).verdict == "inconsistent"
    assert set(graph) == before


def test_a_python_function_is_a_built_in(tmp_path):
    @rulegen.builtin("http://example.org/initials")
    def initials(name):
        return "".join(word[0] for word in name.split())

    rules = ":initials(?short, ?name) ^ :name(?x, ?name) -> :short(?x, ?short)"
    assert set(reason(':a :name "Open World" .', tmp_path, rules).inferred) == {
        (EX.a, EX.short, Literal("OW"))
    }


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        (":a geo:rcc8ntp :b .", GEO.rcc8ntpp),
        (":a <https://www.w3.org/2006/time#intervalBefore> :b .", TIME.intervalBefore),
        (":A rdfs:subclassOf :B .", RDFS.subClassOf),
        (":p owl:subPropertyOf :q .", RDFS.subPropertyOf),
    ],
)
def test_near_misses_get_a_suggestion(text, meant):
    (warning,) = reason(text).warnings
    assert warning.endswith(f"did you mean <{meant}>?")


def test_an_axiom_that_says_more_than_the_calculus_is_used_and_named():
    knowledge = reason(
        "geo:rcc8tpp a owl:TransitiveProperty . :a geo:rcc8tpp :b . :b geo:rcc8tpp :c ."
    )
    assert knowledge.relation(EX.a, EX.c) == {"TPP"}
    assert "says more than rcc8" in knowledge.warnings[0]


@pytest.mark.parametrize(
    ("namespace", "stated", "entailed"),
    [
        (
            "http://clarkparsia.com/pellet/spatial#",
            "hasTangentialPropertPart",
            "tangentialProperPartOf",
        ),
        ("http://clarkparsia.com/pellet/spatial#", "northOf", "southOf"),
        ("urn:rulegen:cone9#", "northEastOf", "southWestOf"),
        ("urn:rulegen:rcc5#", "PP", "PPi"),
        ("http://data.ordnancesurvey.co.uk/ontology/spatialrelations/", "containedBy", "contains"),
        ("http://geovocab.org/spatial#", "PP", "O"),
        ("https://schema.org/", "containedInPlace", "containsPlace"),
        ("http://www.intelligence.tuc.gr/Temporal-IntervalBased#", "Meets", "MetBy"),
    ],
)
def test_each_vocabulary_switches_its_calculus_on(namespace, stated, entailed):
    triples = set(reason(f":a <{namespace}{stated}> :b .").inferred)
    assert (EX.b, URIRef(namespace + entailed), EX.a) in triples
    assert not reason(f":a <{namespace}{stated}> :b .", calculus="none").inferred


def test_bad_options_raise_input_errors():
    with pytest.raises(rulegen.InputError, match="did you mean allen"):
        reason("", calculus="alen")
    with pytest.raises(rulegen.InputError, match="did you mean profile"):
        reason("", profil="rl")


def test_a_small_input_does_not_import_rdflib():
    script = (
        "import sys, rulegen; kb = rulegen.reason(*sys.argv[1:]); kb.verdict;"
        "print([name for name in ('rdflib', 'jinja2') if name in sys.modules])"
    )
    files = [EXAMPLES / "flood.ttl", EXAMPLES / "flood.swrl"]
    ran = subprocess.run([sys.executable, "-c", script, *files], capture_output=True, text=True)
    assert ran.stdout == "[]\n"
