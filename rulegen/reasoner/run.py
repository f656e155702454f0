"""One run of the engine on some inputs: its operators, put together and brought to a fixpoint."""

from functools import partial
from typing import TYPE_CHECKING

from rulegen.calculus.vocabulary import Property, own_property
from rulegen.clock import phase
from rulegen.engine.equality import Equality
from rulegen.engine.fixpoint import Engine
from rulegen.engine.operator import Operator
from rulegen.engine.prover import Prover
from rulegen.engine.rounds import well_founded
from rulegen.engine.undefined import UndefinedError
from rulegen.engine.workspace import Round, Workspace
from rulegen.geometry import terms
from rulegen.logic.proof import Step
from rulegen.logic.rules import Rule
from rulegen.logic.terms import WELL_KNOWN_PREFIXES, Term
from rulegen.owl.specialiser import Specialiser, is_reserved
from rulegen.owl.values import NamedValues
from rulegen.qualitative.calculus_network import CalculusNetwork
from rulegen.qualitative.closure.rows import Solver
from rulegen.qualitative.fusion.planner import BlockFuser
from rulegen.qualitative.network import Labels
from rulegen.qualitative.solvers import close_fused
from rulegen.reasoner.inputs import Inputs
from rulegen.reasoner.options import Options
from rulegen.reasoner.selection import Selection
from rulegen.reasoner.solvers import solver_for
from rulegen.storage.columns import NO_ROWS, Column

if TYPE_CHECKING:
    from rulegen.calculus.bridges import PairBridge
    from rulegen.geometry.catalogue import Catalogue
    from rulegen.geometry.relations import ShapeRelations


def evaluate(inputs: Inputs, options: Options, selection: Selection, trace: bool = False) -> "Run":
    """With `trace` it keeps what proofs need. Then the calculi are fused, and nothing else is."""
    with phase("reason"):
        prefixes = WELL_KNOWN_PREFIXES | inputs.prefixes
        return well_founded(partial(Run, inputs, options, selection, trace), prefixes)


def is_inconsistent(inputs: Inputs, options: Options, selection: Selection) -> bool:
    """For a part of some input, which may leave undefined what the whole does not."""
    try:
        return evaluate(inputs, options, selection).is_inconsistent
    except UndefinedError:
        return False


class Run:
    """Each operator gets all that it depends on when it is made, and is never rewired."""

    def __init__(
        self,
        inputs: Inputs,
        options: Options,
        selection: Selection,
        trace: bool = False,
        round: Round | None = None,
    ) -> None:
        self.inputs, self.options, self.selection = inputs, options, selection
        self._by_pc = options.engine == "pc" and not trace
        with phase("compile"):
            workspace = self.workspace = Workspace(
                inputs.given, equality=options.profile == "rl", trace=trace, round=round
            )
            self.equality = (
                Equality(workspace, self._is_reserved) if workspace.has_equality else None
            )
            self.bridge_rules: list[Rule] = []
            self.catalogue: Catalogue | None = None
            self.shapes: ShapeRelations | None = None
            solver = self.make_solver(trace)
            bridges = self._bridges()
            self.networks = {name: self._network(name, solver) for name in selection.calculi}
            # Who knows each calculus's labels best. Dates and shapes put themselves here.
            self.labels: dict[str, Labels] = dict(self.networks)
            wholes = [*self._crossed(bridges), *self._temporal()]
            self.operators: list[Operator] = [
                *([self.equality, NamedValues(self.equality)] if self.equality else []),
                Specialiser(workspace, options.profile, options.axiomatic, inputs.rules),
                *(n for n in self.networks.values() if not any(n in each.parts for each in wholes)),
                *wholes,
                *self._spatial(),
            ]
            # The properties of space and time. That a thing has one to itself goes without saying.
            self.relations = {name for operator in self.operators for name in operator.views()}
            stated = {name for network in self.networks.values() for name in network.properties}
            workspace.unlisted.update(
                map(workspace.intern, sorted((self.relations | stated) - selection.written))
            )
            self.engine = self.make_engine(trace)

    @property
    def is_inconsistent(self) -> bool:
        return self.workspace.violation is not None

    @property
    def has_coordinates(self) -> bool:
        best = self.catalogue and self.catalogue.best
        return bool(best and (best.positions or any(e.literal for e in best.entries.values())))

    def shaped_things(self) -> Column:
        """The sorted things whose shapes give relations."""
        return self.shapes.situation.atlas.things if self.shapes else NO_ROWS

    def rule_counts(self) -> dict[str, int]:
        """The rules beside the calculi's: how many there are, and how many run as fused blocks."""
        return {"compiled": len(self.workspace.rules), "fused": self.engine.plan.fused}

    def prover(self) -> Prover:
        return Prover(self.workspace, self.equality)

    def prove_label(self, name: str, subject: int, object_: int, mask: int) -> Step | None:
        """The last step of a proof that a pair's label in a calculus lies within `mask`."""
        network, now = self.networks[name], self.workspace.tick()
        found = network.prove(subject, object_, mask, now)
        if found or not mask:
            return found
        view = self.labels[name].view_of(Property(network.calculus.iri(mask), mask))
        return view.explain(subject, object_, now) if view else None

    def _is_reserved(self, term: Term) -> bool:
        return is_reserved(term) or term in self.relations

    def make_solver(self, trace: bool) -> Solver:
        return solver_for(Options() if trace else self.options)

    def make_engine(self, trace: bool) -> Engine:
        fuser = BlockFuser(self.workspace) if self.options.fuse and not trace else None
        return Engine(self.workspace, self.operators, fuser)

    def _bridges(self) -> "list[PairBridge]":
        """Add the rules of each bridge, or give it back if path consistency is to stand in."""
        calculi = self.selection.calculi
        if len(calculi) < 2 or not self.options.bridge:
            return []
        from rulegen.calculus.bridges import pair_bridges
        from rulegen.qualitative.bridges import pair_bridge_rules

        bridges = [e for e in pair_bridges() if e.first in calculi and e.second in calculi]
        if self._by_pc and not self.selection.has_catalogue:  # It knows only regions.
            return bridges
        for each in bridges:
            self.bridge_rules += pair_bridge_rules(each, calculi[each.first], calculi[each.second])
        self.workspace.add_rules(self.bridge_rules)
        return []

    def _network(self, name: str, solver: Solver) -> CalculusNetwork:
        selection, options, calculus = self.selection, self.options, self.selection.calculi[name]
        atoms = (atom for rule in self.bridge_rules for atom in rule.atoms + rule.conclusions)
        more = [*filter(None, (own_property(calculus, atom.predicate) for atom in atoms))]
        if selection.has_timeline:
            from rulegen.time.timeline import shown_by

            points = selection.properties.get("point", {}).values() if options.bridge else ()
            more += shown_by(name, points)
        properties: dict[Term, Property] = dict(selection.properties[name])
        for each in more:
            properties.setdefault(each.iri, each)
        recall = None
        is_plain = options.engine == "native" and options.fuse and self.workspace.trace is None
        if self.inputs.checked and is_plain:
            from rulegen.io.index.recall import recaller

            recall = recaller(self.inputs.checked, solver)
        has_points = name == "rcc8" and selection.has_catalogue
        return CalculusNetwork(
            self.workspace,
            calculus,
            properties.values(),
            solver,
            has_points=has_points,
            recall=recall,
        )

    def _crossed(self, bridges: "list[PairBridge]") -> list[Operator]:
        if not bridges:
            return []
        from rulegen.qualitative.cross import CrossConsistency

        networks = self.networks
        return [CrossConsistency(e, networks[e.first], networks[e.second]) for e in bridges]

    def _temporal(self) -> list[Operator]:
        if not self.selection.has_timeline:
            return []
        from rulegen.time.timeline import Timeline
        from rulegen.time.views import TimelineLabels

        is_traced = self.workspace.trace is not None
        timeline = Timeline(
            self.workspace,
            self.networks,
            None if self._by_pc else solver_for(Options() if is_traced else self.options),
            bridged=self.options.bridge,
            asked=self.selection.asked_of_timeline,
        )
        self.labels |= {each.name: TimelineLabels(timeline.state, each) for each in timeline.parts}
        return [timeline]

    def _spatial(self) -> list[Operator]:
        """Input without shapes imports nothing for them."""
        workspace, selection, network = self.workspace, self.selection, self.networks.get("rcc8")
        if not selection.has_catalogue:
            return []
        with phase("startup"):
            from rulegen.geometry.catalogue import Catalogue

        has_positions = not selection.mentioned.isdisjoint(terms.POSITIONS + terms.LATITUDES)
        meanings = list(network.properties.values()) if network and has_positions else []
        wants_relations = selection.has_shapes and self.options.geometry
        if not (wants_relations and terms.has_libraries()):
            if wants_relations:
                workspace.warn(f"the input has shapes, but they give no relations: {terms.INSTALL}")
            self.catalogue = Catalogue(workspace, lambda _: True, meanings)
            return [self.catalogue]
        with phase("startup"):
            from rulegen.geometry.atlas import Shapes
            from rulegen.geometry.relations import ShapeRelations

        shapes = Shapes()
        self.catalogue = Catalogue(workspace, shapes.is_usable, meanings)
        self.labels["rcc8"] = self.shapes = ShapeRelations(
            self.catalogue, shapes, network, close_fused
        )
        return [self.catalogue, self.shapes]
