"""From a composition table to rules, in the published `sowl` style."""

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
    """Path consistency for any sets at all, with one predicate for "not r" for each base r.

    Their number does not depend on the data, so they serve where the sets are too many for a rule
    per pair. A chain rule excludes t where what is left of two labels cannot compose to t.
    """

    def without(excluded: int, x: Term, y: Term) -> tuple[Atom, ...]:
        return tuple(Atom(x, calculus.iri(calculus.universal ^ 1 << i), y) for i in bits(excluded))

    def rule(label: str, body: tuple[Atom, ...], head: tuple[Atom, ...]) -> Rule:
        return Rule(body, head, Origin(f"{calculus.name} {label}"))

    everything = calculus.universal
    rules = [rule("disjoint: every relation is excluded", without(everything, X, Y), ())]
    for base, text in zip(calculus.bases, calculus.relations, strict=True):
        stated = without(base, X, Y)
        rules.append(rule(f"converse: not {text}", stated, without(calculus.converse(base), Y, X)))
        rules.append(
            rule(f"identity: not {text}", stated, without(everything ^ calculus.identity, X, X))
        )
        for left, right in _largest_pairs_without(calculus, base):
            body = without(everything ^ left, X, Y) + without(everything ^ right, Y, Z)
            label = f"chain: {calculus.describe(left)} ∘ {calculus.describe(right)} lacks {text}"
            rules.append(rule(label, body, without(base, X, Z)))
    return rules


def _largest_pairs_without(calculus: Calculus, base: int) -> Iterator[tuple[int, int]]:
    """The maximal pairs of non-empty sets whose composition lacks `base`."""
    safe = [sum(1 << j for j, cell in enumerate(row) if not cell & base) for row in calculus.table]
    rights: set[int] = set()
    for allowed in safe:
        rights |= {allowed} | {allowed & right for right in rights}
    for right in sorted(rights - {0}):
        yield sum(1 << i for i, allowed in enumerate(safe) if allowed & right == right), right
