"""rulegen works when it is installed, away from the checkout."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PIP = [sys.executable, "-m", "pip", "--quiet"]
OFFLINE = ["--no-cache-dir", "--no-deps", "--no-build-isolation", "--no-index"]


def run(*command, **keywords):
    return subprocess.run(
        list(map(str, command)), capture_output=True, text=True, check=True, **keywords
    ).stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The sources as they are now, committed to a repository of their own."""
    folder = tmp_path_factory.mktemp("repository")
    for name in ("prebuild", "rulegen", "rules", "templates", "ontologies"):
        shutil.copytree(
            ROOT / name,
            folder / name,
            ignore=shutil.ignore_patterns("__pycache__", "*.so", "*.pickle"),
        )
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    git = ["git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for arguments in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Sources"]):
        run(*git, *arguments)
    return folder


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
@pytest.mark.parametrize("way", ["wheel", "git", "no compiler"])
def test_the_main_job_runs_from_an_installed_copy(way, repository, tmp_path):
    source, environment = f"git+{repository.as_uri()}", dict(os.environ)
    if way == "wheel":
        run(*PIP, "wheel", *OFFLINE, "--wheel-dir", tmp_path, repository)
        (source,) = tmp_path.glob("*.whl")
        assert not source.name.endswith("-any.whl")
    elif way == "no compiler":
        environment["CC"] = str(tmp_path / "missing")
    site = tmp_path / "site"
    run(*PIP, "install", *OFFLINE, "--no-compile", "--target", site, source, env=environment)
    inside = {
        "cwd": tmp_path,
        "env": os.environ | {"PYTHONPATH": str(site), "HOME": "/nonexistent"},
    }
    shipped = Path(
        run(
            sys.executable, "-c", "from rulegen.resources import *; print(ONTOLOGIES)", **inside
        ).strip()
    )
    assert shipped.is_relative_to(site)
    assert (site / "rulegen" / "py.typed").exists()
    command, examples = site / "bin" / "rulegen", shipped / "examples"
    assert (site / "rulegen" / "prepared.pickle").exists()
    job = [command, "reason", examples / "flood.ttl", examples / "flood.swrl"]
    ran = subprocess.run(job, capture_output=True, text=True, check=True, **inside)
    assert re.search(r"#exhibition> <.*#type> <.*#CancelledEvent>", ran.stdout)
    assert ran.stderr.count("warning: rulegen will be slow") == (way == "no compiler")
    assert ("C compiler" in ran.stderr) == (way == "no compiler")
    assert "given_rcc8ntpp" in run(
        command, "generate", "--calculus", "rcc8", "--target", "clingo", **inside
    )
