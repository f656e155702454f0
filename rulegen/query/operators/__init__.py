"""SPARQL's standard functions, on terms. One that has no value raises NoValue."""

from collections.abc import Callable

from rulegen.datatypes.values import Value, term_of
from rulegen.logic.terms import Term
from rulegen.query.operators import arithmetic, kinds, strings
from rulegen.query.operators.comparison import value_of

ANY_NUMBER = 1 << 30


def _on_terms(compute: Callable[..., Value]) -> Callable[..., Term]:
    return lambda *terms: term_of(compute(*map(value_of, terms)))


OPERATORS = kinds.OPERATORS | {
    name: _on_terms(compute) for name, compute in (arithmetic.OPERATORS | strings.OPERATORS).items()
}

# The fewest and the most arguments, also of those that the evaluator itself provides.
ARITIES = {
    **dict.fromkeys([*OPERATORS, "BOUND", "IRI"], (1, 1)),
    **dict.fromkeys(["NOW", "RAND", "UUID", "STRUUID"], (0, 0)),
    **dict.fromkeys(["STRSTARTS", "STRENDS", "CONTAINS", "STRBEFORE", "STRAFTER"], (2, 2)),
    **dict.fromkeys(["LANGMATCHES", "STRDT", "STRLANG", "SAMETERM"], (2, 2)),
    **dict.fromkeys(["CONCAT", "COALESCE"], (0, ANY_NUMBER)),
    **dict.fromkeys(["SUBSTR", "REGEX"], (2, 3)),
    "BNODE": (0, 1),
    "IF": (3, 3),
    "REPLACE": (3, 4),
}
