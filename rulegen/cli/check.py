"""`rulegen check`: the verdict, and the statements at fault."""

import sys
from typing import Any

from rulegen.api.inputs import encode, read_networks
from rulegen.api.knowledge import KnowledgeBase
from rulegen.api.options import Options
from rulegen.api.verdict import CONSISTENT, INCONSISTENT, NO_CONFLICT_FOUND
from rulegen.cli import report
from rulegen.cli.options import Files, Json, Report
from rulegen.clock import phase
from rulegen.rdf.load import load_sources


def command(
    files: Files, report_file: Report = None, json: Json = False, *, options: Options
) -> None:
    """Say whether the input is consistent, and if not, which statements conflict."""
    with phase("load"):
        loaded = load_sources(files, fetch_imports=options.fetch_imports)
        networks = read_networks(loaded.networks, options)
    reports: list[dict[str, Any]] = []
    for number, network in enumerate([[each] for each in networks] or [[]], 1):
        with phase("load"):
            inputs = encode(loaded, network, options)
        knowledge = KnowledgeBase(inputs, options)
        if number == 1:
            report.tell_warnings(knowledge)
        report.save_conflicts(knowledge, report_file)
        reports.append(report.as_json(knowledge))
        if not json:
            report.show(
                f"network {number}: " * (len(networks) > 1) + report.verdict_text(knowledge)
            )
    verdicts = [each["verdict"] for each in reports]
    verdict = next(
        each for each in (INCONSISTENT, NO_CONFLICT_FOUND, CONSISTENT) if each in verdicts
    )
    if json:
        summary = reports[verdicts.index(verdict)] | {"seconds": reports[-1]["seconds"]}
        summary["conflicts"] = [conflict for each in reports for conflict in each["conflicts"]]
        report.show_json(summary | ({"networks": verdicts} if networks else {}))
    sys.exit(verdict == INCONSISTENT)
