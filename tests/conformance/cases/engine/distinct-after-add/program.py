"""Adding owl:sameAs takes back what rested on distinct, as reasoning afresh does."""

from pathlib import Path

import rulegen

here = Path(__file__).parent
kb = rulegen.reason(here / "input.ttl", here / "rules.swrl")
kb.add([(":a", "owl:sameAs", ":b")])
assert not kb.query("ASK { ?x :sibling ?y }").askAnswer
