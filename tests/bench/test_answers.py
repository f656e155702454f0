"""The checks on a system's answer, which must notice any wrong one."""

from dataclasses import replace

import numpy as np
import pytest

from rulegen.bench import labels
from rulegen.bench.answers import INCONSISTENT, Answer, against_truth, differences, of_triples
from rulegen.bench.case import Limits, Settings
from rulegen.bench.cases import workload_case
from rulegen.bench.session import Session
from rulegen.bench.worker import Run
from rulegen.bench.workloads import parse_workload
from rulegen.clock import PHASES
from rulegen.logic.terms import THING, TYPE
from rulegen.pc.dense import close


@pytest.fixture
def session(tmp_path):
    return Session(Settings(Limits(60, 10**10), repeat=3, budget=10), tmp_path)


def closed(name):
    matrix = close(parse_workload(name).constraints).labels.astype(np.int64)
    left, right = np.indices(matrix.shape).reshape(2, -1)
    return left, right, matrix.ravel()


def test_a_chain_has_one_relation_for_each_pair_in_any_order(session):
    case, batch = workload_case(session, "chain(6)"), closed("chain(6)")
    answer = labels.of_labels([batch], case)
    assert (answer.digests[labels.DEFINITE][0], answer.untrue) == (15, 0)
    backwards = [tuple(each[part][::-1] for each in batch) for part in (slice(9, 99), slice(9))]
    assert labels.of_labels(backwards, case) == answer


@pytest.mark.parametrize(("label", "untrue"), [(0b10, 1), (0b101, 0), (2**13 - 1, 0)])
def test_one_changed_label_shows(session, label, untrue):
    case, (left, right, masks) = workload_case(session, "chain(6)"), closed("chain(6)")
    reference = labels.of_labels([(left, right, masks)], case)
    masks[3] = label
    answer = labels.of_labels([(left, right, masks)], case)
    assert differences(answer, reference)
    assert answer.untrue == untrue
    assert bool(against_truth(answer, case)) == bool(untrue)


@pytest.mark.parametrize("name", ["admin(2,2)", "timeline(16)"])
def test_sampled_rows_equal_path_consistency(session, name):
    case = replace(workload_case(session, name), sample=4)
    answer = labels.sampled_rows(case, session.folder).answer()
    assert answer == labels.of_labels([closed(name)], case)
    assert answer.digests[labels.DEFINITE][0] > 0


def test_episodes_close_to_about_fourteen_relations_each():
    left, _, masks = closed("episodes(24)")
    assert len(left) == 26 * 26
    assert 12 * 24 < np.count_nonzero(masks != 2**13 - 1) <= 2 * 13 * 13


def test_graphs_are_compared_on_named_things():
    facts = [("<a>", TYPE, "<http://e/C>"), ("<a>", "<http://e/p>", "<b>")]
    extra = [("<a>", TYPE, THING), ("_:x", TYPE, "<http://e/C>"), facts[0]]
    assert not differences(of_triples(facts + extra), of_triples(facts))
    other = [facts[0], ("<a>", "<http://e/p>", "<c>")]
    assert list(differences(of_triples(other), of_triples(facts))) == ["<http://e/p>"]
    assert differences(INCONSISTENT, of_triples([]))


RIGHT, SHORT = Answer({"pairs": [3, 7]}), Answer({"pairs": [2, 5]})


def measured(session, answers, seconds=1.0):
    def run(case, name, cold=False):
        return Run(dict.fromkeys(PHASES, 0.0) | {"reason": seconds}, 1, answers[name])

    session._run = run
    return session.measure(workload_case(session, "chain(3)"), list(answers))


def test_a_wrong_system_has_no_time(session):
    found = measured(session, {"native": RIGHT, "pc": RIGHT, "no-fuse": SHORT})
    assert [each.status for each in found.values()] == ["ok", "ok", "wrong"]
    assert (found["no-fuse"].runs, found["no-fuse"].peak) == ([], None)
    assert "2 facts, not 3" in found["no-fuse"].detail


def test_a_system_is_not_confirmed_by_its_own_method(session):
    session._reference = lambda case, name: None
    found = measured(session, {"native": RIGHT, "command": RIGHT})
    assert {each.status for each in found.values()} == {"unverified"}


@pytest.mark.parametrize(("seconds", "runs"), [(1, 3), (6, 2), (30, 1)])
def test_repeats_stop_at_the_budget(session, seconds, runs):
    assert len(measured(session, {"native": RIGHT, "pc": RIGHT}, seconds)["pc"].runs) == runs
