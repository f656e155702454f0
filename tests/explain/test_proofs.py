"""An independent checker replays every proof, and every conflict is minimal."""

import json
import os
import random
from dataclasses import replace
from itertools import combinations

import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from rulegen.calculus.load import load_calculus
from rulegen.logic.proof import Step
from tests.calculus import configurations as geometry
from tests.explain.proof_checker import InvalidProofError, check_proof
from tests.explain.replay import replay
from tests.shared import CASES
from tests.support import EX, GEO, inspected, turtle, write

THOROUGH = int(os.environ.get("RULEGEN_THOROUGH", 1))  # 20 runs twenty times as many


def examples(count):
    return settings(
        max_examples=count * THOROUGH,
        derandomize=True,
        deadline=None,
        database=None,
        phases=[Phase.generate],  # A seed does not shrink.
        suppress_health_check=list(HealthCheck),
    )


def listed(start, count):
    return " ".join(f":{start}{number}" for number in range(count))


CHAIN = " ".join(f":n{i} :p{i} :n{i + 1} ." for i in range(11))
BY_RULE = {
    "prp-spo2": f":q owl:propertyChainAxiom ({listed('p', 11)}) . {CHAIN}",
    "cls-int1": f":C owl:intersectionOf ({listed('C', 11)}) . "
    f":a a {listed('C', 11).replace(' ', ', ')} .",
    "prp-key": f":C owl:hasKey ({listed('k', 5)}) . :a a :C . :b a :C . :a :p :c . "
    + " ".join(f":a :k{i} {i} . :b :k{i} {i}.0 ." for i in range(5)),
    "eq-diff2": "[] a owl:AllDifferent; owl:members (:a :b :c) . :a owl:sameAs :d . "
    ":c owl:sameAs :d .",
    "cax-adc": f"[] a owl:AllDisjointClasses; owl:members ({listed('C', 22)}) . :a a :C3, :C21 .",
    "prp-adp": f"[] a owl:AllDisjointProperties; owl:members ({listed('p', 22)}) . "
    ":a :p3 :b; :p21 :b .",
    "dt-diff": ":age a owl:FunctionalProperty . :a :age 1 . :b :age 2 . :a owl:sameAs :b .",
    "prp-ifp": ":b owl:sameAs :d . :a :r :d . :c :r :a . :r owl:inverseOf :q . "
    ":q a owl:TransitiveProperty, owl:InverseFunctionalProperty .",
    "dt-not-type": ":age rdfs:range xsd:integer . :a :age 'old' .",
    "dt-type2": ":R owl:onProperty :age; owl:someValuesFrom xsd:integer . :a :age 3.0 .",
    "eq-rep-p": ":p owl:sameAs :q . :q rdfs:domain :C . :a :p :b . :c :q :d .",
    "eq-rep-o": ":C owl:sameAs :D . :D rdfs:subClassOf :E . :a a :C . :b a :D .",
    "cls-hv2": ":R owl:onProperty :age; owl:hasValue 1 . :a :age 01 . :b :age 1.0 .",
    "prp-npa2": "[] owl:sourceIndividual :a; owl:assertionProperty :p; owl:targetValue 1 . "
    ":a :p 1.0 .",
    "cls-maxqc3": ":R owl:onProperty :p; owl:onClass :C; owl:maxQualifiedCardinality "
    "'1'^^xsd:nonNegativeInteger . :a a :R; :p :b, :c . :b a :C, :D . :c a :C .",
    "date order": ":a time:inXSDDate '2020-01-01'^^xsd:date . "
    ":b time:inXSDgYear '2022'^^xsd:gYear .",
    "duration": ":i time:hasBeginning :a; time:hasXSDDuration 'P2D'^^xsd:duration . "
    ":a time:inXSDDateTime '2020-01-01T00:00:00'^^xsd:dateTime . "
    ":b time:inXSDDate '2020-01-05'^^xsd:date .",
    "allen-point bridge": ":i time:intervalMeets :j; time:hasEnd :a . :j time:hasEnd :b .",
    "rcc8 identity": ":a geo:rcc8tpp :b . :a owl:sameAs :b .",
    "allen intersection": ":a allen:b_m :b . :b allen:mi_oi :a .",
    "prp-inv1": ":in rdfs:subPropertyOf geo:rcc8ntpp . geo:sfWithin owl:inverseOf :has . "
    ":has rdfs:domain :Whole . :a :in :b . :b :in :c .",
}


@pytest.mark.parametrize("rule", BY_RULE)
def test_proof_by(rule):
    assert rule in replay(inspected(turtle(BY_RULE[rule])))


def test_rdfs():
    data = ":p rdfs:subPropertyOf :q . :q rdfs:domain :C . :C rdfs:subClassOf :D . :a :p :b ."
    assert {"rdfs2", "rdfs7", "rdfs9"} <= replay(inspected(turtle(data), profile="rdfs"))


RULES = """
[sum] :size(?x, ?a) ^ :p(?x, ?y) ^ :size(?y, ?b) ^ swrlb:add(?c, ?a, ?b) ^ swrlb:lessThan(?c, 5)
      -> :total(?x, ?c)
[large] :total(?x, ?t) ^ swrlb:greaterThan(?t, 2) -> :C(?x)
[inside] geo:sfWithin(?x, ?y) ^ :C(?y) -> :D(?x) ^ :q(?x, ?y)
[apart] :q(?x, ?y) ^ differentFrom(?x, ?y) -> :r(?y, ?x)
[twins] :r(?x, ?y) ^ sameAs(?x, ?y) -> :E(?x)
"""


def test_swrl_with_builtins_and_negation(tmp_path):
    rules = write(tmp_path, "r.swrl", RULES + "[lone] :D(?x) ^ not :p(?x, ?y) -> :Lone(?x)")
    data = """:a :size 1; :p :b . :b :size 2 . :c geo:rcc8tpp :d . :d geo:rcc8ntpp :a .
              [] a owl:AllDifferent; owl:members (:a :c) . :a owl:differentFrom :d ."""
    used = replay(inspected(turtle(data), rules))
    assert {"sum", "large", "inside", "apart", "lone", "rcc8 composition"} <= used


PARTS = {
    "{i}": [":a", ":b", ":c", ":d"],
    "{c}": [":C", ":D", ":E"],
    "{p}": [":p", ":q", ":r"],
    "{g}": ["geo:rcc8tpp", "geo:rcc8ntpp", "geo:sfWithin", "geo:rcc8ec", "geo:rcc8eq"],
    "{k}": ["Functional", "InverseFunctional", "Symmetric", "Transitive"],
    "{n}": ["1", "2", "1.0"],
}
FACTS = ["{i} {p} {i}", "{i} {p} {i}", "{i} a {c}", "{i} owl:sameAs {i}", "{i} :size {n}"]
AXIOMS = [
    *("{c} rdfs:subClassOf {c}", "{c} owl:equivalentClass {c}", "{p} rdfs:subPropertyOf {p}"),
    *("{p} rdfs:domain {c}", "{p} rdfs:range {c}", "{p} owl:inverseOf {p}", "{p} owl:sameAs {p}"),
    *("{p} a owl:{k}Property", "{p} a owl:{k}Property", "{c} owl:sameAs {c}"),
    *("{c} owl:intersectionOf ({c} {c})", "{c} owl:unionOf ({c} {c})", "{c} owl:oneOf ({i} {i})"),
    *("{p} owl:propertyChainAxiom ({p} {p})", "{c} owl:hasKey (:size)"),
    "{c} owl:equivalentClass [owl:onProperty {p}; owl:someValuesFrom {c}]",
    "{c} rdfs:subClassOf [owl:onProperty {p}; owl:allValuesFrom {c}]",
    "{c} owl:equivalentClass [owl:onProperty {p}; owl:hasValue {i}]",
    "{c} rdfs:subClassOf [owl:onProperty {p}; owl:maxCardinality 1]",
    *("{c} owl:disjointWith {c}", "{i} owl:differentFrom {i}", ":size a owl:FunctionalProperty"),
]
SPACE = ["{i} {g} {i}", "{i} {g} {i}", "{p} rdfs:subPropertyOf {g}", "{g} rdfs:subPropertyOf {p}"]


def ontology(seed, *counts):
    rng, lines = random.Random(seed), []
    for kind, count in zip((FACTS, AXIOMS, SPACE), counts, strict=True):
        for line in rng.choices(kind, k=count):
            for hole, fillers in PARTS.items():
                while hole in line:
                    line = line.replace(hole, rng.choice(fillers), 1)
            lines.append(line + " .")
    return "\n".join(lines)


def replay_all(make, count):
    """The rules in the proofs of consistent inputs, and in those of conflicts."""
    used = {False: set(), True: set()}
    for seed in range(count * THOROUGH):
        kb = make(seed)
        used[bool(kb.conflicts)] |= replay(kb, limit=6)
    return used[False], used[True]


def test_random_ontologies():
    of_facts, of_conflicts = replay_all(lambda seed: inspected(turtle(ontology(seed, 7, 6, 0))), 30)
    assert {"eq-sym", "eq-rep-s", "eq-rep-o", "scm-eqc1", "prp-dom"} <= of_facts
    assert {"dt-diff", "eq-diff1", "cax-dw"} & of_conflicts


def test_random_mixtures_of_owl_swrl_and_space(tmp_path):
    rules = write(tmp_path, "r.swrl", RULES)
    of_facts, of_conflicts = replay_all(
        lambda s: inspected(turtle(ontology(s, 6, 3, 3)), rules), 30
    )
    assert {"inside", "prp-spo1", "rcc8 converse", "rcc8 composition"} <= of_facts
    assert any(rule.startswith("rcc8") for rule in of_conflicts)


def statements(calculus, edges):
    return "".join(
        f":n{i} <urn:rulegen:{calculus}#{'_'.join(sorted(names))}> :n{j} .\n"
        for i, j, names in edges
    )


REAL = {
    "allen": (geometry.random_intervals, geometry.interval_relation),
    "rcc8": (geometry.random_boxes, geometry.box_relation),
    "rcc5": (
        geometry.random_boxes,
        lambda a, b: geometry.COARSER["rcc5"](geometry.box_relation(a, b)),
    ),
    "cone9": (geometry.random_points, geometry.cone_relation),
    "cardinal": (geometry.random_points, geometry.cardinal_relation),
    "point": (lambda rng, count: rng.choices(range(4), k=count), geometry.point_relation),
}


def real_edges(rng, name, count, vagueness):
    """Things, and true statements about some of their pairs."""
    things, relation = REAL[name][0](rng, count), REAL[name][1]
    others = load_calculus(name).relations
    pairs = [rng.sample(pair, 2) for pair in combinations(range(count), 2) if rng.random() < 0.6]
    return things, [
        (i, j, {relation(things[i], things[j]), *rng.sample(others, rng.randint(0, vagueness))})
        for i, j in pairs or [(0, 1)]
    ]


@pytest.mark.parametrize("name", REAL)
@examples(12)
@given(st.integers(0, 10**6), st.integers(0, 2))
def test_no_label_excludes_the_true_relation(name, seed, vagueness):
    things, edges = real_edges(random.Random(seed), name, 7, vagueness)
    kb = inspected(turtle(statements(name, edges)), profile="none")
    assert kb.verdict != "inconsistent"
    for i, j in combinations(range(7), 2):
        assert REAL[name][1](things[i], things[j]) in kb.relation(EX[f"n{i}"], EX[f"n{j}"], name)


def replay_labels(kb, name, pairs):
    given_triples = set(kb.reasoner.inputs.given.triples())
    for i, j in pairs:
        label = "_".join(sorted(kb.relation(EX[f"n{i}"], EX[f"n{j}"], name)))
        fact = f"<{EX}n{i}>", f"<urn:rulegen:{name}#{label}>", f"<{EX}n{j}>"
        check_proof(kb.explain(fact).proof, fact, given_triples)


@pytest.mark.parametrize("name", ["allen", "rcc8", "cone9", "point"])
@examples(8)
@given(st.integers(0, 10**6), st.booleans())
def test_random_networks(name, seed, falsified):
    """Vague labels are seldom distributive, so that paths alone do not prove these."""
    rng = random.Random(seed)
    _, edges = real_edges(rng, name, 6, 2)
    relations = load_calculus(name).relations
    edges += [(*rng.sample(range(6), 2), [rng.choice(relations)]) for _ in range(2 * falsified)]
    kb = inspected(turtle(statements(name, edges)), profile="none")
    if kb.conflicts:
        replay(kb)
    else:
        replay_labels(kb, name, rng.sample(list(combinations(range(6), 2)), 5))


@examples(12)
@given(st.integers(0, 10**6))
def test_random_networks_across_the_bridge(seed):
    rng, text = random.Random(seed), ""
    for name in ("csd9", "rcc8"):
        relations = load_calculus(name).relations
        edges = [
            (*rng.sample(range(5), 2), rng.sample(relations, rng.randint(1, 2))) for _ in range(3)
        ]
        text += statements(name, edges)
    kb = inspected(turtle(text), profile="none")
    if kb.conflicts:
        replay(kb)
    for name in () if kb.conflicts else ("csd9", "rcc8"):
        replay_labels(kb, name, rng.sample(list(combinations(range(5), 2)), 3))


def dated(rng, point):
    day = f"2024-03-{rng.randint(1, 4):02}"
    return rng.choice(
        [
            f"{point} time:inXSDDateTimeStamp '{day}T00:00:00Z'^^xsd:dateTimeStamp .",
            f"{point} time:inXSDDateTimeStamp '{day}T02:00:00+02:00'^^xsd:dateTimeStamp .",
            f"{point} time:inXSDDateTime '{day}T12:00:00'^^xsd:dateTime .",
            f"{point} time:inXSDDate '{day}Z'^^xsd:date .",
        ]
    )


@examples(8)
@given(st.integers(0, 10**6))
def test_random_dates_and_relations(tmp_path_factory, seed):
    rng, lines = random.Random(seed), []
    for thing in range(4):
        for side in rng.sample(["Beginning", "End"], rng.randint(0, 2)):
            lines.append(f":i{thing} time:has{side} :{side}{thing} .")
            lines.append(dated(rng, f":{side}{thing}") * (rng.random() < 0.6))
    lines.append(f":i0 time:hasXSDDuration 'P{rng.randint(0, 2)}D'^^xsd:duration .")
    names = ["before", *(f"interval{n}" for n in ("Meets", "During", "Starts", "In", "Disjoint"))]
    for name in rng.choices(names, k=3):
        one, other = rng.sample(range(4), 2)
        lines.append(f":i{one} time:{name} :i{other} .")
    path = write(tmp_path_factory.mktemp("time"), "t.ttl", "\n".join(lines))
    replay(inspected(path), limit=8)


@examples(6)
@given(st.integers(0, 10**6))
def test_random_shapes_and_relations(seed):
    pytest.importorskip("shapely")
    rng, lines = random.Random(seed), []
    vague, *boxes = geometry.random_boxes(rng, 4)
    for number, (w, s, e, n) in enumerate(boxes):
        ring = f"{w} {s}, {e} {s}, {e} {n}, {w} {n}, {w} {s}"
        lines.append(f":n{number} geo:hasGeometry :g{number} .")
        lines.append(f":g{number} geo:asWKT 'POLYGON(({ring}))'^^geo:wktLiteral .")
    for number in rng.sample(range(3), 2):
        true = geometry.box_relation(vague, boxes[number])
        lines.append(f":vague geo:rcc8{true.lower()} :n{number} .")
    kb = inspected(turtle("\n".join(lines)))
    assert not kb.conflicts
    assert "geometry" in replay(kb, limit=8)

    true = geometry.box_relation(*boxes[:2])
    false = rng.choice([name for name in load_calculus("rcc8").relations if name != true])
    kb = inspected(turtle("\n".join(lines[:6]) + f" :n0 geo:rcc8{false.lower()} :n1 ."))
    assert [conflict.rule for conflict in kb.conflicts] == ["geometry"]
    assert "geometry" in replay(kb)


PROVED = [
    path.parent
    for path in sorted(CASES.glob("*/case.json"))
    if json.loads(path.read_text())["verdict"] != "error"
    and path.parent.name != "geo-epsg4326-axis-order"  # The checker has no coordinate systems.
]


@pytest.mark.parametrize("case", PROVED, ids=lambda path: path.name)
def test_case(case):
    inputs = json.loads((case / "case.json").read_text())["inputs"]
    assert replay(inspected(*(case / name for name in inputs)), limit=8)


def test_the_checker_refuses_every_damaged_step():
    data = """:in rdfs:subPropertyOf geo:rcc8ntpp . :a :in :b . :c geo:rcc8tppi :b .
              :c geo:rcc8ec :d . :e owl:sameAs :a ."""
    kb = inspected(turtle(data))
    proof, stated = (
        kb.explain((EX.e, GEO.rcc8dc, EX.d)).proof,
        set(kb.reasoner.inputs.given.triples()),
    )
    check_proof(proof, proof.fact, stated)
    for step in proof.steps():
        wrong = [replace(step, fact=(step.fact[0], step.fact[1], f"<{EX}other>"))]
        wrong.append(replace(step, fact=(step.fact[0], "<urn:rulegen:rcc8#PO>", step.fact[2])))
        if step.premises:
            wrong.append(Step(step.fact, "given"))
        for each in wrong:
            with pytest.raises(InvalidProofError):
                check_proof(each, each.fact, stated)
