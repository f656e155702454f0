"""The linear style: rules that extend a derived relation by one given edge at a time.

Where composition is associative and distributes over intersection, a pair's label is the
intersection, over all paths of given edges, of the composition along the path. Only the sets that
are no intersection of larger ones need predicates: any other set is a conjunction of those.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import product

from rulegen.calculus.closure import RelationSets
from rulegen.calculus.model import Calculus
from rulegen.errors import InputError
from rulegen.logic.minimal import shrink
from rulegen.logic.rules import Atom, Origin, Rule
from rulegen.logic.terms import AUX, Term

Naming = Callable[[int], Term]
# The sets on the left, all true of one pair, imply the one on the right. 0 is a conflict.
Implication = tuple[tuple[int, ...], int]

X, Y, Z = "?x", "?y", "?z"


def linear_rules(
    sets: RelationSets,
    given: Naming,
    name: Naming,
    asserted: Iterable[int],
    edge: Naming | None = None,
) -> list[Rule]:
    """Rules from facts on `given(mask)` to `name(mask)`, for irreducible sets and base relations.

    `asserted` lists the sets that can be given, in one direction or both. `edge` names the
    predicates that hold the given edges, split into irreducible sets.
    A rule with an empty head fires exactly when path consistency finds a conflict.
    """
    calculus = sets.calculus
    if reason := sets.why_not_linear():
        raise InputError(
            f"the linear style would miss {calculus.name} relations here: {reason}",
            hint="use --style sowl",
        )
    wanted = set(asserted) - {calculus.universal}
    if outside := wanted.difference(sets.informative):
        raise ValueError(f"{calculus.describe(min(outside))} is not among the closed sets")
    edge = edge or (lambda mask: f"<{AUX}{calculus.name}#edge_{'_'.join(calculus.names(mask))}>")
    rules = [
        *_edge_rules(sets, [mask for mask in sets.informative if mask in wanted], given, edge),
        *_path_rules(sets, edge, name),
        *_label_rules(sets, name),
    ]
    return [rule for rule in rules if rule.body != rule.head]


def factors(sets: RelationSets, mask: int) -> tuple[int, ...]:
    """Few irreducible sets whose intersection is `mask`, which is one of the closed sets."""
    return _enough(_least(_above(sets, mask)), mask, sets.calculus)


def _edge_rules(
    sets: RelationSets, asserted: list[int], given: Naming, edge: Naming
) -> Iterator[Rule]:
    calculus = sets.calculus
    for mask in asserted:
        head = tuple(Atom(X, edge(part), Y) for part in _least(_above(sets, mask)))
        yield Rule((Atom(X, given(mask), Y),), head, _origin(calculus, "given", mask))
    for mask in sets.irreducible:
        body = (Atom(X, edge(mask), Y),)
        head = (Atom(Y, edge(calculus.converse(mask)), X),)
        yield Rule(body, head, _origin(calculus, "edge converse", mask))
        if wider := _next_above(sets, mask):
            head = tuple(Atom(X, edge(each), Y) for each in wider)
            yield Rule(body, head, _origin(calculus, "edge subset", mask))


def _path_rules(sets: RelationSets, edge: Naming, name: Naming) -> Iterator[Rule]:
    calculus = sets.calculus
    itself = tuple(Atom(X, name(part), X) for part in _least(_above(sets, calculus.identity)))
    for mask in sets.irreducible:
        body, head = (Atom(X, edge(mask), Y),), (Atom(X, name(mask), Y),)
        yield Rule(body, head, _origin(calculus, "edge", mask))
        if not _next_above(sets, mask):
            yield Rule(body, itself, _origin(calculus, "identity", mask))
    composed = {pair: calculus.compose(*pair) for pair in product(sets.irreducible, repeat=2)}
    for (left, right), result in composed.items():
        # Both atoms imply their supersets, so what a wider pair concludes needs no rule here.
        wider = [composed[each, right] for each in _next_above(sets, left)]
        wider += [composed[left, each] for each in _next_above(sets, right)]
        news = [
            part
            for part in _least(_above(sets, result))
            if not any(_within(known, part) for known in wider)
        ]
        if news or not result:
            yield Rule(
                (Atom(X, name(left), Y), Atom(Y, edge(right), Z)),
                tuple(Atom(X, name(part), Z) for part in news if result),
                _origin(calculus, "chain", left, right, joiner=" ∘ "),
            )


def _label_rules(sets: RelationSets, name: Naming) -> Iterator[Rule]:
    """What the irreducible sets of one pair say together."""
    calculus = sets.calculus

    def atoms(masks: Iterable[int]) -> tuple[Atom, ...]:
        return tuple(Atom(X, name(mask), Y) for mask in masks)

    for mask in sets.irreducible:
        if wider := _next_above(sets, mask):
            yield Rule(atoms([mask]), atoms(wider), _origin(calculus, "subset", mask))
    for parts, result in _implications(sets):
        origin = _origin(calculus, "meet" if result else "disjoint", *parts)
        yield Rule(atoms(parts), atoms([result] if result else []), origin)
    for base in calculus.bases:
        if base in sets.informative and base not in sets.irreducible:
            yield Rule(atoms(factors(sets, base)), atoms([base]), _origin(calculus, "base", base))


def _implications(sets: RelationSets) -> list[Implication]:
    """Enough meets to close any conjunction of irreducible sets, given the subset rules.

    By induction it is enough that they close each closed set with one more irreducible one.
    """
    found: list[Implication] = []
    for mask, extra in product(reversed(sets.informative), reversed(sets.irreducible)):
        parts = (*_least(_above(sets, mask)), extra)
        known = _consequences(sets, found, parts)
        for goal in _above(sets, mask & extra) if mask & extra else [0]:
            if goal not in known and 0 not in known:
                body = _enough(sorted(known, key=sets.sets.index), goal, sets.calculus)
                found.append((body, goal))
                known = _consequences(sets, found, parts)
    return found


def _consequences(
    sets: RelationSets, implications: list[Implication], parts: Iterable[int]
) -> set[int]:
    known: set[int] = set()
    news = set(parts)
    while news:
        known |= news.union(*(_above(sets, mask) for mask in news))
        news = {goal for body, goal in implications if known.issuperset(body)} - known
    return known


def _enough(parts: list[int], goal: int, calculus: Calculus) -> tuple[int, ...]:
    """Drop, first to last, each part that the intersection does not need to lie within `goal`."""
    return tuple(shrink(parts, lambda kept: _within(calculus.meet(kept), goal)))


def _within(inner: int, outer: int) -> bool:
    return inner & outer == inner


def _above(sets: RelationSets, mask: int) -> list[int]:
    return [each for each in sets.irreducible if _within(mask, each)]


def _next_above(sets: RelationSets, mask: int) -> list[int]:
    return _least([each for each in _above(sets, mask) if each != mask])


def _least(masks: list[int]) -> list[int]:
    return [m for m in masks if not any(other != m and _within(other, m) for other in masks)]


def _origin(calculus: Calculus, kind: str, *masks: int, joiner: str = " ∩ ") -> Origin:
    return Origin(f"{calculus.name} {kind}: {joiner.join(map(calculus.describe, masks))}")
