"""A run on Spark."""

from functools import partial

from rulegen.clock import phase
from rulegen.engine.fixpoint import Engine
from rulegen.errors import InputError
from rulegen.qualitative.closure.rows import Solver
from rulegen.reasoner.inputs import Inputs
from rulegen.reasoner.options import Options
from rulegen.reasoner.run import Run
from rulegen.reasoner.selection import Selection
from rulegen.spark.fixpoint import ClusterEngine
from rulegen.spark.rows import close_on
from rulegen.spark.session import Cluster


def spark_run(inputs: Inputs, options: Options, selection: Selection) -> Run:
    if not options.fuse:
        raise InputError(
            "--engine spark cannot run --no-fuse: it computes the calculi with kernels",
            hint="leave out one of the two",
        )
    with phase("startup"):
        cluster = Cluster(options.master)
    return _ClusterRun(inputs, options, selection, cluster)


class _ClusterRun(Run):
    def __init__(
        self, inputs: Inputs, options: Options, selection: Selection, cluster: Cluster
    ) -> None:
        self._cluster = cluster
        super().__init__(inputs, options, selection)

    def _solver(self, trace: bool) -> Solver:
        return partial(close_on, self._cluster)

    def _engine(self, trace: bool) -> Engine:
        return ClusterEngine(self.workspace, self.components, self._cluster)
