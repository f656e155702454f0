"""Every kind of pattern and modifier gives what pyoxigraph gives on the closure."""

import pytest

from rulegen.reasoner.queries import answer
from tests.query.peer import Peers

DATA = """
:Museum rdfs:subClassOf :Sight . :Park rdfs:subClassOf :Sight .
:in rdfs:subPropertyOf geo:rcc8ntpp .
:be a :Country ; :name "Belgium"@en, "België"@nl ; :in :eu ; geo:rcc8ec :nl, :fr ; :people 11 .
:nl a :Country ; :name "Netherlands"@en ; :in :eu ; geo:rcc8dc :fr ; :people 17 .
:fr a :Country ; :name "France"@en ; geo:rcc8tpp :eu ; :people 67.5 .
:ghent a :City ; :in :be ; :road :bruges, :lille ; :people 0.25 .
:bruges a :City ; geo:sfWithin :be ; :in :be ; :road :ghent .
:lille a :City ; :in :fr ; :road :paris ; owl:sameAs :rijsel .
:smak a :Museum ; :in :ghent ; :opened "1999-05-06T00:00:00+01:00"^^xsd:dateTime ; :fee 12 .
:stam a :Museum ; :in :ghent ; :opened "2010-10-09T00:00:00+02:00"^^xsd:dateTime ; :fee 12 .
:citadel a :Park ; :in :lille ; :address [ :street "Avenue" ; :box [ :number 5 ] ] .
:tour :stops ( :smak :stam :citadel ) ; :self :tour .
"""

UNORDERED = """
SELECT * { ?m a :Museum ; geo:sfWithin :be }
SELECT * { ?s a :Sight ; geo:sfWithin ?c . ?c a :Country ; geo:sfTouches :be }
SELECT * { ?s ?p ?o }
SELECT * { :rijsel ?p ?o }
SELECT * { ?s ?p :be }
SELECT * { ?s ?p ?s }
SELECT * { ?s a ?c . ?c rdfs:subClassOf :Sight }
SELECT * { ?a a :Museum . ?b a :Country }
SELECT * { }
SELECT ?nothing { :be a :Country }
SELECT ?n { [] :address [ :box [ :number ?n ] ] }
SELECT ?x { _:a :road ?x . _:a :people [] }
SELECT * { :tour :stops ( ?a ?b ?c ) }
SELECT * { ?x :name "France"@EN ; ; :people 67.5 ; . }
SELECT * { ?c a :City OPTIONAL { ?c :people ?n } }
SELECT * { ?c a :City OPTIONAL { ?m geo:sfWithin ?c OPTIONAL { ?m :fee ?f } } }
SELECT * { ?c :people ?n OPTIONAL { ?d :people ?m FILTER(?m > ?n) } }
SELECT * { ?c :people ?n OPTIONAL { { ?d :people ?m FILTER(?m > ?n) } ?d a :Country } }
SELECT * { ?c a :City OPTIONAL { ?c :people ?n } OPTIONAL { ?c :in/:people ?n } }
SELECT * { ?c a :City OPTIONAL { ?c :people ?n } ?d :people ?n }
SELECT * { ?x a :Country { ?y a :City OPTIONAL { ?y :in ?x FILTER(?x = :be) } } }
SELECT * { OPTIONAL { ?x :unheard ?y } }
SELECT * { ?c a :City OPTIONAL { ?c :people ?n } FILTER(!BOUND(?n)) }
SELECT * { ?c a :City { FILTER(BOUND(?c)) } }
SELECT * { { ?x a :Park } UNION { ?y a :Museum } UNION { ?x a :Sight } }
SELECT * { ?x geo:sfWithin ?c { ?c :people 11 } UNION { ?c :name "France"@en } }
SELECT * { ?x a :Sight MINUS { ?x geo:sfWithin :be } }
SELECT * { ?x a :Sight MINUS { ?y a :Museum } }
SELECT * { ?x a :Sight OPTIONAL { ?x :fee ?f } MINUS { ?y :fee ?f } }
SELECT * { ?x :people ?n MINUS { ?x :people ?m FILTER(?n = ?m) } }
SELECT * { ?c a :Country FILTER EXISTS { ?m a :Museum ; geo:sfWithin ?c } }
SELECT * { ?c :people ?n FILTER NOT EXISTS { ?d :people ?m FILTER(?m > ?n) } }
SELECT * { ?c a :City FILTER NOT EXISTS { ?c :road ?d FILTER NOT EXISTS { ?d :road ?c } } }
SELECT ?c (EXISTS { ?c :people [] } AS ?counted) { ?c a :City }
SELECT * { ?x geo:sfWithin ?c FILTER(?c IN (:be, :fr, :atlantis) && ?x != :smak) }
SELECT * { ?x :in ?c FILTER(?c NOT IN (:be, 3)) }
SELECT * { ?x :fee ?f FILTER(?f IN ()) }
SELECT * { ?x :fee ?f FILTER(false) }
SELECT * { ?x :people ?n FILTER(?n < 17 || ?missing) }
SELECT * { ?x :opened ?t FILTER(?t >= "2010-10-08T22:00:00Z"^^xsd:dateTime) }
SELECT * { ?x ?p ?o FILTER(?o > 11) }
SELECT * { ?x :people ?n FILTER(?n < 17 && 1 <= ?n) }
SELECT * { ?x :people ?n BIND(?n + 1 AS ?m) ?y :fee ?m }
SELECT * { ?x :people ?n BIND(?n / 0 AS ?m) ?y :fee ?m }
SELECT * { ?y :fee ?m { ?x :people ?n BIND(?n+1 AS ?m) } }
SELECT * { BIND(:be AS ?c) ?x geo:sfWithin ?c }
SELECT * { VALUES ?c { :be :atlantis "text" } OPTIONAL { ?x :in ?c } }
SELECT * { VALUES (?x ?c) { (:ghent UNDEF) (UNDEF :fr) (:ghent :nl) } ?x :in ?c }
SELECT * { ?x geo:sfWithin ?c } VALUES ?c { :fr :fr }
SELECT * { VALUES ?p { :in :road } :ghent ?p ?o }
SELECT * { VALUES () { () () } VALUES ?x { } }
SELECT * { ?x :in ?c { SELECT ?c { ?c :people ?x } ORDER BY DESC(?x) LIMIT 1 } }
SELECT * { ?c a :Country { SELECT ?c (COUNT(?x) AS ?n) { ?x geo:sfWithin ?c } GROUP BY ?c } }
SELECT * { ?c a :City { SELECT (COUNT(*) AS ?n) { ?c :in ?d } } }
SELECT * { ?c a :City OPTIONAL { SELECT DISTINCT ?c ?f { ?m :in ?c ; :fee ?f } } }
SELECT DISTINCT ?c { ?x geo:sfWithin ?c }
SELECT (COUNT(*) AS ?n) (COUNT(DISTINCT *) AS ?d) { { ?x a :Park } UNION { ?x a :Sight } }
SELECT (SUM(?n) AS ?s) (AVG(?n) AS ?a) (MIN(?n) AS ?l) (MAX(?n) AS ?h) { [] :people ?n }
SELECT (SUM(DISTINCT ?f) AS ?d) (SUM(?f) AS ?s) (SAMPLE(?f) AS ?one) { [] :fee ?f }
SELECT (COUNT(?n) AS ?c) (SUM(?n) AS ?s) (AVG(?n) AS ?a) (MAX(?n) AS ?h) { [] :unheard ?n }
SELECT ?x (COUNT(*) AS ?c) { ?x :unheard ?n } GROUP BY ?x
SELECT (SUM(?n) AS ?s) { [] :name ?n }
SELECT ?n (COUNT(?c) AS ?k) { ?c a :City OPTIONAL { ?c :people ?n } } GROUP BY ?n
SELECT ?c (GROUP_CONCAT(STR(?f); SEPARATOR="|") AS ?all) { [] :fee ?f ; :in ?c } GROUP BY ?c
SELECT ?l (COUNT(*) + 1 AS ?k) { [] :name ?n } GROUP BY (LANG(?n) AS ?l) HAVING (COUNT(*) > 1)
SELECT (COUNT(*) AS ?k) (COUNT(*) * 2 AS ?twice) { [] :name ?n } GROUP BY LANG(?n)
SELECT * { :smak :in+ ?x }
SELECT * { ?x :in* :be }
SELECT * { ?x :road+ ?y }
SELECT * { ?x :road* ?y }
SELECT * { ?x :road+ ?x }
SELECT * { :ghent :road? ?y }
SELECT * { ?x a :Museum ; :in/:road+ ?y . ?y a :City }
SELECT * { ?x (:road|^:road)+ :paris }
SELECT * { ?x (:in/:in)* :eu }
SELECT * { ?x (:road+/:in)+ ?y }
SELECT * { ?x ^:in/^:in ?y }
SELECT * { :tour :stops/rdf:rest*/rdf:first ?stop }
SELECT * { :ghent !(a|:in) ?y }
SELECT * { :ghent !^:in ?y }
SELECT * { :tour !(:stops|:self|^:in) ?y }
SELECT * { :smak ?p ?o . ?p :road* ?q }
SELECT * { :nl geo:sfTouches+ ?x }
ASK { :smak geo:sfWithin :eu }
ASK { :smak geo:sfWithin :fr }
ASK { :bruges :road+ :paris }
ASK { :paris :road+ :bruges }
ASK { ?a geo:sfWithin ?b }
CONSTRUCT { ?c :has ?m ; a :Host } { ?m a :Museum ; geo:sfWithin ?c }
CONSTRUCT { ?n :of ?x . ?x ?n ?x . ?x :has ?missing . ?x :count [ :is ?n ] } { ?x :people ?n }
CONSTRUCT WHERE { ?x geo:rcc8ec ?y }
""".strip().splitlines()

ORDERED = """
SELECT ?x ?n { ?x :people ?n } ORDER BY DESC(?n)
SELECT ?x { ?x :people ?n } ORDER BY (-?n) LIMIT 2 OFFSET 1
SELECT ?c ?n { ?c a :City OPTIONAL { ?c :people ?n } } ORDER BY ?n DESC(?c)
SELECT DISTINCT ?c { ?x geo:sfWithin ?c } ORDER BY ?c LIMIT 3
SELECT ?x { ?x :opened ?t } ORDER BY DESC(?t) OFFSET 1
SELECT ?c { ?x geo:sfWithin ?c } GROUP BY ?c ORDER BY DESC(COUNT(*)) STR(?c)
SELECT ?v { VALUES ?v { 10 :b 9.5 :a UNDEF 1e0 } } ORDER BY ?v
SELECT ?x { ?x :fee [] } LIMIT 0
""".strip().splitlines()


@pytest.fixture(scope="module")
def peers():
    return Peers(DATA)


@pytest.mark.parametrize("query", UNORDERED)
def test_solutions_equal_the_peers(peers, query):
    peers.assert_agree(query)


@pytest.mark.parametrize("query", ORDERED)
def test_order_equals_the_peers(peers, query):
    peers.assert_agree(query, ordered=True)


@pytest.mark.parametrize("modifier", ["", "DISTINCT"])
def test_pages_add_up_to_the_whole(peers, modifier):
    query = f"SELECT {modifier} ?b {{ ?a geo:sfWithin ?b }}"
    whole = peers.assert_agree(query).rows
    pages = [
        answer(peers.knowledge.reasoner, f"{query} LIMIT 4 OFFSET {at}").rows
        for at in range(0, 60, 4)
    ]
    assert sorted(row for page in pages for row in page) == sorted(whole)


def test_graph_sees_the_union(peers):
    found = answer(
        peers.knowledge.reasoner, "SELECT ?x ?g { GRAPH ?g { ?x a :Park } GRAPH :any { ?x ?p ?o } }"
    )
    assert set(found.rows) == {("<http://example.org/citadel>", None)}


def test_describe_follows_blank_nodes(peers):
    for query in ("DESCRIBE :citadel", "DESCRIBE ?x { ?x a :Park }", "DESCRIBE * { ?x a :Park }"):
        triples = answer(peers.knowledge.reasoner, query).triples
        assert {subject for subject, _, _ in triples if subject[0] == "<"} == {
            "<http://example.org/citadel>"
        }
        assert {"<http://example.org/number>", "<http://example.org/street>"} <= {
            predicate for _, predicate, _ in triples
        }


def test_a_path_of_no_steps_matches_a_constant_that_the_data_lacks(peers):
    found = answer(peers.knowledge.reasoner, "SELECT ?x { :atlantis :road* ?x }")
    assert found.rows == [("<http://example.org/atlantis>",)]
