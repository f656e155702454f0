import gzip
import json
import subprocess
import sys

import pytest
import rdflib

from rulegen.errors import InputError
from rulegen.io.load import load_sources
from rulegen.io.nodes import from_node, to_node
from rulegen.logic.terms import RDF, SWRL, TYPE, XSD, literal
from tests.io.samples import EXPECTED, SAMPLES, load, statements
from tests.shared import CASES, DATA, needs_shared

RDF_XML = f'<rdf:RDF xmlns:rdf="{RDF}" xmlns:e="http://e/">\n%s</rdf:RDF>'
FORMS = {
    "clean": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "unmarked utf-16": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "blank lines": lambda text: f"\n\n{text}\n\n".encode(),
    "latin-1": lambda text: text.encode("latin-1"),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("syntax", SAMPLES)
def test_each_syntax_in_each_form_under_a_wrong_name(tmp_path, syntax, form):
    for name in ("my file", "x.OWL", "x.swrl", "x.csp"):
        loaded = load(tmp_path, FORMS[form](SAMPLES[syntax]), name)
        assert statements(loaded) == EXPECTED
        assert len(loaded.warnings) == (form == "latin-1")


@pytest.mark.parametrize(
    "text",
    [
        "p(?x) -> q(?x)",
        "@prefix e: <http://e/> .\n// why\n[uncle] e:p(?x, ?y) ^ e:q(?y) → e:r(?x)",
        "PREFIX e: <http://e/>\nS1: e:p(?x) -> e:q(?x)",
        "<http://e/p>(?x) -> <http://e/q>(?x)",
        "-> Person(bob)",
        "Ontology(?x) -> Thing(?x)",
    ],
)
def test_rule_text_is_known_by_content(tmp_path, text):
    assert [each.text for each in load(tmp_path, text, "x.ttl").rule_texts] == [text]


@pytest.mark.parametrize("text", ["2 # name\n0 1 ( DC )\n.\n", "# why\n2\n0 1 ( < )\n.\n"])
def test_networks_are_known_by_content(tmp_path, text):
    assert [each.text for each in load(tmp_path, text, "x.txt").networks] == [text]


@pytest.mark.parametrize("start", ["[] e:p (1)", "[ a e:C ] e:p ('->')", "e: e:p (1)", "(1) e:p 2"])
def test_turtle_that_resembles_rule_text(tmp_path, start):
    assert load(tmp_path, f"@prefix e: <http://e/> .\n{start} .").documents


@pytest.mark.parametrize("syntax", SAMPLES)
def test_a_truncated_file_is_an_error(tmp_path, syntax):
    for cut in (2, 9, 20):
        with pytest.raises(InputError, match=r"input:\d+.*: error"):
            load(tmp_path, SAMPLES[syntax][:-cut])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("<!DOCTYPE html>\n<html><title>404 Not Found</title>", r"HTML page \('404 Not Found'\)"),
        ("<Error><Code>AccessDenied</Code></Error>", "neither RDF/XML nor OWL/XML"),
        ('{"message": "Not Found"}', "JSON but not JSON-LD"),
        ("Prefix: : <http://e/>\nOntology: <http://e/>", "Manchester"),
        ("version https://git-lfs.github.com/spec/v1", "Git LFS"),
        ('<a:s> <a:p> 1 .\n<a:s> <a:p> "x .\n<a:s> <a:p> "y" .', "input:2:"),
        ("@prefix e: <a:> .\n\nf:s e:p e:o .", "input:3:1: .*prefix f:"),
        ("<a:s> <a:p> 1 .\n<a:s> <a:p> <a:o\n> .", "input:2: .*never closed"),
        ("<a:s> <a:p> <a:o> <a:g> .\n<a:s> <a:p> <a:o> <a:g> <a:h> .", "input:2:"),
        ("<a:s> <a:p> 1 .\n<< <a:s> <a:p> 1 >> <a:p> 2 .", "input:2: .*RDF-star"),
        ("<a:s> <a:p> 1 {| <a:p> 2 |} .", "RDF-star"),
        ("<a:s> <a:p> 1~<a:r> .", "RDF-star"),
        (RDF_XML % "<e:A>\n<e:p><e:B/><e:C/></e:p>\n</e:A>\n", "input:3: .*invalid RDF/XML"),
        (RDF_XML % "<e:A>\n<e:p>&e;</e:p></e:A>", "input:3:.*undefined entity"),
        ('<!DOCTYPE a [<!ENTITY a "&b;"><!ENTITY b "&a;">]><a>&a;</a>', "defined by itself"),
        ('<!DOCTYPE a [<!ENTITY a SYSTEM "other.txt">]><a>&a;</a>', "is external"),
    ],
)
def test_errors_name_the_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, text)


def test_odd_iris_are_kept_or_mended_with_a_warning(tmp_path):
    loaded = load(tmp_path, "<a:s> <a:p> <a:b c>, <a:b%20c>, <a:x#y#z>, '<< ~' .")
    assert loaded.documents[0].terms[2:] == ["<a:b%20c>", "<a:x#y#z>", '"<< ~"']
    assert "percent-encoded (1, such as <a:b%20c>)" in loaded.warnings[0]


def test_rdfxml_that_only_rdflib_reads(tmp_path):
    body = f'<e:A rdf:about="http://e/a"><e:p rdf:datatype="{XSD}int">01</e:p>text</e:A>'
    loaded = load(tmp_path, RDF_XML % body)
    assert ("<http://e/a>", "<http://e/p>", f'"01"^^<{XSD}int>') in statements(loaded)
    assert "as rdflib reads it" in loaded.warnings[0]
    assert rdflib.NORMALIZE_LITERALS


def test_xml_literals_declare_only_the_namespaces_that_they_use(tmp_path):
    body = '<e:A><e:p rdf:parseType="Literal"><b>x &amp; y</b> <e:i/></e:p></e:A>'
    text = '<b>x &amp; y</b> <e:i xmlns:e="http://e/"></e:i>'
    assert literal(text, f"{RDF}XMLLiteral") in load(tmp_path, RDF_XML % body).documents[0].terms


def test_json_keys_without_a_meaning_are_named(tmp_path):
    loaded = load(tmp_path, '{"@id": "a:s", "a:p": "x", "colour": "red"}')
    assert statements(loaded) == {("<a:s>", "<a:p>", '"x"')}
    assert "'colour'" in loaded.warnings[0]


def test_relative_iris_resolve_against_the_file(tmp_path):
    here = tmp_path.as_uri()
    expected = {(f"<{here}/a%20b>", f"<{here}/a%20b#p>", f"<{here}/c>")}
    assert statements(load(tmp_path, "<> <#p> <c> .", "a b")) == expected


def test_blank_nodes_are_stable_and_distinct_between_sources(tmp_path):
    paths = [tmp_path / "a", tmp_path / "b"]
    for path in paths:
        path.write_text("_:x <a:p> [] .")
    first = statements(load_sources(paths))
    assert len(first) == 2
    assert statements(load_sources([*paths, paths[0]])) == first
    earlier = load_sources(paths[:1]).documents[0]
    assert len(statements(load_sources([paths[1], earlier]))) == 2


def test_graphs_keep_their_nodes():
    nodes = [
        *map(rdflib.BNode, ("x", "not a label", "hex--41")),
        rdflib.URIRef("http://e/a b\\u0041"),
        rdflib.Literal("01", datatype=rdflib.XSD.integer, normalize=False),
        rdflib.Literal('"\\\n', lang="en"),
    ]
    assert [to_node(from_node(node)) for node in nodes] == nodes
    dataset = rdflib.Dataset()
    triples = {(nodes[0], rdflib.RDF.value, node) for node in nodes}
    for number, triple in enumerate(triples):
        dataset.graph(rdflib.URIRef(f"a:{number}")).add(triple)
    found = list(load_sources([dataset]).documents[0])
    assert {tuple(map(to_node, triple)) for triple in found} == triples
    assert found == sorted(found)


def test_small_files_import_nothing_heavy(tmp_path):
    for syntax, text in SAMPLES.items():
        (tmp_path / syntax).write_text(text, "utf-8")
    script = """if True:
        import io, sys
        from rulegen.io.load import load_sources
        from rulegen.io.write import write_rdf
        for each in load_sources(sys.argv[1:]).documents:
            s, p, o = each.triples[:1].T
            write_rdf(io.BytesIO(), "ttl", each.terms, [(s, p[0], o)], {})
        print({"rdflib", "urllib.request"} & set(sys.modules))
    """
    output = subprocess.check_output([sys.executable, "-c", script, *tmp_path.iterdir()])
    assert output.strip() == b"set()"


@needs_shared
def test_every_public_file_loads():
    suffixes = {".ttl", ".rdf", ".owl", ".owx", ".ofn", ".n3", ".trig"}
    paths = [*DATA.rglob("*"), *CASES.glob("*/input.*")]
    # One of Nemo's files is invalid on purpose: a dot is missing.
    paths = [path for path in paths if path.suffix in suffixes and path.stem != "invalid-prefixes"]
    assert len(paths) > 700
    for path in paths:
        assert load_sources([path]).documents[0].name == str(path)


@needs_shared
def test_real_ontologies_have_their_rules():
    for entry in json.loads((DATA / "swrl-real" / "index.json").read_text()):
        document = load_sources([DATA / "swrl-real" / entry["file"]]).documents[0]
        assert len(set(document.pairs(TYPE, f"<{SWRL}Imp>"))) == entry["rules"]
