"""From a composition table to rules, in the published `sowl` style."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import combinations

from rulegen.calculus.closure import RelationSets
from rulegen.calculus.laws import EMPTY, UNKNOWN
from rulegen.calculus.model import Calculus, bits
from rulegen.logic.rules import Atom, Origin, Rule
from rulegen.logic.terms import Term

X, Y, Z = "?x", "?y", "?z"


def sowl_rules(sets: RelationSets, name: Callable[[int], Term] | None = None) -> list[Rule]:
    """Path consistency as rules, with one predicate, `name(mask)`, for each informative set."""
    calculus, masks, tables = sets.calculus, sets.sets, sets.tables
    predicate = [(name or calculus.iri)(mask) if mask in sets.informative else "" for mask in masks]
    text = [calculus.describe(mask) for mask in masks]
    states = range(UNKNOWN + 1, len(masks))
    compose, meet = tables.compose.tolist(), tables.meet.tolist()
    rules = []

    def add(label: str, body: list[tuple[Term, int, Term]], x: Term, head: int, y: Term) -> None:
        atoms = tuple(Atom(subject, predicate[state], object_) for subject, state, object_ in body)
        heads = () if head == EMPTY else (Atom(x, predicate[head], y),)
        rules.append(Rule(atoms, heads, Origin(f"{calculus.name} {label}")))

    for r in states:
        add(f"converse: {text[r]}", [(X, r, Y)], Y, int(tables.converse[r]), X)
    for r in states:
        larger = [s for s in states if s != r and meet[r][s] == r]
        for s in larger:
            if not any(between != s and meet[between][s] == between for between in larger):
                add(f"subset: {text[r]} ⊆ {text[s]}", [(X, r, Y)], X, s, Y)
        if not larger:
            add(f"identity: {text[r]}", [(X, r, Y)], X, masks.index(calculus.identity), X)
    for r in states:
        for s in states:
            if compose[r][s] != UNKNOWN:
                add(f"chain: {text[r]} ∘ {text[s]}", [(X, r, Y), (Y, s, Z)], X, compose[r][s], Z)
    for r, s in combinations(states, 2):
        if meet[r][s] not in (r, s):
            kind = "disjoint" if meet[r][s] == EMPTY else "meet"
            add(f"{kind}: {text[r]} ∩ {text[s]}", [(X, r, Y), (X, s, Y)], X, meet[r][s], Y)
    return rules


def exclusion_rules(calculus: Calculus) -> list[Rule]:
    """Path consistency for any sets at all, stated and read as "not r" for each base relation r.

    Their number does not depend on the data, so they serve where the sets are too many for a rule
    per pair. A chain rule excludes t where what is left of two labels cannot compose to t.
    """
    everything = calculus.universal
    rules: list[Rule] = []
    defined = {everything ^ base for base in calculus.bases}

    def add(label: str, body: tuple[Atom, ...], excluded: int, x: Term, y: Term) -> None:
        head = tuple(Atom(x, calculus.iri(everything ^ 1 << i), y) for i in bits(excluded))
        rules.append(Rule(body, head, Origin(f"{calculus.name} {label}")))

    def within(mask: int, x: Term, y: Term) -> Atom:
        """The atom of a set, which holds where all that it lacks is excluded."""
        if mask not in defined:
            defined.add(mask)
            lacking = 1 << bits(everything ^ mask)[0]
            body = within(mask | lacking, X, Y), within(everything ^ lacking, X, Y)
            head = (Atom(X, calculus.iri(mask), Y),) if mask else ()
            rules.append(
                Rule(body, head, Origin(f"{calculus.name} meet: {calculus.describe(mask)}"))
            )
        return Atom(x, calculus.iri(mask), y)

    within(0, X, Y)
    excluded_by: dict[tuple[int, int], int] = defaultdict(int)
    for base, text in zip(calculus.bases, calculus.relations, strict=True):
        stated = (within(everything ^ base, X, Y),)
        add(f"converse: not {text}", stated, calculus.converse(base), Y, X)
        add(f"identity: not {text}", stated, everything ^ calculus.identity, X, X)
        for pair in _largest_pairs_without(calculus, base):
            excluded_by[pair] |= base
    for (left, right), excluded in excluded_by.items():
        label = f"chain: {calculus.describe(left)} ∘ {calculus.describe(right)}"
        add(label, (within(left, X, Y), within(right, Y, Z)), excluded, X, Z)
    return rules


def _largest_pairs_without(calculus: Calculus, base: int) -> Iterator[tuple[int, int]]:
    """The maximal pairs of non-empty sets whose composition lacks `base`."""
    safe = [sum(1 << j for j, cell in enumerate(row) if not cell & base) for row in calculus.table]
    rights: set[int] = set()
    for allowed in safe:
        rights |= {allowed} | {allowed & right for right in rights}
    for right in sorted(rights - {0}):
        yield sum(1 << i for i, allowed in enumerate(safe) if allowed & right == right), right
