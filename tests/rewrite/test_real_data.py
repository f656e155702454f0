"""LUBM's published answer counts, and a real map."""

import json
from contextlib import closing

from rulegen.rewrite.answerer import QueryAnswerer
from tests.shared import DATA, needs_shared

pytestmark = needs_shared


def rows(base, query):
    return base.run(base.rewrite(base.question(query))).rows


def test_the_lubm_queries_that_need_only_dl_lite():
    lubm = DATA / "lubm"
    expected = json.loads((lubm / "expected.json").read_text())
    with closing(QueryAnswerer([lubm / "univ-bench.owl", lubm / "lubm1.nt.gz"])) as base:
        for name in ("q01", "q02", "q03", "q04", "q05", "q13", "q14"):
            query = (lubm / "queries" / f"{name}.rq").read_text()
            assert len(rows(base, query)) == expected[name], name
        assert any("subOrganizationOf a owl:TransitiveProperty" in each for each in base.warnings)


def test_texas_has_254_counties():
    with closing(QueryAnswerer([DATA / "us-admin" / "relations.ttl"])) as base:
        assert len(rows(base, "?x a us:County ; geo:sfWithin us:Texas")) == 254
