"""Each reader other than RDF's, on files as people save them, through the commands."""

import codecs
import gzip
from pathlib import Path
from typing import NamedTuple

import pytest

from rulegen.resources import RULES
from tests.support import cli, write

DATA = ':a geo:rcc8ntpp :b ; :name "Zürich" . :b geo:rcc8ntpp :c .'
POINTS = "2\n0 1 ( < )\n1 2 ( < )\n.\n"
CONVERSES = "# inversé\n< :: >\n= :: =\n> :: <\n"
COMPOSITIONS = """\
# composé
< : < :: ( < )
< : = :: ( < )
< : > :: ( < = > )
= : < :: ( < )
= : = :: ( = )
= : > :: ( > )
> : < :: ( < = > )
> : = :: ( > )
> : > :: ( > )
"""
SPEC = "# ordonné\nidentity =\ncomp_table_file t.comp\nconverse_file t.conv\n"
GEOJSON = """\
{"type": "FeatureCollection", "features": [
 {"type": "Feature", "id": "a", "properties": {"name": "Zürich"},
  "geometry": {"type": "Polygon", "coordinates": [[[1, 1], [2, 1], [2, 2], [1, 1]]]}},
 {"type": "Feature", "id": "b",
  "geometry": {"type": "Polygon", "coordinates": [[[0, 0], [4, 0], [4, 4], [0, 4], [0, 0]]]}}]}
"""
MAPPING = """\
[[class]]
name = "http://example.org/City"
table = "Zürich"
subject = "http://example.org/{id}"
"""
PAGE = "<!DOCTYPE html>\n<html><head><title>404 Not Found</title></head><body></body></html>\n"


class Reader(NamedTuple):
    extension: str
    text: str
    command: str  # split at commas; @ is the file
    expected: tuple[str, ...]
    cut: str  # a truncated copy ends just before this
    latin1: str  # what an undeclared code page gets: an error, a warning, or nothing


ORDER = "relate,p.csp,--pair,0,2,--calculus,"
READERS = {
    "rules": Reader(
        ".swrl",
        '# règle\ngeo:rcc8ntpp(?x, ?y) ^ :name(?x, "Zürich")\n  -> :in(?x, ?y)\n',
        "query,d.ttl,@,--format,csv,-q,SELECT ?y { :a :in ?y } ORDER BY ?y",
        ("y", "http://example.org/b", "http://example.org/c"),
        " ?y)\n",
        "warning",
    ),
    "network": Reader(
        ".csp",
        "2 # réseau\n0 1 ( m )\n1 2 ( d )\n.\n",
        "relate,@,--calculus,allen,--pair,0,2",
        ("allen: o s d",),
        " )\n.",
        "warning",
    ),
    "calculus": Reader(
        ".toml",
        "# ordonné\n"
        + (RULES / "calculi" / "point.toml").read_text().replace('"point"', '"order"'),
        ORDER + "@",
        ("order: lt",),
        "[composition.gt]",
        "",
    ),
    "spec": Reader(".spec", SPEC, ORDER + "@", ("point: lt",), "converse_file", ""),
    "spec table": Reader(".comp", COMPOSITIONS, ORDER + "t.spec", ("point: lt",), "> : = ::", ""),
    "query": Reader(
        ".rq",
        'SELECT ?y {\n  ?x :name "Zürich" ; geo:rcc8ntpp ?y\n} ORDER BY ?y\n',
        "query,d.ttl,--format,csv,--query-file,@",
        ("y", "http://example.org/b", "http://example.org/c"),
        "} ORDER",
        "error",
    ),
    "rewritten query": Reader(
        ".txt",
        ':name(?x, "Zürich")\n  -> answer(?x)\n',
        "rewrite,d.ttl,--run,--format,csv,--query-file,@",
        ("x", "http://example.org/a"),
        "?x)\n",
        "error",
    ),
    "mapping": Reader(
        ".toml",
        MAPPING,
        "rewrite,axioms.ttl,-q,?x a :Place,--mapping,@",
        ('"Zürich"',),
        "{id}",
        "error",
    ),
    "geojson": Reader(
        ".geojson",
        GEOJSON,
        "enrich,@,--base,http://e/,-o,out.nt",
        (
            "<http://e/a> <http://www.opengis.net/ont/geosparql#rcc8ntpp> <http://e/b> .",
            '<http://e/a> <http://www.w3.org/2000/01/rdf-schema#label> "Zürich" .',
        ),
        "[4, 4]",
        "warning",
    ),
    "template": Reader(
        ".j2",
        "{% for each in calculi %}\nrègles de {{ each.name }}\n{% endfor %}\n",
        "generate,--calculus,point,-o,out.nt,--template,@",
        ("règles de point",),
        "{% endfor",
        "error",
    ),
}
CONTENTS = {
    "clean": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "notepad unicode": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n\n" + text.replace("\n", "\n \n")).encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}
NAMES = {
    "wrong": lambda _: "saved.ttl",
    "doubled": lambda extension: f"saved{extension}.txt",
    "upper case": lambda extension: f"SAVED{extension.upper()}",
    "missing": lambda _: "saved",
    "spaces": lambda extension: f"My Files/été (copy 2){extension}",
}


@pytest.fixture(params=READERS)
def reader(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path, "d.ttl", DATA)
    write(tmp_path, "axioms.ttl", ":City rdfs:subClassOf :Place .")
    for name, text in (("p.csp", POINTS), ("t.conv", CONVERSES), ("t.comp", COMPOSITIONS)):
        for folder in (tmp_path, tmp_path / "My Files"):
            folder.mkdir(exist_ok=True)
            (folder / name).write_text(text, encoding="utf-8")
    return READERS[request.param]


def run(reader, content, name=None):
    name = name or f"saved{reader.extension}"
    Path(name).write_bytes(content)
    Path("t.spec").write_text(SPEC.replace("t.comp", name), encoding="utf-8")
    ran = cli(*(name if word == "@" else word for word in reader.command.split(",")))
    return ran._replace(out=Path("out.nt").read_text("utf-8")) if Path("out.nt").exists() else ran


def assert_read(reader, ran):
    assert ran.status == 0, ran.err
    if "--mapping" in reader.command:
        assert reader.expected[0] in ran.out
    else:
        assert tuple(filter(str.strip, ran.out.splitlines())) == reader.expected


@pytest.mark.parametrize("form", CONTENTS)
def test_any_usual_content(reader, form):
    ran = run(reader, CONTENTS[form](reader.text))
    assert_read(reader, ran)
    assert "saved" not in ran.err


@pytest.mark.parametrize("form", NAMES)
def test_any_name(reader, form):
    assert_read(reader, run(reader, reader.text.encode(), NAMES[form](reader.extension)))


def test_latin_1_is_never_guessed_silently_where_it_matters(reader):
    ran = run(reader, reader.text.encode("latin-1"))
    if reader.latin1 == "error":
        assert ran.status == 2
    else:
        assert_read(reader, ran)
    if reader.latin1:
        assert f"saved{reader.extension}:" in ran.err
        assert (reader.latin1 in ran.err, "Latin-1" in ran.err) == (True, True)


def test_a_truncated_file_is_an_error_that_names_it(reader):
    ran = run(reader, reader.text[: reader.text.rindex(reader.cut)].encode())
    assert (ran.status, ran.err.startswith(f"saved{reader.extension}:")) == (2, True), ran.err


def test_a_saved_error_page_is_called_that(reader):
    ran = run(reader, PAGE.encode())
    assert ran.status == 2
    assert f"saved{reader.extension}: error: this is an HTML page ('404 Not Found')" in ran.err


def test_a_network_cut_between_two_lines_gets_a_warning(tmp_path):
    (tmp_path / "cut.csp").write_text(POINTS.removesuffix(".\n"))
    ran = cli("check", tmp_path / "cut.csp", "--calculus", "point")
    assert (ran.status, "cut.csp: the last network has no closing dot" in ran.err) == (0, True)


def test_a_template_may_be_a_web_page_but_not_empty(tmp_path):
    template, out = tmp_path / "t.html", tmp_path / "out"
    command = ("generate", "--calculus", "point", "--template", template, "-o", out)
    template.write_text("<html>{{ calculi[0].name }}</html>")
    assert (cli(*command).status, out.read_text()) == (0, "<html>point</html>")
    template.write_text("")
    assert "would write no rules" in cli(*command).err


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("query", "--query-file"),
        ("calculus", "--calculus"),
        ("geojson", "rulegen enrich"),
    ],
)
def test_a_file_in_the_wrong_place_is_sent_to_the_right_one(tmp_path, name, hint):
    (tmp_path / "file").write_text(READERS[name].text, encoding="utf-8")
    ran = cli("check", tmp_path / "file")
    assert (ran.status, hint in ran.err) == (2, True), ran.err
