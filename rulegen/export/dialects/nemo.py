"""Nemo: relations as in the other Datalog targets, but RDF terms for constants."""

from typing import ClassVar

from rulegen.export.dialects.base import Dialect, Unsupported
from rulegen.export.dialects.datalog import Constant, Datalog, finite
from rulegen.export.dialects.sparql import ARITHMETIC, COMPARISONS, TEXT_FUNCTIONS, TEXT_TESTS
from rulegen.export.kinds import NUMBERS, kind_of
from rulegen.logic.terms import XSD, XSD_STRING, Term, literal_parts

# Its functions, in any case.
_NEMO_WORDS = """abs and bitand bitor bitshl bitshr bitshru bitxor ceil compare concat contains cos
    datatype division double equality float floor fullstr int invertsign iri isdouble isfloat
    isinteger isiri isnull isnumeric isstring lang lcase levenshtein log luka max min not numgreater
    numgreatereq numless numlesseq or pow product regex rem round sin sqrt str strafter strbefore
    strends strlang strlen strrev strstarts substr subtraction sum tan ucase unequality uridecode
    uriencode"""


class Nemo(Datalog):
    """It knows RDF terms, but its strings have no escapes and it cannot compute with decimals."""

    computes = NUMBERS
    tests: ClassVar = {
        **COMPARISONS,
        # `=` compares terms, and 1 is not 1.0.
        "equal": "{0} <= {1}, {0} >= {1}",
        "notEqual": "ABS({} - {}) > 0",
        **{name: f'{form} = "true"^^<{XSD}boolean>' for name, form in TEXT_TESTS.items()},
    }
    functions: ClassVar = {**ARITHMETIC, **TEXT_FUNCTIONS, "abs": "ABS({})"}
    negated = "~{}"
    has_wildcard = False
    largest = 2**63 - 1
    reserved = frozenset(_NEMO_WORDS.split())
    variable = Dialect.variable
    iri = Dialect.iri

    def legal(self, name: str) -> str:
        return f"{name}_" if name.lower() in self.reserved else name

    def constant(self, term: Term) -> Constant:
        constant = super().constant(term)
        return term if isinstance(constant, str) else constant

    def literal(self, term: Term) -> str:
        text, datatype, language = literal_parts(term)
        constant = self.constant(term)
        if not isinstance(constant, str):
            return str(constant) if type(constant) is int else f'"{constant}"^^<{XSD}double>'
        if kind_of(term) in NUMBERS and finite(text) is None:
            raise Unsupported(f"it cannot read the number {term}")
        quoted = _nemo_string(text)
        if language:
            return f'STRLANG({quoted}, "{language}")'
        if datatype != XSD_STRING and quoted[0] != '"':
            raise Unsupported(f"it cannot read the quotes in {term}")
        return quoted if datatype == XSD_STRING else f"{quoted}^^{self.iri(f'<{datatype}>')}"

    def function(self, name: str, result: str, operands: list[str], bound: bool) -> str:
        numeric = bound and name not in TEXT_FUNCTIONS
        form = self.tests["equal"] if numeric else self.same
        return self.test(form, [result, self.expression(name, operands)])


def _nemo_string(text: str) -> str:
    if '"' not in text:
        return f'"{text}"'
    if '"""' not in text and text[-1] != '"':
        return f'"""{text}"""'
    quote = ', SUBSTR("""a"a""", 2, 1), '
    return "CONCAT(" + quote.join(f'"{piece}"' for piece in text.split('"')) + ")"
