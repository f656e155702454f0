"""Users' own rules and terms, through each reasoner. Expected facts are worked out by hand."""

import pytest

from rulegen.calculus.load import load_calculus
from rulegen.errors import InputError
from rulegen.export.runners import REASONERS, run_reasoner
from rulegen.logic.rules import Atom, Origin, Rule
from rulegen.logic.terms import GEO, SAME_AS, TIME, TYPE, XSD, literal
from rulegen.syntax.parser import parse_rules
from tests.export import networks

EX = "http://example.org/"
DL = ("pellet", "hermit")
TEXTS = [
    'say "hi"',
    "it's",
    "two\n# lines\tand a tab\n\n @include <x>.\n",
    "back\\slash\\",
    "\\u0022 \\t",
    '""" ). injected(a). % # // */ ]]> <&',
    "é 名 😀",
    "$this ?x MINUS",
    f"{EX}a",
    "(",
    "X",
    "7",
    "",
]


def ex(name):
    return f"<{EX}{name}>"


def number(text, datatype="integer"):
    return literal(str(text), XSD + datatype)


def run(reasoner, rules, facts, calculi=(), **options):
    networks.require(reasoner)
    if isinstance(rules, str):
        rules = parse_rules(f"@prefix : <{EX}> .\n{rules}", "test.swrl").rules
    options.setdefault("timeout", 30)
    outcome = run_reasoner(reasoner, list(map(load_calculus, calculi)), rules, facts, **options)
    assert not outcome.inconsistent
    return outcome.triples - set(facts)


def members(triples, name):
    return {s[len(EX) + 1 : -1] for s, p, o in triples if (p, o) == (TYPE, ex(name))}


@pytest.mark.parametrize("reasoner", REASONERS)
def test_awkward_terms_stay_data(reasoner):
    label = Origin('a "label"\n*/ %* --> \\')
    words = ["not", "Sum", "count", "conflict", "type", "given_type", "9-é", "X"]
    odd = ex("a(b),c'd&e")
    rules, facts, expected = [], [], set()
    for at, text in enumerate(TEXTS):
        facts.append((ex(f"s{at}"), ex("text"), literal(text)))
        head = Atom("?1 x", TYPE, ex(f"Saw{at}"))
        rules.append(Rule((Atom("?1 x", ex("text"), literal(text)),), (head,), label))
        expected.add((ex(f"s{at}"), TYPE, ex(f"Saw{at}")))
    facts.append((odd, ex(words[0]), "_:b"))
    for this, following in zip(words, [*words[1:], "other/not"], strict=True):
        body, head = Atom(odd, ex(this), "?this"), Atom(odd, ex(following), "?this")
        rules.append(Rule((body,), (head,), label))
        expected.add((odd, ex(following), "_:b"))
    if reasoner not in DL:
        rules.append(Rule((), tuple(Atom(odd, ex("said"), literal(t)) for t in TEXTS), label))
        expected |= {(odd, ex("said"), literal(text)) for text in TEXTS}
    assert run(reasoner, rules, facts) == expected


@pytest.mark.parametrize("reasoner", [name for name in REASONERS if name != "hermit"])
def test_built_ins_and_the_calculus_share_a_fixpoint(reasoner):
    rules = """
        swrlb:greaterThan(?n, 17) ^ swrlb:add(?n, ?age, 1, 2) ^ :age(?x, ?age) -> :Soon(?x)
        :age(?x, ?a) ^ swrlb:subtract(?d, ?a, -5) ^ swrlb:multiply(30, ?d, 2) -> :Ten(?x)
        :name(?x, ?n) ^ swrlb:equal(?n, "Ann") -> :Ann(?x)
        :Soon(?x) ^ :in(?x, ?y) -> geo:rcc8ntpp(?x, ?y)
        geo:sfWithin(?x, :c) -> :InC(?x)
    """
    facts = [
        (ex("a"), ex("age"), number(15)),
        (ex("b"), ex("age"), number(10)),
        (ex("a"), ex("name"), literal("Bob")),
        (ex("b"), ex("name"), literal("Ann")),
        (ex("a"), ex("in"), ex("b")),
        (ex("b"), f"<{GEO}rcc8tpp>", ex("c")),
    ]
    found = run(reasoner, rules, facts, ["rcc8"])
    expected = {"Soon": {"a"}, "Ten": {"b"}, "Ann": {"b"}, "InC": {"a", "b", "c"}}
    assert {name: members(found, name) for name in expected} == expected
    assert (ex("c"), f"<{GEO}rcc8ntppi>", ex("a")) in found


@pytest.mark.parametrize("reasoner", [name for name in REASONERS if name not in DL])
def test_negation_and_inequality(reasoner):
    rules = """
        :parent(?x, ?p) ^ not :parent(?c, ?x) -> :Leaf(?x)
        :parent(?x, ?p) ^ :parent(?y, ?p) ^ distinct(?x, ?y) -> :Sibling(?x)
    """
    facts = [(ex(c), ex("parent"), ex(p)) for c, p in ("ab", "cb", "bd")]
    found = run(reasoner, rules, facts)
    assert members(found, "Leaf") == members(found, "Sibling") == {"a", "c"}
    assert len(found) == 4


@pytest.mark.parametrize("reasoner", ["clingo", "nemo", "pydatalog", "eye", "pyoxigraph"])
def test_a_variable_property_covers_classes_and_relations(reasoner):
    rules = "owl:sameAs(?s, ?t) ^ ?p(?s, ?o) ^ distinct(?t, ?o) -> ?p(?t, ?o)"
    ntpp = f"<{GEO}rcc8ntpp>"
    facts = [(ex("a"), SAME_AS, ex("b")), (ex("a"), TYPE, ex("C")), (ex("x"), ntpp, ex("b"))]
    found = run(reasoner, rules, [*facts, (ex("a"), ntpp, ex("y"))], ["rcc8"])
    assert {(ex("b"), TYPE, ex("C")), (ex("x"), ntpp, ex("y"))} <= found


@pytest.mark.parametrize("reasoner", ["nemo", "pydatalog", "eye", "pyoxigraph", "jena"])
def test_decimals_compare_by_value(reasoner):
    rules = """
        :size(?x, ?s) ^ swrlb:lessThan(?s, 2.5) -> :Small(?x)
        :size(?x, ?s) ^ swrlb:equal(?s, 2) -> :Two(?x)
    """
    sizes = {"a": number("2.0", "decimal"), "b": number("10.5", "decimal"), "c": number(1)}
    found = run(reasoner, rules, [(ex(name), ex("size"), size) for name, size in sizes.items()])
    assert (members(found, "Small"), members(found, "Two")) == ({"a", "c"}, {"a"})


@pytest.mark.parametrize("reasoner", ["nemo", "eye", "pyoxigraph", "pyshacl"])
def test_string_built_ins(reasoner):
    rules = """
        :name(?x, ?n) ^ swrlb:startsWith(?n, "A") ^ swrlb:contains(?n, "n")
            ^ swrlb:endsWith(?n, "e")
            ^ swrlb:matches(?n, "n+") ^ swrlb:stringConcat(?g, "Hi ", ?n) -> :greeting(?x, ?g)
    """
    facts = [(ex(name), ex("name"), literal(name)) for name in ("Anne", "Ann", "Jane")]
    assert run(reasoner, rules, facts) == {(ex("Anne"), ex("greeting"), literal("Hi Anne"))}


@pytest.mark.parametrize("reasoner", ["clingo", "nemo", "pyoxigraph"])
def test_bridges(reasoner):
    begins, ends, before = (f"<{TIME}{name}>" for name in ("hasBeginning", "hasEnd", "before"))
    facts = [(ex(i), p, ex(f"{i}{n}")) for i in "xyz" for n, p in enumerate((begins, ends))]
    facts += [(ex(a), before, ex(b)) for a, b in (("x0", "y0"), ("y0", "x1"), ("x1", "y1"))]
    facts.append((ex("y"), f"<{TIME}intervalMeets>", ex("z")))
    overlaps = (ex("x"), f"<{TIME}intervalOverlaps>", ex("y"))
    found = run(reasoner, "", facts, ["allen", "point"])
    assert {overlaps, (ex("x0"), before, ex("z1"))} <= found
    assert overlaps not in run(reasoner, "", facts, ["allen", "point"], bridge=False)


def test_a_missing_reasoner_says_how_to_install_it(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match="apt install eye"):
        run_reasoner("eye", [], [], [])


def test_a_reasoner_is_stopped_at_the_time_limit():
    rules = ":n(?x, ?n) ^ swrlb:add(?m, ?n, 1) -> :n(?x, ?m)"
    with pytest.raises(InputError, match="did not finish"):
        run("pyoxigraph", rules, [(ex("a"), ex("n"), number(0))], timeout=0.5)
