"""What the build prepares is what a run would work out, and spares it that work."""

import os
import pickle
import subprocess
import sys

import pytest

from rulegen import prepared
from rulegen.calculus.load import builtin_names, load_calculus
from rulegen.owl.specialiser import shipped_rules
from tests.support import write


@pytest.fixture
def fresh_file(tmp_path, monkeypatch):
    monkeypatch.setattr(prepared, "PATH", str(tmp_path / "prepared.pickle"))
    return tmp_path / "prepared.pickle"


def test_stored_rules_and_tables_equal_their_files():
    stored = {key: pickle.loads(value) for key, value in prepared.stored().items()}
    assert stored, "run make kernels"
    assert shipped_rules.__wrapped__.__wrapped__("owl2rl") in stored.values()
    for name in builtin_names():
        from_file = load_calculus(f"{os.path.dirname(__file__)}/../rules/calculi/{name}.toml")
        assert stored[f"rulegen.calculus.load._builtin('{name}',)"] == from_file


def test_an_edit_or_a_damaged_file_puts_the_results_out_of_use(fresh_file, tmp_path):
    source = tmp_path / "table.toml"
    source.touch()
    fresh_file.write_bytes(pickle.dumps(({str(source): source.stat().st_mtime_ns}, {"key": b""})))
    assert prepared.stored.__wrapped__() == {"key": b""}
    os.utime(source, (0, 0))
    assert prepared.stored.__wrapped__() == {}
    fresh_file.write_bytes(b"")
    assert prepared.stored.__wrapped__() == {}


def test_a_plain_check_neither_parses_nor_fuses_what_is_shipped(tmp_path):
    path = write(tmp_path, "two.ttl", ":a time:intervalMeets :b . :b time:intervalMeets :c .")
    script = """import sys
from rulegen.cli.main import run
from rulegen.qualitative.fusion import tables
tables.fuse = None
run(sys.argv[1:])
print({"typer", "tomllib", "rulegen.syntax.parser"} & set(sys.modules))"""
    ran = subprocess.run([sys.executable, "-c", script, "check", path], capture_output=True)
    assert (ran.stdout, ran.stderr) == (b"consistent\nset()\n", b"")
