"""Allen's calculus on the intervals whose labels the order of endpoints leaves unsettled.

An order of points can be extended from any solution for some of them. So these intervals, with
all that endpoints say of each pair, have a solution just if the whole input has.
"""

from functools import partial

import numpy as np

from rulegen.logic.proof import Step
from rulegen.qualitative.calculus_network import CalculusNetwork
from rulegen.qualitative.label_proof import LabelProver, Snapshot
from rulegen.qualitative.network import Stated
from rulegen.storage.columns import Column, column, concatenate, distinct
from rulegen.storage.union_find import component_roots
from rulegen.time import meanings, names
from rulegen.time.givens import Proofs
from rulegen.time.picture import Core, Picture

# Up to this many proper intervals, all take part. The work is cubic.
ALL_TAKE_PART = 500
MAX_CORE = 3000


def members_for(picture: Picture, unsettled: Column) -> Column | None:
    """All intervals, or those that statements tie to the unsettled ones, or only these."""
    entities, proper = picture.entities, np.flatnonzero(picture.is_proper)
    if len(proper) <= ALL_TAKE_PART:
        return proper
    first = concatenate([said.first for said in entities.said])
    second = concatenate([said.second for said in entities.said])
    roots = component_roots(entities.count, first, second)
    tied = proper[np.isin(roots[proper], roots[unsettled])]
    return next((each for each in (tied, distinct(unsettled)) if len(each) <= MAX_CORE), None)


def close_core(picture: Picture, members: Column, network: CalculusNetwork) -> Core:
    entities, calculus = picture.entities, network.calculus
    first, second = (members[side] for side in np.triu_indices(len(members), 1))
    masks = meanings.to_allen(picture.possible(first, second))
    things, intern = entities.things, entities.workspace.intern
    labels, at = np.unique(masks, return_inverse=True)
    predicates = column(intern(calculus.iri(mask)) for mask in labels.tolist())[at]
    stated = Stated(predicates, things[first], things[second], masks).take(
        masks != calculus.universal
    )
    network.close(stated)
    snapshot = Snapshot(entities.moment, network.things, network.closure.edges, stated)
    prover = LabelProver(entities.workspace, snapshot)
    given = {calculus.iri(mask): meanings.of_allen(mask) for mask in labels.tolist()}

    def prove(one: int, other: int, mask: int, proofs: Proofs) -> Step:
        root = prover.prove(int(things[one]), int(things[other]), mask)
        assert root
        for step in list(root.steps()):
            if step.fact and not step.by:
                left, right = (int(entities.position[intern(term)]) for term in step.fact[::2])
                step.by, wanted = names.BRIDGE, given[step.fact[1]].arrangements
                proofs.later(step, partial(picture.reasons, left, right, wanted, proofs))
        return root

    return Core(entities.position[network.things], network.closure, prove)
