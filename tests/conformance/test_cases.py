"""Small inputs of the kinds that go wrong for users. cases/README.md has their format."""

import csv
import json
import subprocess
import sys

import pytest
from rdflib import Graph

from tests.shared import CASES
from tests.support import by_value, cli

STATUS = {"consistent": 0, "inconsistent": 1, "error": 2}


def found(name):
    paths = sorted(CASES.rglob(name))
    assert paths
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.parent.name)


def triples(path, syntax):
    return {tuple(map(by_value, triple)) for triple in Graph().parse(path, format=syntax)}


@found("case.json")
def test_case(path, tmp_path):
    case, folder, out = json.loads(path.read_text()), path.parent, tmp_path / "out.nt"
    given = [*(folder / name for name in case["inputs"]), *case.get("flags", ())]
    ran = cli("reason", *given, "-o", out)
    assert ran.status == STATUS[case["verdict"]]
    assert case.get("message", "") in ran.err
    assert out.exists() == (ran.status == 0)
    if "entailed" in case:
        assert triples(folder / case["entailed"], "turtle") <= triples(out, "nt")
    if "not_entailed" in case:
        assert not triples(folder / case["not_entailed"], "n3") & triples(out, "nt")
    if "query" in case:
        answered = cli("query", *given, "--query-file", folder / case["query"], "--format", "csv")
        assert list(csv.reader(answered.out.splitlines()))[1:] == case["answer"]


@found("program.py")
def test_program(path, tmp_path):
    subprocess.run([sys.executable, "-P", path], cwd=tmp_path, check=True, timeout=120)
