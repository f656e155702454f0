"""A real `rulegen serve` on a free port of loopback, and a plain client for it."""

import http.client
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode

import psutil
import pytest

EXAMPLES = Path(__file__).parents[2] / "ontologies" / "examples"
US = "http://example.org/us/"
COUNTIES = "SELECT ?county WHERE { ?county a us:County ; geo:sfWithin us:Texas }"
# The Census Bureau numbers the 254 counties of Texas, state 48, with the odd numbers up to 507.
TEXAS = {f"{US}c48{number:03}" for number in range(1, 508, 2)}
# It tries 336⁴ rows, a few at a time, and keeps none.
ENDLESS = """ASK { ?a rdfs:label ?w . ?b rdfs:label ?x . ?c rdfs:label ?y . ?d rdfs:label ?z
             FILTER(STRLEN(CONCAT(?w, ?x, ?y, ?z)) = 1) }"""


def lacking(what):
    (pytest.fail if os.environ.get("RULEGEN_REQUIRE_PEERS") == "1" else pytest.skip)(
        f"{what} is not installed"
    )


class Reply(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    text: str

    @property
    def json(self):
        assert self.status == 200, self.text
        return json.loads(self.text)

    @property
    def values(self):
        rows = self.json["results"]["bindings"]
        return [each["value"] for row in rows for each in row.values()]


class Server:
    def __init__(self, process, log):
        self.process = psutil.Process(process.pid)
        self.log = log
        deadline = time.monotonic() + 300
        while not (found := re.search(r"explorer at (http://127\.0\.0\.1:(\d+)/)\n", self.said())):
            assert process.poll() is None and time.monotonic() < deadline, self.said()
            time.sleep(0.05)
        self.url, self.port = found[1], int(found[2])

    def said(self):
        return self.log.read_text()

    def connect(self):
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)

    def send(self, method, path, body=None, **headers):
        connection = self.connect()
        try:
            named = {name.replace("_", "-"): value for name, value in headers.items()}
            connection.request(method, path, body, named)
            response = connection.getresponse()
            return Reply(response.status, response.headers, response.read().decode())
        finally:
            connection.close()

    def query(self, text, **headers):
        return self.send("GET", f"/sparql?{urlencode({'query': text})}", **headers)

    def api(self, name, **fields):
        return self.send("GET", f"/api/{name}?{urlencode(fields)}").json


@contextmanager
def serving(*arguments):
    command = [sys.executable, "-m", "rulegen", "serve", "--port", "0", *map(str, arguments)]
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log")
        with log.open("w") as out, subprocess.Popen(command, stderr=out) as process:
            try:
                yield Server(process, log)
            finally:
                process.terminate()
        assert "Traceback" not in log.read_text(), log.read_text()


def wait_until(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.02)
