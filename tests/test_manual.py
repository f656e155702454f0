"""The README and the tutorial do what they say, and the manual's links lead somewhere."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from rulegen.syntax.parser import parse_rules

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def run(command, folder):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    ran = subprocess.run(
        command, cwd=folder, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert ran.returncode == 0, ran.stderr
    return ran.stdout


def run_shell(text, folder):
    """`make` uses this environment as it is. `make test` is running, so it is only planned."""
    venv = shlex.quote(sys.prefix)
    make = f"make -f {shlex.quote(str(ROOT / 'Makefile'))} VENV={venv}"
    text = re.sub(r"^make demo", f"{make} -o kernels demo", text, flags=re.M)
    text = re.sub(
        r"^make test",
        f"{make} -o {venv}/test.installed -o kernels --dry-run test",
        text,
        flags=re.M,
    )
    return run(["bash", "-e", "-c", text], folder)


@pytest.mark.parametrize("name", ["README.md", "docs/tutorial.md"])
def test_every_block_runs_and_prints_what_the_page_shows(name, tmp_path):
    (tmp_path / "ontologies").symlink_to(ROOT / "ontologies")
    printed, found = "", blocks(ROOT / name)
    assert len(found) >= 5
    for language, text in found:
        if language == "sh":
            printed = run_shell(text, tmp_path)
        elif language == "python":
            printed = run([sys.executable, "-c", text], tmp_path)
        elif language == "text":
            assert set(text.splitlines()) <= set(printed.splitlines())
        else:
            (tmp_path / re.match(r"# (\S+)\n", text)[1]).write_text(text, encoding="utf-8")


def test_the_rule_text_of_the_rules_page_parses():
    first, second = (text for kind, text in blocks(ROOT / "docs" / "rules.md") if kind == "swrl")
    text = first + second
    assert len(parse_rules(text, "rules.md").rules) == text.count("->")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
