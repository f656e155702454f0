"""The inputs that users of other reasoners report as going wrong."""

import json

import pytest
from rdflib import Graph

from tests.shared import CASES, needs_shared
from tests.support import by_value, cli

STATUS = {"consistent": 0, "inconsistent": 1, "error": 2}


def triples(path, syntax):
    return {tuple(map(by_value, triple)) for triple in Graph().parse(path, format=syntax)}


@needs_shared
@pytest.mark.parametrize("index", sorted(CASES.glob("*/case.json")), ids=lambda p: p.parent.name)
def test_case(index, tmp_path):
    case, folder, out = json.loads(index.read_text()), index.parent, tmp_path / "out.nt"
    ran = cli("reason", *(folder / name for name in case["inputs"]), "-o", out)
    assert ran.status == STATUS[case["verdict"]]
    assert case.get("message", "") in ran.err
    assert out.exists() == (ran.status == 0)
    if "entailed" in case:
        assert triples(folder / case["entailed"], "turtle") <= triples(out, "nt")
    if "not_entailed" in case:
        assert not triples(folder / case["not_entailed"], "n3") & triples(out, "nt")
