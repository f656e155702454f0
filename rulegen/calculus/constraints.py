"""A constraint network as it is given, before any reasoning."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rulegen.calculus.model import Calculus


@dataclass(frozen=True, eq=False)
class Constraints:
    """Node `left[k]` stands in one of the relations `labels[k]` to node `right[k]`.

    Nodes count from 0. A pair may occur twice or in both directions, a node may be paired with
    itself, and a label may be empty or universal.
    """

    calculus: Calculus
    size: int
    left: NDArray[np.int64]
    right: NDArray[np.int64]
    labels: NDArray[np.int64]
