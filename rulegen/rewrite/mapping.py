"""The mapping file: which rows of the user's tables state which facts."""

import re
import tomllib
from collections.abc import Mapping
from typing import Any, NamedTuple

from rulegen.errors import InputError, Span, did_you_mean, in_our_words, unknown
from rulegen.files import read_saved
from rulegen.logic.iris import NOT_IN_IRI
from rulegen.logic.rules import Predicate
from rulegen.logic.terms import XSD, XSD_STRING, Term, iri, literal
from rulegen.rewrite.tables import Column, Source, Template, UserTables
from rulegen.syntax.patterns import LANGUAGE

_COMMON = ("table", "schema", "subject", "where")
_KEYS = {
    "class": ("name", *_COMMON),
    "property": ("name", *_COMMON, "object", "value", "datatype", "language"),
    "relation": (*_COMMON, "object", "column"),
}
_PLACEHOLDER = re.compile(r"\{([^{}]+)\}")


def read_mapping(path: str, prefixes: Mapping[str, str]) -> tuple[UserTables, dict[str, str]]:
    """The tables, and the prefixes that the mapping declares."""
    text = read_saved(path, "a mapping")
    try:
        data = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        line = re.search(r"at line (\d+)", str(error))
        span = Span(path, int(line[1]) if line else 0)
        cause = f"a mapping is TOML: {in_our_words(error)}"
        raise InputError(cause, span, "see docs/rewrite.md") from None
    declared = data.pop("prefixes", {})
    if not isinstance(declared, dict) or not all(isinstance(v, str) for v in declared.values()):
        raise InputError('[prefixes] holds lines like ex = "http://example.org/"', Span(path))
    mapped: dict[Predicate, list[Source]] = {}
    relations = []
    for kind, entries in data.items():
        if kind not in _KEYS:
            raise unknown("section", kind, ["prefixes", *_KEYS], Span(path))
        if not isinstance(entries, list) or not all(isinstance(each, dict) for each in entries):
            raise InputError(f"start each {kind} with [[{kind}]]", Span(path))
        headings = re.finditer(rf"(?m)^[ \t]*\[\[\s*{kind}\s*\]\]", text)
        lines = (text.count("\n", 0, heading.start()) + 1 for heading in headings)
        for fields in entries:
            entry = _Entry(kind, fields, Span(path, next(lines, 0)), {**prefixes, **declared})
            source = entry.source()
            if kind == "relation":
                relations.append(source)
            else:
                mapped.setdefault((entry.name("name"), len(source.terms)), []).append(source)
    if not mapped and not relations:
        raise InputError("the mapping maps nothing", Span(path), "add a [[class]] or [[property]]")
    return UserTables(mapped, relations), declared


class _Entry(NamedTuple):
    kind: str
    fields: dict[str, Any]
    span: Span
    prefixes: Mapping[str, str]

    def source(self) -> Source:
        for name in self.fields:
            if name not in _KEYS[self.kind]:
                raise unknown(f"key of a {self.kind}", name, _KEYS[self.kind], self.span)
        names = ("schema", "table") if "schema" in self.fields else ("table",)
        table = tuple(map(self.text, names))
        terms = [self.template("subject")]
        if self.kind != "class":
            terms.append(self.object())
        if self.kind == "relation":
            return Source(table, tuple(terms), self.where(), Column(self.text("column")))
        return Source(table, tuple(terms), self.where())

    def object(self) -> Template:
        given = [key for key in ("object", "value", "datatype", "language") if key in self.fields]
        if given in ([], ["object"]):
            return self.template("object")
        if given not in (["value"], ["value", "datatype"], ["value", "language"]):
            hint = "give object, or value with at most one of datatype and language"
            raise InputError(f"a property cannot have just {' and '.join(given)}", self.span, hint)
        datatype = self.name("datatype")[1:-1] if "datatype" in given else XSD_STRING
        language = self.text("language") if "language" in given else ""
        if language and not re.fullmatch(LANGUAGE, language):
            raise InputError(f"{language!r} is not a language tag", self.span)
        column = Column(self.text("value"), is_boolean=datatype == f"{XSD}boolean")
        return '"', column, literal("", datatype, language)[1:]

    def where(self) -> tuple[tuple[str, tuple[str | bool, ...]], ...]:
        conditions = self.fields.get("where", {})
        hint = 'write where = { kind = "lake", zone = [1, 2] }; for anything more, map a view'
        if not isinstance(conditions, dict):
            raise InputError("where lists columns and their values; it is not SQL", self.span, hint)
        found = []
        for column, given in conditions.items():
            values = given if isinstance(given, list) else [given]
            if {type(each) for each in values} not in ({str}, {int}, {bool}):
                cause = f"where.{column} needs text, whole numbers or booleans, all of one kind"
                raise InputError(cause, self.span, hint)
            if any(isinstance(each, int) and each.bit_length() > 256 for each in values):
                raise InputError(f"where.{column} has too long a number", self.span)
            spelt = (each if isinstance(each, bool) else self.clean(str(each)) for each in values)
            found.append((self.clean(column), tuple(spelt)))
        return tuple(found)

    def template(self, field: str) -> Template:
        pieces = _PLACEHOLDER.split(f"<{self.expanded(field)}>")
        if any("{" in text or "}" in text for text in pieces[::2]):
            raise InputError(f"the braces of {field} do not pair up around a column", self.span)
        return tuple(Column(each) if i % 2 else each for i, each in enumerate(pieces) if each)

    def name(self, field: str) -> Term:
        text = self.expanded(field)
        if NOT_IN_IRI.search(text):
            raise InputError(f"{field} is not an IRI or a prefixed name: {text!r}", self.span)
        return iri(text)

    def expanded(self, field: str) -> str:
        text = self.text(field)
        if text.startswith("<") and text.endswith(">"):
            return text[1:-1]
        prefix, colon, local = text.partition(":")
        if colon and prefix in self.prefixes and not local.startswith("//"):
            return self.clean(self.prefixes[prefix]) + local
        if text.startswith(("{", "urn:")) or local.startswith("//"):
            return text
        hint = did_you_mean(prefix, self.prefixes) if colon else None
        example = "ex:Park" if field in ("name", "datatype") else "ex:park{id}"
        cause = f"{field} = {text!r} does not start with a known prefix"
        raise InputError(cause, self.span, hint or f'write "{example}", or a whole IRI')

    def text(self, field: str) -> str:
        value = self.fields.get(field)
        if not isinstance(value, str) or not value:
            raise InputError(f'a {self.kind} needs {field} = "..."', self.span)
        return self.clean(value)

    def clean(self, text: str) -> str:
        if "\0" in text:
            raise InputError("SQL cannot carry the character U+0000", self.span)
        return text
