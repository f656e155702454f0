"""Rows from an index that is known to have no conflict, against those of the kernels."""

import pytest
from rdflib import URIRef

from rulegen.bench.workloads import NODES, parse_workload
from rulegen.io.index.recall import MAX_PASSES
from rulegen.qualitative.closure import paths
from rulegen.storage.columns import column
from tests.support import GEO, cli, inspected


def indexed(folder, name):
    workload = parse_workload(name)
    workload.write_ntriples(folder / "given.nt")
    assert cli("index", folder / "given.nt", "-o", folder / "index").status == 0
    return workload


def rows(knowledge, sources):
    (network,) = knowledge.reasoner.run.networks.values()
    batches = network.closure.few_rows(column(sources), None)
    return [[each.tolist() for each in batch] for batch in batches]


@pytest.mark.parametrize("name", ["admin(3,3,2)", "timeline(40)", "scatter(200)"])
def test_rows_need_no_elimination(tmp_path, monkeypatch, name):
    workload = indexed(tmp_path, name)
    size, calculus = workload.constraints.size, workload.constraints.calculus
    native = inspected(tmp_path / "given.nt")
    expected = {source: rows(native, [source, 3, source]) for source in range(0, size - 1, 19)}
    monkeypatch.setattr(paths, "eliminate", None)
    monkeypatch.setattr(paths, "walk", None)
    for source, batches in expected.items():
        knowledge = inspected(tmp_path / "index")
        assert rows(knowledge, [source, 3, source]) == batches
        (real,) = calculus.names(int(workload.truth(column([source]), column([7]))[0]))
        assert real in knowledge.relation(f"{NODES}{source}", f"{NODES}7")


def test_a_long_walk_is_handed_to_the_kernels(tmp_path):
    indexed(tmp_path, f"chain({3 * MAX_PASSES})")
    knowledge = inspected(tmp_path / "index")
    assert knowledge.relation(f"{NODES}0", f"{NODES}{3 * MAX_PASSES - 1}") == {"b"}


def test_a_changed_network_is_checked_again(tmp_path):
    indexed(tmp_path, "admin(2,2)")
    knowledge = inspected(tmp_path / "index")
    assert knowledge.verdict == "consistent"
    knowledge.add([(URIRef(f"{NODES}4"), GEO.rcc8po, URIRef(f"{NODES}19"))])
    assert knowledge.verdict == "inconsistent"
