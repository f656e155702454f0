"""`check` on many small networks, against the path-consistency backend and the engine."""

import random
import re

import pytest

from rulegen.calculus.load import load_calculus
from rulegen.io.csp import write_network
from rulegen.pc.dense import close
from tests.pc.networks import network, random_edges
from tests.support import cli


@pytest.fixture(params=["rcc8", "allen", "cone9"])
def given(request, tmp_path):
    calculus, rng = load_calculus(request.param), random.Random(1)
    labels = [sum(rng.sample(calculus.bases, rng.randint(1, 6))) for _ in range(60)]
    edges = [random_edges(rng, 8, count, labels) for count in range(2, 26)]
    edges += [[(0, 1, 0)], [(2, 2, calculus.universal ^ calculus.identity)], []]
    with open(tmp_path / "in.csp", "wb") as out:
        for each in (network(calculus, 8, some) for some in edges):
            write_network(out, calculus, 8, [(each.left, each.right, each.labels)])
    return calculus, edges, (tmp_path / "in.csp", "--calculus", calculus.name)


def is_refuted(calculus, edges):
    return close(network(calculus, 8, edges)).conflict is not None


def test_verdicts_are_those_of_path_consistency_and_of_the_engine(given):
    calculus, edges, arguments = given
    report = cli("check", *arguments, "--json").json
    refuted = [is_refuted(calculus, each) for each in edges]
    assert [each == "inconsistent" for each in report["networks"]] == refuted
    assert 4 < sum(refuted) < len(refuted) - 4
    by_engine = cli("check", *arguments, "--json", "--engine", "pc", "--verdict-only").json
    assert report["networks"] == by_engine["networks"]


@pytest.mark.parametrize("flags", [[], ["--engine", "pc"]], ids=["alone", "in a run"])
def test_each_conflict_is_given_and_minimal(given, flags):
    calculus, edges, arguments = given
    report = cli("check", *arguments, "--json", *flags).json
    assert len(report["conflicts"]) == report["networks"].count("inconsistent")
    for conflict in report["conflicts"]:
        parts = (
            re.search(r":(\d+)> .*#(.*)> .*:(\d+)>", s).groups() for s in conflict["statements"]
        )
        some = [(int(a), int(b), calculus.mask(re.findall("[^_]+", r))) for a, r, b in parts]
        assert set(some) <= set(edges[conflict["network"] - 1])
        assert conflict["minimal"] and is_refuted(calculus, some)
        assert not any(is_refuted(calculus, some[:at] + some[at + 1 :]) for at in range(len(some)))


@pytest.mark.parametrize("flags", [[], ["--decide"], ["--keep-going"]])
def test_verdict_only_gives_the_same_verdicts_and_no_statements(given, flags):
    whole = cli("check", *given[2], "--json", *flags)
    short = cli("check", *given[2], "--json", "--verdict-only", *flags)
    assert (short.status, short.json["networks"]) == (1, whole.json["networks"])
    assert short.json["conflicts"] == [] != whole.json["conflicts"]
    assert "conflict (" not in cli("check", *given[2], "--verdict-only", *flags).out
