"""The oracle itself, on programs whose well-founded models are in the literature."""

import ast
from pathlib import Path

from tests.oracle.meaning import INCONSISTENT, UNDEFINED, meaning
from tests.oracle.rules import TYPE, Rule

# The game of Van Gelder, Ross and Schlipf (1991): one wins by moving to where the other loses.
WIN = Rule((("?x", ":move", "?y"), ("not", ("?y", TYPE, ":Won"))), (("?x", TYPE, ":Won"),))


def moves(*pairs):
    return [(f":{one}", ":move", f":{other}") for one, other in pairs]


def winners(triples):
    return "".join(sorted(s[1:] for s, p, _ in meaning(triples, [WIN]) if p == TYPE))


def test_a_game_without_draws():
    assert winners(moves("ab", "bc", "cd")) == "ac"
    assert winners(moves("ab", "ba", "bc")) == "b"


def test_a_draw_is_undefined():
    assert meaning(moves("ab", "ba"), [WIN]) == UNDEFINED


def test_equal_places_are_one():
    assert winners([*moves("ab", "cd"), (":b", "owl:sameAs", ":c")]) == "bc"


def test_a_true_violation_outranks_a_draw_and_an_undefined_one_does_not():
    assert meaning(moves("ab", "ba"), [WIN, Rule((("?x", ":move", "?y"),))]) == INCONSISTENT
    assert meaning(moves("ab", "ba"), [WIN, Rule((("?x", TYPE, ":Won"),))]) == UNDEFINED


def test_it_shares_no_code_with_the_engine():
    for name in ("meaning", "rules", "space", "time"):
        tree = ast.parse(Path(__file__).with_name(f"{name}.py").read_text())
        imports = [ast.unparse(n) for n in ast.walk(tree) if "Import" in type(n).__name__]
        assert imports and not any("rulegen" in each for each in imports)
