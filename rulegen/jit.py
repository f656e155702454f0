"""Kernels that run as plain Python on small inputs and as machine code on large ones.

Importing Numba takes longer than most small jobs, and compiling takes seconds. So a kernel is one
plain function over arrays and numbers, and Numba comes in only when the work pays for it.
"""

import os
import sys
from collections.abc import Callable
from functools import update_wrapper
from importlib import import_module
from threading import RLock, Thread
from typing import Any, TypeVar

import numpy as np

from rulegen.clock import phase

# The interpreter takes about a tenth of a second for this many inner-loop steps.
INTERPRETED_STEPS = 150_000
# Once Numba is imported, one more kernel loads in a few milliseconds.
STEPS_BESIDE_NUMBA = 5_000

Function = TypeVar("Function", bound=Callable[..., Any])

_unregistered: list[tuple[Callable[..., Any], str | None]] = []
_compiling = RLock()


def helper(function: Function) -> Function:
    """Mark a function that kernels call.

    Keep it in the file of its kernels: Numba's cache watches only the kernel's own file.
    """
    _unregistered.append((function, None))
    return function


def lowered_by(module: str) -> Callable[[Function], Function]:
    """Mark a helper whose compiled form is the Numba overload of the same name in `module`."""

    def mark(function: Function) -> Function:
        _unregistered.append((function, module))
        return function

    return mark


class Kernel:
    """Call as `kernel(*arguments, work=steps)`, with an estimate of its inner-loop steps."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self._dispatcher: Any = None
        self._loaded: dict[tuple[object, ...], Callable[..., Any]] = {}
        self._interpreted = 0.0
        update_wrapper(self, function)

    def __call__(self, *arguments: Any, work: float) -> Any:
        allowed = STEPS_BESIDE_NUMBA if "numba" in sys.modules else INTERPRETED_STEPS
        if self._dispatcher is None and self._interpreted + work <= min(allowed, INTERPRETED_STEPS):
            self._interpreted += work
            with np.errstate(over="ignore"):
                return self.function(*arguments)
        return self.compiled(*arguments)

    def compiled(self, *arguments: Any) -> Any:
        """Run as machine code. Loading or compiling it counts as start-up."""
        key = tuple(_kind(argument) for argument in arguments)
        if key not in self._loaded:
            with _compiling, phase("startup"):
                self._loaded[key] = self._load(arguments)
        return self._loaded[key](*arguments)

    def _load(self, arguments: tuple[Any, ...]) -> Callable[..., Any]:
        import numba
        from numba.extending import overload, register_jitable

        # Inlining spares the reference counting of each array that a helper is passed.
        while _unregistered:
            function, module = _unregistered.pop()
            if module:
                overload(function, jit_options={"forceinline": True})(
                    getattr(import_module(module), function.__name__)
                )
            else:
                register_jitable(forceinline=True)(function)
        if self._dispatcher is None:
            try:
                self._dispatcher = numba.njit(cache=True, nogil=True)(self.function)
            except RuntimeError:  # No folder to cache in.
                self._dispatcher = numba.njit(nogil=True)(self.function)
        return self._dispatcher.compile(tuple(numba.typeof(each) for each in arguments))


def _kind(argument: Any) -> object:
    """What Numba specialises on, found faster than by `numba.typeof`."""
    if isinstance(argument, np.ndarray):
        return argument.dtype, argument.ndim, argument.flags.c_contiguous, argument.flags.writeable
    if isinstance(argument, tuple):
        return tuple(_kind(each) for each in argument)
    return type(argument)


def kernel(function: Callable[..., Any]) -> Kernel:
    """Mark a function over arrays and numbers as a kernel. It releases the GIL when compiled."""
    return Kernel(function)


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
