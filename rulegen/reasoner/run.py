"""One run of the engine on some inputs: its components, put together and brought to a fixpoint."""

from rulegen.calculus.vocabulary import own_property
from rulegen.clock import phase
from rulegen.engine.equality import Equality
from rulegen.engine.fixpoint import Engine
from rulegen.engine.operator import Operator
from rulegen.engine.prover import Prover
from rulegen.engine.workspace import Workspace
from rulegen.logic.rules import Rule
from rulegen.owl.specialiser import Specialiser
from rulegen.qualitative.calculus_network import CalculusNetwork
from rulegen.qualitative.closure.rows import Solver
from rulegen.qualitative.fusion.planner import Fuser
from rulegen.qualitative.network import Labels
from rulegen.reasoner import spatial, temporal
from rulegen.reasoner.inputs import Inputs
from rulegen.reasoner.options import Options
from rulegen.reasoner.selection import Selection
from rulegen.reasoner.solvers import solver_for


class Run:
    """With `trace` it keeps what proofs need. Then the calculi are fused, and nothing else is."""

    def __init__(
        self, inputs: Inputs, options: Options, selection: Selection, trace: bool = False
    ) -> None:
        self.inputs = inputs
        self.options = options
        self.selection = selection
        with phase("compile"):
            workspace = self.workspace = Workspace(
                inputs.given, equality=options.profile == "rl", trace=trace
            )
            self.equality = Equality(workspace) if workspace.same else None
            solver = self._solver(trace)
            self.networks = {
                name: CalculusNetwork(
                    workspace, calculus, selection.properties[name].values(), solver
                )
                for name, calculus in selection.calculi.items()
            }
            if inputs.checked and options.engine == "native" and options.fuse and not trace:
                from rulegen.io.index.recall import recaller

                for network in self.networks.values():
                    network.recall = recaller(inputs.checked, solver)
            by_pc = options.engine == "pc" and not trace
            if options.bridge and by_pc:
                from rulegen.qualitative.cross import join_bridged

                join_bridged(self.networks)
            self.bridge_rules = self._pair_bridges() if options.bridge and not by_pc else []
            workspace.add_rules(self.bridge_rules)
            # Who knows each calculus's labels best. Dates and shapes may put themselves here.
            self.labels: dict[str, Labels] = dict(self.networks)
            self.components: list[Operator] = [
                *filter(None, [self.equality]),
                Specialiser(workspace, options.profile, options.axiomatic, inputs.rules),
                *self.networks.values(),
                *temporal.components(self),
                *spatial.components(self),
            ]
            # The properties of space and time. That a thing has one to itself goes without saying.
            self.relations = {name for part in self.components for name in part.views()}
            stated = {name for network in self.networks.values() for name in network.properties}
            workspace.unlisted.update(
                map(workspace.intern, sorted((self.relations | stated) - selection.written))
            )
            self.engine = self._engine(trace)
        self.resume()

    def resume(self) -> None:
        with phase("reason"):
            self.engine.run()

    @property
    def is_inconsistent(self) -> bool:
        return self.workspace.violation is not None

    def rule_counts(self) -> dict[str, int]:
        """The rules beside the calculi's: how many there are, and how many run as fused blocks."""
        return {"compiled": len(self.workspace.rules), "fused": self.engine.plan.fused}

    def prover(self) -> Prover:
        return Prover(self.workspace, self.equality)

    def _solver(self, trace: bool) -> Solver:
        return solver_for(Options() if trace else self.options)

    def _engine(self, trace: bool) -> Engine:
        fuser = Fuser(self.workspace) if self.options.fuse and not trace else None
        return Engine(self.workspace, self.components, fuser)

    def _pair_bridges(self) -> list[Rule]:
        if len(self.networks) < 2:
            return []
        from rulegen.calculus.bridges import pair_bridges
        from rulegen.qualitative.bridges import pair_bridge_rules

        rules: list[Rule] = []
        for bridge in pair_bridges():
            if bridge.first in self.networks and bridge.second in self.networks:
                ends = self.networks[bridge.first], self.networks[bridge.second]
                rules += pair_bridge_rules(bridge, *(network.calculus for network in ends))
        for atom in (atom for rule in rules for atom in rule.atoms + rule.conclusions):
            for network in self.networks.values():
                if meaning := own_property(network.calculus, atom.predicate):
                    network.include(meaning)
        return rules
