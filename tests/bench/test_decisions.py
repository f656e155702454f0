"""The benchmarks of the bridge and of search, at a small size."""

import shutil

import pytest

from rulegen.bench import bridges, search
from rulegen.bench.case import Limits, Settings
from rulegen.clock import Clock

QUICK = Settings(Limits(60, 10**10), quick=True)


def test_the_bridge_infers_more(tmp_path):
    figures = {figure.name: figure.value for figure in bridges.measure(tmp_path, QUICK)}
    with_it, without = (figures[f"inferred relations {w} the bridge"] for w in ("with", "without"))
    assert with_it > without > 0


def test_the_bridges_time_is_of_one_run(tmp_path):
    clock = Clock()
    clock.seconds["reason"] = 1e6
    with clock.running():
        times = [each.value for each in bridges.measure(tmp_path, QUICK) if each.unit == "s"]
    assert len(times) == 2 and max(times) < 1e6


@pytest.mark.skipif(not shutil.which("gqr"), reason="gqr is not installed")
def test_search_gives_gqrs_verdicts(tmp_path):
    differing = [each.value for each in search.measure(tmp_path, QUICK) if "differ" in each.name]
    assert differing == [0, 0]
