"""A knowledge base as HTML, for notebooks. It computes no closure, so it is quick at any size."""

from collections.abc import Iterable, Sequence
from html import escape

from rulegen.logic.terms import WELL_KNOWN_PREFIXES, shorten
from rulegen.reasoner.conflicts import Conflict
from rulegen.reasoner.reasoner import Reasoner

_MOST_LISTED = 20
_COLOURS = {"consistent": "#15803d", "no-conflict-found": "#b45309", "inconsistent": "#dc2626"}


def summary_html(reasoner: Reasoner) -> str:
    inputs, verdict = reasoner.inputs, reasoner.verdict
    figures = {"statements": f"{len(inputs.given):,}", "rules": f"{inputs.rules_read:,}"}
    with reasoner.working():
        figures |= {n: f"{len(each.things):,} things" for n, each in reasoner.run.labels.items()}
    rows = "".join(f"<tr><th>{escape(k)}</th><td>{v}</td></tr>" for k, v in figures.items())
    prefixes = WELL_KNOWN_PREFIXES | inputs.prefixes
    conflicts = [_conflict(each, prefixes) for each in reasoner.conflicts]
    return (
        # The classes keep MathJax from reading dollar signs in the data.
        '<div class="rulegen-reasoner tex2jax_ignore mathjax_ignore">'
        f'<p><b>Knowledge base</b>: <b style="color:{_COLOURS[verdict]}">{verdict}</b></p>'
        f"{_list(f'because {escape(doubt)}' for doubt in reasoner.doubts)}<table>{rows}</table>"
        f"{_section('conflict', conflicts)}"
        f"{_section('warning', [escape(each) for each in reasoner.warnings])}</div>"
    )


def _conflict(conflict: Conflict, prefixes: dict[str, str]) -> str:
    statements = (
        f"<code>{escape(' '.join(shorten(term, prefixes) for term in triple))}</code> "
        f"<small>{escape(file)}</small>"
        for triple, file in zip(conflict.triples, conflict.files, strict=True)
    )
    return escape(conflict.rule) + _list(statements)


def _section(noun: str, items: Sequence[str]) -> str:
    if not items:
        return ""
    title = f"{len(items):,} {noun}{'s' * (len(items) > 1)}"
    return f"<details open><summary>{title}</summary>{_list(items)}</details>"


def _list(items: Iterable[str]) -> str:
    shown = list(items)
    if len(shown) > _MOST_LISTED:
        shown[_MOST_LISTED:] = [f"and {len(shown) - _MOST_LISTED:,} more"]
    return f"<ul>{''.join(f'<li>{item}</li>' for item in shown)}</ul>" if shown else ""
