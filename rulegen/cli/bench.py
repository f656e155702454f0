"""`rulegen bench`: time rulegen and other reasoners on the same inputs."""

import os
import shlex
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

from rulegen.cli import report as console
from rulegen.cli.options import OUTPUT, Json, argument, option, switch
from rulegen.errors import InputError, unknown
from rulegen.reasoner.options import Options

# A goal's peer may take minutes.
_SECONDS, _SECONDS_FOR_GOALS = 120.0, 900.0


def command(
    inputs: Annotated[
        list[str] | None,
        argument(
            "Such as 'timeline(2000)', 'admin(3,3,4)', 'lubm(10)', or your own files.",
            "WORKLOAD|FILE",
            show_default="two small timelines",
        ),
    ] = None,
    on: Annotated[
        list[str] | None,
        option(
            "SYSTEM,...",
            "native, no-fuse, linear, pc, gqr, owlrl, reasonable, sparq-rdf, clingo:sowl, ...",
            show_default="native and its fast rivals",
        ),
    ] = None,
    preset: Annotated[str | None, option("chronos|goals|scaling", "A set of experiments.")] = None,
    only: Annotated[list[str] | None, option("PART,...", "Just these parts of a preset.")] = None,
    quick: Annotated[bool, switch("--quick", "Try a preset at small sizes.")] = False,
    repeat: Annotated[int, option("N", "Warm runs of each system.", min=1)] = 3,
    budget: Annotated[float, option("SECONDS", "Stop repeating after this long.", min=0)] = 20,
    timeout: Annotated[
        float | None,
        option("SECONDS", "Stop a run after this long.", min=0.001, show_default="120; goals 900"),
    ] = None,
    max_memory: Annotated[
        str | None,
        option("SIZE", "Stop a run that takes more.", show_default="80% of what is free"),
    ] = None,
    cold: Annotated[
        str | None,
        option(
            "last|all|none",
            "The workloads on which rulegen also starts cold.",
            show_default="the last that you name",
        ),
    ] = None,
    seed: Annotated[int, option("N", "Of the random workloads.", min=0)] = 0,
    calculus: Annotated[
        list[str] | None, option("NAME|PATH|none", "As for `reason`, for your files.")
    ] = None,
    lubm: Annotated[str | None, option("DIR", "Your copy of LUBM(1).")] = None,
    us_admin: Annotated[str | None, option("FILE", "The US map's relations, for goals.")] = None,
    merge: Annotated[
        list[str] | None, option("REPORT.json", "Take in an earlier run's results. Repeatable.")
    ] = None,
    output: Annotated[
        list[str] | None, option("OUT", "A .html or .json report, or a .svg or .png plot.", *OUTPUT)
    ] = None,
    plot: Annotated[
        str | None, option("NAME", "The plot for a .svg or .png.", show_default="the first")
    ] = None,
    json: Json = False,
) -> None:
    """Time rulegen and other reasoners on the same inputs, and verify each answer."""
    if os.name != "posix":
        raise InputError("bench needs Linux or macOS, to limit and measure its processes")
    from rulegen import memory
    from rulegen.bench import environment, page, presets, tables
    from rulegen.bench.case import Limits, Settings
    from rulegen.bench.lubm import data_files
    from rulegen.bench.results import WRONG, Report, read_report
    from rulegen.bench.session import Session
    from rulegen.bench.systems import read_systems
    from rulegen.files import read_bytes

    names, outputs = read_systems(on or []), output or []
    if preset and inputs:
        raise InputError("a preset has its own workloads", hint="run them apart, and use --merge")
    if not preset and (only or quick):
        raise InputError("--only and --quick are for a preset", hint="add --preset goals")
    cold = cold or ("last" if inputs else "none")
    if cold not in presets.COLD:
        raise unknown("choice for --cold", cold, presets.COLD)
    parts = presets.parts_of(preset, only or [], names) if preset else []
    if not {page.kind_of(path) for path in outputs} & {"svg", "png"} and plot:
        raise InputError("--plot needs a file to go in", hint="add -o plot.svg")
    # A wrong path should not come to light after minutes of measuring.
    if lubm:
        data_files(lubm)
    if us_admin:
        read_bytes(us_admin)
    limits = Limits(
        timeout or (_SECONDS_FOR_GOALS if preset == "goals" else _SECONDS),
        Options.from_keywords({"max_memory": max_memory}).max_memory or memory.available() * 4 // 5,
    )
    settings = Settings(limits, repeat, budget, seed, quick, lubm, us_admin)
    report, interrupted = Report(), False
    for path in merge or []:
        report.merge(read_report(path))
    if inputs or preset or names or not merge:
        with TemporaryDirectory(prefix="rulegen-bench-") as folder:
            session = Session(settings, Path(folder), console.tell)
            line = shlex.join(["rulegen", *sys.argv[1:]])
            session.report.environments.append(environment.describe(settings, line))
            try:
                if preset:
                    presets.run_preset(session, preset, parts, names)
                else:
                    presets.run_workloads(session, inputs or [], calculus or [], names, cold)
            except KeyboardInterrupt:
                interrupted = True
                console.tell("interrupted: the report has what was finished")
        report.merge(session.report)
    if json:
        console.show_json(report.as_json())
    else:
        console.show(tables.as_text(report))
    # The measurements are safe before a plot can fail.
    for path in sorted(outputs, key=lambda path: page.kind_of(path) != "json"):
        page.save(report, path, plot)
        console.tell(f"wrote {path}")
    if interrupted:
        raise KeyboardInterrupt
    sys.exit(int(any(result.status == WRONG for result in report.results)))
