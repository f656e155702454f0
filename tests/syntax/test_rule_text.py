import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rulegen.errors import InputError
from rulegen.logic.graph import components
from rulegen.logic.rules import RELATED, Atom, Call, Not, Origin, Rule
from rulegen.logic.terms import SAME_AS, SWRLB, TYPE, XSD, literal
from rulegen.syntax.parser import parse_rules
from rulegen.syntax.printer import labelled_rule

QUICK = settings(max_examples=300, derandomize=True, deadline=None, database=None)
A, B = Atom("?x", TYPE, "<e:A>"), Atom("?x", TYPE, "<e:B>")


def parse(text):
    return parse_rules(text, "rules.swrl", {"": "e:", "ex": "e:"}).rules


def sides(text):
    return [(rule.body, rule.head) for rule in parse(text)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("A(?x) -> B(?x)", [((A,), (B,))]),
        ("A(?x)->B(?x) . B(?x) → :A(?x)", [((A,), (B,)), ((B,), (A,))]),
        ("A(?x), B(?x) -> false", [((A, B), ())]),
        ("A(?x) ∧\n B(?x) ->", [((A, B), ())]),
        ("A(?x) ->\nB(?x) -> A(?x)", [((A,), ()), ((B,), (A,))]),
        ("A(?x) ->\n  B(?x)\nB(?x)\n  -> A(?x)  # and back", [((A,), (B,)), ((B,), (A,))]),
        ("A(?x) -> B(?x)\n-> A(ex:a)", [((A,), (B,)), ((), (Atom("<e:a>", TYPE, "<e:A>"),))]),
        ("A(?x) ^ not B(?x) ^ not(B(?x)) -> A(?x)", [((A, Not(B), Not(B)), (A,))]),
        ("PREFIX k: <k:>\nsameAs(?x, k:a) ->", [((Atom("?x", SAME_AS, "<k:a>"),), ())]),
    ],
)
def test_layouts(text, expected):
    assert sides(text) == expected


def test_literals_have_their_turtle_types():
    (rule,) = parse('swrlb:f(1, -2.5, 1e3, 1.5f, true, "a\\tb", "c"@EN, "3"^^xsd:int) ->')
    typed = zip(
        ("1", "-2.5", "1e3", "1.5", "true"),
        ("integer", "decimal", "double", "float", "boolean"),
        strict=True,
    )
    expected = [f'"{text}"^^<{XSD}{name}>' for text, name in typed]
    assert rule.body == (Call(f"<{SWRLB}f>", (*expected, '"a\\tb"', '"c"@en', f'"3"^^<{XSD}int>')),)


def test_related_keeps_paths_and_sets():
    (rule,) = parse("A(?x) -> related(?x, ex:p/loc, ^ex:q/loc, DC|EC)")
    assert rule.head == (Call(RELATED, ("?x", "<e:p>/loc", "^<e:q>/loc", "DC|EC")),)


def test_rules_know_their_label_and_place():
    rules = parse("[first rule] A(?x) -> B(?x)\n\n  S2: B(?x) -> A(?x)\nA(?x) -> false")
    assert [str(rule.origin) for rule in rules] == [
        "first rule (rules.swrl:1:1)",
        "S2 (rules.swrl:3:3)",
        "rule 3 (rules.swrl:4:1)",
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A(?x) -> B(?x)\nA(?x -> B(?x)", "rules.swrl:2:6: error: unexpected '->'"),
        ("A(?x) B(?x) -> A(?x)", "rules.swrl:1:7: error: unexpected 'B'"),
        ("A(?x) -> B(?x) A(?x)", "rules.swrl:1:16: error: unexpected 'A'"),
        ("A(?x) ^ B(?x)\nA(?x) -> B(?x)", "rules.swrl:1:1: error: a rule needs '->'"),
        ("A(?x) -> exx:B(?x)", "unknown prefix 'exx:' of exx:B\nhint: did you mean ex?"),
        ("A(?x) -> not B(?x)", "'not' cannot stand in a rule's head"),
        ('p(?x, "open) -> A(?x)', "rules.swrl:1:7: error: unexpected '\"'"),
        ("A(?x) -> B(", "rules.swrl:1:12: error: unexpected end of file"),
    ],
)
def test_errors_say_where_and_what(text, message):
    with pytest.raises(InputError) as raised:
        parse(text)
    assert message in str(raised.value)


PIECES = [
    "A",
    "ex:p",
    "(",
    ")",
    "?x",
    ",",
    "^",
    "->",
    "\n",
    " ",
    "not",
    "false",
    "@prefix",
    "<e:a>",
]
PIECES += ['"', "^^", "1.", "[", "]", "related(", "/", "|", ".", "S:", "\\uD800", "@en", "#"]


@QUICK
@given(st.lists(st.sampled_from(PIECES) | st.text(max_size=2), max_size=14).map("".join))
def test_any_text_parses_or_is_refused_with_a_line(text):
    try:
        assert all(rule.body or rule.head for rule in parse(text))
    except InputError as error:
        assert 1 <= error.span.line <= text.count("\n") + 1


terms = st.sampled_from(["?x", "?y", "<e:a>", f"<{XSD}a.b>"]) | st.text().map(literal)
atoms = st.builds(Atom, terms, st.sampled_from([SAME_AS, "<e:p>", "?p"]), terms)
rules = st.builds(
    Rule,
    st.lists(atoms | atoms.map(Not), min_size=1, max_size=3).map(tuple),
    st.lists(atoms, max_size=2).map(tuple),
    st.text().map(Origin),
)


@QUICK
@given(st.lists(rules, max_size=3))
def test_printed_rules_read_back_the_same(program):
    assert sides("\n".join(map(labelled_rule, program))) == [
        (rule.body, rule.head) for rule in program
    ]


def test_components_come_before_what_they_lead_to():
    chain = {number: [number + 1] for number in range(5000)} | {5000: [4998]}
    assert [sorted(group) for group in components(chain)] == [
        *([n] for n in range(4998)),
        [4998, 4999, 5000],
    ]
