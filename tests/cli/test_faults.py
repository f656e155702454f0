"""The real process, when things go wrong around it."""

import os
import pty
import resource
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import rulegen
from rulegen.bench.workloads import parse_workload
from rulegen.resources import ONTOLOGIES, RULES
from tests.support import write

COMMAND = [sys.executable, "-m", "rulegen"]
FLOOD = [ONTOLOGIES / "examples" / name for name in ("flood.ttl", "flood.swrl")]


def run(*arguments, **keywords):
    keywords = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "timeout": 120} | keywords
    return subprocess.run([*COMMAND, *map(str, arguments)], text=True, **keywords)


def capped(limit, size):
    return lambda: resource.setrlimit(limit, (size, size))


def chain(folder, size):
    path = folder / f"chain{size}.nt"
    parse_workload(f"chain({size})").write_ntriples(path)
    return path


def test_standard_input_to_standard_output(tmp_path):
    ran = run("reason", "-", "--inferred-only", input="<x:a> <urn:rulegen:point#lt> <x:b> .")
    assert (ran.returncode, ran.stdout, ran.stderr) == (
        0,
        "<x:b> <urn:rulegen:point#gt> <x:a> .\n",
        "",
    )


@pytest.mark.parametrize("command", ["reason", "check"])
def test_a_full_disk_on_standard_output(command):
    with open("/dev/full", "w") as full:
        ran = run(command, *FLOOD, stdout=full)
    assert (ran.returncode, "no space left" in ran.stderr.lower(), "Traceback" in ran.stderr) == (
        2,
        True,
        False,
    )


def test_a_write_that_fails_midway_leaves_the_earlier_file(tmp_path):
    out = tmp_path / "out.nt"
    out.write_text("earlier")
    ran = run("reason", *FLOOD, "-o", out, preexec_fn=capped(resource.RLIMIT_FSIZE, 1000))
    assert (ran.returncode, "out.nt: error:" in ran.stderr) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_a_closed_pipe_ends_quietly(tmp_path):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "reason", chain(tmp_path, 100)], **pipes) as process:
        assert process.stdout.readline().endswith(b" .\n")
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (141, b"")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_leaves_the_earlier_file(tmp_path, number):
    source, folder = chain(tmp_path, 3000), tmp_path / "out"
    folder.mkdir()
    (folder / "out.nt.gz").write_text("earlier")
    command = [*COMMAND, "reason", source, "-o", folder / "out.nt.gz"]
    restore = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen(command, stderr=subprocess.PIPE, preexec_fn=restore) as process:
        while sum(path.stat().st_size for path in folder.iterdir()) < 10_000:
            assert process.poll() is None
            time.sleep(0.01)
        process.send_signal(number)
        assert process.wait(60) == 128 + number
        assert b"Traceback" not in process.stderr.read()
    assert [path.read_text() for path in folder.iterdir()] == ["earlier"]


def test_runs_at_once_write_the_same_whole_file(tmp_path):
    more = write(
        tmp_path, "more.ttl", "[] :p [ owl:sameAs :a, :b ; geo:sfWithin :c ] . :p rdfs:domain :A ."
    )
    command = [*COMMAND, "reason", *FLOOD, more, "--disjunctive", "-o"]
    names = ["alone.ttl", "shared.ttl", "shared.ttl", "shared.ttl"]
    processes = [
        subprocess.Popen(
            [*command, tmp_path / name], env=os.environ | {"PYTHONHASHSEED": str(seed)}
        )
        for seed, name in enumerate(names)
    ]
    assert [process.wait(120) for process in processes] == [0] * 4
    assert (tmp_path / "shared.ttl").read_bytes() == (tmp_path / "alone.ttl").read_bytes()
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "alone.ttl",
        "more.ttl",
        "shared.ttl",
    ]


def test_kernels_run_where_nothing_can_be_cached(tmp_path):
    """File modes do not stop root, so a file stands where each cache folder would go."""
    site = tmp_path / "site"
    shutil.copytree(
        Path(rulegen.__file__).parent,
        site / "rulegen",
        ignore=shutil.ignore_patterns("__pycache__"),
    )
    for folder in (RULES, ONTOLOGIES):
        shutil.copytree(folder, site / folder.name)
    for path in list(site.rglob("__init__.py")):
        (path.parent / "__pycache__").touch()
    home = tmp_path / "home"
    home.touch()
    environment = {"PYTHONPATH": str(site), "HOME": str(home), "XDG_CACHE_HOME": str(home)}
    ran = run("check", chain(tmp_path, 4000), env=environment, cwd=tmp_path)
    assert (ran.returncode, ran.stdout, ran.stderr) == (0, "consistent\n", "")


def test_a_closure_too_large_for_memory_is_refused_before_it_starts(tmp_path):
    steps = (
        f":p{i} <urn:rulegen:cone9#{['N', 'E', 'SW'][i % 3]}> :p{i + 1} ." for i in range(40_000)
    )
    source = write(tmp_path, "walk.ttl", "\n".join(steps))
    ran = run("check", source, preexec_fn=capped(resource.RLIMIT_AS, 3 << 30))
    assert (ran.returncode, "(1,600,080,001 pairs) needs 4.8 GB" in ran.stderr) == (2, True)


@pytest.mark.parametrize(
    ("body", "limit"),
    [
        (":n(?x, ?v) ^ swrlb:add(?w, ?v, 1)", "10,000 rounds"),
        (":n(?x, ?v) ^ swrlb:multiply(?w, ?v, ?v)", "digits"),
    ],
)
def test_endless_rules_stop_within_a_memory_cap(tmp_path, body, limit):
    files = (
        write(tmp_path, "a.ttl", ":a :n 2 ."),
        write(tmp_path, "a.swrl", f"[grow] {body} -> :n(?x, ?w)"),
    )
    ran = run("check", *files, preexec_fn=capped(resource.RLIMIT_AS, 2 << 30))
    assert (ran.returncode, "'grow'" in ran.stderr, limit in ran.stderr) == (2, True, True)


def test_too_many_relation_sets_are_refused_within_a_memory_cap():
    allowed = [f"--allow={names}" for names in ("b,bi", "m,mi,eq", "s,f,di", "o,oi", "b,d,si")]
    ran = run(
        "generate",
        "--calculus=allen",
        "--target=clingo",
        *allowed,
        preexec_fn=capped(resource.RLIMIT_AS, 2 << 30),
    )
    assert (ran.returncode, "more than 400 sets" in ran.stderr) == (2, True)


def test_long_work_shows_a_progress_bar_on_a_terminal_only(tmp_path):
    script = "from rulegen.cli import main, progress; progress._QUIET_SECONDS = 0; main.main()"
    command = [sys.executable, "-c", script, "reason", chain(tmp_path, 20), "-o", tmp_path / "o.nt"]
    assert b"\x1b" not in subprocess.run(command, capture_output=True, check=True).stderr
    screen, terminal = pty.openpty()
    subprocess.run(command, stderr=terminal, check=True, env=os.environ | {"TERM": "xterm"})
    os.close(terminal)
    assert "━" in os.read(screen, 1 << 16).decode(errors="replace")
    os.close(screen)
