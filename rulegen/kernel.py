"""Kernels: loops over arrays, written in Python and compiled when the package is built.

docs/kernels.md says what a kernel may contain. `prebuild/` compiles them.
"""

import os
import sys
import warnings
from collections.abc import Callable
from functools import cache, cached_property
from importlib import import_module
from importlib.machinery import EXTENSION_SUFFIXES, ExtensionFileLoader
from threading import Thread
from types import ModuleType
from typing import Any, Generic, ParamSpec, TypeVar

import numpy as np

Item = TypeVar("Item", bound=np.generic)
Vector = np.ndarray[tuple[int], np.dtype[Item]]
Matrix = np.ndarray[tuple[int, int], np.dtype[Item]]
Cube = np.ndarray[tuple[int, int, int], np.dtype[Item]]
Integers = Vector[np.int64]
Flags = Vector[np.bool_]
Bytes = Vector[np.uint8]
Text = Bytes | bytes  # which is only read
# A kernel that names this type is compiled once for each width of a bit mask.
Label = TypeVar("Label", np.uint8, np.uint16, np.uint32, np.uint64)

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_NOT_BUILT = (
    "its kernels are not compiled for this Python. Install a C compiler and Python's headers "
    "(apt install gcc python3-dev), then reinstall rulegen with pip's --no-cache-dir"
)
_OUTDATED = "a kernel has been edited since it was compiled. Run `make kernels`"


class Kernel(Generic[Arguments, Result]):
    """The compiled form of a function if there is one, and else the function itself."""

    def __init__(self, function: Callable[Arguments, Result]) -> None:
        self.function = function
        module = function.__module__
        # The path-consistency backend checks the engine, so they share no machine code.
        package = "rulegen.pc" if module.startswith("rulegen.pc.") else "rulegen"
        self.extension = f"{package}.compiled_kernels"
        self.symbol = f"{module}.{function.__name__}".replace(".", "_")

    def __call__(self, *arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        return self.implementation(*arguments, **keywords)

    @cached_property
    def implementation(self) -> Callable[..., Result]:
        extension, module = _load(self.extension), self.function.__module__
        if extension is None:
            _warn(_NOT_BUILT)
        elif extension.CHECKSUMS and extension.CHECKSUMS.get(module) != checksum(module):
            _warn(_OUTDATED)
        else:
            return getattr(extension, self.symbol)
        return self.interpreted

    def interpreted(self, *arguments: Any) -> Result:
        function: Callable[..., Result] = self.function
        with np.errstate(over="ignore"):  # Hashes wrap round.
            return function(*arguments)


kernel = Kernel


def intrinsic(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Mark a function whose compiled form is in the C header that is named as its file is."""
    vars(function)["is_intrinsic"] = True
    return function


@intrinsic
def limit_vectors(bits: int) -> int:
    """Keep an extension module to vectors of so many bits. Gives those it uses now: 0 for none."""
    return 0


def checksum(module: str) -> int:
    from zlib import crc32

    return crc32(_read(sys.modules[module].__file__ or ""))


def _read(path: str) -> bytes:
    loader: Any = __spec__.loader  # It reads from a zip file too.
    return loader.get_data(path)


@cache
def _warn(reason: str) -> None:
    warnings.warn(f"rulegen will be slow on large inputs: {reason}", RuntimeWarning, stacklevel=1)


@cache
def _load(name: str) -> ModuleType | None:
    try:
        return import_module(name) if os.path.exists(__file__) else _load_from_zip(name)
    except (ImportError, OSError):
        return None


def _load_from_zip(name: str) -> ModuleType:
    """Spark's executors get the package as a zip file, and machine code loads only from a file."""
    from importlib.util import module_from_spec, spec_from_loader
    from tempfile import TemporaryDirectory

    member = os.path.join(os.path.dirname(__file__), *name.split(".")[1:]) + EXTENSION_SUFFIXES[0]
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = os.path.join(folder, os.path.basename(member))
        with open(path, "wb") as file:
            file.write(_read(member))
        loader = ExtensionFileLoader(name, path)
        spec = spec_from_loader(name, loader)
        assert spec
        module = module_from_spec(spec)
        loader.exec_module(module)
    return module


def on_all_cores(work: Callable[[], None], most: int) -> None:
    """Run `work` here and on further threads, `most` times at most. It shares out its job."""
    failures: list[BaseException] = []

    def guarded() -> None:
        try:
            work()
        except BaseException as error:
            failures.append(error)

    count = min(most, os.cpu_count() or 1)
    others = [Thread(target=guarded, daemon=True) for _ in range(count - 1)]
    for thread in others:
        thread.start()
    work()
    for thread in others:
        thread.join()
    if failures:
        raise failures[0]
