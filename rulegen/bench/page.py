"""Saving a report: as one HTML page that needs no other file, as JSON, or as one plot."""

import json
from base64 import b64encode
from collections.abc import Iterator
from html import escape
from importlib.util import find_spec
from pathlib import Path

from rulegen.bench import plots
from rulegen.bench.results import Report
from rulegen.bench.tables import Table, tables
from rulegen.errors import InputError, Span
from rulegen.files import atomic_output

_KINDS = ("html", "json", "svg", "png")
_HEAD = """<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>rulegen benchmark</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; max-width: 72em; margin: 2em auto; padding: 0 1em }
div { overflow-x: auto } img { max-width: 100% } h2 { margin-top: 1.8em; font-size: 1.15em }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }
th, td { padding: .25em .6em; text-align: left; vertical-align: top; border-top: 1px solid #ddd }
.number { text-align: right; white-space: nowrap }
.note td { border: 0; padding-top: 0; color: #666 }
.good td:last-child { color: #067647 } .bad td:last-child { color: #b42318 }
</style>
<h1>rulegen benchmark</h1>
<p>Each run had a process of its own. Times are medians of warm runs, and the plots show the
reasoning phase (for RDF input, with compiling). Bars go from the fastest run to the slowest.
The spread is that range over the
median. A cold run has a new home folder. A system has a time only if its answer was confirmed
by what the last column names. Published figures come from another machine.</p>"""


def kind_of(path: str) -> str:
    """Refuse an output that cannot be written, before any time goes into measuring."""
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in _KINDS:
        hint = f"end it in one of {', '.join(f'.{each}' for each in _KINDS)}"
        raise InputError("the name does not say which format to write", Span(path), hint)
    if Path(path).is_dir() or not Path(path).resolve().parent.is_dir():
        raise InputError("this is no file in an existing folder", Span(path))
    if kind != "json" and not find_spec("matplotlib"):
        raise InputError("plots need matplotlib", hint="pip install 'rulegen[bench]'")
    return kind


def save(report: Report, path: str, plot: str | None = None) -> None:
    kind = kind_of(path)
    if kind == "json":
        data = (json.dumps(report.as_json(), indent=1) + "\n").encode()
    elif kind == "html":
        data = "\n".join(_page(report)).encode(errors="replace")
    else:
        data = plots.draw(report, plot, kind)
    with atomic_output(path) as out:
        out.write(data)


def _page(report: Report) -> Iterator[str]:
    yield _HEAD
    waiting = plots.plot_names(report)
    for table in tables(report):
        if plots.OVERVIEW in waiting and table.title != "Goals":
            waiting.remove(plots.OVERVIEW)
            yield "<h2>Overview</h2>" + _image(report, plots.OVERVIEW)
        yield f"<h2>{escape(table.title)}</h2>"
        if table.title in waiting:
            yield _image(report, table.title)
        yield from _table(table)
    for environment in report.environments:
        yield "<h2>Machine and versions</h2><table>"
        for name, value in environment.items():
            yield f"<tr><th>{escape(name)}<td>{escape(value)}"
        yield "</table>"
    yield "</html>\n"


def _image(report: Report, name: str) -> str:
    data = b64encode(plots.draw(report, name, "svg")).decode()
    return f'<img alt="Reasoning times: {escape(name)}" src="data:image/svg+xml;base64,{data}">'


def _table(table: Table) -> Iterator[str]:
    count = len(table.headings)

    def cells(tag: str, texts: list[str]) -> str:
        marks = [" class=number" if k >= table.words else "" for k in range(len(texts))]
        if len(texts) < count:
            marks[-1] = f" colspan={count - len(texts) + 1}"
        return "".join(f"<{tag}{m}>{escape(text)}" for m, text in zip(marks, texts, strict=True))

    yield f"<div><table><tr>{cells('th', table.headings)}"
    for row in table.rows:
        yield f'<tr class="{row.mood}">{cells("td", row.cells)}'
        if row.note:
            yield f"<tr class=note>{cells('td', ['', row.note])}"
    yield "</table></div>"
