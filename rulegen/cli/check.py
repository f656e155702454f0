"""`rulegen check`: the verdict, and the statements at fault."""

import sys
from collections.abc import Iterator
from time import monotonic
from typing import Annotated, Any

from rulegen.cli import report
from rulegen.cli.options import Files, Json, Report, option, switch
from rulegen.clock import phase
from rulegen.errors import InputError
from rulegen.files import require_folders
from rulegen.io.load import load_sources
from rulegen.reasoner.inputs import Inputs, encode, read_networks
from rulegen.reasoner.options import Options
from rulegen.reasoner.reasoner import Reasoner
from rulegen.reasoner.verdict import CONSISTENT, INCONSISTENT, NO_CONFLICT_FOUND

# The seconds that all conflicts of one command get for being made minimal, if no time-out is set.
_PATIENCE = 20


def command(
    options: Options,
    files: Files,
    decide: Annotated[
        bool, switch("--decide", "Search where path consistency does not decide.")
    ] = False,
    timeout: Annotated[
        float | None, option("SECONDS", "Stop searching after this long. Implies --decide.")
    ] = None,
    scenario: Annotated[
        str | None, option("OUT", "Write one solution, as RDF or .csp. Implies --decide.")
    ] = None,
    report_file: Report = None,
    json: Json = False,
) -> None:
    """Say whether the input is consistent, and if not, which statements conflict."""
    if timeout is not None and not timeout >= 0:
        raise InputError(f"--timeout takes a number of seconds from 0 up, not {timeout:g}")
    require_folders(scenario, report_file)
    with phase("load"):
        loaded = load_sources(files, fetch_imports=options.fetch_imports)
        networks = read_networks(loaded.networks, options)
    if scenario is not None:
        _check_scenario_path(scenario, len(networks), json)
    searching = decide or timeout is not None or scenario is not None
    count = max(1, len(networks))
    deadlines = _deadlines(timeout, count)
    reports: list[dict[str, Any]] = []
    texts: list[str] = []
    for number, network in enumerate([[each] for each in networks] or [[]], 1):
        with phase("load"):
            inputs = encode(loaded, network, options)
        if searching:
            patience = _PATIENCE / count if timeout is None else timeout / (2 * count - 1)
            reasoner = _decided(inputs, options, next(deadlines), patience, scenario)
        else:
            reasoner = Reasoner(inputs, options)
        if number == 1:
            report.warn(reasoner.warnings)
        reports.append(report.as_json(reasoner))
        heading = f"network {number}: " * (count > 1)
        if report_file:
            texts.append(heading + report.saved_text(reasoner))
        if not json and scenario != "-":
            report.show(heading + report.verdict_text(reasoner))
        elif not json:
            report.tell(report.verdict_text(reasoner))
    summary = _summary(reports, bool(networks))
    if report_file:
        report.save(report_file, summary, "\n".join(texts))
    if json:
        report.show_json(summary)
    sys.exit(1 if summary["verdict"] == INCONSISTENT else 0)


def _check_scenario_path(path: str, networks: int, json: bool) -> None:
    from rulegen.io.write import syntax_for

    syntax_for(path)
    if networks > 1:
        hint = f"pick one with --network K, from 1 to {networks}"
        raise InputError(f"--scenario takes one network, and there are {networks}", hint=hint)
    if json and path == "-":
        raise InputError("--json and --scenario - would both write to standard output")


def _deadlines(timeout: float | None, count: int) -> Iterator[float | None]:
    """The time-out is for all networks. Each gets a third of what is left, the last two more."""
    end = monotonic() + (timeout or 0)
    for left in range(count, 0, -1):
        now = monotonic()
        yield None if timeout is None else now + (end - now) / min(left, 3)


def _decided(
    inputs: Inputs, options: Options, deadline: float | None, patience: float, scenario: str | None
) -> Reasoner:
    with phase("startup"):
        from rulegen.reasoner.decide import Decided
        from rulegen.reasoner.scenario import write_scenario

    reasoner = Decided(inputs, options, deadline, patience)
    if scenario is not None and not write_scenario(reasoner, scenario):
        why = "there is none" if reasoner.verdict == INCONSISTENT else "none was found"
        report.tell(f"no scenario is written: {why}")
    return reasoner


def _summary(reports: list[dict[str, Any]], from_csp: bool) -> dict[str, Any]:
    """The report of the first network with the worst verdict, with the conflicts of all."""
    verdicts = [each["verdict"] for each in reports]
    worst = next(each for each in (INCONSISTENT, NO_CONFLICT_FOUND, CONSISTENT) if each in verdicts)
    summary = reports[verdicts.index(worst)] | {"seconds": reports[-1]["seconds"]}
    if from_csp:
        summary["networks"] = verdicts
        summary["conflicts"] = [
            conflict | {"network": number}
            for number, each in enumerate(reports, 1)
            for conflict in each["conflicts"]
        ]
    return summary
