"""Why shapes give a pair its label."""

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


class ShapeProver:
    """It uses only what was stored before a moment."""

    def __init__(
        self,
        catalogue: Catalogue,
        network: CalculusNetwork | None,
        situation: Situation,
        before: int,
    ) -> None:
        self._catalogue = catalogue
        self._network = network
        self._situation = situation
        self._before = before

    def exact(self, subject: int, predicate: Term, object_: int) -> Step:
        """A fact about two things with shapes."""
        entries, term = self._situation.atlas.entries, self._catalogue.workspace.term
        both = entries[subject]._replace(
            rows=tuple(dict.fromkeys(entries[subject].rows + entries[object_].rows))
        )
        premises = self._catalogue.premises(both, self._before)
        return Step((term(subject), predicate, term(object_)), BY_GEOMETRY, premises)

    def label(self, subject: int, object_: int, wanted: int) -> Known:
        """A label that lies within `wanted` if the shapes give one, or else the tightest."""
        situation = self._situation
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

    def stated(self, subject: int, object_: int, mask: int) -> Known:
        assert self._network
        step = self._network.prove(subject, object_, mask, self._before)
        assert step, "the network has no proof of one of its labels"
        return mask, step

    def meet(self, subject: int, object_: int, one: Known, other: Known) -> Known:
        return self._step(subject, object_, one[0] & other[0], "intersection", [one[1], other[1]])

    def _through_ties(
        self, subject: int, group: int, object_: int, place: int, wanted: int
    ) -> Known:
        ties = self._situation.ties
        mine = ties.rows_of(group)
        anchors, masks = ties.anchors[mine], ties.masks[mine]
        onward = self._situation.between(ties.shapes[mine], np.full(len(anchors), place)) & LABEL
        paths = tables()[0][masks, onward]
        known: Known | None = None
        while known is None or known[0] & ~wanted:
            so_far = known[0] if known else LABEL
            best = int(np.bitwise_count(paths & (so_far & ~wanted)).argmin())
            if known and not so_far & ~wanted & ~int(paths[best]):
                break
            anchor = int(anchors[best])
            path = self.stated(subject, anchor, int(masks[best]))
            if anchor != object_:
                steps = [path[1], self.label(anchor, object_, int(onward[best]))[1]]
                path = self._step(subject, object_, int(paths[best]), "composition", steps)
            known = self.meet(subject, object_, known, path) if known else path
        return known

    def _step(self, subject: int, object_: int, mask: int, by: str, premises: list[Step]) -> Known:
        if not mask:
            return 0, Step(None, BY_GEOMETRY, premises)
        term = self._catalogue.workspace.term
        fact = term(subject), load_calculus("rcc8").iri(mask), term(object_)
        return mask, Step(fact, f"rcc8 {by}", premises)
