from rulegen.bench.case import Limits, Settings
from rulegen.bench.scale import measure

QUICK = Settings(Limits(60, 10**10), quick=True)


def test_a_quick_run_checks_its_answers_and_names_the_conflict(tmp_path):
    *measured, lubm = measure(tmp_path, QUICK)
    assert all(figure.value > 0 for figure in measured)
    assert [figure.value for figure in measured if "planted" in figure.name] == [1]
    assert lubm.value is None
