"""The worked examples of the CHRONOS thesis, and SOWL-style ontologies."""

from itertools import combinations

import numpy as np
import pytest
from rdflib import Namespace

from rulegen.bench.workloads import parse_workload
from rulegen.calculus.closure import close
from rulegen.calculus.load import load_calculus
from rulegen.pc.dense import close as path_consistency
from tests.support import EX, cli, inspected, turtle, write

CHRONOS = Namespace("http://www.intelligence.tuc.gr/Temporal-IntervalBased#")


def reason(text):
    return inspected(turtle(f"@prefix c: <{CHRONOS}> . {text}"))


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("c:Before", "c:Equals", "b"),
        ("c:Before", "c:Meets", "b"),
        ("c:Overlaps", "c:FinishedBy", "b m o"),
        ("c:Starts", "c:Meets", "b"),
        ("c:Finishes", "c:MetBy", "bi"),
        ("c:Overlaps", "c:During", "o s d"),
        ("allen:o_s_d", "c:During", "o s d"),
    ],
)
def test_compositions(first, second, expected):
    knowledge = reason(f":x {first} :y . :y {second} :z .")
    assert knowledge.relation(EX.x, EX.z, "allen") == set(expected.split())


def test_the_consistent_and_the_inconsistent_example():
    fine = reason(":i1 c:Before :i2 ; c:Overlaps :i4 . :i2 c:Meets :i3 . :i4 c:FinishedBy :i3 .")
    assert (fine.verdict, fine.relation(EX.i1, EX.i3)) == ("consistent", {"b"})
    wrong = reason(":i1 c:Starts :i2 ; c:Finishes :i4 . :i2 c:Meets :i3 . :i4 c:MetBy :i3 .")
    assert (wrong.verdict, len(wrong.conflicts[0].statements)) == ("inconsistent", 4)


def test_a_file_in_the_shape_of_appendix_c(tmp_path):
    owl = "http://www.w3.org/2002/07/owl#"
    schema = "".join(
        f"""<rdf:Description rdf:about="{CHRONOS[name]}">
            <rdfs:subPropertyOf rdf:resource="{CHRONOS.AllenRelation}"/>
            <rdf:type rdf:resource="{owl}ObjectProperty"/></rdf:Description>"""
        for name in ("Before", "After", "Meets", "MetBy")
    )
    data = "".join(
        f"""<rdf:Description rdf:about="{EX}i{i + 1}"><Before rdf:resource="{EX}i{i}"/>
            <rdf:type rdf:resource="{CHRONOS.Object}"/></rdf:Description>"""
        for i in range(13)
    )
    path = tmp_path / "intervals.rdf"
    path.write_text(
        f"""<rdf:RDF xmlns="{CHRONOS}" xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
            xmlns:owl="{owl}" xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#">
            <rdf:Description rdf:about="{CHRONOS.AllenRelation}">
            <owl:propertyDisjointWith rdf:resource="{CHRONOS.Null}"/></rdf:Description>
            {schema}{data}</rdf:RDF>"""
    )
    graph = inspected(path).graph
    after = {(EX[f"i{a}"], EX[f"i{b}"]) for a, b in combinations(range(14), 2)}
    assert set(graph.subject_objects(CHRONOS.After)) == after
    assert set(graph.subject_objects(CHRONOS.AllenRelation)) == after | {(b, a) for a, b in after}


def sowl_ontology(sets):
    """Chains and intersections as rules, inverses and disjoint base relations as axioms."""
    allen, rules, axioms = sets.calculus, [], []

    def name(mask):
        return ":" + "_".join(allen.names(mask))

    for r in sets.informative:
        axioms.append(f"{name(r)} owl:inverseOf {name(allen.converse(r))} .")
        for s in sets.informative:
            if (t := allen.compose(r, s)) != allen.universal:
                rules.append(f"{name(r)}(?x, ?y) ^ {name(s)}(?y, ?z) -> {name(t)}(?x, ?z)")
            if r < s and r & s not in (0, r, s):
                rules.append(f"{name(r)}(?x, ?y) ^ {name(s)}(?x, ?y) -> {name(r & s)}(?x, ?y)")
    axioms.append(
        f"[] a owl:AllDisjointProperties ; owl:members ({' '.join(map(name, allen.bases))}) ."
    )
    return rules, axioms


def test_a_sowl_ontology_in_its_own_namespace_is_fused(tmp_path):
    network = parse_workload("timeline(120)").constraints
    allen = load_calculus("allen")
    rules, axioms = sowl_ontology(close(allen))
    edges = zip(network.left, network.labels.tolist(), network.right, strict=True)
    facts = [f":i{a} :{allen.names(mask)[0]} :i{b} ." for a, mask, b in edges]
    files = (
        write(tmp_path, "sowl.swrl", "\n".join(rules)),
        write(tmp_path, "data.ttl", "\n".join(axioms + facts)),
    )
    knowledge = inspected(*files)
    assert knowledge.reasoner.run.rule_counts()["fused"] > len(rules) > 600
    labels = path_consistency(network).labels
    for base, name in zip(allen.bases, allen.relations, strict=True):
        found = {(a, b) for a, b in knowledge.graph.subject_objects(EX[name]) if a != b}
        assert found == {
            (EX[f"i{a}"], EX[f"i{b}"]) for a, b in np.argwhere(labels == base) if a != b
        }
    assert cli("check", *files, write(tmp_path, "wrong.ttl", ":i119 :b :i0 .")).status == 1


@pytest.mark.parametrize("style", ["linear", "sowl"])
@pytest.mark.parametrize(
    ("calculus", "workload"), [("allen", "timeline(40)"), ("rcc8", "admin(2,3)")]
)
def test_our_swrl_export_is_fused_and_gives_the_same_closure(calculus, workload, style, tmp_path):
    rules, data = tmp_path / "rules.owl", tmp_path / "data.nt"
    parse_workload(workload).write_ntriples(data)
    assert (
        cli(
            "generate", "--calculus", calculus, "--target", "swrl", "--style", style, "-o", rules
        ).status
        == 0
    )
    read_back, native = inspected(data, rules, calculus="none"), inspected(data)
    assert (
        read_back.reasoner.run.rule_counts()["fused"] > 0.9 * read_back.reasoner.inputs.rules_read
    )
    base = [
        each
        for each in native.reasoner.selection.properties[calculus].values()
        if each.mask.bit_count() == 1
    ]
    for name in (each.iri[1:-1] for each in base if "#rcc8" in each.iri or "#interval" in each.iri):
        pairs = (
            {p for p in kb.graph.subject_objects(Namespace(name)[""]) if p[0] != p[1]}
            for kb in (read_back, native)
        )
        assert next(pairs) == next(pairs)
