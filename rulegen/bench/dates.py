"""`check` on dated intervals: ten times as many should take at most fifteen times as long."""

import tempfile
from pathlib import Path
from time import perf_counter

import numpy as np

import rulegen
from rulegen.bench.figure import Figure
from rulegen.logic.terms import TIME, XSD

GROWTH = 15
# What each workload has beside its dates.
WORKLOADS = {
    "stamps": "dated intervals",
    "mixed": "intervals, a fifth undated, with three random statements each",
    "days": "intervals dated by the day, with three random statements each",
}
_NAMES = {
    (-1, -1): "Overlaps", (-1, 0): "FinishedBy", (-1, 1): "Contains",
    (0, -1): "Starts", (0, 0): "Equals", (0, 1): "StartedBy",
    (1, -1): "During", (1, 0): "Finishes", (1, 1): "OverlappedBy",
}  # fmt: skip


def write_intervals(path: Path, size: int, workload: str, seed: int = 1) -> None:
    """Intervals of 1 to 24 hours. Statements are true, and two in three are about near ones."""
    random = np.random.default_rng(seed)
    begins = np.sort(random.integers(0, 4 * size, size))
    ends = begins + random.integers(1, 25, size)
    is_dated = random.random(size) < (0.8 if workload == "mixed" else 1)
    unit, kind = ("D", "date") if workload == "days" else ("s", "dateTimeStamp")
    dated = f"time:inXSD{kind[0].upper()}{kind[1:]}"
    epoch = np.datetime64("1970-01-01T00", "h")
    texts = [(epoch + hours).astype(f"datetime64[{unit}]").astype(str) for hours in (begins, ends)]
    extents = list(zip(begins.tolist(), ends.tolist(), strict=True))
    with open(path, "w", encoding="utf-8") as out:
        out.write(f"@prefix : <http://example.org/> . @prefix time: <{TIME}> .\n")
        out.write(f"@prefix xsd: <{XSD}> .\n")
        for n in np.flatnonzero(is_dated).tolist():
            out.write(f":i{n} time:hasBeginning :b{n} ; time:hasEnd :e{n} .\n")
            out.write(f':b{n} {dated} "{texts[0][n]}Z"^^xsd:{kind} .\n')
            out.write(f':e{n} {dated} "{texts[1][n]}Z"^^xsd:{kind} .\n')
        for reach in () if workload == "stamps" else (10, 10, size):
            others = (np.arange(size) + random.integers(1, reach, size)) % size
            for n, other in enumerate(others.tolist()):
                out.write(
                    f":i{n} time:interval{_relation(*extents[n], *extents[other])} :i{other} .\n"
                )


def _relation(begin: int, end: int, other_begin: int, other_end: int) -> str:
    if end <= other_begin:
        return "Before" if end < other_begin else "Meets"
    if other_end <= begin:
        return "After" if other_end < begin else "MetBy"
    pairs = (begin, other_begin), (end, other_end)
    first, second = ((one > other) - (one < other) for one, other in pairs)
    return _NAMES[first, second]


def _seconds(path: Path) -> float:
    """The best of three, from reading the file to the verdict. The first also loads the kernels."""
    times = []
    for _ in range(3):
        start = perf_counter()
        verdict = rulegen.reason(path).verdict
        times.append(perf_counter() - start)
        if verdict != "consistent":
            raise RuntimeError(f"true statements about real intervals were judged {verdict}")
    return min(times)


def measure(quick: bool = False) -> list[Figure]:
    sizes = (100, 1000) if quick else (1000, 10_000, 100_000)
    figures = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "intervals.ttl"
        for workload, description in WORKLOADS.items():
            seconds = {}
            for size in sizes:
                write_intervals(path, size, workload)
                seconds[size] = _seconds(path)
            for size in sizes[1:]:
                large, small = seconds[size], seconds[size // 10]
                name = f"check on {size:,} against {size // 10:,} {description}"
                detail = f"{large:.3f} s and {small:.3f} s"
                figures.append(Figure(name, large / small, at_most=GROWTH, detail=detail))
    return figures
