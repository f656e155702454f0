"""The machine and the versions that a run was made with."""

import os
import platform
import re
import shutil
import subprocess
from contextlib import suppress
from datetime import UTC, datetime
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import psutil

from rulegen.bench.case import Settings
from rulegen.memory import in_units

_PACKAGES = """rulegen numpy pyoxigraph rdflib owlrl reasonable sparq-rdf pyDatalog clingo
    nemo-python pyshacl owlready2"""


def describe(settings: Settings, command: str) -> dict[str, str]:
    limits = settings.limits
    return {
        "command": command,
        "started": f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC",
        "machine": f"{_processor()}, {os.cpu_count()} cores, "
        f"{in_units(psutil.virtual_memory().total)}",
        "system": platform.platform(),
        "load at the start": f"{psutil.getloadavg()[0]:.2f}",
        "limits": f"{limits.seconds:g} s and {in_units(limits.memory)} a run",
        "repeats": f"{settings.repeat}, or as many as start within {settings.budget:g} s",
        "seed": str(settings.seed),
        "sizes": "quick: too small to judge a goal by" if settings.quick else "full",
        "versions": ", ".join(_versions()),
    }


def _processor() -> str:
    with suppress(OSError):
        if found := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
            return found[1]
    return platform.processor() or platform.machine()


def _versions() -> list[str]:
    found = [f"Python {platform.python_version()}"]
    for package in _PACKAGES.split():
        with suppress(PackageNotFoundError):
            found.append(f"{package} {version(package)}")
    for program, flag in (("gqr", "version"), ("java", "--version"), ("eye.pvm", "--version")):
        if shutil.which(program):
            with suppress(OSError, subprocess.TimeoutExpired):
                done = subprocess.run([program, flag], capture_output=True, timeout=10)
                said = (done.stdout + done.stderr).decode(errors="replace").strip()
                parts = (part.strip() for part in re.split(r"[\n,(]", said))
                found.append(next((part for part in parts if re.search(r"\d", part)), program))
    return found
