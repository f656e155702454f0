"""A report's plots: a log-log one for each series of sizes, and one that compares the rest."""

from io import BytesIO
from math import ceil, floor, log10
from statistics import median
from typing import Any

from rulegen.bench.case import NETWORK
from rulegen.bench.results import OK, UNSUITED, Report, Result
from rulegen.bench.systems import SYSTEMS
from rulegen.errors import InputError, unknown

OVERVIEW = "overview"
# Okabe and Ito's palette, which the colour-blind can tell apart.
_COLOURS = ("#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_MARKERS = "osD^vPX*"
_STYLE = {
    "text.parse_math": False,  # A file's name may have dollar signs.
    "svg.hashsalt": "rulegen",
    "font.size": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
}


def plot_names(report: Report) -> list[str]:
    timed = [each for each in report.results if each.status == OK]
    names = [
        series
        for series in dict.fromkeys(each.series for each in timed)
        if series and len({each.size for each in timed if each.series == series}) > 1
    ]
    return names + ([OVERVIEW] if any(each.series not in names for each in timed) else [])


def draw(report: Report, name: str | None, kind: str) -> bytes:
    """One plot, by default the first, as "svg" or "png"."""
    import matplotlib
    from matplotlib.figure import Figure

    names = plot_names(report)
    if not names:
        raise InputError("there is no time to plot")
    name = name or names[0]
    if name != OVERVIEW and name not in names:
        raise unknown("plot", name, dict.fromkeys([*names, OVERVIEW]))
    with matplotlib.rc_context(_STYLE):  # type: ignore[arg-type]
        figure = Figure(figsize=(8.5, 4.4), layout="constrained")
        axes = figure.subplots()
        (_overview if name == OVERVIEW else _series)(axes, report, name)
        axes.grid(color="#e4e4e4")
        axes.set_axisbelow(True)
        figure.legend(loc="outside right center", frameon=False, fontsize=9)
        out = BytesIO()
        unstamped = dict.fromkeys(("Date", "Creator", "Format", "Type") if kind == "svg" else ())
        figure.savefig(out, format=kind, dpi=160, metadata=unstamped)
    return out.getvalue()


def _look(report: Report, system: str) -> dict[str, Any]:
    """A system looks the same in every plot of a report."""
    k = list(dict.fromkeys(["native", *(each.system for each in report.results)])).index(system)
    return {"color": _COLOURS[k % len(_COLOURS)], "marker": _MARKERS[k % len(_MARKERS)]}


def _ranges(results: list[Result]) -> tuple[list[float], list[list[float]]]:
    """The median reasoning times, and how far the fastest and slowest runs lie from them."""
    # Compiling an ontology depends on the input, and is work that a peer does as it reasons.
    times = [
        r.times("reason") if r.kind == NETWORK else r.times("compile", "reason") for r in results
    ]
    medians = [median(each) for each in times]
    pairs = list(zip(times, medians, strict=True))
    return medians, [[mid - min(t) for t, mid in pairs], [max(t) - mid for t, mid in pairs]]


def _series(axes: Any, report: Report, name: str) -> None:
    from matplotlib.ticker import LogLocator

    results = [r for r in report.results if r.series == name and r.status != UNSUITED]
    results.sort(key=lambda each: each.size)
    for system in dict.fromkeys(each.system for each in results):
        own = [each for each in results if each.system == system]
        timed = [each for each in own if each.status == OK]
        lost = next((each for each in own if each.status != OK), None)
        label = f"{_label(system)}\n({lost.status} at {lost.size:,})" if lost else _label(system)
        medians, bars = _ranges(timed)
        sizes = [each.size for each in timed]
        axes.errorbar(sizes, medians, bars if timed else None, label=label, **_look(report, system))
    published = (each for each in report.published if each.series == name)
    for k, each in enumerate(published):
        dashes = ("--", ":", "-.")[k % 3]
        axes.plot(each.sizes, each.seconds, dashes, color="#666", label=f"{each.system}, published")
    axes.set(
        xscale="log", yscale="log", title=name, xlabel=results[0].unit, ylabel="reasoning time"
    )
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter(lambda value, _: f"{value:,.0f}")
    axes.xaxis.set_minor_formatter("")
    _as_time(axes.yaxis, axes.get_ylim(), axes.set_ylim)


def _overview(axes: Any, report: Report, name: str) -> None:
    """The workloads that have no plot of their own, or else all."""
    plotted = plot_names(report)
    results = [each for each in report.results if each.series not in plotted] or report.results
    workloads = list(dict.fromkeys(each.workload for each in results))
    names = list(dict.fromkeys(each.system for each in results))
    for k, system in enumerate(names):
        timed = [each for each in results if each.system == system and each.status == OK]
        if timed:
            shift = 0.5 * ((k + 0.5) / len(names) - 0.5)
            rows = [workloads.index(each.workload) + shift for each in timed]
            medians, bars = _ranges(timed)
            look = _look(report, system)
            axes.errorbar(medians, rows, xerr=bars, linestyle="", label=_label(system), **look)
    shown = ["".join(c if c.isprintable() else "?" for c in each[-40:]) for each in workloads]
    axes.set_yticks(range(len(workloads)), shown)
    axes.set(xscale="log", xlabel="reasoning time", ylim=(len(workloads) - 0.5, -0.5))
    axes.figure.set_figheight(1.6 + 0.45 * len(workloads))
    _as_time(axes.xaxis, axes.get_xlim(), axes.set_xlim)


def _label(system: str) -> str:
    return f"rulegen ({system})" if system in SYSTEMS and SYSTEMS[system].is_ours else system


def _as_time(axis: Any, limits: tuple[float, float], set_limits: Any) -> None:
    """Whole decades, so that there are always ticks to read."""
    set_limits(10 ** floor(log10(limits[0])), 10 ** ceil(log10(limits[1])))
    axis.set_major_formatter(
        lambda value, _: f"{value:,g} s" if value >= 1 else f"{1e3 * value:g} ms"
    )
    axis.set_minor_formatter("")
