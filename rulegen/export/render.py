"""Fill a template, ours or a user's, in jinja2's sandbox."""

import textwrap
import traceback
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import FileSystemLoader, StrictUndefined, TemplateSyntaxError
from jinja2.runtime import Context
from jinja2.sandbox import ImmutableSandboxedEnvironment, SecurityError

from rulegen.errors import InputError, Span, in_our_words
from rulegen.export.dialects.base import one_line
from rulegen.export.dialects.datalog import given
from rulegen.export.rule_file import RuleFile
from rulegen.export.selection import Selection
from rulegen.files import read_text, refuse_web_page
from rulegen.io.markup import escape_xml, xml_name
from rulegen.logic.terms import Term, literal
from rulegen.resources import TEMPLATES

_LARGEST_OPERAND = 1_000_000
_ENTITIES = {"class": "Class", "property": "ObjectProperty", "data": "DataProperty"}


class _Sandbox(ImmutableSandboxedEnvironment):
    intercepted_binops = frozenset({"*", "**"})

    def call_binop(self, context: Context, operator: str, left: Any, right: Any) -> Any:
        a, b = (abs(v) if isinstance(v, int | float) else len(v) for v in (left, right))
        repeats = not isinstance(left, int | float) or not isinstance(right, int | float)
        if (operator == "**" and (b > 64 or a > 2**64)) or (repeats and a * b > _LARGEST_OPERAND):
            raise SecurityError(f"the result of {operator} would be too large")
        return super().call_binop(context, operator, left, right)


@cache
def _environment() -> _Sandbox:
    environment = _Sandbox(
        loader=FileSystemLoader(TEMPLATES),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "quoted": lambda text: literal(str(text)),
        "xml": lambda text: escape_xml(str(text)),
        "xml_name": lambda iri: xml_name(str(iri)),
    }
    return environment


def render(template: str, context: Mapping[str, Any]) -> str:
    return _environment().get_template(template).render(context)


def render_users(path: str | Path, context: Mapping[str, Any]) -> str:
    text = read_text(path)
    if "{{" not in text and "{%" not in text:
        refuse_web_page(text, str(path), "a template")
        hint = "a template has {{ ... }} or {% ... %} in it; see docs/targets.md"
        raise InputError("this template would write no rules", Span(str(path)), hint)
    try:
        return _environment().from_string(text).render(context)
    except TemplateSyntaxError as error:
        raise InputError(f"bad template: {error.message}", Span(str(path), error.lineno)) from None
    except Exception as error:  # A template is a program, and can fail in any way.
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno or 0 for frame in frames if frame.filename == "<template>"]
        cause = error.cause if isinstance(error, InputError) else in_our_words(error)
        raise InputError(
            f"the template failed: {cause}",
            Span(str(path), lines[-1] if lines else 0),
            f"it can use {', '.join(sorted(context))}; see docs/targets.md",
        ) from None


def context_of(file: RuleFile) -> dict[str, Any]:
    """What a template can use. docs/targets.md describes it."""
    calculi = [_calculus(selection, file) for selection in file.selections]
    parts = [part for rule in file.rules for part in rule.body + rule.head] + list(file.facts)
    entities = {(_ENTITIES[p.kind], p.name) for p in parts if p.kind in _ENTITIES}
    return {
        "target": file.target.name,
        "header": header(_about(calculi, file)),
        "calculi": calculi,
        "rules": file.rules,
        "facts": file.facts,
        "relations": file.relations,
        "entities": sorted(each for each in entities if each[1].kind == "iri"),
        "values": sorted({value for part in parts for value in part.arguments}),
        "prefixes": dict(sorted(file.dialect.prefixes.items())),
    }


def header(paragraphs: Iterator[str]) -> list[str]:
    wrapper = textwrap.TextWrapper(
        96, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )
    return [line for each in paragraphs for line in wrapper.wrap(one_line(each))]


def _calculus(selection: Selection, file: RuleFile) -> dict[str, Any]:
    calculus, dialect = selection.calculus, file.dialect
    names = {each.term: each.name for each in file.relations if each.arity == 2}

    def name(term: Term, stated: bool) -> str:
        if dialect.keeps_given:
            return names[given(term) if stated else term]
        return dialect.value(term).text

    bases = list(zip(calculus.relations, calculus.bases, strict=True))
    return {
        "name": calculus.name,
        "style": selection.style,
        "relations": calculus.relations,
        "identity": calculus.names(calculus.identity),
        "converses": {r: calculus.names(calculus.converse(mask))[0] for r, mask in bases},
        "composition": {
            r: {s: calculus.names(calculus.compose(left, right)) for s, right in bases}
            for r, left in bases
        },
        "reads": {name(p.iri, True): calculus.names(p.mask) for p in selection.inputs},
        "derives": {name(p.iri, False): calculus.names(p.mask) for p in selection.outputs},
        "unread": [
            name(p.iri, False) for p in selection.outputs if p.asserts and p not in selection.inputs
        ],
    }


def _about(calculi: list[dict[str, Any]], file: RuleFile) -> Iterator[str]:
    yield f"Generated by rulegen for {file.target.name}: {len(file.rules)} rules."
    for each in calculi:
        yield f"Calculus {each['name']}, in the {each['style']} style."
        yield f"Reads: {', '.join(each['reads'])}."
        yield f"Derives: {', '.join(each['derives'])}."
        if each["unread"]:
            yield f"To reason from {', '.join(each['unread'])} too, generate with --allow."
    yield from file.notes
    yield from (f"Warning: {each}" for each in file.skipped)
