"""Expected values follow the datatype maps of OWL 2 and XML Schema."""

import itertools
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rulegen.datatypes import DATATYPES, has_known_value, in_datatype, is_ill_typed, value_key
from rulegen.datatypes.numbers import to_single
from rulegen.datatypes.values import identity, term_of, value_of
from rulegen.logic.terms import OWL, RDF, RDFS, XSD, literal

NAMESPACES = {"PlainLiteral": RDF, "XMLLiteral": RDF, "rational": OWL, "Literal": RDFS}


def typed(spelling):
    kind, _, text = spelling.partition(" ")
    return literal(text, NAMESPACES.get(kind, XSD) + kind)


SAME_VALUES = [
    ["integer 1", "integer +01", "byte 1", "decimal 1.0", "decimal 1.", "int  1\n", "rational 2/2"],
    ["integer 0", "integer -0", "decimal -.0"],
    ["decimal -.50", "rational -1/2"],
    ["double 1", "double 10E-1"],
    ["float 1", "float 1.00000001"],
    ["double 0"],
    ["double -0"],
    ["double NaN", "double NaN"],
    ["boolean true", "boolean 1"],
    ["token 1", "NMTOKEN 1", "PlainLiteral 1@"],
    ["anyURI 1"],
    ["hexBinary 0f", "hexBinary 0F"],
    ["base64Binary Dw==", "base64Binary D w = ="],
    ["dateTime 2000-01-01T00:00:00Z", "dateTimeStamp 1999-12-31T24:00:00.0+00:00"],
    ["dateTime 2000-01-01T01:00:00+01:00"],
    ["dateTime 2000-01-01T00:00:00"],
    ["date 2000-01-01"],
    ["duration P1Y", "yearMonthDuration P12M"],
    ["duration PT24H", "dayTimeDuration P1D"],
    ['XMLLiteral <a b="1" c="2"/>', "XMLLiteral <a c='2' b='1'></a>"],
]


def test_keys_are_equal_iff_the_values_are_identical():
    keys = [(n, value_key(typed(each))) for n, group in enumerate(SAME_VALUES) for each in group]
    assert all(key is not None for _, key in keys)
    for (group, key), (other_group, other_key) in itertools.combinations(keys, 2):
        assert (len({key, other_key}) == 1) == (group == other_group), (key, other_key)


def test_a_string_value_has_its_plain_term_as_key():
    assert value_key(typed('normalizedString a "b"')) == literal('a "b"')
    assert value_key(typed("PlainLiteral a@b@DE")) == '"a@b"@de'


@pytest.mark.parametrize(
    ("term", "known"),
    [('"a"', True), ('"a"@en', True), ("<urn:a>", False), ('"1"^^<urn:t>', False)],
)
def test_terms_without_a_key(term, known):
    assert (value_key(term), is_ill_typed(term), has_known_value(term)) == (None, False, known)


def test_an_enormous_numeral_is_unknown_rather_than_wrong():
    term = typed(f"integer {'9' * 100_000}")
    assert (has_known_value(term), is_ill_typed(term)) == (False, False)


ILL_TYPED = """integer 1.0|integer 1_0|integer ٣|integer|byte 128|positiveInteger 0|decimal 1e1
decimal .|double inf|double 1e310|double 1e-330|float 1e40|boolean True|token  a|language en-
NCName a:b|Name .a|NMTOKEN a b|hexBinary F|base64Binary D===|base64Binary é|anyURI :a
PlainLiteral a|PlainLiteral a@12|XMLLiteral <a|XMLLiteral &e;|rational 1/0|dateTime 2009-04-21
dateTimeStamp 2009-04-21T12:30:15|date 1900-02-29|date 2000-04-31|date 02000-01-01
time 24:00:01|time 10:00:00+14:01|duration P|duration P1DT|duration P-1D|dayTimeDuration P0M"""


@pytest.mark.parametrize("spelling", ILL_TYPED.replace("\n", "|").split("|"))
def test_ill_typed(spelling):
    term = typed(spelling)
    assert (is_ill_typed(term), has_known_value(term), value_key(term)) == (True, False, None)
    assert in_datatype(term, f"<{RDFS}Literal>") is False


@pytest.mark.parametrize(
    ("spelling", "kinds"),
    [
        ("decimal -129.0", "decimal integer nonPositiveInteger negativeInteger long int short"),
        ("decimal 0.5", "decimal"),
        ("rational 1/3", ""),
        ("double 1", "double"),
        ("float 1", "float"),
        ("boolean 1", "boolean"),
        ("string a b", "PlainLiteral string normalizedString token"),
        ("string a:b", "PlainLiteral string normalizedString token Name NMTOKEN"),
        ("PlainLiteral a@en", "PlainLiteral"),
        ("anyURI a", "anyURI"),
        ("dateTime 2000-01-01T00:00:00Z", "dateTime dateTimeStamp"),
        ("dateTime 2000-01-01T00:00:00", "dateTime"),
    ],
)
def test_membership_is_by_value(spelling, kinds):
    holders = {each for each in DATATYPES if in_datatype(typed(spelling), each)}
    assert holders == {f"<{NAMESPACES.get(k, XSD)}{k}>" for k in ("Literal", *kinds.split())}


def test_membership_that_cannot_be_told():
    assert in_datatype('"1"^^<urn:t>', "<urn:t>") is True
    assert in_datatype('"1"^^<urn:t>', f"<{XSD}int>") is None
    assert in_datatype('"1"', "<urn:t>") is None
    assert in_datatype("<urn:a>", f"<{XSD}int>") is None


@settings(derandomize=True, deadline=None)
@given(st.floats() | st.floats(width=32).map(to_single) | st.integers() | st.text())
def test_a_written_value_reads_back(value):
    assert identity(value_of(term_of(value))) == identity(value)


def test_importing_stays_light():
    code = "import sys, rulegen.owl.safety as s; s.builtins.names(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"elementpath", "regex", "rdflib"} & set(loaded)
