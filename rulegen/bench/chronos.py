"""The experiments of the CHRONOS thesis (chapter 4), and the times that it published."""

from dataclasses import replace

from rulegen.bench.cases import workload_case
from rulegen.bench.results import Published, Report
from rulegen.bench.session import Session

AVERAGE, WORST = "13 against 28 relations, average case", "13 against 28 relations, worst case"
AVERAGE_RULES = "rules against path consistency, average case"
WORST_RULES = "rules against path consistency, worst case"

# `pc` composes sets of the 13 base relations, as x13 does, and `native` looks up the 28 sets that
# they close to, as x28 does. `no-fuse` runs SOWL's rules as they are.
_TABLES, _RULES = ["native", "pc"], ["native", "pc", "no-fuse"]
# The series, its workload, its sizes and its systems.
EXPERIMENTS = {
    "average": (AVERAGE, "episodes", (500, 1000, 2500, 5000, 10_000), _TABLES),
    "worst": (WORST, "chain", (25, 50, 100, 200, 300, 500), _TABLES),
    "average-rules": (AVERAGE_RULES, "episodes", (10, 20, 40, 70, 100), _RULES),
    "worst-rules": (WORST_RULES, "chain", (10, 20, 40, 70, 100), _RULES),
}


def run_experiment(session: Session, name: str, on: list[str]) -> None:
    series, workload, sizes, systems = EXPERIMENTS[name]
    session.report.merge(Report(published=_published(series)))
    for size in sizes[:2] if session.settings.quick else sizes:
        case = workload_case(session, f"{workload}({size})")
        session.measure(replace(case, series=series), on or systems)


def _published(series: str) -> list[Published]:
    table, step, columns = _MILLISECONDS[series]
    source = f"CHRONOS thesis, {table}; a PC at 1.9 GHz with 4 GB"
    found = []
    for system, column in columns.items():
        seconds = [int(each) / 1000 for each in column.split()]
        sizes = [step * (k + 1) for k in range(len(seconds))]
        found.append(Published(series, system, source, sizes, seconds))
    return found


# Each series' table, whose sizes are the multiples of a step, and its columns.
_MILLISECONDS = {
    AVERAGE: ("Table 4.1, reasoner", 500, {
        "CHRONOS x28": "188 298 392 500 666 787 911 1029 1158 1269 1425 1554 1671 1884 2010 2151 "
            "2335 2467 2530 2730",
        "CHRONOS x13": "473 891 1301 1703 2228 2584 3142 3487 4039 4394 4748 5241 5754 6155 6619 "
            "7004 7633 8018 8317 8929",
    }),
    WORST: ("Table 4.2, reasoner", 25, {
        "CHRONOS x28": "100 236 349 574 898 1435 2584 4092 6215 9085 12604 15936 24523 31861 "
            "42631 53027 70751 89045 108877 135532",
        "CHRONOS x13": "112 280 477 842 1319 2246 3609 6754 8410 12874 18532 22857 31941 42021 "
            "49378 74229 94956 112731 147180 169996",
    }),
    AVERAGE_RULES: ("Table 4.3, response time", 10, {
        "CHRONOS x28": "40 58 72 85 97 108 117 126 135 142",
        "CHRONOS x13": "52 73 86 99 113 122 135 148 162 187",
        "SOWL": "500 952 1909 2393 2759 2960 3446 4184 4878 6319",
    }),
    WORST_RULES: ("Table 4.3, response time", 10, {
        "CHRONOS x28": "87 143 202 264 314 368 425 503 598 683",
        "CHRONOS x13": "103 156 213 304 420 531 645 773 889 1014",
        "SOWL": "1142 2185 2887 5398 7443 11048 16443",  # It ran out of memory from 80 on.
    }),
}  # fmt: skip
