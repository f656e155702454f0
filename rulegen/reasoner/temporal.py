"""The temporal components of a run."""

from typing import TYPE_CHECKING

from rulegen.calculus.vocabulary import vocabularies
from rulegen.engine.operator import Operator
from rulegen.io.catalog import loosely
from rulegen.reasoner.inputs import Inputs
from rulegen.reasoner.options import Options
from rulegen.reasoner.solvers import solver_for
from rulegen.time import names

if TYPE_CHECKING:
    from rulegen.reasoner.run import Run
    from rulegen.reasoner.selection import Selection

_EXTENSION_IRI = "http://www.w3.org/2006/time/rel"


def select(selection: "Selection", inputs: Inputs, options: Options) -> None:
    """Switch on the calculi and vocabularies that the input calls for."""
    mentioned = selection.mentioned
    if mentioned.isdisjoint(names.BEYOND_ALLEN):
        return
    has_intervals = not mentioned.isdisjoint((*names.ENDS, *names.DURATIONS, names.PROPER_INTERVAL))
    for vocabulary in vocabularies():
        if vocabulary.name == "owl-time-instants" or (
            vocabulary.name == "owl-time" and has_intervals
        ):
            selection.use(vocabulary)
    is_extended = _EXTENSION_IRI in map(loosely, inputs.imported)
    selection.written.add(names.INSIDE)
    selection.written.update(each for each in names.EXTENSION if is_extended or each in mentioned)


def components(run: "Run") -> list[Operator]:
    mentioned, options = run.selection.mentioned, run.options
    if run.networks.keys().isdisjoint(("allen", "point")):
        return []
    if mentioned.isdisjoint((*names.BEYOND_ALLEN, names.INSTANT)):
        return []
    from rulegen.time.timeline import Timeline
    from rulegen.time.views import TimelineLabels

    is_traced = run.workspace.trace is not None
    by_pc = options.engine == "pc" and not is_traced
    timeline = Timeline(
        run.workspace,
        run.networks,
        None if by_pc else solver_for(Options() if is_traced else options),
        bridged=options.bridge,
        classifies=names.PROPER_INTERVAL in mentioned,
    )
    for network in timeline.networks:
        run.labels[network.calculus.name] = TimelineLabels(timeline, network)
    return [timeline]
