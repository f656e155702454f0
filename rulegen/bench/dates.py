"""`check` on dated intervals: ten times as many should take at most fifteen times as long."""

from itertools import pairwise
from pathlib import Path

import numpy as np

from rulegen.api.knowledge import reason
from rulegen.bench.case import Settings
from rulegen.bench.figure import Figures, against
from rulegen.bench.timing import require, timed
from rulegen.bench.workloads import interval_truth, property_of
from rulegen.calculus.load import load_calculus
from rulegen.logic.terms import TIME, XSD, shorten

GROWTH = 15
# What each workload has beside its dates.
WORKLOADS = {
    "stamps": "dated intervals",
    "mixed": "intervals, a fifth undated, with three random statements each",
    "days": "intervals dated by the day, with three random statements each",
}


def write_intervals(path: Path, size: int, workload: str) -> None:
    """Intervals of 1 to 24 hours. Statements are true, and two in three are about near ones."""
    random = np.random.default_rng(1)
    begins = np.sort(random.integers(0, 4 * size, size))
    ends = begins + random.integers(1, 25, size)
    is_dated = random.random(size) < (0.8 if workload == "mixed" else 1)
    unit, kind = ("D", "date") if workload == "days" else ("s", "dateTimeStamp")
    dated = f"time:inXSD{kind[0].upper()}{kind[1:]}"
    epoch = np.datetime64("1970-01-01T00", "h")
    texts = [(epoch + hours).astype(f"datetime64[{unit}]").astype(str) for hours in (begins, ends)]
    allen, truth, nodes = load_calculus("allen"), interval_truth(begins, ends), np.arange(size)
    names = {base: shorten(property_of(allen, base)) for base in allen.bases}
    with open(path, "w", encoding="utf-8") as out:
        out.write(f"@prefix : <http://example.org/> . @prefix time: <{TIME}> .\n")
        out.write(f"@prefix xsd: <{XSD}> .\n")
        for n in np.flatnonzero(is_dated).tolist():
            out.write(f":i{n} time:hasBeginning :b{n} ; time:hasEnd :e{n} .\n")
            out.write(f':b{n} {dated} "{texts[0][n]}Z"^^xsd:{kind} .\n')
            out.write(f':e{n} {dated} "{texts[1][n]}Z"^^xsd:{kind} .\n')
        for reach in () if workload == "stamps" else (10, 10, size):
            others = (nodes + random.integers(1, reach, size)) % size
            for n, other, mask in np.c_[nodes, others, truth(nodes, others)].tolist():
                out.write(f":i{n} {names[mask]} :i{other} .\n")


def _seconds(path: Path, size: int, workload: str) -> float:
    """The best of three, from reading the file to the verdict. The first also loads the kernels."""
    write_intervals(path, size, workload)
    seconds, verdicts = zip(*(timed(lambda: reason(path).verdict) for _ in range(3)), strict=True)
    require(set(verdicts) == {"consistent"}, f"true statements were judged {verdicts}")
    return min(seconds)


def measure(folder: Path, settings: Settings) -> Figures:
    sizes = (100, 1000) if settings.quick else (1000, 10_000, 100_000)
    for workload, description in WORKLOADS.items():
        seconds = {size: _seconds(folder / "intervals.ttl", size, workload) for size in sizes}
        for small, large in pairwise(sizes):
            name = f"check on {large:,} against {small:,} {description}"
            yield against(name, seconds[large], seconds[small], at_most=GROWTH)
