"""When a property holds of a pair whose relations are known."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rulegen.calculus.vocabulary import Property
from rulegen.geometry.ties import tables
from rulegen.geometry.topology import CONVERSES, LABEL, PROPERTIES
from rulegen.storage.columns import Mask


class Reading(NamedTuple):
    """DE-9IM decides for two shapes if it defines the property. Otherwise the label does."""

    bit: int
    mask: int = 0  # 0 if no label gives the property
    # Which ends must be regions for the label to give it.
    needs_regions: tuple[bool, bool] = (False, False)

    @classmethod
    def of(cls, meaning: Property) -> "Reading":
        return cls(
            PROPERTIES.get(meaning.iri, 0),
            meaning.mask if meaning.follows else 0,
            ("subject" in meaning.regions, "object" in meaning.regions),
        )

    def converse(self) -> "Reading":
        bit, mask = CONVERSES.get(self.bit, self.bit), int(tables()[1][self.mask])
        return Reading(bit, mask, self.needs_regions[::-1])

    def holds(self, relations: NDArray[Any]) -> Mask:
        """Before asking whether the ends are regions."""
        labels = relations.astype(np.uint8)
        by_label = (labels & (LABEL ^ self.mask) == 0) & (labels != LABEL)
        if not self.bit or relations.dtype == np.uint8:
            return by_label
        return np.where(relations > LABEL, relations & self.bit != 0, by_label)

    def goes_by_label(self, relations: NDArray[Any]) -> Mask:
        return relations <= LABEL if self.bit else np.ones(len(relations), np.bool_)
