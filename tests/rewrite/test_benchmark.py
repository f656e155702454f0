from rulegen.bench.rewriting import measure_refusal, measure_rewriting


def test_the_sql_does_not_grow_with_the_data():
    figures = measure_rewriting(sizes=(70, 700), databases=["sqlite"], repeats=1)
    assert [each.rows for each in figures[:2]] == [70, 700]
    assert len({each.sql_bytes for each in figures}) == 1


def test_the_refused_rewriting_is_large():
    assert measure_refusal(atoms=5, subclasses=9).queries == 100_000
