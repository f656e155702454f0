"""Why shapes give a pair its label."""

from dataclasses import dataclass

import numpy as np

from rulegen.calculus.load import load_calculus
from rulegen.geometry.catalogue import BY_GEOMETRY, Catalogue
from rulegen.geometry.situation import Situation
from rulegen.geometry.ties import tables
from rulegen.geometry.topology import LABEL
from rulegen.logic.proof import Step
from rulegen.logic.terms import Term
from rulegen.qualitative.calculus_network import CalculusNetwork
from rulegen.storage.columns import column

Known = tuple[int, Step]


@dataclass(frozen=True, eq=False)
class ShapeProver:
    """It uses only what was stored before a moment."""

    catalogue: Catalogue
    network: CalculusNetwork | None
    situation: Situation
    before: int

    def exact(self, subject: int, predicate: Term, object_: int) -> Step:
        """A fact about two things with shapes."""
        entries, term = self.situation.atlas.entries, self.catalogue.workspace.term
        both = entries[subject]._replace(
            rows=tuple(dict.fromkeys(entries[subject].rows + entries[object_].rows))
        )
        premises = self.catalogue.premises(both, self.before)
        return Step((term(subject), predicate, term(object_)), BY_GEOMETRY, premises)

    def label(self, subject: int, object_: int, wanted: int) -> Known:
        """A label that lies within `wanted` if the shapes give one, or else the tightest."""
        situation = self.situation
        shapes = len(situation.index)
        left, right = situation.places_of(column([subject, object_])).tolist()
        if left >= shapes:
            return self._through_ties(subject, left - shapes, object_, right, wanted)
        if right >= shapes:
            converse = tables()[1]
            mask, step = self.label(object_, subject, int(converse[wanted]))
            return self._step(subject, object_, int(converse[mask]), "converse", [step])
        mask = int(situation.between(column([left]), column([right]))[0]) & LABEL
        return mask, self.exact(subject, load_calculus("rcc8").iri(mask), object_)

    def meet(self, subject: int, object_: int, one: Known, other: Known) -> Known:
        return self._step(subject, object_, one[0] & other[0], "intersection", [one[1], other[1]])

    def _through_ties(
        self, subject: int, group: int, object_: int, place: int, wanted: int
    ) -> Known:
        ties = self.situation.ties
        mine = ties.rows_of(group)
        anchors, masks = ties.anchors[mine], ties.masks[mine]
        onward = self.situation.between(ties.shapes[mine], np.full(len(anchors), place)) & LABEL
        paths = tables()[0][masks, onward]
        known: Known | None = None
        while known is None or known[0] & ~wanted:
            so_far = known[0] if known else LABEL
            best = int(np.bitwise_count(paths & (so_far & ~wanted)).argmin())
            if known and not so_far & ~wanted & ~int(paths[best]):
                break
            anchor, mask = int(anchors[best]), int(masks[best])
            tie = self.network and self.network.prove(subject, anchor, mask, self.before)
            assert tie, "the network has no proof of one of its labels"
            path = mask, tie
            if anchor != object_:
                steps = [tie, self.label(anchor, object_, int(onward[best]))[1]]
                path = self._step(subject, object_, int(paths[best]), "composition", steps)
            known = self.meet(subject, object_, known, path) if known else path
        return known

    def _step(self, subject: int, object_: int, mask: int, by: str, premises: list[Step]) -> Known:
        if not mask:
            return 0, Step(None, BY_GEOMETRY, premises)
        term = self.catalogue.workspace.term
        fact = term(subject), load_calculus("rcc8").iri(mask), term(object_)
        return mask, Step(fact, f"rcc8 {by}", premises)
