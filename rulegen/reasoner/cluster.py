"""A run on Spark."""

from functools import partial

from rulegen.clock import phase
from rulegen.engine.fixpoint import Engine
from rulegen.errors import InputError
from rulegen.qualitative.closure.rows import Solver
from rulegen.reasoner.inputs import Inputs
from rulegen.reasoner.options import Options
from rulegen.reasoner.run import Run, evaluate
from rulegen.reasoner.selection import Selection
from rulegen.spark.fixpoint import ClusterEngine
from rulegen.spark.rows import close_on
from rulegen.spark.session import Cluster


def evaluate_on_spark(inputs: Inputs, options: Options, selection: Selection) -> Run:
    if not options.fuse:
        raise InputError(
            "--engine spark cannot run --no-fuse: it computes the calculi with kernels",
            hint="leave out one of the two",
        )
    with phase("startup"):
        cluster = Cluster(options.master)
    run: Run = _ClusterRun(inputs, options, selection, cluster)
    with phase("reason"):
        if run.engine.run():
            return run
    cyclic = run.engine.plan.unstratified()
    name = next(job.name for job in run.engine.plan.negating if job in cyclic)
    local = evaluate(inputs, options, selection)
    local.workspace.warn(
        f"the rules ran on this machine, not on Spark: what {name} negates may depend on its "
        "own conclusion, so they have no strata"
    )
    return local


class _ClusterRun(Run):
    def __init__(
        self, inputs: Inputs, options: Options, selection: Selection, cluster: Cluster
    ) -> None:
        self._cluster = cluster
        super().__init__(inputs, options, selection)

    def make_solver(self, trace: bool) -> Solver:
        return partial(close_on, self._cluster)

    def make_engine(self, trace: bool) -> Engine:
        return ClusterEngine(self.workspace, self.operators, self._cluster)
