"""`rulegen generate` as users meet it."""

import subprocess
import sys
from xml.etree.ElementTree import fromstring

import pytest

import rulegen
from rulegen.calculus.load import load_calculus
from rulegen.cli.main import run
from rulegen.errors import InputError
from rulegen.export.runners import REASONERS
from rulegen.export.runners.process import Job
from rulegen.export.targets import TARGETS
from rulegen.logic.terms import GEO, TIME
from tests.export import networks

PREFIXES = f"""@prefix : <http://example.org/> . @prefix geo: <{GEO}> . @prefix time: <{TIME}> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""
ONTOLOGY = """
:in rdfs:subPropertyOf geo:rcc8ntpp ; rdfs:domain :Place .
:age a owl:DatatypeProperty, owl:FunctionalProperty ; rdfs:range xsd:integer .
:a :in :b ; :age 3 ; rdfs:label "A" . :b geo:rcc8tpp :c . :c owl:sameAs :d .
"""


@pytest.fixture
def write(tmp_path):
    def write(text, name="in.ttl"):
        (tmp_path / name).write_text(PREFIXES + text if name != "my.j2" else text)
        return str(tmp_path / name)

    return write


def model(program):
    networks.require("clingo")
    import clingo

    control = clingo.Control()
    control.add("base", [], program)
    control.ground([("base", [])])
    with control.solve(yield_=True) as models:
        atoms = next(iter(models)).symbols(shown=True)
    return {str(atom).replace("http://example.org/", "").replace('"', "") for atom in atoms}


@pytest.mark.parametrize(
    ("options", "facts", "expected"),
    [
        (
            {"calculi": "allen"},
            "given_intervalMeets(a,b). given_intervalMeets(b,c).",
            "intervalAfter(c,a)",
        ),
        ({"calculi": "allen"}, "given_intervalBefore(a,a).", "conflict(a,a)"),
        (
            {"calculi": "allen", "allow": "b,m"},
            "given_b_m(a,b). given_b_m(b,c).",
            "intervalBefore(a,c)",
        ),
        (
            {"calculi": "rcc8", "allow": "geo:sfWithin"},
            "given_sfWithin(a,b). given_rcc8dc(b,c).",
            "rcc8dc(c,a)",
        ),
        (
            {"vocabulary": "geosparql-sf"},
            "given_sfWithin(a,b). given_sfContains(a,b).",
            "sfEquals(a,b)",
        ),
        ({"vocabulary": "chronos"}, "given_Meets(a,b).", "metBy(b,a)"),
        ({"calculi": "cone9"}, "given_N(a,b). given_N(b,c).", "s(c,a)"),
        ({"calculi": ["csd9", "rcc8"]}, "given_N(a,b). given_rcc8ntpp(a,b).", "conflict(a,b)"),
    ],
)
def test_users_add_given_facts_and_read_local_names(options, facts, expected):
    assert expected in model(rulegen.generate(target="clingo", **options) + facts)


def test_a_file_brings_its_axioms_rules_and_facts(write):
    sources = write(ONTOLOGY), write("geo:sfWithin(?x, :d) ^ :Place(?x) -> :Inner(?x)", "my.swrl")
    with pytest.warns(UserWarning, match="not checked against datatypes"):
        full = rulegen.generate(*sources, target="clingo", with_facts=True)
        bare = rulegen.generate(*sources, target="clingo")
    assert {"rcc8ntpp(a,d)", "place(a)", "inner(a)"} <= model(full)
    assert "conflict(a,3)" in model(full + 'given_age("http://example.org/a", 4).')
    assert model(bare) == set()
    assert "rcc8ntppi(y,x)" in model(bare + "given_in(x,y).")


def test_the_style_is_linear_only_where_that_is_complete(write):
    assert "the linear style" in rulegen.generate(calculi=["allen"], target="n3")
    assert "the sowl style" in rulegen.generate(calculi=["cone9"], target="n3")
    entailed = write("time:intervalBefore rdfs:subPropertyOf time:intervalDisjoint .")
    assert "allen, in the linear style" in rulegen.generate(entailed, calculi="allen", target="n3")
    with pytest.raises(InputError, match="does not distribute"):
        rulegen.generate(calculi=["allen"], allow=["intervalIn"], target="n3", style="linear")


@pytest.mark.parametrize(
    ("target", "rule", "reason"),
    [
        ("clingo", ":size(?x, ?s) ^ swrlb:lessThan(?s, 2.5) -> :A(?x)", "fractions"),
        ("graphdb", ":size(?x, ?s) ^ swrlb:lessThan(?s, 2) -> :A(?x)", "swrlb:lessThan"),
        ("swrl", ":B(?x) ^ not :C(?x) -> :A(?x)", "no negation"),
        ("swrl", ":p(?x, ?y) ^ distinct(?x, ?y) -> :A(?x)", "names differ"),
        ("sparql", ":B(?x) ^ not :D(?x) -> :A(?x)", "no strata"),
        ("jena", ":B(?x) ^ not :p(?y, ?y) -> :A(?x)", "cannot repeat a variable"),
        ("clingo", ":B(?x) ^ not :p(?y, ?y) -> :A(?x)", "cannot repeat a variable"),
        ("jena", ':B(?x) -> :name(?x, "a"@en)', "language tags"),
    ],
)
def test_a_rule_that_a_target_lacks_is_named(write, target, rule, reason):
    source = write(f"[mine] {rule}\n[fine] :E(?x) -> :D(?x)", "my.swrl")
    with pytest.raises(InputError, match=f"mine.*{reason}"):
        rulegen.generate(source, target=target)
    with pytest.warns(UserWarning, match="mine"):
        assert "fine" in rulegen.generate(source, target=target, skip_unsupported=True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"target": "klingo"}, "did you mean clingo"),
        ({"target": None}, "name a target"),
        ({"calculi": []}, "no rules to write"),
        ({"vocabulary": "geosparl"}, "did you mean geosparql"),
        ({"allow": "DC,XY"}, "no property or set"),
        ({"with_facts": True}, "needs a FILE"),
        ({"target": "swrl", "syntax": "json"}, "unknown swrl syntax"),
        ({"target": "owl-dl"}, "has none"),
    ],
)
def test_bad_requests(options, message):
    with pytest.raises(InputError, match=message):
        rulegen.generate(**{"calculi": ["rcc8"], "target": "n3", **options})


def test_a_users_template(write):
    template = """{{ calculi[0].composition.lt.lt | join }}
{% for rule in rules if rule.label == "point chain: lt ∘ lt" %}
{{ rule.head[0].name.local }} <- {{ rule.body | join(", ") }}
{% endfor %}"""
    text = rulegen.generate(calculi=["point"], template=write(template, "my.j2"))
    assert text == "lt\nbefore <- ?x time:before ?y, ?y time:before ?z\n"


def test_a_users_template_gets_built_ins_negations_and_conflicts_as_they_are(write):
    rule = "[mine] :size(?x, ?s) ^ swrlb:mod(?r, ?s, ?s) ^ not :p(?x, ?r) -> false"
    source = write(rule, "my.swrl")
    template = """{% for rule in rules if "mine" in rule.label %}
{{ rule.body[1:] | join(", ") }} {{ rule.head | list }}{% endfor %}"""
    text = rulegen.generate(source, profile="none", template=write(template, "my.j2"))
    assert text == "swrlb:mod(?r, ?s, ?s), not ?x ns:p ?r []"


@pytest.mark.parametrize(
    "template", ["{{ rules.__class__.__mro__ }}", "{{ nothing }}", "{% for %}", "{{ 9 ** 999 }}"]
)
def test_a_bad_template_is_an_error_with_its_line(write, template):
    with pytest.raises(InputError, match=r"my\.j2:2"):
        rulegen.generate(calculi=["point"], template=write(f"\n{template}", "my.j2"))


def test_the_xml_filter_refuses_what_xml_cannot_hold(write):
    template = write('{{ "a\\x07" | xml }}', "my.j2")
    with pytest.raises(InputError, match=r"my\.j2:1: error: the template failed: XML .* U\+0007"):
        rulegen.generate(calculi=["point"], template=template)


def test_rdfxml_names_a_property_only_as_xml_allows(write):
    """XML 1.0's NameChar has Devanagari's vowel signs, and no superscript digits."""
    source = write(":a <http://example.org/नामे> :b ; <http://example.org/m²> :c .")
    with pytest.warns(UserWarning, match="cannot name the property <http://example.org/m²>"):
        text = rulegen.generate(source, target="swrl", with_facts=True, skip_unsupported=True)
    assert len(fromstring(text).findall(".//{http://example.org/}नामे")) == 1


def test_the_same_input_gives_the_same_bytes(write):
    script = (
        "import sys, hashlib, rulegen\n"
        f"for target in {TARGETS}:\n"
        "  text = rulegen.generate(sys.argv[1], target=target,"
        " with_facts=True, skip_unsupported=True)\n"
        "  print(hashlib.sha1(text.encode()).hexdigest())"
    )
    source = write(ONTOLOGY + "[ owl:onProperty :in ; owl:someValuesFrom :P ] rdfs:subClassOf :Q .")
    first, second = (
        subprocess.check_output(
            [sys.executable, "-Wignore", "-c", script, source], env={"PYTHONHASHSEED": seed}
        )
        for seed in "12"
    )
    assert first == second
    assert len(set(first.split())) == len(TARGETS)


@pytest.mark.parametrize("style", ["linear", "sowl"])
@pytest.mark.parametrize("suffix", [".owl", ".ttl", ".owx", ".swrl"])
def test_our_swrl_read_back_gives_the_same_closure(tmp_path, suffix, style):
    allen, rules, data = load_calculus("allen"), tmp_path / f"rules{suffix}", tmp_path / "data.nt"
    assert not run(
        ["generate", "--calculus", "allen", "-t", "swrl", "--style", style, "-o", str(rules)]
    )
    edges = networks.consistent_edges("allen", 6, 2)
    data.write_text("".join(f"{s} {p} {o} .\n" for s, p, o in networks.triples(allen, edges)))
    knowledge = rulegen.reason(data, rules, calculi=["none"])
    found = {tuple(node.n3() for node in triple) for triple in knowledge.graph}
    expected = {each for each in networks.closure(allen, edges) if each[0] != each[2]}
    assert {(s, p, o) for s, p, o in found if p.startswith(TIME, 1) and s != o} == expected
    edges = networks.inconsistent_edges("allen")
    data.write_text("".join(f"{s} {p} {o} .\n" for s, p, o in networks.triples(allen, edges)))
    assert rulegen.reason(data, rules, calculi=["none"]).verdict == "inconsistent"


@pytest.mark.filterwarnings("ignore:literals are not checked")
@pytest.mark.parametrize("reasoner", ["jena", "eye", "pyoxigraph", "pellet"])
def test_a_file_with_facts_needs_no_other_data(write, tmp_path, reasoner):
    networks.require(reasoner)
    runner = REASONERS[reasoner]
    job = Job(reasoner, tmp_path / f"rules{runner.suffix}", [], 60)
    job.write(
        job.rules.name, rulegen.generate(write(ONTOLOGY), target=runner.target, with_facts=True)
    )
    outcome = runner.run(job, None)
    assert (
        "<http://example.org/a>",
        f"<{GEO}rcc8ntpp>",
        "<http://example.org/d>",
    ) in outcome.triples
    assert not outcome.inconsistent
