"""Cases worked out by hand from the semantics."""

import pytest

from rulegen.errors import InputError
from rulegen.rewrite.answerer import QueryAnswerer
from rulegen.rewrite.limits import MAX_MEMBERS
from tests.rewrite.cases import EX, PREFIXES

LAKE = "ex:P(?x) -> related(?x, ex:lake/loc, loc, TPP)"
FUNCTIONAL = "ex:r a owl:FunctionalProperty . ex:s a owl:FunctionalProperty ."


@pytest.fixture
def load(write):
    bases = []

    def load(turtle="", rules="", **options):
        files = [write("a.ttl", PREFIXES + turtle)]
        files += [write("a.swrl", rules)] if rules else []
        bases.append(QueryAnswerer(files, **options))
        return bases[-1]

    yield load
    for base in bases:
        base.close()


def answers(base, query):
    outcome = base.run(base.rewrite(base.question(query)))
    assert not outcome.conflicts
    return [" ".join(term[len(EX) + 1 : -1] for term in row) for row in outcome.rows]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("related(?x, ex:lake/loc, loc, TPP)", ["a"]),
        ("related(?x, loc, ex:lake/loc, TPPi)", ["a"]),
        ("related(?x, ex:lake/loc, loc, TPPi)", []),
        ("related(?x, ex:lake/loc, loc, PP)", ["a"]),
        ("related(?x, ex:lake/loc, loc, geo:sfWithin)", ["a"]),
        ("related(?x, ex:lake/loc, loc, NTPP)", []),
        ("ex:lake(?x, ?y)", ["a"]),
        ("ex:lake(?y, ?x)", []),
        ("related(?x, ex:lake/loc, ex:water/loc, EQ)", ["a"]),
        ("related(?x, ex:lake/loc, ex:near/loc, DC)", ["a"]),
        ("ex:water(?x, ?y) ^ geo:hasGeometry(?y, ?g) ^ related(?g, ex:h, DC)", ["a"]),
        ("ex:lake(ex:a, ?y) ^ geo:hasGeometry(?y, ?g) ^ geo:sfDisjoint(?g, ?x)", ["h"]),
    ],
)
def test_what_follows_from_a_lake_that_no_fact_names(load, query, expected):
    facts = """ex:lake rdfs:subPropertyOf ex:water .
        ex:a a ex:P ; geo:hasGeometry ex:g ; ex:near ex:b .
        ex:b geo:hasGeometry ex:h . ex:h geo:rcc8dc ex:g ."""
    assert answers(load(facts, LAKE), f"{query} -> answer(?x)") == expected


def test_relations_compose_along_any_number_of_unnamed_things(load):
    rules = """ex:A(?x) -> related(?x, ex:r/loc, loc, TPP)
        ex:r(?y, ?x) -> related(?x, ex:s/loc, loc, NTPP)
        ex:s(?y, ?x) -> related(?x, ex:t/loc, loc, TPP)"""
    base = load("ex:a a ex:A ; geo:hasGeometry ex:g .", rules)
    assert answers(base, "SELECT ?g { [] ex:t/geo:hasGeometry/geo:rcc8ntpp ?g }") == ["g"]
    assert answers(base, "SELECT ?g { [] ex:r/geo:hasGeometry/geo:rcc8ntpp ?g }") == []


def test_an_answer_that_needs_reasoning_by_cases_is_not_returned(load):
    """The documented limit: each model has a match here, but no match is in all of them."""
    base = load("ex:a a ex:P .", "ex:P(?x) -> related(?x, ex:lake/loc, loc, TPP|NTPP)")
    query = "related(?x, ex:lake/loc, loc, {}) -> answer(?x)\n"
    assert answers(base, query.format("TPP") + query.format("NTPP")) == []
    assert answers(base, query.format("TPP|NTPP")) == ["a"]


def test_the_union_has_no_subsumed_member(load):
    base = load("ex:B rdfs:subClassOf ex:A . ex:r rdfs:domain ex:B .")
    rewriting = base.rewrite(base.question("ex:A(?x) ^ ex:B(?x) -> answer(?x)"))
    assert base.ucq(rewriting) == "ex:B(?x) -> answer(?x)\nex:r(?x, ?v1) -> answer(?x)\n"


def test_facts_about_one_pair_are_met_in_any_vocabulary(load):
    facts = """ex:borders rdfs:subPropertyOf geo:rcc8ec .
        ex:g geo:sfWithin ex:h ; geo:sfContains ex:h . ex:i ex:borders ex:g, ex:h ."""
    base = load(facts)
    assert answers(base, "geo:rcc8eq(ex:g, ?x) -> answer(?x)") == ["g", "h"]
    assert answers(base, "ex:g geo:sfTouches ?x") == ["i"]
    assert base.run().decided


@pytest.mark.parametrize("number", ["+1", "01", "1.50", "-1.0e0"])
def test_a_number_in_sparql_matches_by_spelling(load, number):
    base = load(f"ex:a ex:graph {number} . ex:b ex:graph 1, 1.5, -1.0E0 .")
    assert answers(base, f"SELECT ?graph {{ ?graph ex:graph {number} }}") == ["a"]


@pytest.mark.parametrize("name", ["<park1>", "<parks/1>", "</parks/1>", "<#1>"])
def test_a_relative_iri_in_sparql_stays_as_written(load, name):
    base = load()
    rewriting = base.rewrite(base.question(f"{name} ex:r ?x"))
    assert base.ucq(rewriting) == f"ex:r({name}, ?x) -> answer(?x)\n"


def test_another_location(load):
    with pytest.raises(InputError, match="not its location"):
        load(location="rdf:type")
    base = load("ex:a a ex:P ; ex:at ex:g .", LAKE, location="ex:at")
    assert answers(base, "SELECT ?g { ex:a ex:lake/ex:at/geo:rcc8tpp ?g }") == ["g"]


@pytest.mark.parametrize(
    "axioms",
    [
        "ex:A owl:equivalentClass ex:B . ex:a a ex:B .",
        "[ owl:unionOf (ex:B ex:C) ] rdfs:subClassOf ex:A . ex:a a ex:C .",
        "ex:A owl:intersectionOf (ex:B ex:C) . ex:a a ex:B, ex:C . ex:b a ex:B .",
        "ex:r owl:inverseOf ex:s . ex:s rdfs:range ex:A . ex:a ex:r ex:b .",
        "ex:r a owl:SymmetricProperty ; rdfs:domain ex:A . ex:a ex:r ex:a .",
        "ex:r owl:equivalentProperty ex:s ; rdfs:domain ex:A . ex:a ex:s 1 .",
        "ex:B rdfs:subClassOf [ owl:onProperty ex:r ; owl:minCardinality 1 ] ."
        " ex:r rdfs:domain ex:A . ex:a a ex:B .",
        "ex:A owl:onProperty ex:r ; owl:someValuesFrom owl:Thing . ex:a ex:r ex:b .",
        "[ owl:inverseOf [ owl:inverseOf ex:r ] ] rdfs:domain ex:A . ex:a ex:r ex:b .",
    ],
)
def test_owl_axioms(load, axioms):
    base = load(axioms)
    assert answers(base, "?x a ex:A") == ["a"]
    assert not base.warnings


def test_each_part_of_a_union_gets_what_is_usable_of_a_conclusion(load):
    base = load("""ex:a a ex:A . ex:b a ex:B . [ owl:unionOf (ex:A ex:B) ]
        rdfs:subClassOf [ owl:onProperty ex:r ; owl:cardinality 2 ] .""")
    assert answers(base, "?x ex:r []") == ["a", "b"]


@pytest.mark.parametrize("axiom", ["ex:A rdfs:subClassOf _:n0", "_:n0 rdfs:subClassOf ex:A"])
def test_an_expression_that_doubles_at_each_level_is_left_out(load, axiom):
    levels = (f"_:n{n} owl:intersectionOf (_:n{n + 1} _:n{n + 1}) ." for n in range(45))
    (warning,) = load(f"{axiom} . {' '.join(levels)} _:n45 owl:intersectionOf (ex:B) .").warnings
    assert "too large" in warning


def test_nested_existentials(load):
    base = load("""ex:a a ex:A . ex:A rdfs:subClassOf [ owl:onProperty ex:r ; owl:someValuesFrom
        [ owl:intersectionOf (ex:B [ owl:onProperty ex:s ; owl:someValuesFrom ex:C ]) ] ] .""")
    assert answers(base, "SELECT ?x { ?x ex:r [ a ex:B ; ex:s [ a ex:C ] ] }") == ["a"]
    assert answers(base, "SELECT ?x { ?x ex:r [ a ex:C ] }") == []


@pytest.mark.parametrize(
    ("turtle", "rules", "named"),
    [
        ("ex:r a owl:TransitiveProperty .", "", "ex:r a owl:TransitiveProperty"),
        ("ex:r owl:propertyChainAxiom (ex:s ex:t) .", "", "(ex:s ex:t)"),
        ("ex:a owl:sameAs ex:b .", "", "ex:a owl:sameAs ex:b"),
        ("ex:A rdfs:subClassOf [ owl:unionOf (ex:B ex:C) ] .", "", "owl:unionOf (ex:B ex:C)"),
        ("ex:A rdfs:subClassOf [ owl:onProperty ex:r ; owl:allValuesFrom ex:B ] .", "", "allVal"),
        ("[ owl:onProperty ex:r ; owl:someValuesFrom ex:B ] rdfs:subClassOf ex:A .", "", "someVal"),
        ("ex:A rdfs:subClassOf _:c . _:c owl:intersectionOf (_:c _:c) .", "", "contains itself"),
        ("ex:a a [ owl:complementOf ex:A ] .", "", "ex:a a [ owl:complementOf ex:A ]"),
        ("geo:rcc8ec rdfs:subPropertyOf ex:r .", "", "geo:rcc8ec rdfs:subPropertyOf ex:r"),
        ("ex:A owl:onProperty ex:r ; owl:hasValue ex:b .", "", "ex:A owl:hasValue ex:b"),
        ("owl:Thing rdfs:subClassOf [ owl:onProperty ex:r ; owl:minCardinality 1 ] .", "", "Thing"),
        (
            "ex:A rdfs:subClassOf [ owl:onProperty ex:r ; owl:minCardinality 1 ;"
            " owl:maxCardinality 1 ] .",
            "",
            "owl:maxCardinality",
        ),
        ("ex:A rdfs:subClassOf [ owl:someValuesFrom ex:B ] .", "", "without owl:onProperty"),
        ("ex:r rdfs:range owl:real .", "", "no datatypes"),
        (
            "[] owl:sourceIndividual ex:a ; owl:assertionProperty ex:r ; owl:targetValue 1 .",
            "",
            "no negative facts",
        ),
        ("", "ex:A(?x) -> related(?x, rdf:type/loc, loc, EC)", "cannot follow rdf:type"),
        (FUNCTIONAL, "ex:A(?x) -> ex:r(?x, ?y) ^ ex:B(?y)", "ex:r a owl:FunctionalProperty"),
        ("", "ex:r(?x, ?y) ^ ex:r(?y, ?z) -> ex:r(?x, ?z)", "ex:r(?y, ?z) -> ex:r(?x, ?z)"),
        ("", "ex:r(?x, ?y) ^ ex:A(?y) -> ex:A(?x)", "a.swrl:1"),
        ("", "related(?x, ^ex:r/loc, loc, EC) -> ex:A(?x)", "related(?x, ^ex:r/loc, loc, EC)"),
    ],
)
def test_an_axiom_outside_the_logic_is_named(load, turtle, rules, named):
    base = load(turtle, rules)
    assert any(named in warning for warning in base.warnings)
    assert not base.run().decided


@pytest.mark.parametrize(
    ("turtle", "rules", "named"),
    [
        ("ex:a a ex:P . ex:lake rdfs:range owl:Nothing .", LAKE, "ex:P(ex:a)"),
        ("ex:a geo:hasGeometry ex:g, ex:h .", "", "ex:g and ex:h"),
        ("ex:g geo:rcc8dc ex:h . ex:h geo:sfWithin ex:g .", "", "between ex:g and ex:h"),
        ("ex:g geo:rcc8tpp ex:g .", "", "between ex:g and ex:g"),
        ("ex:a a ex:A .", "ex:A(?x) -> related(?x, loc, loc, DC)", "ex:A(ex:a)"),
        (
            "[] a owl:AllDisjointClasses ; owl:members (ex:A ex:B ex:C) . ex:a a ex:A, ex:C .",
            "",
            "ex:a",
        ),
        (
            "ex:r owl:propertyDisjointWith ex:s . ex:a ex:r ex:b ; ex:s ex:b .",
            "",
            "ex:s(ex:a, ex:b)",
        ),
        ("ex:r a owl:AsymmetricProperty . ex:a ex:r ex:b . ex:b ex:r ex:a .", "", "Asymmetric"),
        ("ex:r a owl:IrreflexiveProperty .", "-> ex:r(ex:a, ex:a)", "Irreflexive"),
    ],
)
def test_a_conflict_is_named(load, turtle, rules, named):
    (conflict,) = load(turtle, rules).run().conflicts
    assert named in conflict


def test_incomplete_facts_name_the_answers_that_may_be_missing(load):
    base = load("ex:g geo:rcc8ntpp ex:h . ex:h geo:rcc8ntpp ex:i .")
    outcome = base.run(base.rewrite(base.question("?x geo:rcc8ntpp ex:i")))
    assert (outcome.rows, outcome.doubtful) == ([(f"<{EX}h>",)], [(f"<{EX}g>",)])
    (warning,) = outcome.warnings
    assert "1 of 3 pairs" in warning
    assert "such as ex:g and ex:i. These answers may be missing: ex:g." in warning


def test_relations_between_the_things_themselves_are_pointed_out(load):
    base = load("ex:a geo:hasGeometry ex:g ; geo:rcc8ec ex:b .")
    assert "ex:a has a location, but" in base.run().warnings[-1]


def test_a_misspelt_class_is_pointed_out(load):
    base = load("ex:a a ex:Park .")
    assert answers(base, "?x a ex:Prak") == []
    assert base.warnings == ["no axiom or fact uses the class ex:Prak; did you mean ex:Park?"]


@pytest.mark.parametrize(("second", "clashes"), [("ex:b", True), ("ex:c", False)])
def test_strong_coupling_with_rcc2_is_checked(load, second, clashes):
    rules = """ex:A(?x) -> related(?x, ex:r/loc, ex:s/loc, DR)
        ex:B(?x) -> related(?x, ex:r/loc, ex:s/loc, O)"""
    facts = f"ex:x a ex:A ; ex:r ex:a ; ex:s ex:b . ex:y a ex:B ; ex:s ex:a ; ex:r {second} ."
    base = load(FUNCTIONAL + facts, rules)
    assert bool(base.run().conflicts) == clashes
    with pytest.raises(InputError, match=r"ex:s/loc, DR.*only satisfiability"):
        base.rewrite(base.question("?x a ex:A"))


@pytest.mark.parametrize(("relation", "clashes"), [("tpp", True), ("po", False)])
def test_what_overlaps_a_part_overlaps_the_whole(load, relation, clashes):
    rules = "ex:A(?x) -> related(?x, loc, ex:r/loc, O) ^ related(?x, loc, ex:s/loc, DR)"
    facts = f"""ex:x a ex:A ; ex:r ex:a ; ex:s ex:b . ex:a geo:hasGeometry ex:g .
        ex:b geo:hasGeometry ex:h . ex:g geo:rcc8{relation} ex:h ."""
    assert bool(load(FUNCTIONAL + facts, rules).run().conflicts) == clashes


@pytest.mark.parametrize(
    ("turtle", "relations", "reason"),
    [
        (FUNCTIONAL, "ONE", "from RCC-3 up"),
        (FUNCTIONAL, "TPP", "from RCC-3 up"),
        (FUNCTIONAL + "geo:hasGeometry rdfs:domain ex:A .", "O", "chain of any length"),
        ("ex:r rdfs:subPropertyOf ex:f . ex:f a owl:FunctionalProperty .", "O", "subproperty"),
    ],
)
def test_other_strong_coupling_is_refused(load, turtle, relations, reason):
    with pytest.raises(InputError, match=reason) as refusal:
        load(turtle, f"ex:A(?x) -> related(?x, ex:r/loc, loc, {relations})")
    assert f"related(?x, ex:r/loc, loc, {relations})" in refusal.value.cause
    assert "a owl:FunctionalProperty" in refusal.value.cause


def subclasses(class_count, width):
    pairs = ((i, j) for i in range(class_count) for j in range(width))
    return "".join(f"ex:C{i}_{j} rdfs:subClassOf ex:C{i} .\n" for i, j in pairs)


def test_a_union_wider_than_sqlite_allows_still_runs(load):
    base = load(subclasses(2, 24) + "ex:a a ex:C0_23, ex:C1_7 . ex:b a ex:C0_1 .")
    assert answers(base, "?x a ex:C0, ex:C1") == ["a"]


def test_disjoint_classes_with_many_subclasses_can_be_checked(load):
    base = load(subclasses(2, 600) + "ex:C0 owl:disjointWith ex:C1 . ex:a a ex:C0_599, ex:C1_7 .")
    assert base.run().conflicts


@pytest.mark.parametrize(
    ("count", "width", "limit"), [(8, 10, "limit is 20,000"), (2, 75, f"limit of {MAX_MEMBERS:,}")]
)
def test_a_large_rewriting_is_refused(load, count, width, limit):
    base = load(subclasses(count, width))
    with pytest.raises(InputError, match=limit):
        base.rewrite(base.question(f"?x a {', '.join(f'ex:C{i}' for i in range(count))}"))


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("", "empty"),
        ("ex:A(?x)", "'->'"),
        ("ex:A(?x) -> ex:B(?x)", "head of a query"),
        ("ex:A(?x) -> answer(?y)", r"binds \?y"),
        ("not ex:A(?x) -> answer(?x)", "cannot rewrite not"),
        ("related(?x, loc, loc, TTP) -> answer(?x)", "unknown spatial relation 'TTP'"),
        ("related(?x, ex:r, loc, TPP) -> answer(?x)", "a path is loc"),
        ("related(?x, loc) -> answer(?x)", "related takes"),
        ("SELECT ?x { ?x ?p ?y }", "cannot rewrite"),
        ("SELECT ?x { ?x ex:r ?y FILTER(?y > 1) }", "FILTER"),
        ("SELECT ?x { ?x ex:r+ ?y }", "a path with"),
        ("SELECT ?x { ?x !ex:r ?y }", "a path with"),
        ("SELECT ?x { GRAPH ex:g { ?x ex:r ?y } }", "GRAPH"),
        ("SELECT ?x { ?x ex:r ?y.GRAPH ex:g { ?x ex:r ?y } }", "GRAPH"),
        (r"SELECT ?x { ?x ex:r ex:a\#b GRAPH ex:g { ?x ex:r ?y } }", "GRAPH"),
        ("SELECT ?x FROM ex:g { ?x ex:r ?y }", "FROM"),
        ("SELECT ?x { ?x ex:r ?y } LIMIT 0", "LIMIT"),
        ("SELECT ?x { ?x ex:r ?y } ORDER BY ?y", "ORDER BY"),
        ("SELECT ?x { ?x ex:r ?y OPTIONAL { ?y ex:r ?z } }", "OPTIONAL"),
        ("SELECT ?x { ?x ex:r ?y MINUS { ?y ex:r ?z } }", "MINUS"),
        ("SELECT ?x { ?x ex:r ?y } VALUES ?y { 1 }", "VALUES"),
        ("SELECT ?x { { SELECT ?x { ?x ex:r ?y } } }", "subqueries"),
        ("SELECT ?x { ?x ex:r ?y } GROUP BY ?x", "aggregates"),
        ("SELECT ?x { ?x no:r ?y }", "unknown prefix"),
        ("SELECT ?x { ?x ex:r }", "neither rule text nor SPARQL"),
        ("CONSTRUCT WHERE { ?x ex:r ?y }", "only SELECT and ASK"),
        ("ASK {}", "no condition"),
    ],
)
def test_a_bad_query_is_bad_input(load, query, cause):
    with pytest.raises(InputError, match=cause):
        load().question(query)


@pytest.mark.parametrize(
    "query", [r"ex:A\#1(?x) -> answer(?x)", 'SELECT ?x { ?x ex:r """6" -> GRAPH""" }']
)
def test_nothing_within_a_term_decides_the_language_of_a_query(load, query):
    assert answers(load(r'ex:a a ex:A\#1 ; ex:r "6\" -> GRAPH" .'), query) == ["a"]


def test_a_mapped_name_may_hold_just_what_an_iri_may(load, write):
    """Turtle's IRIREF excludes control characters, and not the no-break space."""

    def mapped(name):
        entry = f'[[class]]\nname = "ex:{name}"\ntable = "t"\nsubject = "ex:{{id}}"'
        return load(mapping=write("m.toml", entry))

    base = mapped(r"a\u00A0b")
    assert '"t"' in base.sql(base.rewrite(base.question(f"?x a <{EX}a\u00a0b>")))
    with pytest.raises(InputError, match="not an IRI"):
        mapped(r"a\u0001b")


@pytest.mark.parametrize(
    ("mapping", "cause"),
    [
        ("", "maps nothing"),
        ("[[class]\n", "m.toml:1: error: a mapping is TOML"),
        ("[class]\nname = 'ex:A'", r"with \[\[class\]\]"),
        ("\n[[class]]\ntabel = 't'", "(?s)m.toml:2.*did you mean table"),
        ("[[class]]\nname = 'ex:A'\ntable = 't'", "needs subject"),
        ("[[class]]\nname = 'ex:A'\ntable = 't'\nsubject = 'id'", "known prefix"),
        ("[[class]]\nname = 'ex:A'\ntable = 't'\nsubject = 'ex:{id'", "braces"),
        ("[[class]]\nname = 'ex:A'\ntable = 't'\nsubject = '{id}'\nwhere = 'id > 1'", "not SQL"),
    ],
)
def test_a_bad_mapping_is_bad_input(load, write, mapping, cause):
    with pytest.raises(InputError, match=cause):
        load(mapping=write("m.toml", mapping))
