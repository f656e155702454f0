"""On random small inputs, the SQL's answers and verdicts are those of the chase."""

from collections import Counter
from contextlib import closing
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rulegen.errors import InputError
from rulegen.rewrite.answerer import QueryAnswerer
from tests.rewrite import cases
from tests.rewrite.chase import Chase, TooLarge, Unsatisfiable

SHALLOW, DEEP = 3, 8


def chased(axioms, facts, depth):
    try:
        return Chase(axioms, facts, depth, most_things=150)
    except Unsatisfiable:
        return None


def loaded(folder, random, axioms, facts):
    paths = folder / "facts.ttl", folder / "axioms.swrl"
    for path, text in zip(paths, cases.written(random, axioms, facts), strict=True):
        path.write_text(text)
    return closing(QueryAnswerer(paths))


def local_names(rows):
    return {tuple(term[len(cases.EX) + 1 : -1] for term in row) for row in rows}


def compare_answers(folder, seed):
    random = Random(seed)
    axioms, facts = cases.axioms(random), cases.facts(random, lies=0.02)
    with loaded(folder, random, axioms, facts) as base:
        if base.warnings or base.is_strongly_coupled:
            return ["outside the logic"]
        chase = chased(axioms, facts, SHALLOW)
        if base.run().conflicts:
            assert not chase or not chased(axioms, facts, DEEP), (axioms, facts)
            return ["unsatisfiable"]
        assert chase, (axioms, facts)
        stated, kinds = Chase([], facts, 0), []
        queries = [
            cases.query(random),
            *(cases.telling_query(random, chase, s) for s in (True, True, False)),
        ]
        for head, atoms, text in queries:
            outcome = base.run(base.rewrite(base.question(text)))
            found = local_names(outcome.rows)
            if found > chase.answers(head, atoms):
                chase = chased(axioms, facts, DEEP)
            assert found == chase.answers(head, atoms), (axioms, facts, text)
            assert not outcome.warnings
            spatial = "spatial" if any(isinstance(atom[0], int) for atom in atoms) else "thematic"
            kinds.append(f"{spatial} inference" if found > stated.answers(head, atoms) else "plain")
        return kinds


def compare_strong_verdicts(folder, seed):
    random = Random(seed)
    axioms, facts = cases.axioms(random, strong=True), cases.facts(random)
    with loaded(folder, random, axioms, facts) as base:
        if base.warnings or not base.is_strongly_coupled:
            return ["outside the logic"]
        conflicts = base.run().conflicts
        chase = chased(axioms, facts, SHALLOW)
        if conflicts and chase:
            chase = chased(axioms, facts, DEEP)
        assert bool(conflicts) == (chase is None), (axioms, facts)
        if any("overlap and be discrete" in each for each in conflicts):
            return ["spatial conflict"]
        return ["other conflict" if conflicts else "satisfiable"]


def compare_with_facts_missing(folder, seed):
    """The true answers lie between those returned and those that the warning adds."""
    random = Random(seed)
    axioms, facts = cases.axioms(random), cases.facts(random)
    vague = [
        (fact[0] | random.choice((0, cases.narrow_set(random), cases.ANY)), *fact[1:])
        if isinstance(fact[0], int)
        else fact
        for fact in facts
    ]
    with loaded(folder, random, axioms, vague) as base:
        if base.warnings or base.is_strongly_coupled or base.run().conflicts:
            return ["outside the logic"]
        whole = chased(axioms, facts, SHALLOW)
        head, atoms, text = cases.telling_query(random, whole)
        outcome = base.run(base.rewrite(base.question(text)))
        found, doubtful = local_names(outcome.rows), local_names(outcome.doubtful)
        assert any(
            found <= chased(axioms, vague, depth).answers(head, atoms) for depth in (SHALLOW, DEEP)
        ), (axioms, vague, text)
        truth = whole.answers(head, atoms)
        assert truth <= found | doubtful, (axioms, vague, text)
        assert bool(outcome.warnings) == (vague != facts)
        return ["missed" if truth > found else "all found"]


def attempt(compare, folder, seed):
    try:
        return compare(folder, seed)
    except TooLarge:
        return ["chase too large"]
    except InputError as error:
        assert "functional" in error.cause, seed
        return ["refused"]


@pytest.mark.parametrize(
    ("compare", "examples", "least"),
    [
        (
            compare_answers,
            200,
            {"spatial inference": 50, "thematic inference": 15, "unsatisfiable": 10},
        ),
        (compare_strong_verdicts, 150, {"spatial conflict": 10, "satisfiable": 20}),
        (compare_with_facts_missing, 80, {"missed": 3}),
    ],
    ids=["answers", "rcc2 strong coupling", "incomplete facts"],
)
def test_sql_agrees_with_the_chase(tmp_path, compare, examples, least):
    seen = Counter()

    @settings(max_examples=examples, derandomize=True, deadline=None, database=None)
    @given(st.integers(0, 2**32))
    def check(seed):
        seen.update(attempt(compare, tmp_path, seed))

    check()
    assert all(seen[kind] >= count for kind, count in least.items()), seen
