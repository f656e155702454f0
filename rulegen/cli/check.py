"""`rulegen check`: the verdict, and the statements at fault."""

import sys
from collections.abc import Iterator
from time import monotonic
from typing import Annotated, Any

from rulegen.calculus.constraints import Constraints
from rulegen.cli import report
from rulegen.cli.options import Files, Json, Report, option, switch
from rulegen.clock import phase
from rulegen.errors import InputError
from rulegen.files import require_folders
from rulegen.io.load import load_sources
from rulegen.reasoner.inputs import Inputs, encode, read_networks
from rulegen.reasoner.networks import check_network, stands_alone
from rulegen.reasoner.options import Options
from rulegen.reasoner.reasoner import Reasoner
from rulegen.reasoner.verdict import INCONSISTENT, VERDICTS, Findings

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
    verdict_only: Annotated[
        bool, switch("--verdict-only", "Do not look for the statements that conflict.")
    ] = False,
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
    patience = _PATIENCE / count if timeout is None else timeout / (2 * count - 1)

    def run(network: list[tuple[str, Constraints]]) -> Reasoner:
        with phase("load"):
            inputs = encode(loaded, network, options)
        if not searching:
            return Reasoner(inputs, options)
        wants_conflicts = options.keep_going or not verdict_only
        return _decided(
            inputs, options, next(deadlines), patience if wants_conflicts else None, scenario
        )

    results: list[Findings] = []
    # The report is that of the first network with the worst verdict.
    firsts: dict[str, tuple[Reasoner | None, int]] = {}
    for at in range(count):
        network, reasoner = networks[at : at + 1], None
        if network and not searching and stands_alone(network[0][1], loaded, options):
            with phase("reason"):
                found = check_network(*network[0], with_conflict=not verdict_only)
        else:
            reasoner = run(network)
            found = reasoner.findings(with_conflicts=not verdict_only)
        if not results:
            report.warn(reasoner.warnings if reasoner else loaded.warnings)
        results.append(found)
        firsts.setdefault(found.verdict, (reasoner, at))
        if not json:
            say = report.tell if scenario == "-" else report.show
            say(_heading(at, count) + report.verdict_text(found))
    if report_file or json:
        reasoner, at = firsts[min(firsts, key=VERDICTS.index)]
        more = _of_networks(results) if networks else {}
        summary = report.as_json(reasoner or run(networks[at : at + 1]), results[at], **more)
        if report_file:
            texts = (_heading(at, count) + report.saved_text(e) for at, e in enumerate(results))
            report.save(report_file, summary, "\n".join(texts))
        if json:
            report.show_json(summary)
    sys.exit(int(INCONSISTENT in firsts))


def _heading(at: int, count: int) -> str:
    return f"network {at + 1}: " if count > 1 else ""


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
    inputs: Inputs,
    options: Options,
    deadline: float | None,
    patience: float | None,
    scenario: str | None,
) -> Reasoner:
    with phase("startup"):
        from rulegen.reasoner.decide import Decided
        from rulegen.reasoner.scenario import write_scenario

    reasoner = Decided(inputs, options, deadline, patience)
    if scenario is not None and not write_scenario(reasoner, scenario):
        why = "there is none" if reasoner.verdict == INCONSISTENT else "none was found"
        report.tell(f"no scenario is written: {why}")
    return reasoner


def _of_networks(results: list[Findings]) -> dict[str, Any]:
    conflicts = [
        conflict.as_json() | {"network": number}
        for number, each in enumerate(results, 1)
        for conflict in each.conflicts
    ]
    return {"networks": [each.verdict for each in results], "conflicts": conflicts}
