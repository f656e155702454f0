"""Whether a target will have finished deriving a relation by the time a rule negates it."""

from collections.abc import Sequence

from rulegen.export.dialects.base import Unsupported
from rulegen.export.grounding import relation_of
from rulegen.logic.rules import Atom, Rule
from rulegen.logic.strata import Dependencies, DependencyGraph, Node, Wildcard
from rulegen.logic.terms import is_variable, shorten


def dependencies_of(program: Sequence[Rule]) -> DependencyGraph:
    def declared(rule: Rule) -> Dependencies:
        sides = rule.atoms, rule.negated, rule.conclusions
        return Dependencies(*([_node(atom) for atom in side] for side in sides))

    return DependencyGraph({rule: declared(rule) for rule in program}, lambda node: node[1] == 1)


def check_negation(rule: Rule, graph: DependencyGraph, ability: str) -> None:
    """`ability` is a dialect's `negation`."""
    if not rule.negated or ability == "any":
        return
    if ability == "none":
        raise Unsupported("it has no negation")
    for atom in rule.negated:
        name = shorten(relation_of(atom)[0])
        if ability == "stated" and graph.is_derived(_node(atom)):
            raise Unsupported(f"it has no strata, and {name} is both negated and derived")
        if _node(atom) in graph.negated_in_recursion(rule):
            raise Unsupported(f"the negated {name} depends on this rule's own conclusion")


def _node(atom: Atom) -> Node:
    name, arity = relation_of(atom)
    if is_variable(name):
        return Wildcard.CLASS if arity == 1 else Wildcard.RELATION
    return name, arity
