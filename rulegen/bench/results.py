"""What a benchmark found, and its JSON form."""

import json
from dataclasses import asdict, dataclass, field
from statistics import median
from typing import Any, NamedTuple

from rulegen.bench.case import NETWORK
from rulegen.bench.figure import Figure
from rulegen.clock import PHASES
from rulegen.errors import InputError, Span
from rulegen.files import read_text

OK, WRONG, UNVERIFIED, FAILED = "ok", "wrong", "unverified", "failed"
TIMED_OUT, OUT_OF_MEMORY = "timed out", "out of memory"
MISSING, UNSUITED, SKIPPED = "not installed", "not applicable", "skipped"
FORMAT = "rulegen-bench-1"

Seconds = dict[str, float]


@dataclass
class Result:
    """One system on one workload. Unless the status is OK, it holds no measurement."""

    workload: str
    system: str
    status: str
    detail: str = ""
    checked: str = ""  # what the answer was held against
    series: str = ""
    size: int = 0
    unit: str = ""
    kind: str = NETWORK
    runs: list[Seconds] = field(default_factory=list)  # the warm ones
    cold: Seconds | None = None
    peak: int | None = None  # bytes

    def times(self, *phases: str) -> list[float]:
        """Each run's time in some phases, or in all."""
        return [sum(run[name] for name in phases or PHASES) for run in self.runs]

    def seconds(self, *phases: str) -> float:
        return median(self.times(*phases))


class Published(NamedTuple):
    """Times from a paper, on its authors' machine."""

    series: str
    system: str
    source: str
    sizes: list[int]
    seconds: list[float]


@dataclass
class Report:
    # The machine, versions and settings of each run that went into it.
    environments: list[dict[str, str]] = field(default_factory=list)
    results: list[Result] = field(default_factory=list)
    goals: dict[str, list[Figure]] = field(default_factory=dict)
    published: list[Published] = field(default_factory=list)

    def merge(self, later: "Report") -> None:
        """Add a later report. What it measured again replaces the earlier measurement."""
        self.environments += [each for each in later.environments if each not in self.environments]
        results = {(r.series, r.workload, r.system): r for r in self.results + later.results}
        self.results = list(results.values())
        self.goals |= later.goals
        self.published += [each for each in later.published if each not in self.published]

    def as_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "environments": self.environments,
            "results": [asdict(each) | _summary(each) for each in self.results],
            "goals": {
                group: [figure._asdict() | {"met": figure.met} for figure in figures]
                for group, figures in self.goals.items()
            },
            "published": [each._asdict() for each in self.published],
        }


def _summary(result: Result) -> dict[str, Any]:
    if not result.runs:
        return {"median": None}
    return {"median": {name: result.seconds(name) for name in PHASES} | {"total": result.seconds()}}


def read_report(path: str) -> Report:
    text = read_text(path)
    try:
        data = json.loads(text)
        if data["format"] != FORMAT:
            raise ValueError(f"its format is {data['format']!r}")
        report = Report(
            [{str(k): str(v) for k, v in each.items()} for each in data["environments"]],
            [Result(**_without(each, "median")) for each in data["results"]],
            {
                group: [Figure(**_without(each, "met")) for each in figures]
                for group, figures in data["goals"].items()
            },
            [Published(**each) for each in data["published"]],
        )
        _check_types(report)
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        span = Span(path, getattr(error, "lineno", 0))
        hint = "give a file that `rulegen bench -o FILE.json` wrote"
        raise InputError(f"this is no benchmark report: {error!r}", span, hint) from None
    return report


def _without(fields: dict[str, Any], derived: str) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if name != derived}


def _check_types(report: Report) -> None:
    texts: list[object] = []
    numbers: list[object] = []
    for r in report.results:
        if (r.status == OK) != bool(r.runs):
            raise ValueError(f"{r.system} on {r.workload} has {len(r.runs)} runs and is {r.status}")
        texts += r.workload, r.system, r.status, r.detail, r.checked, r.series, r.unit, r.kind
        numbers += r.size, r.peak or 0
        numbers += (run[name] for run in (*r.runs, r.cold) if run is not None for name in PHASES)
    for figure in (figure for figures in report.goals.values() for figure in figures):
        texts += figure.name, figure.unit, figure.detail
        numbers += figure.value or 0, figure.at_least or 0, figure.at_most or 0
    for each in report.published:
        texts += each.series, each.system, each.source
        numbers += (
            number for pair in zip(each.sizes, each.seconds, strict=True) for number in pair
        )
    for values, kind in ((texts, str), (numbers, int | float)):
        for value in values:
            if not isinstance(value, kind):
                raise TypeError(f"{value!r} is of the wrong type")
