"""Taking terms apart, and making them."""

import re
from collections.abc import Callable

from rulegen.logic.iris import is_absolute, mend, resolve
from rulegen.logic.terms import (
    LANG_STRING,
    Term,
    iri,
    is_blank,
    is_iri,
    is_literal,
    literal,
    literal_parts,
    unescape,
)
from rulegen.query.functions import ExpressionError
from rulegen.query.operators.comparison import boolean, family, value_of


def lexical_form(term: Term) -> str:
    return unescape(term[1:-1]) if is_iri(term) else _parts(term)[0]


def plain_text(term: Term) -> str:
    """The text of a string that has no language."""
    value = value_of(term)
    if not isinstance(value, str):
        raise ExpressionError
    return value


def make_iri(base: str, term: Term) -> Term:
    if is_iri(term):
        return term
    text = plain_text(term)
    if mend(text) != text or not (base or is_absolute(text)):
        raise ExpressionError
    return iri(resolve(text, base))


def _parts(term: Term) -> tuple[str, str, str]:
    if not is_literal(term):
        raise ExpressionError
    return literal_parts(term)


def _typed(text: Term, datatype: Term) -> Term:
    if not is_iri(datatype) or datatype == iri(LANG_STRING):
        raise ExpressionError
    return literal(plain_text(text), datatype[1:-1])


def _tagged(text: Term, language: Term) -> Term:
    if not re.fullmatch("[A-Za-z]+(-[A-Za-z0-9]+)*", plain_text(language)):
        raise ExpressionError
    return literal(plain_text(text), language=plain_text(language))


def _language_matches(tag: Term, range_: Term) -> Term:
    language, wanted = plain_text(tag).lower(), plain_text(range_).lower()
    return boolean(language if wanted == "*" else f"{language}-".startswith(f"{wanted}-"))


OPERATORS: dict[str, Callable[..., Term]] = {
    "STR": lambda term: literal(lexical_form(term)),
    "LANG": lambda term: literal(_parts(term)[2]),
    "DATATYPE": lambda term: iri(_parts(term)[1]),
    "STRDT": _typed,
    "STRLANG": _tagged,
    "LANGMATCHES": _language_matches,
    "ISIRI": lambda term: boolean(is_iri(term)),
    "ISBLANK": lambda term: boolean(is_blank(term)),
    "ISLITERAL": lambda term: boolean(is_literal(term)),
    "ISNUMERIC": lambda term: boolean(family(value_of(term)) == "number"),
}
