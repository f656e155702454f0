"""Taking terms apart, and making them. These see terms, where other functions see values."""

import re
from collections.abc import Callable
from functools import partial

from rulegen.datatypes.casts import cast
from rulegen.datatypes.dates import DURATION_TYPES, MOMENT_TYPES
from rulegen.datatypes.numbers import INTEGER_RANGES
from rulegen.datatypes.values import NoValue, term_of, text_of
from rulegen.logic.iris import is_absolute, mend, resolve
from rulegen.logic.terms import (
    LANG_STRING,
    XSD,
    Term,
    iri,
    is_blank,
    is_iri,
    is_literal,
    literal,
    literal_parts,
    unescape,
)
from rulegen.query.operators.comparison import value_of
from rulegen.query.operators.strings import plain
from rulegen.syntax.patterns import LANGUAGE


def lexical_form(term: Term) -> str:
    return unescape(term[1:-1]) if is_iri(term) else _parts(term)[0]


def plain_text(term: Term) -> str:
    return plain(value_of(term))


def make_iri(base: str, term: Term) -> Term:
    if is_iri(term):
        return term
    text = plain_text(term)
    if mend(text) != text or not (base or is_absolute(text)):
        raise NoValue
    return iri(resolve(text, base))


def _parts(term: Term) -> tuple[str, str, str]:
    if not is_literal(term):
        raise NoValue
    return literal_parts(term)


def _typed(text: Term, datatype: Term) -> Term:
    if not is_iri(datatype) or datatype == iri(LANG_STRING):
        raise NoValue
    return literal(plain_text(text), datatype[1:-1])


def _tagged(text: Term, language: Term) -> Term:
    if not re.fullmatch(LANGUAGE, plain_text(language)):
        raise NoValue
    return literal(plain_text(text), language=plain_text(language))


def _cast(kind: str, term: Term) -> Term:
    if kind == "string":
        return literal(text_of(value_of(term)) if is_literal(term) else lexical_form(term))
    value = cast(kind, term[1:-1] if is_iri(term) and kind == "anyURI" else value_of(term))
    keeps_type = kind in INTEGER_RANGES or kind in MOMENT_TYPES
    return literal(text_of(value), XSD + kind) if keeps_type else term_of(value)


_CASTS = ("string", "boolean", "decimal", "float", "double", "anyURI")
OPERATORS: dict[str, Callable[..., Term]] = {
    "STR": lambda term: literal(lexical_form(term)),
    "LANG": lambda term: literal(_parts(term)[2]),
    "DATATYPE": lambda term: iri(_parts(term)[1]),
    "STRDT": _typed,
    "STRLANG": _tagged,
    "ISIRI": lambda term: term_of(is_iri(term)),
    "ISBLANK": lambda term: term_of(is_blank(term)),
    "ISLITERAL": lambda term: term_of(is_literal(term)),
    **{
        f"<{XSD}{kind}>": partial(_cast, kind)
        for kind in (*_CASTS, *INTEGER_RANGES, *MOMENT_TYPES, *DURATION_TYPES)
    },
}
