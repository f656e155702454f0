import itertools

import pytest
from rdflib import RDF, Literal

from rulegen.engine import builtins
from rulegen.errors import InputError
from rulegen.logic.rules import Call
from rulegen.syntax.parser import parse_rules
from rulegen.syntax.printer import rule_text
from tests.engine.builtins.calls import solutions, term
from tests.owl.from_turtle import PREFIXES, turtle, usable_rules
from tests.support import EX, inspected, write


def parse(text):
    return parse_rules(text, "my.swrl", PREFIXES).rules


def usable(text, **options):
    (rule,), warnings = usable_rules(parse(text), skip_unsupported=False, **options)
    assert not warnings
    return rule


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setattr(builtins, "_registered", {})
    builtins.register("http://example.org/even", lambda number: number % 2 == 0)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (":p(?x, ?v) ^ swrlb:lesThan(?v, 1) -> :A(?x)", "unknown.*lesThan\nhint: .*lessThan"),
        (":p(?x, ?v) ^ swrlb:sqrt(?r, ?v) -> :A(?x)", "did you mean swrlm:sqrt"),
        (":A(?x) -> sqwrl:select(?x)", "unknown built-in sqwrl:select\nhint: .*SPARQL"),
        (":p(?x, ?v) ^ swrlb:subtract(?v, 1) -> :A(?x)", "takes 3 arguments, not 2"),
        (":p(?x, ?v) ^ swrlb:add(?v) -> :A(?x)", "takes 2 or more arguments, not 1"),
        (":p(?x, ?v) -> swrlb:add(?w, ?v, 1)", "swrlb:add stands in the head"),
        (":p(?x, ?v) -> :even(?v)", "stands in the head"),
        (":p(?x, ?v) ^ not :even(?v) -> :A(?x)", "'not' stands before the built-in"),
        (":p(?x, ?y) -> :p(?x, ?z)", r"head variable \?z is never bound"),
        (":A(?x) ^ not :p(?x, ?z) -> :A(?z)", r"head variable \?z"),
        (":A(?x) ^ not :p(?x, ?z) ^ not :A(?z) -> :B(?x)", r"needs \?z"),
        ("swrlb:lessThan(?a, 1) ^ swrlb:add(?a, ?b, 1) -> :A(?a)", r"swrlb:add.* needs \?b"),
        ("swrlb:abs(?a, ?b) ^ swrlb:abs(?b, ?a) -> :A(?a)", "never bound"),
        ("swrlb:equal(?a, ?b) -> :A(?a)", "never bound"),
        (":A(?x) ^ distinct(?x, ?y) -> :B(?x)", r"needs \?y"),
        ("xsd:integer(?v) -> :A(?v)", r"needs \?v"),
        (':p(?x, ?v) ^ swrlb:matches(?v, "(") -> :A(?x)', "not a regular expression"),
        (':p(?x, ?v) ^ swrlb:matches(?v, "a", "z") -> :A(?x)', "unknown flags"),
        (':p(?x, ?v) ^ swrlm:eval(?r, "v * w", ?v) -> :A(?x)', r"\?w is not an argument"),
    ],
)
def test_an_unusable_rule_is_named(text, message):
    rules = parse(f":A(?x) -> :B(?x)\n[bad] {text}")
    with pytest.raises(InputError, match=f"(?s)my.swrl:2:1: error: rule 'bad': .*{message}"):
        usable_rules(rules, skip_unsupported=False)
    kept, (warning,) = usable_rules(rules, skip_unsupported=True)
    assert kept == [rules[0]]
    assert warning.startswith("skipped rule 'bad' (my.swrl:2:1): ")


def inferred(folder, data, rule):
    return set(inspected(write(folder, "d.ttl", data), write(folder, "r.swrl", rule)).inferred)


def test_atoms_come_in_any_order(tmp_path):
    atoms = [":p(?x, ?a)", "swrlb:add(?b, ?a, 1)", "swrlb:abs(?c, ?b)", "not :q(?c, ?any)"]
    for order in itertools.permutations(atoms):
        rule = " ^ ".join(order) + " -> :r(?x, ?c) \n :blocks(?x, ?c) -> :q(?c, ?x)"
        found = inferred(tmp_path, ":a :p -3, -5 ; :blocks 4 .", rule)
        assert found == {(EX.a, EX.r, Literal(2))}


def test_a_result_meets_an_atoms_variable_by_value(tmp_path):
    rule = ":p(?x, ?a) ^ swrlb:abs(?b, ?a) ^ :q(?x, ?b) -> :A(?x)"
    data = ":a :p -2 ; :q 2.0E0 . :b :p -2 ; :q 3 ."
    assert inferred(tmp_path, data, rule) == {(EX.a, RDF.type, EX.A)}


def test_equal_binds_a_variable_that_nothing_else_binds():
    rule = usable('swrlb:equal(?b, ?c) ^ swrlb:equal("a", ?b) ^ :A(?x) -> :p(?x, ?c)')
    assert rule.head == parse('-> :p(?x, "a")')[0].head


def test_a_formula_gets_its_variables_by_name():
    rule = usable(':p(?h, ?w) ^ swrlm:eval(?r, "pi * w / h", ?h, ?w) -> :q(?h, ?r)')
    assert 'swrlm:eval(?r, "pi * w / h", ?w, ?h)' in rule_text(rule)


def test_atoms_on_registered_built_ins_become_calls():
    even = "<http://example.org/even>"
    rule = usable(":p(?x, ?v) ^ :even(?v) ^ :even(?answer, ?v) -> :q(?x, ?answer)")
    assert rule.calls == (Call(even, ("?v",)), Call(even, ("?answer", "?v")))


@pytest.mark.parametrize(
    ("atom", "holds_of"),
    [("xsd:byte", ["1", "2"]), ("not xsd:byte", ["300", "ex:a"]), (":one", ["1"])],
)
def test_atoms_on_datatypes_become_calls(atom, holds_of):
    statements = turtle(":one a rdfs:Datatype ; owl:equivalentClass [ owl:oneOf (1) ] .")
    (call,) = usable(f":p(?x, ?v) ^ {atom}(?v) -> :A(?x)", statements=statements).calls
    values = ["1", "2", "300", "ex:a"]
    assert [v for v in values if solutions(call.name, (term(v), call.terms[1]))] == holds_of


def test_rules_for_rewrite_are_left_out_with_a_warning():
    kept, (warning,) = usable_rules(parse("[q] :A(?x) -> answer(?x)"), skip_unsupported=False)
    assert not kept
    assert "`rulegen rewrite`" in warning
    assert "'q' (my.swrl:1:1)" in warning
