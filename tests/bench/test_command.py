"""`rulegen bench` as a user runs it, on tiny inputs."""

import json
import shutil
from dataclasses import replace

import pytest

from rulegen.bench import queries
from rulegen.bench.case import Limits, Settings
from rulegen.bench.cases import workload_case
from rulegen.bench.figure import Figure
from rulegen.bench.goals import ratio
from rulegen.bench.lubm import lubm_case
from rulegen.bench.results import Report, Result
from rulegen.bench.session import Session
from rulegen.cli.main import run
from rulegen.clock import PHASES
from rulegen.errors import InputError

ONCE = ["--repeat", "1", "--budget", "0", "--cold", "none", "--json"]


def bench(capsys, *arguments):
    assert run(["bench", *map(str, arguments), *ONCE]) == 0
    found = json.loads(capsys.readouterr().out)["results"]
    return {(each["workload"], each["system"]): each for each in found}


def test_a_workload_is_timed_by_phase_and_verified(capsys):
    found = bench(capsys, "timeline(8)", "--on", "native,pc,owlrl")
    ours = found["timeline(8)", "native"]
    assert (ours["status"], ours["checked"]) == ("ok", "truth, pc")
    assert all(ours["median"][name] > 0 for name in PHASES)
    assert ours["peak"] > 10**7
    assert found["timeline(8)", "owlrl"]["status"] == "not applicable"


@pytest.mark.skipif(not shutil.which("gqr"), reason="gqr is not on the PATH")
def test_gqr_runs_on_a_calculus_that_we_write(capsys, monkeypatch):
    monkeypatch.delenv("GQR_DATA_DIR", raising=False)
    found = bench(capsys, "admin(2,2)", "--on", "gqr,native")
    assert found["admin(2,2)", "gqr"]["checked"] == "truth, native"


def test_a_users_ontology_is_held_against_owlrl(capsys, tmp_path):
    path = tmp_path / "pets.ttl"
    path.write_text(
        "@prefix : <http://e/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> ."
        ':Cat rdfs:subClassOf :Pet . :tom a :Cat ; :says "a\\nb" .'
    )
    assert bench(capsys, path, "--on", "native")["pets.ttl", "native"]["checked"] == "owlrl"


def test_limits_give_no_time_and_spare_larger_sizes(capsys):
    found = bench(capsys, "chain(9)", "chain(5)", "--on", "pc", "--timeout", "0.01")
    assert [each["status"] for each in found.values()] == ["timed out", "skipped"]
    assert all(each["median"] is None for each in found.values())
    found = bench(capsys, "chain(5)", "--on", "pc", "--max-memory", "1MB")
    assert found["chain(5)", "pc"]["status"] == "out of memory"


def test_the_whole_command_may_find_a_conflict(capsys, tmp_path):
    path = tmp_path / "cycle.csp"
    path.write_text("2\n0 1 ( < )\n1 2 ( < )\n2 0 ( < )\n.\n")
    (found,) = bench(capsys, path, "--calculus", "allen", "--on", "command").values()
    assert (found["status"], found["detail"]) == ("ok", "the input is inconsistent")


def test_a_part_of_the_goals_runs_in_a_worker_and_has_no_goal_when_quick(capsys):
    assert run(["bench", "--preset", "goals", "--only", "dates", "--quick", "--json"]) == 0
    figures = json.loads(capsys.readouterr().out)["goals"]["dates"]
    assert [(each["value"] > 0, each["at_most"]) for each in figures] == [(True, None)] * 3


def test_a_missing_peer_is_named(capsys, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert bench(capsys, "chain(5)", "--on", "gqr")["chain(5)", "gqr"]["status"] == "not installed"


def timed(system, seconds, size=10, series="chain"):
    runs = [dict.fromkeys(PHASES, 0.0) | {"reason": each} for each in seconds]
    return Result(f"{series}({size})", system, "ok", series=series, size=size, runs=runs)


def test_a_ratio_is_of_medians_and_needs_both_times():
    slow, fast = timed("gqr", [8, 100, 6]), timed("native", [2])
    figure = ratio("", slow, fast, ("reason",), at_least=5)
    assert (figure.value, figure.met) == (4, False)
    figure = ratio("", replace(slow, status="wrong", runs=[]), fast, ("reason",), at_least=5)
    assert (figure.value, figure.met) == (None, None)


def test_reports_merge_into_one_page_with_text_kept_as_text(capsys, tmp_path):
    pytest.importorskip("matplotlib")
    odd = "<script>$\\frac$&"
    reports = (
        Report([{odd: odd}], [timed("native", [9], 10, odd), timed("native", [2], 20, odd)]),
        Report([], [timed("native", [1], 10, odd), timed("pc", [3])], {odd: [Figure(odd, 2)]}),
    )
    arguments = ["-o", tmp_path / "all.html", "-o", tmp_path / "plot.png"]
    for number, report in enumerate(reports):
        (tmp_path / f"{number}.json").write_text(json.dumps(report.as_json()))
        arguments += ["--merge", tmp_path / f"{number}.json"]
    found = bench(capsys, *arguments)
    assert [each["median"]["reason"] for each in found.values()] == [1, 2, 3]
    page = (tmp_path / "all.html").read_text()
    assert "<script" not in page
    assert "&lt;script&gt;" in page
    assert page.count("src=") == page.count('src="data:image/svg') == 2
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_lubm_is_copied_by_renaming(tmp_path):
    (tmp_path / "univ-bench.owl").write_text("<http://e/a> <http://e/p> <http://e/b> .\n")
    line = "<http://www.University0.edu/x> <http://e/from> <http://www.University07.edu> .\n"
    (tmp_path / "data.nt").write_text(line)
    case = lubm_case(str(tmp_path), 2, tmp_path / "copied")
    lines = (tmp_path / "copied").read_text().splitlines(keepends=True)
    assert lines[1:] == [line, line.replace("University0.", "University1.")]
    assert case.size == 3


def test_lubms_queries_take_any_name_of_the_data_and_need_no_counts(tmp_path):
    (tmp_path / "univ-bench.owl").write_text("<http://e/a> <http://e/p> <http://e/b> .\n")
    (tmp_path / "data.ttl").write_text("<http://e/b> <http://e/p> <http://e/c> .\n")
    settings = Settings(Limits(60, 10**10), quick=True, lubm=str(tmp_path))
    assert next(queries.measure(tmp_path, settings)).value is None
    (tmp_path / "queries").mkdir()
    (tmp_path / "queries" / "q1.rq").write_text("SELECT * { ?s <http://e/p> ?o }")
    assert next(queries.measure(tmp_path, settings)).value > 0
    (tmp_path / "expected.json").write_text('{"q1": 3}')
    with pytest.raises(InputError, match="gave 2 rows"):
        next(queries.measure(tmp_path, settings))


def test_a_large_closure_is_checked_on_rows(tmp_path):
    session = Session(Settings(Limits(120, 10**10), repeat=1, budget=0), tmp_path)
    case = replace(workload_case(session, "admin(2,2)"), sample=3, references=["sampled rows"])
    assert session.measure(case, ["native"])["native"].checked == "truth, 3 sampled rows"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--on", "gqrr"], "did you mean gqr?"),
        (["chian(5)"], "did you mean chain?"),
        (["lubm(2)"], "--lubm"),
        (["no-such.ttl"], "no-such.ttl"),
        (["--preset", "goals", "--only", "closur"], "did you mean closure?"),
        (["--preset", "goals", "--lubm", "no-such"], "not LUBM's folder"),
        (["-o", "report.txt"], "which format"),
        (["--merge", __file__], "no benchmark report"),
    ],
)
def test_bad_usage_is_refused_before_measuring(capsys, arguments, message):
    assert run(["bench", *arguments]) == 2
    assert message in capsys.readouterr().err
