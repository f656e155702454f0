"""Finds the kernels, and has Cython and the C compiler turn them into extension modules."""

import os
import shutil
import sys
import sysconfig
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from hashlib import sha256
from importlib import import_module
from pathlib import Path
from subprocess import run
from typing import Any

from prebuild.translate import Module
from rulegen.kernel import Kernel, checksum

ROOT = Path(__file__).parent.parent
_OPTIONS = {"language_level": 3, "wraparound": False, "initializedcheck": False, "cdivision": True}


def compile_kernels(target: Path, checked: bool = False) -> list[Path]:
    """Put the extension modules under `target`, or none if this machine cannot compile C.

    Those in the source tree know its checksums, and are made again only if a kernel has changed.
    """
    work = target / "build" / "kernels"
    work.mkdir(parents=True, exist_ok=True)
    outputs, jobs = [], []
    for name, kernels in _kernels().items():
        module = Module(kernels, checked)
        names = {each.function.__module__ for each in kernels if target == ROOT}
        checksums = {each: checksum(each) for each in sorted(names)}
        headers = sha256(b"".join((ROOT / each).read_bytes() for each in sorted(module.headers)))
        options = ", ".join(f"{k}={v}" for k, v in (_OPTIONS | {"boundscheck": checked}).items())
        text = (
            f"# cython: {options}\n# {headers.hexdigest()}\n{module}\n\nCHECKSUMS = {checksums}\n"
        )
        source = work / f"{name.replace('.', '_')}.pyx"
        outputs.append(target / (name.replace(".", "/") + sysconfig.get_config_var("EXT_SUFFIX")))
        if not (source.exists() and source.read_text() == text and outputs[-1].exists()):
            outputs[-1].unlink(missing_ok=True)
            source.write_text(text)
            jobs.append((name, source, outputs[-1], checked))
    if jobs and not _can_compile(work):
        return []
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda job: _compile(*job), jobs))
    return outputs


def _kernels() -> dict[str, list[Kernel[..., Any]]]:
    """By extension module. Their files must import nothing but NumPy: a build has no more."""
    kernels = defaultdict(list)
    for path in sorted((ROOT / "rulegen").rglob("*.py")):
        if "\n@kernel\n" in path.read_text(encoding="utf-8"):
            module = import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
            for each in vars(module).values():
                if isinstance(each, Kernel) and each.function.__module__ == module.__name__:
                    kernels[each.extension].append(each)
    return kernels


def _can_compile(work: Path) -> bool:
    """Asked apart, so that a fault in a kernel fails the build and is not taken for this."""
    from setuptools.errors import CCompilerError, ExecError, PlatformError

    (work / "probe.c").write_text("#include <Python.h>\nvoid PyInit_probe(void) {}\n")
    try:
        _extension("probe", work / "probe.c", checked=False)
    except (CCompilerError, ExecError, PlatformError) as error:
        print(f"warning: rulegen's kernels will be interpreted: {error}", file=sys.stderr)
        return False
    return True


def _compile(name: str, source: Path, output: Path, checked: bool) -> None:
    run([sys.executable, "-m", "cython", "--module-name", name, source], check=True)
    output.parent.mkdir(parents=True, exist_ok=True)
    shutil.move(_extension(name, source.with_suffix(".c"), checked), output)


def _extension(name: str, source: Path, checked: bool) -> str:
    """No flag names a processor: the headers choose their vector instructions at run time."""
    from setuptools import Distribution, Extension

    extension = Extension(
        name,
        [str(source)],
        include_dirs=[str(ROOT)],
        undef_macros=["NDEBUG"] * checked,
        extra_compile_args=[] if os.name == "nt" else ["-O1" if checked else "-O3", "-g0", "-w"],
    )
    command: Any = Distribution({"ext_modules": [extension]}).get_command_obj("build_ext")
    command.build_lib = command.build_temp = str(source.parent)
    command.force = True
    command.ensure_finalized()
    command.run()
    return command.get_ext_fullpath(name)
