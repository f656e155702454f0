"""Damaged files give an InputError or sound terms, whichever path they take."""

import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pyoxigraph import RdfFormat, parse

from rulegen.errors import InputError
from rulegen.io import native
from rulegen.logic.terms import statement
from tests.io.samples import SAMPLES, load, same_graph, statements
from tests.io.test_large import TURTLE
from tests.io.test_owl import AXIOMS

SEEDS = {
    **SAMPLES,
    "axioms": "Prefix(:=<http://e/>) Ontology(" + "\n".join(AXIOMS) + ")",
    "everyday": TURTLE,
}
NOISE = [*"<>\"'\\()[]{}&;,:.@^#_ \n\0é1-", "_:", "^^", "\\u", "<!--", "()", "\ud800"]
edits = st.lists(
    st.tuples(
        st.integers(0, 2000), st.integers(0, 2), st.sampled_from(NOISE) | st.integers(0, 2000)
    ),
    min_size=1,
    max_size=3,
)


def damaged(text, changes):
    tokens = re.findall(r"(?s)\w+\(?|.", text)
    for place, length, new in changes:
        place %= len(tokens)
        tokens[place : place + length] = [
            new if isinstance(new, str) else tokens[new % len(tokens)]
        ]
    return "".join(tokens).encode(errors="surrogatepass")


def outcome(folder, data):
    try:
        return statements(load(folder, data))
    except InputError as error:
        assert error.span
        return None


@pytest.mark.parametrize("seed", SEEDS)
@settings(
    derandomize=True,
    deadline=None,
    max_examples=150,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(changes=edits)
def test_damage(tmp_path, seed, changes):
    data = damaged(SEEDS[seed], changes)
    small = outcome(tmp_path, data)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(native, "LARGE_BYTES", 1)
        large = outcome(tmp_path, data)
    assert small == large or (small and large and same_graph(small, large))
    reread = parse("\n".join(map(statement, small or ())), RdfFormat.N_TRIPLES, lenient=True)
    assert {tuple(map(str, quad.triple)) for quad in reread} == (small or set())
