"""What the commands say about a knowledge base, to people and as JSON."""

import json
import sys
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NoReturn

from rulegen.cli.progress import hide_progress
from rulegen.io.terminal import printable
from rulegen.logic.terms import WELL_KNOWN_PREFIXES, shorten

if TYPE_CHECKING:
    from rulegen.reasoner.conflicts import Conflict
    from rulegen.reasoner.reasoner import Reasoner

_MAX_SHOWN_STATEMENTS = 40
_LAYOUT = "\n\t"


def tell(message: str) -> None:
    """A message, on standard error."""
    hide_progress()
    print(printable(message, _LAYOUT), file=sys.stderr)


def show(text: str) -> None:
    """A result, on standard output."""
    hide_progress()
    print(printable(text, _LAYOUT))


def show_json(value: object) -> None:
    show(json.dumps(value, indent=2, ensure_ascii=False))


def tell_warnings(reasoner: "Reasoner") -> None:
    for warning in reasoner.warnings:
        tell(f"warning: {warning}")


def as_json(reasoner: "Reasoner", **more: Any) -> dict[str, Any]:
    run = reasoner.run
    report = {
        "verdict": reasoner.verdict,
        "reason": "; ".join(reasoner.doubts) or None,
        "conflicts": [conflict.as_json() for conflict in reasoner.conflicts],
        "warnings": reasoner.warnings,
        "rules": {"swrl": reasoner.inputs.rules_read, **run.rule_counts()},
        "calculi": {
            name: {"things": len(network.things), "method": network.closure.method}
            for name, network in run.networks.items()
        },
        **more,
    }
    return report | {"seconds": {name: round(value, 6) for name, value in reasoner.seconds.items()}}


def conflict_text(
    conflict: "Conflict", prefixes: Mapping[str, str], everything: bool = False
) -> str:
    prefixes = {**prefixes, **{k: v for k, v in WELL_KNOWN_PREFIXES.items() if k not in prefixes}}
    lines = [f"conflict ({conflict.rule}): these statements cannot all hold"]
    if not conflict.triples:
        lines = [f"conflict ({conflict.rule}): it follows from the rules alone"]
    shown = list(zip(conflict.triples, conflict.files, strict=True))[
        : None if everything else _MAX_SHOWN_STATEMENTS
    ]
    lines += (
        f"  {' '.join(shorten(term, prefixes) for term in triple)} .  # {file}"
        for triple, file in shown
    )
    if len(conflict.triples) > len(shown):
        lines.append(f"  and {len(conflict.triples) - len(shown):,} more, which --json lists")
    return "\n".join(lines)


def verdict_text(reasoner: "Reasoner") -> str:
    lines = [reasoner.verdict, *(f"  because {doubt}" for doubt in reasoner.doubts)]
    lines += (conflict_text(each, reasoner.inputs.prefixes) for each in reasoner.conflicts)
    return "\n".join(lines)


def finish(reasoner: "Reasoner") -> NoReturn:
    sys.exit(1 if reasoner.conflicts else 0)


def stop_if_inconsistent(reasoner: "Reasoner", as_object: bool = False) -> None:
    """Give the warnings, and end with the conflict unless it has been set aside."""
    tell_warnings(reasoner)
    if reasoner.conflicts:  # The verdict would also look for doubts, which takes time.
        tell(verdict_text(reasoner))
    if reasoner.run.is_inconsistent:
        if as_object:
            show_json(as_json(reasoner))
        finish(reasoner)


def save_conflicts(reasoner: "Reasoner", path: str | None) -> None:
    """Save the list of conflicts: as JSON if the name says so, else as text."""
    if path is None:
        return
    from rulegen.files import atomic_output

    is_json = path.lower().removesuffix(".gz").endswith(".json")
    report = {key: value for key, value in as_json(reasoner).items() if key != "seconds"}
    texts = (
        conflict_text(each, reasoner.inputs.prefixes, everything=True)
        for each in reasoner.conflicts
    )
    text = (
        json.dumps(report, indent=2, ensure_ascii=False)
        if is_json
        else "\n".join([reasoner.verdict, *texts])
    )
    with atomic_output(path) as out:
        out.write(f"{text}\n".encode())
