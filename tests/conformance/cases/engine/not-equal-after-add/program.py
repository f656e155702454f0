"""Adding owl:sameAs gives what reasoning afresh gives, also under swrlb:notEqual on individuals."""

from pathlib import Path

import rulegen

here = Path(__file__).parent
kb = rulegen.reason(here / "input.ttl", here / "rules.swrl")
kb.add([(":a", "owl:sameAs", ":b")])
afresh = rulegen.reason(here / "input.ttl", here / "rules.swrl", here / "added.ttl")
assert set(kb.graph) == set(afresh.graph), set(kb.graph) ^ set(afresh.graph)
