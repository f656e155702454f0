"""Other ways to write a literal's value."""

import re
from functools import cache

from rulegen.datatypes import value_key
from rulegen.logic.terms import OWL, RDF, XSD, is_literal, literal, literal_parts

KINDS = """integer int unsignedByte decimal double float boolean token anyURI date time dateTime
  dateTimeStamp duration yearMonthDuration dayTimeDuration"""
DATATYPES = [*(XSD + kind for kind in KINDS.split()), f"{OWL}rational", f"{RDF}PlainLiteral"]


def key(term):
    found = value_key(term)
    return term if found is None else found


@cache
def spellings(term):
    """Many guesses, of which those with the term's value are kept."""
    if not is_literal(term):
        return [term]
    text, _, language = literal_parts(term)
    guesses = [
        *(text + ending for ending in ("", " ", "0", ".0", "e0", "/1", f"@{language}")),
        *(start + text for start in ("0", "+")),
        *("0", "1", "-0", "P0M", "PT0S"),
        text.removesuffix(".0"),
        text.replace("Z", "+00:00"),
        re.sub(r"^(-?P)(\d+)Y$", lambda years: f"{years[1]}{int(years[2]) * 12}M", text),
        re.sub(r"^(-?P)(\d+)D$", lambda days: f"{days[1]}T{int(days[2]) * 24}H", text),
    ]
    terms = {literal(guess, datatype) for guess in guesses for datatype in DATATYPES}
    return sorted(each for each in {term, *terms} if key(each) == key(term))
