"""Input past a stated limit gets a quick refusal, in a process with a cap on memory and time.

tests/io/test_limits.py has the limits of the RDF readers, and test_faults.py those of reasoning.
"""

import gzip
import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import PREFIXES

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's resource limits")

DEEP = 100_000
# Each command may add 10 s of CPU time to what the process has used so far.
SCRIPT = """
import json, resource, sys, time
from tests.support import cli
resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30))
for line in sys.stdin:
    resource.setrlimit(resource.RLIMIT_CPU, (int(time.process_time()) + 10, 600))
    ran = cli(*json.loads(line))
    print(json.dumps([ran.status, ran.err[:2000]]), flush=True)
"""
BACKTRACKS = f'"{"a" * 60}!", "^(a|aa)+$"'


def rule(body):
    return "check @", f"{PREFIXES}-> :A(:a)\n:A(?x) ^ {body} -> :B(?x)"


def query(text):
    return "query data.ttl --query-file @", text


def rewritten(text):
    return "rewrite data.ttl --query-file @", text


def shape(text, kind):
    literal = f"{json.dumps(text)}^^geo:{kind}Literal"
    return "check @", f"{PREFIXES}:a geo:hasGeometry [ geo:hasSerialization {literal} ] ."


def nested(start, middle, end, depth=DEEP):
    return start * depth + middle + end * depth


def geojson(depth):
    start = '{"type": "GeometryCollection", "geometries": ['
    return nested(start, '{"type": "Point", "coordinates": [0, 0]}', "]}", depth)


def gml(depth):
    start, end = "<MultiGeometry><geometryMember>", "</geometryMember></MultiGeometry>"
    return nested(start, "<Point><pos>0 0</pos></Point>", end, depth)


def calculus(size):
    names = json.dumps([f"r{number}" for number in range(size)])
    return f'name = "big"\nrelations = {names}\nidentity = "r0"\n[converses]\n[composition]\n'


def hierarchy():
    axioms = (f":B{i}x{j} rdfs:subClassOf :A{i} ." for i in range(8) for j in range(10))
    return PREFIXES + "\n".join(axioms)


DOUBLED = " ".join(f"BIND(CONCAT(?s{n}, ?s{n}) AS ?s{n + 1})" for n in range(40))
LONGER = " ^ ".join(f"swrlb:stringConcat(?s{n + 1}, ?s{n}, ?s{n})" for n in range(40))
WHERE = '[[class]]\nname = ":A"\ntable = "t"\nsubject = ":{id}"\nwhere.id = '
WIDE = "^".join(f":A{i}(?x)" for i in range(8)) + "->answer(?x)"
NARROW = "^".join(f":A{i}(?x)" for i in range(4)) + "->answer(?x)"
TANGLED = "^".join(f":p(?a{i},?a{j})" for i in range(10) for j in range(i))
TANGLED += "^:A(?x)->answer(?x)"
SOME_P = f"{PREFIXES}:A rdfs:subClassOf [ owl:onProperty :p ; owl:someValuesFrom owl:Thing ] ."
# Each case: a command in which @ is the file, its content, the exit status and the message.
CASES = {
    "gzip": ("check @", lambda: gzip.compress(b" " * (1 << 20)) * 4096, 2, "400 times"),
    "term": ("check @", lambda: f'<a:s> <a:p> ("{"x" * (17 << 20)}") . (1) <a:p> 1 .', 2, "16 MiB"),
    "context": ("check @", '{"@context": "context", "a:p": 1}', 2, "16 levels"),
    "nodes": ("check @ --calculus allen", "999999999999\n0 1 ( < )\n.\n", 2, "1,000,000 nodes"),
    "relations": ("check data.ttl --calculus @", calculus(5000), 2, "62"),
    "calculus nesting": ("check data.ttl --calculus @", "name = " + "[" * DEEP, 2, "deeply"),
    "mapping nesting": ("rewrite data.ttl --mapping @", "class = " + "[" * DEEP, 2, "too deeply"),
    "mapping value": ("rewrite data.ttl --mapping @", f"{WHERE}0x{'f' * DEEP}", 2, "too long"),
    "mapping number": ("rewrite data.ttl --mapping @", "class = " + "9" * DEEP, 2, "many digits"),
    "rule nesting": (*rule(":p(?x, " + "(" * DEEP), 2, "unexpected '('"),
    "digits": (*rule("swrlb:pow(?y, 9, 999999999999)"), 2, "1,000 digits"),
    "string": (*rule(f'swrlb:stringConcat(?s0, "ab") ^ {LONGER}'), 2, "1,000,000 characters"),
    "formula": (*rule(f'swrlm:eval(?y, "{nested("(", "1", ")")}")'), 2, "300"),
    "pattern": (*rule(f'swrlb:matches("a", "{"a" * DEEP}")'), 2, "10,000"),
    "repeats": (*rule('swrlb:matches("a", "((a{999}){999}){999}")'), 2, "100,000"),
    "backtracking": (*rule(f"swrlb:matches({BACKTRACKS})"), 2, "1 s"),
    "query length": ("query data.ttl --query-file @", lambda: " " * 20_000_001, 2, "20,000,000"),
    "query groups": (*query("ASK " + nested("{", "", "}")), 2, "too deeply"),
    "query brackets": (*query(f"ASK {{ FILTER{nested('(', '1', ')')} }}"), 2, "too deeply"),
    "query paths": (*query(f"ASK {{ ?a {nested('(', ':p', ')')} ?b }}"), 2, "too deeply"),
    "query lists": (*query(f"ASK {{ ?a :p {nested('(', '1', ')')} }}"), 2, "too deeply"),
    "query string": (*query(f'SELECT ?s40 {{ BIND("ab" AS ?s0) {DOUBLED} }}'), 2, "50,000,000"),
    "query backtracking": (*query(f"ASK {{ FILTER REGEX({BACKTRACKS}) }}"), 2, "1 s"),
    "rewritten nesting": (*rewritten("ASK " + nested("{", "", "}", 5000)), 2, "too deeply"),
    "rewritten atoms": (*rewritten(" ".join(f"?x :p ?y{n} ." for n in range(49))), 2, "48"),
    "rewriting": (f"rewrite @ -q {WIDE}", hierarchy(), 2, "214,358,881"),
    "rewriting's members": (f"rewrite @ -q {NARROW}", hierarchy(), 2, "5,000 conjunctive"),
    "rewriting's steps": (f"rewrite @ -q {TANGLED}", SOME_P, 2, "500,000 steps"),
    "contexts": ("check @", json.dumps([{"@context": "wordy", "a:p": 1}] * 300), 2, "256 MiB"),
    "template": ("generate --calculus point --template @", "{{ 'a' * 9 ** 12 }}", 2, "too large"),
    "template nesting": ("generate --calculus point --template @", "{{" + "(" * DEEP, 2, "deep"),
    "geojson file": ("enrich @", geojson(DEEP), 2, "too deep"),
    # A shape that cannot be used is a warning.
    "wkt": (*shape(nested("GEOMETRYCOLLECTION(", "POINT(0 0)", ")"), "wkt"), 0, "too deeply"),
    "wkt brackets": (*shape("MULTIPOLYGON" + nested("(", "0 0", ")"), "wkt"), 0, "no relations"),
    "geojson": (*shape(geojson(DEEP), "geoJSON"), 0, "too deeply"),
    "gml": (*shape(gml(20_000), "gml"), 0, "too deeply"),
    "gml entities": (*shape('<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>', "gml"), 0, "DOCTYPE"),
}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    """One process runs all the cases, since starting one takes longer than most of them."""
    folder, lines = tmp_path_factory.mktemp("limits"), []
    (folder / "data.ttl").write_text(f"{PREFIXES}:a :p :b .")
    (folder / "wordy").write_text(json.dumps({"@context": {"long": "a:" + "x" * (1 << 20)}}))
    for name, (command, content, _, _) in CASES.items():
        content = content() if callable(content) else content
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        paths = {"@": str(folder / name), "data.ttl": str(folder / "data.ttl")}
        lines.append(json.dumps([paths.get(word, word) for word in command.split()]))
    ran = subprocess.run(
        [sys.executable, "-c", SCRIPT],
        input="\n".join(lines),
        capture_output=True,
        text=True,
        timeout=600,
        cwd=Path(__file__).parents[2],
    )
    done = dict(zip(CASES, map(json.loads, ran.stdout.splitlines()), strict=False))
    return {name: done.get(name, [ran.returncode, ran.stderr[-2000:]]) for name in CASES}


@pytest.mark.parametrize("name", CASES)
def test_limit(outcomes, name):
    status, message = outcomes[name]
    assert (status, CASES[name][3] in message) == (CASES[name][2], True), message
