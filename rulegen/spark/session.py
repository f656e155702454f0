"""Starting Spark or joining the caller's session, and the folder that all its machines share."""

import os
import shutil
import sys
import tempfile
import weakref
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rulegen.errors import InputError, Span

if TYPE_CHECKING:
    from pyspark import SparkContext
    from pyspark.sql import SparkSession

FOLDER_SETTING = "spark.rulegen.dir"
FOLDER_VARIABLE = "RULEGEN_SPARK_DIR"
LOG_VARIABLE = "RULEGEN_SPARK_LOG"

_LOG = f"set {LOG_VARIABLE} to a file to keep its log"
_LOOPBACK = "127.0.0.1"
_ON_THIS_MACHINE = {
    "spark.driver.host": _LOOPBACK,
    "spark.driver.bindAddress": _LOOPBACK,
    "spark.ui.enabled": "false",
}


class Cluster:
    """A session of its own, so that the caller's SQL settings and views stay as they are."""

    def __init__(self, master: str | None) -> None:
        shared = _session(master)
        self.spark = shared.newSession()
        self.context = shared.sparkContext
        parent = self.context.getConf().get(FOLDER_SETTING) or os.environ.get(FOLDER_VARIABLE)
        master = str(self.context.master)
        if not parent and not _is_local(master):
            raise InputError(
                "Spark on a cluster needs a folder that all its machines mount at one path",
                hint=f"name it in {FOLDER_VARIABLE}, or in the Spark setting {FOLDER_SETTING}",
            )
        try:
            self._folder = Path(tempfile.mkdtemp(prefix="rulegen-", dir=parent or None)).resolve()
        except OSError as error:
            cause = f"cannot write to Spark's shared folder: {error.strerror}"
            raise InputError(cause, Span(parent or tempfile.gettempdir())) from None
        weakref.finalize(self, shutil.rmtree, self._folder, ignore_errors=True)
        self._numbers = count()
        if master.partition("[")[0] != "local":
            _ship_package(self.context)

    def new_folder(self, purpose: str) -> Path:
        folder = self._folder / f"{purpose}-{next(self._numbers)}"
        folder.mkdir()
        return folder

    @contextmanager
    def job(self, description: str) -> Iterator[None]:
        """Name the enclosed jobs in Spark's UI, and report a failure in a line."""
        from py4j.protocol import Py4JError
        from pyspark.errors import PySparkException

        try:
            self.context.setJobDescription(f"rulegen: {description}")
            yield
            self.context.setLocalProperty("spark.job.description", None)  # type: ignore[arg-type]
        except (Py4JError, PySparkException, ConnectionError) as error:
            cause = f"Spark failed at {description}: {_gist(error)}"
            raise InputError(cause, hint=_LOG) from error


def _is_local(master: str) -> bool:
    return master.partition("[")[0] in ("local", "local-cluster")


def _session(master: str | None) -> "SparkSession":
    if not find_spec("pyspark"):
        hint = "install it with: pip install 'rulegen[spark]'"
        raise InputError("--engine spark needs PySpark", hint=hint)
    from pyspark import SparkContext
    from pyspark.sql import SparkSession

    running = SparkContext._active_spark_context
    if running is None:
        return _start(master)
    if master and master != running.master:
        raise InputError(f"this process already uses the Spark master {running.master}")
    return SparkSession.builder.getOrCreate()


def _start(master: str | None) -> "SparkSession":
    from pyspark.sql import SparkSession

    is_submitted = "PYSPARK_GATEWAY_PORT" in os.environ  # spark-submit has started Java already
    java = Path(os.environ["JAVA_HOME"], "bin", "java") if os.environ.get("JAVA_HOME") else "java"
    if not is_submitted and not shutil.which(java):
        hint = "install Java 17 or 21, and put it on PATH or in JAVA_HOME"
        raise InputError("--engine spark needs Java", hint=hint)
    settings: dict[str, Any] = {"spark.app.name": "rulegen", "spark.ui.showConsoleProgress": False}
    if master or not is_submitted:
        master = settings["spark.master"] = master or "local[*]"
        if _is_local(master):
            settings |= _ON_THIS_MACHINE
            os.environ.setdefault("SPARK_LOCAL_IP", _LOOPBACK)
            os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
    with _output_to_log():
        try:
            return SparkSession.builder.config(map=settings).getOrCreate()
        except Exception as error:
            cause = f"Spark did not start with the master {master or 'given'}: {_gist(error)}"
            hint = f"it needs Java 17 or 21, and a master like spark://host:7077; {_LOG}"
            raise InputError(cause, hint=hint) from error


@contextmanager
def _output_to_log() -> Iterator[None]:
    """Java keeps the streams that it starts with, so its log never mixes with our output."""
    name = os.environ.get(LOG_VARIABLE) or os.devnull
    try:
        log = os.open(name, os.O_WRONLY | os.O_APPEND | os.O_CREAT, 0o666)
    except OSError as error:
        raise InputError(f"cannot write Spark's log: {error.strerror}", Span(name)) from None
    sys.stdout.flush()
    sys.stderr.flush()
    earlier = {stream: os.dup(stream) for stream in (1, 2)}
    try:
        for stream in earlier:
            os.dup2(log, stream)
        yield
    finally:
        for stream, copy in earlier.items():
            os.dup2(copy, stream)
            os.close(copy)
        os.close(log)


def _gist(error: Exception) -> str:
    """The last line of a trace that names an exception, which is the first cause."""
    lines = [line.strip() for line in str(error).splitlines()]
    causes = [line for line in lines if "Error: " in line or "Exception: " in line]
    return (causes or lines or [type(error).__name__])[-1 if causes else 0].lstrip(": ")[:500]


@cache
def _ship_package(context: "SparkContext") -> None:
    """Executors need only NumPy, PyArrow and psutil of their own."""
    package, folder = Path(__file__).parents[1], Path(tempfile.mkdtemp(prefix="rulegen-"))
    weakref.finalize(context, shutil.rmtree, folder, ignore_errors=True)
    with zipfile.ZipFile(folder / "rulegen.zip", "w", strict_timestamps=False) as archive:
        for source in sorted([*package.rglob("*.py"), *package.rglob(f"*{EXTENSION_SUFFIXES[0]}")]):
            archive.write(source, source.relative_to(package.parent))
    context.addPyFile(str(folder / "rulegen.zip"))
