"""The semi-naive, fusing engine against naive evaluation, on random programs."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rulegen.io.document import Document
from rulegen.logic.rules import Atom, Origin, Rule, variables
from rulegen.logic.terms import OWL, RDFS, SAME_AS, TYPE
from rulegen.owl.specialiser import shipped_rules
from rulegen.qualitative.closure import paths
from rulegen.qualitative.fusion import planner
from rulegen.reasoner.inputs import Inputs
from rulegen.reasoner.options import Options
from rulegen.reasoner.reasoner import Reasoner
from tests.engine import naive
from tests.support import Inspected

THINGS = [f"<x:{name}>" for name in "abcde"]
PROPERTIES = [f"<x:{name}>" for name in "pqr"]
CLASSES = [f"<x:{name}>" for name in "AB"]

things, properties, classes = map(st.sampled_from, (THINGS, PROPERTIES, CLASSES))
facts = st.tuples(things, properties, things) | st.tuples(things, st.just(TYPE), classes)
terms = st.sampled_from(["?x", "?y", "?z", "?x", "?y", THINGS[0]])
atoms = st.builds(Atom, terms, properties, terms) | st.builds(Atom, terms, st.just(TYPE), classes)


def quick(examples):
    return settings(max_examples=examples, derandomize=True, deadline=None, database=None)


def edge(one, other):
    forward = st.builds(Atom, st.just(one), properties, st.just(other))
    return forward | forward | st.builds(Atom, st.just(other), properties, st.just(one))


def rule(body, head):
    bound = variables(body)
    safe = [atom for atom in head if set(variables([atom])) <= set(bound)]
    return Rule(tuple(body), tuple(safe), Origin("random")) if len(safe) == len(head) else None


def sides(body, head):
    return st.builds(rule, st.tuples(*body), st.tuples(*head))


transitive = properties.map(
    lambda p: rule([Atom("?x", p, "?y"), Atom("?y", p, "?z")], [Atom("?x", p, "?z")])
)
pair_rules = st.one_of(
    transitive,
    sides([edge("?x", "?y"), edge("?y", "?z")], [edge("?x", "?z")]),
    sides([edge("?x", "?y")], [edge("?x", "?y")]),
    sides([edge("?x", "?y"), edge("?x", "?y")], [edge("?x", "?y")]),
    sides([edge("?x", "?y"), edge("?x", "?y")], []),
)
any_rules = st.builds(
    rule, st.lists(atoms, min_size=1, max_size=3), st.lists(atoms, min_size=1, max_size=2)
)
programs = st.lists(pair_rules | any_rules, min_size=1, max_size=5).map(
    lambda rules: list(filter(None, rules))
)


def knowledge_of(rules, triples, **options):
    inputs = Inputs(text_rules=rules, rules=rules, rules_read=len(rules))
    inputs.add(Document.from_triples("test", triples))
    return Inspected(Reasoner(inputs, Options(**options)))


def entailed(knowledge):
    if knowledge.reasoner.run.is_inconsistent:
        return None
    names = knowledge.reasoner.inputs.dictionary.terms
    rows = [
        (names[subject], names[predicate], names[object_])
        for subjects, predicate, objects in knowledge.reasoner.entailed().batches()
        for subject, object_ in zip(subjects, objects, strict=True)
    ]
    assert len(rows) == len(set(rows))
    return set(rows)


@quick(300)
@given(programs, st.lists(facts, min_size=3, max_size=12), st.booleans())
def test_engine_equals_naive_evaluation(rules, triples, force_kernels):
    expected = naive.closure(rules, triples)
    with pytest.MonkeyPatch.context() as patch:
        if force_kernels:
            patch.setattr(planner, "MIN_CHAINS_FOR_BITS", 1)
            patch.setattr(paths, "MIN_DENSE_NODES", 2)
            patch.setattr(paths, "MIN_DENSE_ROWS", 1)
            patch.setattr(paths, "NEAR_CLIQUE", 2)
        for fuse in (True, False):
            assert entailed(knowledge_of(rules, triples, profile="none", fuse=fuse)) == expected


KINDS = [
    f"<{OWL}{kind}Property>"
    for kind in ("Transitive", "Symmetric", "Functional", "InverseFunctional")
]
axioms = st.one_of(
    st.tuples(properties, st.just(TYPE), st.sampled_from(KINDS)),
    st.tuples(
        properties,
        st.sampled_from([f"<{RDFS}subPropertyOf>", f"<{OWL}inverseOf>", SAME_AS]),
        properties,
    ),
    st.tuples(properties, st.sampled_from([f"<{RDFS}domain>", f"<{RDFS}range>"]), classes),
    st.tuples(
        classes,
        st.sampled_from([f"<{RDFS}subClassOf>", f"<{OWL}equivalentClass>", SAME_AS]),
        classes,
    ),
    st.tuples(things, st.sampled_from([SAME_AS, SAME_AS, f"<{OWL}differentFrom>"]), things),
    st.tuples(
        properties,
        st.just(f"<{RDFS}subPropertyOf>"),
        st.sampled_from([TYPE, SAME_AS, f"<{RDFS}subClassOf>"]),
    ),
)
# The specification's rules as they are written: no specialising, no union-find.
SPECIFICATION = [
    *(each for each in shipped_rules("owl2rl") if not each.calls),
    *shipped_rules("equality"),
    Rule(
        (Atom("?p", SAME_AS, "?q"), Atom("?s", "?p", "?o")),
        (Atom("?s", "?q", "?o"),),
        Origin("eq-rep-p"),
    ),
]
REFLEXIVE = {
    SAME_AS,
    f"<{RDFS}subClassOf>",
    f"<{RDFS}subPropertyOf>",
    f"<{OWL}equivalentClass>",
    f"<{OWL}equivalentProperty>",
}


def informative(triples):
    return triples and {(s, p, o) for s, p, o in triples if s != o or p not in REFLEXIVE}


@quick(120)
@given(st.lists(axioms, min_size=1, max_size=4), st.lists(facts, min_size=1, max_size=5))
def test_specialising_and_union_find_equal_the_plain_owl_rules(schema, data):
    expected = naive.closure(SPECIFICATION, schema + data)
    if expected and any(s == o and p == f"<{OWL}differentFrom>" for s, p, o in expected):
        expected = None  # By eq-ref, which the plain rules above leave out.
    assert informative(entailed(knowledge_of([], schema + data))) == informative(expected)


spatial = st.tuples(
    things,
    st.sampled_from(
        [
            f"<http://www.opengis.net/ont/geosparql#{name}>"
            for name in ("rcc8ntpp", "rcc8dc", "sfWithin")
        ]
    ),
    things,
)
reading_space = st.sampled_from(
    [
        rule([Atom("?x", "<http://www.opengis.net/ont/geosparql#sfWithin>", "?y")], [head])
        for head in (Atom("?x", PROPERTIES[0], "?y"), Atom("?y", TYPE, CLASSES[0]))
    ]
)


@quick(150)
@given(
    programs,
    st.lists(reading_space, max_size=1),
    st.lists(axioms, max_size=2),
    st.lists(facts | facts | spatial, min_size=4, max_size=10, unique=True),
    st.lists(st.lists(st.integers(0, 11), min_size=1, max_size=3), min_size=1, max_size=5),
)
def test_updates_equal_reasoning_afresh(rules, more_rules, schema, pool, changes):
    rules, pool = rules + more_rules, schema + pool
    given_now = set(pool[:-2])
    knowledge = knowledge_of(rules, sorted(given_now))
    for numbers in changes:
        chosen = [pool[number % len(pool)] for number in numbers]
        if chosen[0] in given_now:
            knowledge.remove(chosen)
            given_now -= set(chosen)
        else:
            knowledge.add(chosen)
            given_now |= set(chosen)
        assert entailed(knowledge) == entailed(knowledge_of(rules, sorted(given_now)))
