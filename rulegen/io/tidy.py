"""From the terms that a lenient parser gives to canonical ones."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from rulegen.io.document import Document
from rulegen.io.faults import RDF_STAR
from rulegen.io.origin import Origin
from rulegen.logic.iris import FORBIDDEN, SCHEME, is_absolute, mend, resolve
from rulegen.logic.terms import XSD_STRING, Term
from rulegen.syntax.patterns import quoted

_IRI = f"<{SCHEME}[^{FORBIDDEN}]*>"
_LANGUAGE = r"[a-z]+(?:-[a-z0-9]+)*"
_STRING = quoted('"')
_CANONICAL = re.compile(rf"{_IRI}|{_STRING}(?:@{_LANGUAGE}|\^\^(?!<{XSD_STRING}>){_IRI})?")
_TRIPLE = re.compile(r"<<\( |(?:<[^<>]*>|_:\S*) <")
_LITERAL = re.compile(rf"(?s)({_STRING})(?:@(.*)|\^\^<(.*)>)")


class Parsed(NamedTuple):
    """A document before `tidy`, and the terms in it that `tidy` has to look at."""

    document: Document
    suspects: Sequence[int]

    @classmethod
    def unchecked(cls, document: Document) -> "Parsed":
        return cls(document, range(len(document.terms)))


class _BadTerm(Exception):
    """Why a term cannot be mended, and a piece of it to look for in the file."""


def tidy(parsed: Parsed, label: str, origin: Origin, find: Callable[[int, str], int]) -> Document:
    """Mend the suspect terms in place, and number the blank nodes among them after `label`.

    The suspects come in the order of their first use. Only they may repeat another term.
    `find` gives the line of a bad term, from its index and a piece of it.
    """
    document, suspects = parsed
    terms = document.terms
    blanks: dict[Term, Term] = {}
    changes: dict[str, list[str]] = {}
    for index in suspects:
        term = terms[index]
        if term[0] == "_":
            terms[index] = blanks.setdefault(term, f"_:{label}{len(blanks) + 1}")
        elif not _CANONICAL.fullmatch(term):
            try:
                terms[index] = _mended(term, origin.base, changes)
            except _BadTerm as bad:
                cause, piece = bad.args
                raise origin.error(cause, find(index, piece)) from None
    for change, examples in changes.items():
        origin.warn(f"{change} ({len(examples):,}, such as {examples[0][:200]})")
    prefixes = sorted(document.prefixes.items())
    usable = {prefix: mend(iri) for prefix, iri in prefixes if is_absolute(iri)}
    tidied = Document(document.name, terms, document.triples, usable)
    return tidied.merged() if suspects else tidied


def _mended(term: Term, base: str, changes: dict[str, list[str]]) -> Term:
    if _TRIPLE.match(term):
        raise _BadTerm(RDF_STAR, "{|")
    parts = _LITERAL.fullmatch(term)
    if not parts:
        return _mended_iri(term[1:-1], base, changes)
    text, language, datatype = parts.groups()
    if language is None:
        return text if datatype == XSD_STRING else f"{text}^^{_mended_iri(datatype, base, changes)}"
    tag = re.sub(r"--(ltr|rtl)$", "", language.lower()).replace("_", "-")
    if not tag:
        return text
    if not re.fullmatch(_LANGUAGE, tag):
        raise _BadTerm(f"{language[:40]!r} is not a language tag", language)
    if tag != language.lower():
        change = "language tags were changed to RDF 1.1's form"
        changes.setdefault(change, []).append(f"@{language} to @{tag}")
    return f"{text}@{tag}"


def _mended_iri(iri: str, base: str, changes: dict[str, list[str]]) -> Term:
    if "\n" in iri or "<" in iri:
        raise _BadTerm(f"an IRI is never closed, or holds a line break or '<': {iri[:80]!r}", iri)
    term = f"<{mend(resolve(iri, base))}>"
    change = "IRIs with spaces or other forbidden characters were percent-encoded"
    if not is_absolute(iri):
        change = "relative IRIs, which this syntax forbids, were resolved against the file"
    changes.setdefault(change, []).append(term)
    return term


def without_undefined_keys(document: Document, origin: Origin) -> Document:
    """Drop, as JSON-LD does, the keys that no context makes an IRI, and say so."""
    predicates = np.unique(document.triples[:, 1]).tolist()
    undefined = [index for index in predicates if not is_absolute(document.terms[index][1:])]
    if not undefined:
        return document
    keys = ", ".join(repr(document.terms[index][1:-1]) for index in undefined[:5])
    keys += f" and {len(undefined) - 5:,} more" if len(undefined) > 5 else ""
    kept = document.triples[~np.isin(document.triples[:, 1], undefined)]
    if not len(kept):
        cause = f"this is JSON but not JSON-LD: no @context defines {keys}"
        hint = "add a @context that maps the keys to IRIs"
        if {"<coordinates>", "<features>"} & {document.terms[index] for index in undefined}:
            hint = "`rulegen enrich` turns a GeoJSON file into RDF"
        raise origin.error(cause, hint=hint)
    origin.warn(f"keys that no @context defines are ignored: {keys}")
    remaining = Document(document.name, document.terms, kept)
    return Document.from_triples(document.name, remaining, document.prefixes)
