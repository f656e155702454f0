"""Input past a limit is refused, in a process with a cap on memory and time."""

import json
import subprocess
import sys

import pytest

from rulegen.logic.terms import OWL, RDF

DEEP = 100_000
RDF_XML = f'<rdf:RDF xmlns:rdf="{RDF}" xmlns:e="http://e/">%s</rdf:RDF>'
LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
CHAIN = "".join(f'<!ENTITY e{n + 1} "&e{n};">' for n in range(5000))
CASES = {
    "laughs": (f'<!DOCTYPE a [<!ENTITY e0 "ha">{LAUGHS}]><a b="&e12;"/>', "expand past the limit"),
    "wide": (f'<!DOCTYPE a [<!ENTITY e "{"x" * DEEP}">]><a>{"&e;" * DEEP}</a>', "expand past"),
    "chain": (f'<!DOCTYPE a [<!ENTITY e0 "x">{CHAIN}]><a>&e5000;</a>', "limit of 32"),
    "xml": (RDF_XML % ("<e:A><e:p>" * DEEP + "</e:p></e:A>" * DEEP), "limit of 25,000"),
    "owlxml": (f'<Ontology xmlns="{OWL}">{"<a>" * 999}{"</a>" * 999}</Ontology>', "limit of 150"),
    "functional": ("Ontology(" + "ObjectComplementOf(" * DEEP, "limit of 150"),
    "json": ('{"a:p":' * DEEP + "1" + "}" * DEEP, "limit of 200"),
    "terms": (json.dumps({"@context": {f"t{n}": f"t{n + 1}:x" for n in range(DEEP)}}), "of 200"),
    "star": ("<a:s> <a:p> " + "<<( <a:s> <a:p> " * DEEP + "1" + ")>>" * DEEP + ".", "RDF-star"),
    # Below a limit, or without one.
    "brackets": ("<a:s> <a:p> " + "[ <a:p> " * DEEP + "1" + "]" * DEEP + ".", "100001 triples"),
    "list": (RDF_XML % ("<e:A><e:p>" * 5000 + "<e:A/>" + "</e:p></e:A>" * 5000), "10001 triples"),
    "flat": (RDF_XML % ("<e:A><e:p/><!--<a>--></e:A>" * 30_000), "60000 triples"),
    "nested": (
        f"Ontology(ClassAssertion({'ObjectUnionOf(' * 147}<a:c>{')' * 147} <a:i>))",
        "590 t",
    ),
}
SCRIPT = """
import resource, sys
from rulegen.errors import InputError
from rulegen.io.load import load_sources
resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30))
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
for path in sys.argv[1:]:
    try:
        print(len(load_sources([path]).documents[0].triples), "triples", flush=True)
    except InputError as error:
        print(error.cause, flush=True)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's resource limits")
def test_limits(tmp_path):
    for name, (text, _) in CASES.items():
        (tmp_path / name).write_text(text)
    command = [sys.executable, "-c", SCRIPT, *(tmp_path / name for name in CASES)]
    lines = subprocess.check_output(command, text=True).splitlines()
    for (_, expected), line in zip(CASES.values(), lines, strict=True):
        assert expected in line
