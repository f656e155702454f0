"""A report as tables of text, for the terminal and for the page."""

from collections.abc import Iterator
from typing import NamedTuple

from rulegen.bench.figure import Figure, in_digits, in_seconds
from rulegen.bench.results import OK, Published, Report, Result
from rulegen.clock import PHASES
from rulegen.memory import in_units


class Row(NamedTuple):
    cells: list[str]  # fewer than the headings: the last one runs on to the end
    note: str = ""
    mood: str = ""  # "good", "bad" or nothing


class Table(NamedTuple):
    title: str
    headings: list[str]
    words: int  # this many columns are text, and the rest are numbers
    rows: list[Row]


_MEASURED = ["workload", "system", "reason", "spread", "runs", "startup", "load", "compile"]
_MEASURED += ["write", "total", "cold total", "peak", "checked against"]


def tables(report: Report) -> Iterator[Table]:
    if report.goals:
        rows = [_goal(group, each) for group, figures in report.goals.items() for each in figures]
        yield Table("Goals", ["group", "figure", "measured", "goal", "met"], 2, rows)
    for series in dict.fromkeys(result.series for result in report.results):
        rows = [_result(each) for each in report.results if each.series == series]
        yield Table(series or "Files", _MEASURED, 2, rows)
        if published := [each for each in report.published if each.series == series]:
            yield _published(series, published)


def _goal(group: str, figure: Figure) -> Row:
    unit = figure.unit if figure.unit in ("×", "%") else f" {figure.unit}"
    value = "none" if figure.value is None else in_digits(figure.value) + unit
    bounds = (("≥", figure.at_least), ("≤", figure.at_most))
    if isinstance(figure.value, int):
        value = f"{figure.value:,}{unit}"
    goal = ", ".join(f"{sign} {round(n, 2):,g}{unit}" for sign, n in bounds if n is not None)
    met, mood = {True: ("yes", "good"), False: ("NO", "bad"), None: ("", "")}[figure.met]
    return Row([group, figure.name, value, goal, met], figure.detail, mood)


def _result(result: Result) -> Row:
    if result.status != OK:
        return Row([result.workload, result.system, f"{result.status}: {result.detail}"], "", "bad")
    times = result.times("reason")
    typical = result.seconds("reason")
    spread = f"{(max(times) - min(times)) / typical:.0%}" if len(times) > 1 and typical else "–"
    others = (result.seconds(name) for name in PHASES if name != "reason")
    cells = [
        *(result.workload, result.system, in_seconds(typical), spread, str(len(times))),
        *(in_seconds(each) if each else "–" for each in others),
        in_seconds(result.seconds()),
        in_seconds(sum(result.cold.values())) if result.cold else "–",
        in_units(result.peak) if result.peak else "–",
        result.checked,
    ]
    return Row(cells, result.detail)


def _published(series: str, columns: list[Published]) -> Table:
    times = [dict(zip(each.sizes, each.seconds, strict=True)) for each in columns]
    rows = [
        Row([f"{size:,}", *(in_seconds(each[size]) if size in each else "–" for each in times)])
        for size in sorted({size for each in times for size in each})
    ]
    title = f"{series}: as published, not measured here ({columns[0].source})"
    return Table(title, ["size", *(each.system for each in columns)], 0, rows)


def as_text(report: Report) -> str:
    return "\n\n".join(map(_text, tables(report)))


def _text(table: Table) -> str:
    count, rows = len(table.headings), [Row(table.headings), *table.rows]
    sized = [row.cells if len(row.cells) == count else row.cells[:-1] for row in rows]
    widths = [max(len(cells[k]) for cells in sized if k < len(cells)) for k in range(count)]
    lines = [table.title]
    for row, cells in zip(rows, sized, strict=True):
        padded = [
            cell.ljust(widths[k]) if k < table.words else cell.rjust(widths[k])
            for k, cell in enumerate(cells)
        ]
        lines.append("  ".join(["", *padded, *row.cells[len(cells) :]]).rstrip())
        if row.note:
            lines.append(" " * (widths[0] + 6) + row.note)
    return "\n".join(lines)
