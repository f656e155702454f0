"""Literals by value: which ones are the same, which are ill-typed, and what datatypes hold them.

The modules also hold XPath's functions on values, which rules and queries share.
"""

from collections.abc import Hashable

from rulegen.datatypes.membership import DATATYPES, in_datatype
from rulegen.datatypes.values import Opaque, identity, value_of
from rulegen.logic.terms import Term, is_literal

__all__ = ["DATATYPES", "has_known_value", "in_datatype", "is_ill_typed", "value_key"]


def value_key(term: Term) -> Hashable | None:
    """A key that two literals share iff they are the same OWL 2 value.

    Where the value is a plain or language string, the key is that string's own term. Such strings
    themselves have no key, nor has a term whose value is not known.
    """
    if not is_literal(term) or term[-1] != ">":
        return None
    value = value_of(term)
    return None if isinstance(value, Opaque) else identity(value)


def is_ill_typed(term: Term) -> bool:
    """Whether a literal has a known datatype that does not allow its text."""
    if not is_literal(term) or term[-1] != ">":
        return False
    value = value_of(term)
    return isinstance(value, Opaque) and value.ill_typed


def has_known_value(term: Term) -> bool:
    """Whether a term is a well-typed literal of a known datatype, plain strings included."""
    return is_literal(term) and (term[-1] != ">" or not isinstance(value_of(term), Opaque))
