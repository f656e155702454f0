"""Query results as a table for people, or in the W3C SPARQL 1.1 results formats."""

import csv
import json
import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import TextIO

from rulegen.errors import unknown
from rulegen.io.markup import escape_xml
from rulegen.io.terminal import printable
from rulegen.logic.terms import (
    WELL_KNOWN_PREFIXES,
    XSD,
    XSD_STRING,
    Term,
    is_blank,
    is_iri,
    literal_parts,
    shorten,
)

Row = tuple[Term | None, ...]

FORMATS = ("table", "csv", "tsv", "json", "xml")

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|[+-]INF")
_FORMULA_START = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
_BARE_DATATYPES = tuple(f"^^<{XSD}{name}>" for name in ("integer", "decimal", "boolean"))
_BARE_VALUE = re.compile(r'"([+-]?\d*\.?\d+|true|false)"')
_XML_START = '<?xml version="1.0"?>\n<sparql xmlns="http://www.w3.org/2005/sparql-results#">\n'
# One long value does not push the next column out on every other line.
_WIDEST_PADDING = 60


def write_rows(
    out: TextIO,
    format: str,
    names: list[str],  # of the variables, without the question mark
    rows: Iterable[Row],
    prefixes: Mapping[str, str] | None = None,
) -> None:
    """Write solutions; None is an unbound variable. Only a table holds all rows in memory."""
    if format == "table":
        _write_table(out, names, rows, {**WELL_KNOWN_PREFIXES, **(prefixes or {})})
    elif format == "csv":
        writer = csv.writer(out)
        writer.writerow(names)
        writer.writerows(map(_csv_cell, row) for row in rows)
    elif format == "tsv":
        out.write("\t".join(f"?{name}" for name in names) + "\n")
        out.writelines("\t".join(term or "" for term in row) + "\n" for row in rows)
    elif format == "json":
        _write_json(out, names, rows)
    elif format == "xml":
        _write_xml(out, names, rows)
    else:
        raise unknown("results format", format, FORMATS)


def write_boolean(out: TextIO, format: str, value: bool) -> None:
    """Write the answer to a yes-or-no query. CSV and TSV define none, so they get the bare word."""
    word = "true" if value else "false"
    if format == "json":
        out.write(f'{{"head": {{}}, "boolean": {word}}}\n')
    elif format == "xml":
        out.write(f"{_XML_START}  <head/>\n  <boolean>{word}</boolean>\n</sparql>\n")
    elif format in FORMATS:
        out.write(word + ("\r\n" if format == "csv" else "\n"))
    else:
        raise unknown("results format", format, FORMATS)


def _write_table(
    out: TextIO, names: list[str], rows: Iterable[Row], prefixes: Mapping[str, str]
) -> None:
    header = [printable(name) for name in names]
    cells = [[_table_cell(term, prefixes) for term in row] for row in rows]
    widths = [
        min(max(map(_width, column)), _WIDEST_PADDING)
        for column in zip(header, *cells, strict=True)
    ]
    for line in (header, ["-" * width for width in widths], *cells):
        padded = (
            cell + " " * (width - _width(cell)) for cell, width in zip(line, widths, strict=True)
        )
        out.write("  ".join(padded).rstrip() + "\n")


def _table_cell(term: Term | None, prefixes: Mapping[str, str]) -> str:
    if term is None:
        return ""
    if term.endswith(_BARE_DATATYPES) and (bare := _BARE_VALUE.match(term)):
        return bare[1]
    return printable(shorten(term, prefixes))


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    spacing = (each for each in text if not unicodedata.combining(each))
    return sum(2 if unicodedata.east_asian_width(each) in "WF" else 1 for each in spacing)


def _csv_cell(term: Term | None) -> str:
    """Text that a spreadsheet would run gets a leading apostrophe."""
    if term is None or is_blank(term):
        return term or ""
    text = term[1:-1] if is_iri(term) else literal_parts(term)[0]
    return f"'{text}" if _FORMULA_START.match(text) and not _NUMBER.fullmatch(text) else text


def _described(term: Term) -> dict[str, str]:
    """A term as the JSON format has it. The XML format uses the same words."""
    if is_iri(term):
        return {"type": "uri", "value": term[1:-1]}
    if is_blank(term):
        return {"type": "bnode", "value": term[2:]}
    text, datatype, language = literal_parts(term)
    described = {"type": "literal", "value": text}
    if language:
        described["xml:lang"] = language
    elif datatype != XSD_STRING:
        described["datatype"] = datatype
    return described


def _write_json(out: TextIO, names: list[str], rows: Iterable[Row]) -> None:
    out.write(f'{{"head": {json.dumps({"vars": names})},\n "results": {{"bindings": [')
    separator = "\n  "
    for row in rows:
        bound = {name: _described(term) for name, term in zip(names, row, strict=True) if term}
        out.write(separator + json.dumps(bound))
        separator = ",\n  "
    out.write("\n ]}}\n")


def _write_xml(out: TextIO, names: list[str], rows: Iterable[Row]) -> None:
    head = "".join(f'<variable name="{_xml_text(name)}"/>' for name in names)
    out.write(f"{_XML_START}  <head>{head}</head>\n  <results>\n")
    for row in rows:
        bindings = "".join(
            f'<binding name="{_xml_text(name)}">{_xml_term(term)}</binding>'
            for name, term in zip(names, row, strict=True)
            if term
        )
        out.write(f"    <result>{bindings}</result>\n")
    out.write("  </results>\n</sparql>\n")


def _xml_term(term: Term) -> str:
    described = _described(term)
    tag, value = described.pop("type"), described.pop("value")
    attributes = "".join(f' {key}="{_xml_text(text)}"' for key, text in described.items())
    return f"<{tag}{attributes}>{_xml_text(value)}</{tag}>"


def _xml_text(text: str) -> str:
    cause = "a result holds {code}, which XML cannot carry"
    return escape_xml(text, cause, "ask for the results as json or tsv")
