import select
import socket
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode

import psutil
import pytest

from tests.support import cli
from tests.web.serving import COUNTIES, ENDLESS, EXAMPLES, TEXAS, serving, wait_until

FORM = "application/x-www-form-urlencoded"
STATES = EXAMPLES / "us-states.ttl"


@pytest.fixture(scope="module")
def strict():
    flags = ["--timeout", "2", "--max-rows", "300", "--allow-host", "Atlas.test"]
    with serving(STATES, *flags) as server:
        yield server


@pytest.fixture
def mock():
    """The address of a listener that must get no connection."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield f"http://127.0.0.1:{listener.getsockname()[1]}/data"
        assert not select.select([listener], [], [], 0)[0]


def start_endless(server):
    """Gives the connection, and the worker that is busy with it."""
    before = {each: each.cpu_times().user for each in server.process.children()}
    connection = server.connect()
    connection.request("GET", f"/sparql?{urlencode({'query': ENDLESS})}")

    def busy():
        return [w for w in server.process.children() if w.cpu_times().user > before.get(w, 0) + 0.1]

    wait_until(busy)
    return connection, busy()[0]


def test_it_listens_on_loopback_only(us):
    listening = [c.laddr for c in us.process.net_connections() if c.status == psutil.CONN_LISTEN]
    assert listening == [("127.0.0.1", us.port)]


def test_time_limit(strict):
    reply = strict.query(ENDLESS)
    assert (reply.status, "took over 2 s" in reply.text) == (422, True)
    assert strict.query("ASK {}").json["boolean"]


def test_row_limit(strict):
    reply = strict.query("SELECT * { ?s rdfs:label ?o }")
    assert (reply.status, "over 300 rows" in reply.text) == (422, True)
    assert len(strict.query("SELECT ?s { ?s rdfs:label ?o } LIMIT 300").values) == 300


def test_size_limit(strict):
    fitting = "ASK {}".ljust(100_000, "\n")
    assert strict.query(fitting).status == 200
    assert strict.query(fitting + " ").status == 413
    assert strict.send("POST", "/sparql", f"query={fitting}+", Content_Type=FORM).status == 413


def test_a_huge_body_is_refused_unread(strict):
    assert strict.send("POST", "/sparql", Content_Type=FORM, Content_Length=10**12).status == 413
    pieces = iter([b"#" * 305_000])
    assert strict.send("POST", "/sparql", pieces, Content_Type=FORM).status == 413


def test_a_body_that_never_comes(strict):
    assert strict.send("POST", "/sparql", Content_Type=FORM, Content_Length=10).status == 408


def test_a_slow_query_stalls_no_other_and_ends_with_its_client(us):
    connection, worker = start_endless(us)
    with ThreadPoolExecutor(4) as clients:
        assert all(set(each.values) == TEXAS for each in clients.map(us.query, [COUNTIES] * 8))
    assert not select.select([connection.sock], [], [], 0)[0]
    connection.close()
    wait_until(lambda: not worker.is_running())


def test_a_worker_that_dies_is_replaced(us):
    connection, worker = start_endless(us)
    worker.kill()
    assert connection.getresponse().status == 500
    connection.close()
    assert set(us.query(COUNTIES).values) == TEXAS


def test_stopping_ends_busy_workers():
    with serving(STATES) as server:
        connection, worker = start_endless(server)
    connection.close()
    assert not worker.is_running()


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("SELECT * { SERVICE <URL> { ?s ?p ?o } }", "SERVICE"),
        ("SELECT * { SERVICE SILENT <URL> { ?s ?p ?o } }", "SERVICE"),
        ("SELECT * FROM <URL> { ?s ?p ?o }", "FROM"),
        ("SELECT * FROM NAMED <URL> { GRAPH ?g { ?s ?p ?o } }", "FROM"),
        ("DESCRIBE us:Texas FROM <URL>", "FROM"),
        ("LOAD <URL>", "update"),
        ("DELETE WHERE { ?s ?p ?o }", "update"),
    ],
)
def test_queries_reach_nothing_outside(strict, mock, query, cause):
    reply = strict.query(query.replace("URL", mock))
    assert reply.status == 400 and cause in reply.text


@pytest.mark.parametrize("name", ["default-graph-uri", "named-graph-uri"])
def test_graphs_are_not_fetched(strict, mock, name):
    reply = strict.send("GET", f"/sparql?{urlencode({'query': 'ASK {}', name: mock})}")
    assert reply.status == 400 and name in reply.text


def test_updates_change_nothing(us, mock):
    update = f"CLEAR ALL; LOAD <{mock}>"
    for reply in (
        us.send("POST", "/sparql", urlencode({"update": update}), Content_Type=FORM),
        us.send("POST", "/sparql", update, Content_Type="application/sparql-update"),
    ):
        assert reply.status == 400 and "read-only" in reply.text
    assert set(us.query(COUNTIES).values) == TEXAS


@pytest.mark.parametrize("path", ["/", "/api/overview", "/sparql?query=ASK{}"])
def test_host_header(strict, path):
    for host in ("other.test", "localhost.other.test", "localhost:1@other.test", "192.0.2.1", ""):
        assert strict.send("GET", path, Host=host).status == 403
    for host in ("localhost", f"LOCALHOST:{strict.port}", "[::1]:80", "atlas.test:443"):
        assert strict.send("GET", path, Host=host).status == 200


def test_other_sites_may_only_link_to_it(strict):
    assert strict.query("ASK {}", Origin="http://other.test").status == 403
    assert strict.query("ASK {}", Sec_Fetch_Site="cross-site").status == 403
    assert strict.query("ASK {}", Origin=strict.url.rstrip("/")).status == 200
    page = strict.send("GET", "/", Sec_Fetch_Site="cross-site")
    assert page.status == 200 and "default-src 'self'" in page.headers["Content-Security-Policy"]


def test_the_generator_reads_no_path(strict):
    path = EXAMPLES.parents[1] / "rules" / "calculi" / "rcc8.toml"
    for name in ("table", "rules"):
        assert "unknown calculus" in strict.api(name, calculus=path, target="n3")["error"]


def test_a_port_in_use(us):
    ran = cli("serve", STATES, "--port", us.port)
    assert ran.status == 2 and "in use" in ran.err and "--port 0" in ran.err


def test_a_missing_extra_says_what_to_install(monkeypatch):
    monkeypatch.setattr("rulegen.cli.serve.find_spec", lambda name: None)
    ran = cli("serve", STATES)
    assert ran.status == 2 and "rulegen[web]" in ran.err


def test_a_bad_example_query_is_named(tmp_path):
    (tmp_path / "bad.rq").write_text("SELECT")
    ran = cli("serve", STATES, tmp_path / "bad.rq", "--port", 0)
    assert ran.status == 2 and "bad.rq:1" in ran.err
