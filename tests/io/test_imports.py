import json
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from rulegen.errors import InputError
from rulegen.io.load import load_sources
from rulegen.logic.terms import GEO, OWL, RDF, RDFS, TIME
from rulegen.resources import ONTOLOGIES
from tests.io.samples import load, statements
from tests.shared import DATA, needs_shared

FACT = ("<a:s>", "<a:p>", '"x"')


def importing(*iris):
    return "".join(f"<a:main> <{OWL}imports> <{iri}> .\n" for iri in iris)


def catalog(folder, entries):
    (folder / "catalog-v001.xml").write_text(
        f'<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{entries}</catalog>'
    )


@pytest.fixture
def server(monkeypatch):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            mock.requests.append(self.path)
            self.send_response(200 if self.path in mock.pages else 404)
            self.end_headers()
            self.wfile.write(mock.pages.get(self.path, "").encode())

        def log_message(self, *_):
            pass

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as mock:
        mock.pages, mock.requests, mock.url = {}, [], f"http://127.0.0.1:{mock.server_port}"
        threading.Thread(target=mock.serve_forever, args=(0.01,)).start()
        yield mock
        mock.shutdown()


def test_a_catalog_resolves_imports_of_imports_and_cycles(tmp_path):
    (tmp_path / "my lib").mkdir()
    (tmp_path / "my lib" / "one.ttl").write_text(importing("http://e/lib/two", "a:main"))
    (tmp_path / "my lib" / "two").write_text(importing("http://e/one") + '<a:s> <a:p> "x" .')
    catalog(
        tmp_path,
        '<group xml:base="my%20lib/"><uri name="http://e/one" uri="one.ttl"/></group>'
        '<rewriteURI uriStartString="http://e/lib/" rewritePrefix="my lib/"/>'
        '<uri name="a:main" uri="input"/>',
    )
    loaded = load(tmp_path, importing("http://e/one"))
    assert (len(loaded.documents), loaded.warnings) == (3, [])
    assert FACT in statements(loaded)
    assert loaded.imported == {"http://e/one", "http://e/lib/two", "a:main"}


def test_other_files_resolve_by_ontology_and_version(tmp_path):
    (tmp_path / "a").write_text(importing("http://e/b#", "http://e/b/2", "c.ttl"))
    (tmp_path / "b").write_text("Ontology(<http://e/b> <http://e/b/2>)")
    (tmp_path / "c.ttl").write_text('<a:s> <a:p> "x" .')
    loaded = load_sources([tmp_path / "a", tmp_path / "b"])
    assert FACT in statements(loaded)
    assert loaded.warnings == []


def test_missing_imports_and_broken_catalogs_are_warnings(tmp_path):
    catalog(tmp_path, '<uri name="http://e/one" uri="gone.ttl"/>')
    first, second = load(tmp_path, importing("http://e/one", "http://e/two")).warnings
    assert "<http://e/one> is missing: there is no file" in first
    assert "--fetch-imports" in second
    catalog(tmp_path, "<uri")
    assert "the catalog is ignored" in load(tmp_path, importing("http://e/one")).warnings[0]


def test_bundled_vocabularies(tmp_path):
    iris = ("https://www.w3.org/2006/time/rel", GEO, "http://www.w3.org/2003/11/swrlb", RDFS)
    loaded = load(tmp_path, importing(*iris))
    assert loaded.warnings == []
    assert (f"<{TIME}hasEnd>", f"<{RDFS}range>", f"<{TIME}Instant>") in statements(loaded)
    assert (f"<{GEO}hasGeometry>", f"<{RDFS}domain>", f"<{GEO}Feature>") in statements(loaded)


@needs_shared
@pytest.mark.parametrize(
    ("ours", "published"),
    [
        ("time.ttl", "owl-time/time.ttl"),
        ("time-relations.ttl", "owl-time/time-rel.ttl"),
        ("geosparql.ttl", "geosparql/geo.ttl"),
    ],
)
def test_bundled_axioms_are_in_the_published_ontologies(ours, published):
    bundled = set(load_sources([ONTOLOGIES / "imports" / ours]).documents[0])
    assert len(bundled) > 20
    assert bundled <= set(load_sources([DATA / published]).documents[0])


def test_imports_are_fetched_only_when_allowed(tmp_path, server):
    (tmp_path / "private").write_text("<a:private> <a:p> 1 .")
    server.pages["/one"] = importing("two", (tmp_path / "private").as_uri())
    server.pages["/two"] = '<a:s> <a:p> "x" .'
    text = importing(f"{server.url}/one", f"{server.url}/gone")
    assert len(load(tmp_path, text).warnings) == 2
    assert server.requests == []
    loaded = load(tmp_path, text, fetch_imports=True)
    assert FACT in statements(loaded)
    assert len(loaded.documents) == 3
    assert "404" in loaded.warnings[0]
    assert "private> is missing" in loaded.warnings[1]


@pytest.mark.parametrize("form", ["context", "list", "import", "entity"])
def test_contexts_and_entities_are_fetched_only_when_allowed(tmp_path, server, form):
    url = f"{server.url}/it"
    if form == "entity":
        server.pages["/it"] = "x"
        text = f"""<!DOCTYPE r SYSTEM "{server.url}/dtd" [<!ENTITY x SYSTEM "{url}">]>
            <r:Description xmlns:r="{RDF}" r:about="a:s"><p xmlns="a:">&x;</p></r:Description>"""
    else:
        server.pages["/it"] = '{"@context": {"p": "a:p"}}'
        context = {"context": url, "list": [{}, url], "import": {"@import": url}}[form]
        text = json.dumps({"@context": context, "@id": "a:s", "p": "x"})
    with pytest.raises(InputError, match="--fetch-imports"):
        load(tmp_path, text)
    assert server.requests == []
    assert statements(load(tmp_path, text, fetch_imports=True)) == {FACT}
    assert server.requests == ["/it"]


def test_contexts_that_need_no_network(tmp_path):
    (tmp_path / "terms").write_text('{"@context": {"p": "a:p"}}')
    catalog(tmp_path, '<uri name="http://e/terms" uri="terms"/>')
    for context in ("terms", "http://e/terms"):
        text = json.dumps({"@context": context, "@id": "a:s", "p": "x"})
        assert statements(load(tmp_path, text)) == {FACT}
    loaded = load(tmp_path, '{"@context": "https://schema.org", "id": "a:s", "name": "x"}')
    assert statements(loaded) == {("<a:s>", "<http://schema.org/name>", '"x"')}
    assert "was not fetched" in loaded.warnings[0]
    with pytest.raises(InputError, match="nests in itself"):
        load(tmp_path, '{"@context": "input"}')


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's resource limits")
@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("load.MAX_DOWNLOADS = 1", "limit of 1 downloads"),
        ("fetch.MAX_BYTES = 5", "the download is past the limit"),
        ("fetch.MAX_SECONDS = -1", "the download is past the limit"),
    ],
)
def test_downloads_stop_at_their_limits(tmp_path, server, setting, message):
    """The limits are lowered, since the real ones are gigabytes and minutes."""
    server.pages["/one"] = importing(f"{server.url}/two")
    server.pages["/two"] = '<a:s> <a:p> "x" .'
    (tmp_path / "input.nt").write_text(importing(f"{server.url}/one"))
    script = (
        "import resource; resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30));"
        f"from rulegen.io import fetch, load; {setting};"
        "print(load.load_sources(['input.nt'], fetch_imports=True).warnings)"
    )
    command = [sys.executable, "-c", script]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=60)
    assert message in ran.stdout
    assert server.requests == ["/one"]
