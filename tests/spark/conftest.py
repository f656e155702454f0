import os
import shutil
from importlib.util import find_spec
from pathlib import Path

import pytest

MASTER = "local-cluster[2,1,512]"


@pytest.fixture(scope="package")
def spark(tmp_path_factory):
    """One session for all tests, with two executor processes on loopback."""
    for name, is_present in (("pyspark", find_spec("pyspark")), ("Java", shutil.which("java"))):
        if not is_present:
            required = os.environ.get("RULEGEN_REQUIRE_PEERS") == "1"
            (pytest.fail if required else pytest.skip)(f"{name} is not installed")
    import pyspark

    from rulegen.spark.session import Cluster

    # Spark's workers write below SPARK_HOME.
    home = tmp_path_factory.mktemp("spark")
    for name in ("bin", "jars", "python"):
        (home / name).symlink_to(Path(pyspark.__file__).parent / name)
    brief = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPARK_HOME", str(home))
        patch.setenv("SPARK_SCALA_VERSION", "2.13")
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        patch.setenv("JAVA_TOOL_OPTIONS", brief)
        patch.setenv(
            "PYSPARK_SUBMIT_ARGS",
            "--driver-memory 768m --conf spark.executor.memory=512m pyspark-shell",
        )
        cluster = Cluster(MASTER)
        yield cluster.context
        java = cluster.context._gateway.proc
        cluster.spark.stop()
        java.stdin.close()
        java.wait(30)
