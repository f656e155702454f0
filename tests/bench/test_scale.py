from rulegen.bench.scale import measure


def test_a_quick_run_checks_its_answers_and_names_the_conflict():
    *measured, lubm = measure(quick=True)
    assert all(figure.value > 0 for figure in measured)
    assert [figure.value for figure in measured if "planted" in figure.name] == [1]
    assert lubm.value is None
