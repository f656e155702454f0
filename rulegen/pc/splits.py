"""How search divides a label."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from rulegen.calculus.model import Calculus
from rulegen.calculus.tractable import TractableSet

# Rows indexed by mask. HULL is the least tractable superset, PIECE the loosest tractable subset,
# and SIZE says how hard the label is to split.
HULL, PIECE, SIZE = range(3)


def looseness(calculus: Calculus) -> NDArray[np.int64]:
    """For each base relation, how much its compositions allow. Loose ones are tried first."""
    return np.bitwise_count(np.array(calculus.table)).sum(axis=1, dtype=np.int64)


@lru_cache(maxsize=8)
def split_table(calculus: Calculus, tractable: TractableSet) -> NDArray[np.int64]:
    count, masks = len(calculus.relations), np.arange(calculus.universal + 1)
    weights = ((masks[:, None] >> np.arange(count)) & 1) @ looseness(calculus)
    hulls = np.where(tractable.members, masks, calculus.universal)
    best = np.where(tractable.members, weights << count | masks, 0)
    for base in calculus.bases:
        without = masks[masks & base == 0]
        hulls[without] &= hulls[without | base]
        best[without | base] = np.maximum(best[without | base], best[without])
    return np.stack([hulls, best & calculus.universal, weights])
