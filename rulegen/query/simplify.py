"""Building joins and filters in the shape in which they run best."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from rulegen.logic.graph import connected
from rulegen.logic.terms import Term, is_iri, is_variable
from rulegen.query.algebra import (
    Basic,
    Call,
    Exists,
    Expression,
    Filter,
    Join,
    Node,
    Refinement,
    Union,
    Values,
    variables_of,
)

# These give a new value for each solution.
FRESH = ("RAND", "UUID", "STRUUID", "BNODE")


def joined(nodes: Iterable[Node]) -> Node:
    """One flat join. Triple patterns that only another part connects become separate parts."""
    parts = [part for node in nodes for part in (node.parts if isinstance(node, Join) else [node])]
    basics = [part for part in parts if isinstance(part, Basic)]
    others = [part for part in parts if not isinstance(part, Basic)]
    triples = tuple(triple for part in basics for triple in part.triples)
    conditions = tuple(condition for part in basics for condition in part.conditions)
    if not others:
        return Basic(triples, conditions)
    groups = connected(triples, lambda triple: set(filter(is_variable, triple)))
    parts = [*(Basic(tuple(some)) for some in groups), *others]
    return filtered(parts[0] if len(parts) == 1 else Join(tuple(parts)), conditions)


def filtered(node: Node, conditions: Iterable[Expression]) -> Node:
    """Rewrite `{ A OPTIONAL B } FILTER(c)` as `{ A FILTER(c) } OPTIONAL B`, and the like."""
    staying = []
    for condition in conjuncts(conditions):
        if _may_move(condition) and variables_of(condition) <= node.certain:
            node = _pushed(node, condition)
        else:
            staying.append(condition)
    return Filter(node, tuple(staying)) if staying else node


def conjuncts(conditions: Iterable[Expression]) -> Iterator[Expression]:
    for condition in conditions:
        if isinstance(condition, Call) and condition.name == "&&":
            yield from conjuncts(condition.arguments)
        else:
            yield condition


def _may_move(expression: Expression) -> bool:
    if isinstance(expression, Call):
        return expression.name not in FRESH and all(map(_may_move, expression.arguments))
    return not isinstance(expression, Exists)


def _pushed(node: Node, condition: Expression) -> Node:
    """The caller ensures that `node` is certain to bind the condition's variables."""
    if isinstance(node, Basic):
        return Basic(node.triples, (*node.conditions, condition))
    if isinstance(node, Refinement):
        return replace(node, inner=_pushed(node.inner, condition))
    if isinstance(node, Union):
        return Union(tuple(_pushed(part, condition) for part in node.parts))
    if isinstance(node, Join):
        needed = variables_of(condition)
        for at, part in enumerate(node.parts):
            if needed <= part.certain:
                return Join((*node.parts[:at], _pushed(part, condition), *node.parts[at + 1 :]))
    if listed := listed_iris(condition):
        return Join((Values((listed[0],), tuple((name,) for name in listed[1])), node))
    return Filter(node, (condition,))


def listed_iris(condition: Expression) -> tuple[str, list[Term]] | None:
    """Read `?x IN (<a>, <b>)` or `?x = <a> || ?x = <b>` as a variable and its distinct IRIs."""
    if not isinstance(condition, Call):
        return None
    name, arguments = condition
    if name == "||":
        options = [*filter(None, map(listed_iris, arguments))]
        if len(options) < len(arguments) or len({variable for variable, _ in options}) > 1:
            return None
        return options[0][0], sorted({each for _, iris in options for each in iris})
    terms = [each for each in arguments if isinstance(each, str)]
    if name not in ("=", "SAMETERM", "IN") or len(terms) < max(len(arguments), 2):
        return None
    variable, *iris = terms if name == "IN" else sorted(terms, key=is_iri)
    return (
        (variable, sorted(set(iris))) if is_variable(variable) and all(map(is_iri, iris)) else None
    )
