"""What closes a calculus's network, for each `--engine`."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rulegen.clock import phase
from rulegen.logic.rules import Atom, Origin, Rule
from rulegen.logic.terms import OWN
from rulegen.qualitative.closure.edges import Edges, mask_type
from rulegen.qualitative.closure.general import Pair, close_by_tiles
from rulegen.qualitative.closure.rows import Solver
from rulegen.qualitative.solvers import close_by_joins, close_by_path_consistency, close_fused
from rulegen.reasoner.options import Options


def solver_for(options: Options) -> Solver:
    if options.engine == "pc":
        return close_by_path_consistency
    if options.engine == "pydatalog":
        return lambda edges: close_by_tiles(
            edges, "pydatalog", partial(_pydatalog_matrix, style=options.style)
        )
    return close_fused if options.fuse else partial(close_by_joins, style=options.style)


def _pydatalog_matrix(edges: Edges, style: str | None) -> tuple[NDArray[Any], Pair | None]:
    with phase("startup"):
        from rulegen.export.runners import run_reasoner

    calculus, given = edges.calculus, edges.constraints()
    nodes = {f"<{OWN}node:{number}>": number for number in range(edges.size)}
    names = list(nodes)
    rows = zip(given.left.tolist(), given.labels.tolist(), given.right.tolist(), strict=True)
    facts = [(names[left], calculus.iri(mask), names[right]) for left, mask, right in rows]
    # A label is known by the base relations that it lacks, so a rule reads each of those.
    lacking = {f"<{OWN}lacks:{name}>": calculus.mask([name]) for name in calculus.relations}
    rules = [
        Rule(
            (Atom("?x", calculus.iri(calculus.universal ^ base), "?y"),),
            (Atom("?x", name, "?y"),),
            Origin(f"not {calculus.describe(base)}"),
        )
        for name, base in lacking.items()
    ]
    outcome = run_reasoner(
        "pydatalog", [calculus], rules, facts, style=style, vocabulary=["rulegen"], timeout=None
    )
    matrix = np.full((edges.size, edges.size), calculus.universal, mask_type(calculus))
    np.fill_diagonal(matrix, edges.loops)
    for subject, predicate, object_ in outcome.triples:
        if predicate in lacking:
            matrix[nodes[subject], nodes[object_]] &= calculus.universal ^ lacking[predicate]
    return matrix, (0, 0) if outcome.inconsistent else None
