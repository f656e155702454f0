"""The loops that run fused tables. Labels are bit masks, or states that number them."""

import numpy as np

from rulegen.kernel import Matrix, Vector

Nodes = Vector[np.int32]
States = Vector[np.uint16]
Table = Matrix[np.uint16]  # a state for each two
