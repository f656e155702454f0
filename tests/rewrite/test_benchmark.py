from rulegen.bench.rewriting import measure_rewriting, refusal


def test_the_sql_does_not_grow_with_the_data():
    figures = measure_rewriting(sizes=(70, 700), databases=["sqlite"], repeats=1)
    assert [each.rows for each in figures[:2]] == [70, 700]
    assert len({each.sql_bytes for each in figures}) == 1


def test_the_refused_rewriting_is_large(tmp_path):
    assert refusal(tmp_path, atoms=5, subclasses=9).name == "refusing 100,000 queries"
