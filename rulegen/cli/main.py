"""The `rulegen` command. Each subcommand is the function `command` of the module of its name."""

import gc
import os
import signal
import sys
import warnings
from typing import NoReturn

from rulegen.cli.progress import bar
from rulegen.clock import Clock
from rulegen.errors import InputError

COMMANDS = (
    *("reason", "check", "relate", "explain", "query", "generate", "compare"),
    *("bench", "enrich", "index", "rewrite", "serve"),
)
BAD_INPUT = 2


def main() -> NoReturn:
    # rulegen's matrices are tiny, and idle BLAS threads cost start-up time and address space.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects that never die. Collecting among them took a tenth of a small run.
    gc.set_threshold(100_000, 20, 50)
    # Being told to stop should clean up temporary files, as Ctrl-C does.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    status = run(sys.argv[1:])
    try:
        sys.stdout.flush()
    except OSError as error:
        status = _output_failed(error)
    gc.freeze()
    sys.exit(status)


def run(arguments: list[str]) -> int:
    """Run a command line, and give its exit status."""
    clock = Clock(bar if sys.stderr.isatty() else None)
    clock.switch("startup")
    try:
        with clock.running():
            _dispatch(arguments)
    except SystemExit as ending:
        return ending.code if isinstance(ending.code, int) else int(ending.code is not None)
    except InputError as error:
        return _fail(str(error))
    except MemoryError:
        return _fail(
            "error: out of memory\nhint: leave out a calculus or a property, or set --max-memory"
        )
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except OSError as error:
        return _output_failed(error)
    finally:
        bar.hide()
    return 0


def _dispatch(arguments: list[str]) -> None:
    _version(arguments == ["--version"])
    from rulegen.cli.parse import application, command_named, plain_values

    wanted = [name for name in arguments[:1] if name in COMMANDS]
    for command in map(command_named, wanted):
        if values := plain_values(command, arguments[1:]):
            command(**values)
            return
    application(wanted or COMMANDS, _version)(arguments, prog_name="rulegen")


def _version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"rulegen {version('rulegen')}")
        sys.exit(0)


def _fail(message: str) -> int:
    from rulegen.cli.report import tell

    tell(message)
    return BAD_INPUT


def _output_failed(error: OSError) -> int:
    # What is still buffered would fail again, with a traceback, when Python exits.
    if (stream := sys.__stdout__) and stream is sys.stdout:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    if isinstance(error, BrokenPipeError):
        return 141  # What a shell reports of a process that SIGPIPE has ended.
    return _fail(f"{error.filename or '<stdout>'}: error: {error.strerror or error}")
