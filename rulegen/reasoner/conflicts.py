"""From a contradiction to the few given statements that cause it."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

import numpy as np

from rulegen.calculus.constraints import Constraints
from rulegen.logic.minimal import shrink
from rulegen.logic.proof import Step
from rulegen.logic.rules import WHOLE_LIST
from rulegen.logic.terms import FIRST, REST, Term, Triple, statement
from rulegen.qualitative.closure.edges import TILE, Edges
from rulegen.qualitative.closure.general import general_matrix
from rulegen.qualitative.network import number_nodes
from rulegen.qualitative.solvers import close_fused
from rulegen.reasoner.inputs import Inputs
from rulegen.reasoner.options import Options
from rulegen.reasoner.run import Run, evaluate, is_inconsistent
from rulegen.reasoner.selection import Selection
from rulegen.storage.columns import column, unpack

# Dropping each statement costs a run, so more than this are reported as the proof has them.
MAX_SHRUNK_STATEMENTS = 1000
# Where a proof's own statements are not enough, an input of this size is searched as a whole.
MAX_SEARCHED_STATEMENTS = 20_000
_MAX_TRIED_THINGS = 30


@dataclass(frozen=True)
class Conflict:
    """Given statements that cannot all hold. If `minimal`, any one fewer can."""

    rule: str
    triples: tuple[Triple, ...] = field(repr=False)
    files: tuple[str, ...] = field(repr=False)  # of each statement
    minimal: bool = field(repr=False)
    proof: Step = field(repr=False, compare=False)

    @property
    def statements(self) -> list[str]:
        """The statements in N-Triples."""
        return [statement(triple) for triple in self.triples]

    def as_json(self) -> dict[str, Any]:
        return {
            "rule": self.rule,
            "statements": self.statements,
            "files": list(self.files),
            "minimal": self.minimal,
        }


def find_conflict(inputs: Inputs, options: Options, selection: Selection) -> Conflict | None:
    """Reason with a trace, follow it back from the contradiction, then drop what is not needed."""
    options = replace(options, engine="native", fuse=True, master=None)
    traced = evaluate(inputs, options, selection, trace=True)
    proof = _refutation(traced)
    if proof is None:
        return None

    def conflicts(triples: Sequence[Triple]) -> bool:
        if (network := _as_network(triples, traced)) is not None:
            return _has_conflict(network)
        return is_inconsistent(inputs.restricted_to(triples), options, selection)

    support = proof.support()
    enough = next(filter(conflicts, _ever_more(support, inputs)), None)
    kept, minimal = support if enough is None else enough, False
    if enough is not None:
        if not any(len(network.not_regions) for network in traced.networks.values()):
            kept = _with_fewer_things(kept, inputs, selection, conflicts)
        minimal = _is_one_cycle(kept, inputs, selection)
        units = _units(kept, proof)
        if not minimal and (len(units) <= MAX_SHRUNK_STATEMENTS or kept is not support):
            chunk = len(units) // 8 if len(units) > 64 else 1
            units = shrink(units, lambda some: conflicts(list(chain(*some))), chunk)
            kept, minimal = list(dict.fromkeys(chain(*units))), True
    if set(kept) != set(support):
        again = evaluate(inputs.restricted_to(kept), options, selection, trace=True)
        proof = _refutation(again) or proof
    rule = str(proof.rule.origin) if proof.rule else proof.by
    return Conflict(rule, tuple(kept), tuple(inputs.files_of(kept)), minimal, proof)


def _as_network(triples: Sequence[Triple], run: Run) -> Constraints | None:
    """Some statements as constraints, if only one calculus would act on them."""
    selection = run.selection
    if (
        run.inputs.rules
        or len(run.networks) != 1
        or selection.has_timeline
        or selection.has_catalogue
    ):
        return None
    (network,) = run.networks.values()
    if not triples or any(triple[1] not in network.masks for triple in triples):
        return None
    ids = run.inputs.dictionary.by_value(run.inputs.given.encode(triples)[:, ::2].ravel())
    things, (ends,) = number_nodes(ids)
    masks = column(network.masks[triple[1]] for triple in triples)
    return Constraints(network.calculus, len(things), ends[::2], ends[1::2], masks)


def _has_conflict(network: Constraints) -> bool:
    if network.size <= TILE:  # Proving the laws of its labels would take longer.
        return general_matrix(network)[1] is not None
    return close_fused(Edges.of(network)).conflict is not None


def _ever_more(support: list[Triple], inputs: Inputs) -> Iterator[list[Triple]]:
    """A built-in can read statements, such as a list, that no proof step names."""
    yield support
    if lists := _statements(inputs, (FIRST, REST)):
        yield list(dict.fromkeys(support + lists))
    if len(inputs.given) <= MAX_SEARCHED_STATEMENTS:
        yield list(dict.fromkeys([*support, *sorted(inputs.given.triples())]))


def _units(triples: list[Triple], proof: Step) -> list[list[Triple]]:
    """A list without one of its links is no list, so a long one stays or goes as a whole."""
    long_lists = dict.fromkeys(
        tuple(step.support())
        for step in proof.steps()
        if step.fact and step.fact[1] == WHOLE_LIST and len(step.premises) > 40
    )
    in_lists = set(chain(*long_lists))
    return [[triple] for triple in triples if triple not in in_lists] + list(map(list, long_lists))


def _with_fewer_things(
    support: list[Triple],
    inputs: Inputs,
    selection: Selection,
    conflicts: Callable[[list[Triple]], bool],
) -> list[Triple]:
    """A proof may take a detour. All relations among its things often conflict on fewer of them."""
    relations = {name for known in selection.properties.values() for name in known}
    things = list(dict.fromkeys(end for triple in support for end in triple[::2]))
    if not 3 < len(things) <= _MAX_TRIED_THINGS or any(t[1] not in relations for t in support):
        return support
    near = list(dict.fromkeys(support + _statements(inputs, relations, things)))
    if len(near) == len(support):
        return support

    def among(some: list[Term]) -> list[Triple]:
        return [triple for triple in near if triple[0] in some and triple[2] in some]

    fewer = shrink(things, lambda some: conflicts(among(some)))
    return among(fewer) if len(fewer) < len(things) else support


def _refutation(run: Run) -> Step | None:
    violation = run.workspace.violation
    if violation is None:
        return None
    root = violation.prove(violation.moment) if violation.prove else Step(None, violation.rule)
    return run.prover().complete(root)


def _statements(
    inputs: Inputs, predicates: Collection[Term], things: Sequence[Term] = ()
) -> list[Triple]:
    """The statements with some predicates: all, or those between some things."""
    terms, ids = inputs.dictionary.terms, column(map(inputs.dictionary.intern, things))
    found: list[Triple] = []
    for key, table in inputs.given.tables.items():
        if (predicate := terms[key.predicate]) in predicates:
            ends = np.array(unpack(table.keys()))
            rows = ends[:, np.isin(ends, ids).all(axis=0)] if things else ends
            found += ((terms[one], predicate, terms[other]) for one, other in rows.T.tolist())
    return found


def _is_one_cycle(support: Sequence[Triple], inputs: Inputs, selection: Selection) -> bool:
    """Whether a calculus's statements form a simple cycle. Without one it is a consistent path."""
    degrees = Counter(end for subject, _, object_ in support for end in (subject, object_))
    return (
        len(support) > 8
        and not inputs.rules
        and set(degrees.values()) == {2}
        and any(
            all(triple[1] in known for triple in support) for known in selection.properties.values()
        )
    )
