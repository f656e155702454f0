"""How terms are spelt, as regular expressions. Where nothing else is said, as in SPARQL."""

from rulegen.logic.iris import FORBIDDEN

_LETTER = r"\w\u00b7\u0300-\u036f\u203f\u2040"
_LABEL = rf"(?:\.*+[{_LETTER}-]++)*+"
_EXPONENT = r"[eE][+-]?\d++"

COMMENT = r"#[^\r\n]*+"
IRI = rf"<(?:[^{FORBIDDEN}]++|\\u[0-9A-Fa-f]{{4}}|\\U[0-9A-Fa-f]{{8}})*+>"
# As real files have it, with spaces and worse.
LOOSE_IRI = r"<[^<>\n]*+>"
NUMBER = rf"[+-]?(?:\d++\.\d*+{_EXPONENT}|(?:\d*+\.)?\d++(?:{_EXPONENT})?)"
LANGUAGE = r"[A-Za-z]++(?:-[A-Za-z0-9]++)*+"


def quoted(quote: str, excluded: str = "") -> str:
    """A string between single or triple quotes. With `?` appended, it may lack the closing ones."""
    mark, more = quote[0], quote[1:]
    too_few = f"|{mark}(?!{more})" if more else ""
    return rf"{quote}(?:[^{mark}\\{excluded}]++|\\.{too_few})*+(?:{quote})"


def strings(excluded: str = "") -> list[str]:
    """The four forms of a string. The two short ones cannot hold the `excluded` characters."""
    return [quoted('"""'), quoted("'''"), quoted('"', excluded), quoted("'", excluded)]


def local_name(also: str = "") -> str:
    """What follows the colon of a prefixed name, which may `also` hold these characters."""
    piece = rf"[{also}{_LETTER}:-]++|%[0-9A-Fa-f]{{2}}|\\[_~.!$&'()*+,;=/?#@%-]"
    return rf"(?![.-])(?:\.*+(?:{piece}))*+"


# By kind of token. The first that matches wins.
TERMS = {
    "variable": rf"[?$][{_LETTER}]++",
    "iri": IRI,
    "number": f"(?a:{NUMBER})",
    "name": rf"(?:[^\W\d_]{_LABEL})?:(?:{local_name()})?",
    "blank": rf"_:\w{_LABEL}",
    "string": "(?s:" + "|".join(strings(r"\r\n")) + ")",
    "language": f"@{LANGUAGE}",
}
