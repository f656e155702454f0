"""The rules of a calculus, on the properties that were selected for it."""

from collections.abc import Callable, Iterator

from rulegen.export.selection import Selection
from rulegen.logic.rules import Atom, Origin, Rule
from rulegen.logic.terms import Term, split_iri
from rulegen.qualitative.linear import factors, linear_rules
from rulegen.qualitative.sowl import X, Y, sowl_rules

# From a property to the predicate that holds what the data states of it.
Given = Callable[[Term], Term]


def relation_rules(selection: Selection, given: Given | None) -> list[Rule]:
    """Without `given`, as in RDF, what is stated and what is derived share a property."""
    name, sets = selection.name, selection.sets
    stated = given or (lambda term: term)
    masks = [each.mask for each in selection.inputs]
    if selection.style == "sowl":
        entry, core = name, sowl_rules(sets, name)
    else:

        def entry(mask: int) -> Term:
            return stated(name(mask))

        # Where derived relations return as given ones, predicates for edges would only be copies.
        core = linear_rules(sets, entry, name, masks, None if given else name)
    reading = [
        _rule(selection, "reads", each.iri, [stated(each.iri)], entry(each.mask))
        for each in selection.inputs
    ]
    distinct: dict[object, Rule] = {}
    for rule in (*reading, *core, *_writing(selection)):
        if rule.body != rule.head:
            distinct.setdefault((rule.body, rule.head), rule)
    return list(distinct.values())


def _writing(selection: Selection) -> Iterator[Rule]:
    """A property follows from each largest set that lies within its own."""
    sets = selection.sets
    for each in selection.outputs:
        inside = [mask for mask in sets.informative if not mask & ~each.mask]
        for mask in inside:
            if not any(other != mask and other & mask == mask for other in inside):
                whole = selection.style == "sowl" or mask in selection.calculus.bases
                body = [selection.name(part) for part in ([mask] if whole else factors(sets, mask))]
                yield _rule(selection, "writes", each.iri, body, each.iri)


def _rule(selection: Selection, verb: str, about: Term, body: list[Term], head: Term) -> Rule:
    origin = Origin(f"{selection.calculus.name} {verb}: {split_iri(about)[1]}")
    return Rule(tuple(Atom(X, each, Y) for each in body), (Atom(X, head, Y),), origin)
