import pyarrow.parquet as pq

from tests.support import cli, write


def test_a_parquet_output_has_the_triples_of_n_triples(tmp_path):
    file = write(tmp_path, "a.ttl", ':a geo:rcc8ntpp [ geo:rcc8ec :c ] ; :says "é\\n\\""@fr , 1 .')
    for name in ("out.nt", "out.parquet"):
        assert cli("reason", file, "-o", tmp_path / name).status == 0
    rows = pq.read_table(tmp_path / "out.parquet").to_pylist()
    lines = [f"{row['subject']} {row['predicate']} {row['object']} ." for row in rows]
    assert lines == (tmp_path / "out.nt").read_text(encoding="utf-8").splitlines()
    assert any("rcc8dc" in line for line in lines)
