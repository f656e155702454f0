"""What the commands say about a run, to people and as JSON."""

import json
import sys
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NoReturn

from rulegen.cli.progress import bar
from rulegen.files import atomic_output
from rulegen.io.terminal import printable
from rulegen.logic.terms import WELL_KNOWN_PREFIXES, shorten

if TYPE_CHECKING:
    from rulegen.reasoner.conflicts import Conflict
    from rulegen.reasoner.reasoner import Reasoner
    from rulegen.reasoner.verdict import Findings

_MAX_SHOWN_STATEMENTS = 40
_LAYOUT = "\n\t"


def tell(message: str) -> None:
    """A message, on standard error."""
    bar.hide()
    print(printable(message, _LAYOUT), file=sys.stderr)


def show(text: str) -> None:
    """A result, on standard output."""
    bar.hide()
    print(printable(text, _LAYOUT))


def show_json(value: object) -> None:
    show(json.dumps(value, indent=2, ensure_ascii=False))


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(f"warning: {warning}")


def as_json(reasoner: "Reasoner", found: "Findings | None" = None, **more: Any) -> dict[str, Any]:
    run, found = reasoner.run, found or reasoner.findings()
    report = {
        "verdict": found.verdict,
        "reason": "; ".join(found.doubts) or None,
        "conflicts": [conflict.as_json() for conflict in found.conflicts],
        "warnings": reasoner.warnings,
        "rules": {"swrl": reasoner.inputs.rules_read, **run.rule_counts()},
        "calculi": {
            name: {"things": len(network.things), "method": network.closure.method}
            for name, network in run.networks.items()
        },
        **more,
    }
    return report | {"seconds": {name: round(value, 6) for name, value in reasoner.seconds.items()}}


def _conflict_text(conflict: "Conflict", own: Mapping[str, str], most: int | None = None) -> str:
    prefixes = {**own, **WELL_KNOWN_PREFIXES, **own}  # The input's own come first, and win.
    if not conflict.triples:
        return f"conflict ({conflict.rule}): it follows from the rules alone"
    lines = [f"conflict ({conflict.rule}): these statements cannot all hold"]
    shown = list(zip(conflict.triples, conflict.files, strict=True))[:most]
    lines += (
        f"  {' '.join(shorten(term, prefixes) for term in triple)} .  # {file}"
        for triple, file in shown
    )
    if len(conflict.triples) > len(shown):
        lines.append(f"  and {len(conflict.triples) - len(shown):,} more, which --json lists")
    return "\n".join(lines)


def verdict_text(found: "Findings") -> str:
    lines = [found.verdict, *(f"  because {doubt}" for doubt in found.doubts)]
    lines += (_conflict_text(c, found.prefixes, _MAX_SHOWN_STATEMENTS) for c in found.conflicts)
    return "\n".join(lines)


def saved_text(found: "Findings") -> str:
    """The verdict, and every statement of each conflict."""
    return "\n".join([found.verdict, *(_conflict_text(c, found.prefixes) for c in found.conflicts)])


def finish(reasoner: "Reasoner") -> NoReturn:
    sys.exit(1 if reasoner.conflicts else 0)


def stop_if_inconsistent(reasoner: "Reasoner", as_object: bool = False) -> None:
    """Give the warnings, and end with the conflict unless it has been set aside."""
    warn(reasoner.warnings)
    if reasoner.conflicts:  # The verdict would also look for doubts, which takes time.
        tell(verdict_text(reasoner.findings()))
    if reasoner.run.is_inconsistent:
        if as_object:
            show_json(as_json(reasoner))
        finish(reasoner)


def save(path: str, report: dict[str, Any], text: str) -> None:
    """What --report writes: the JSON report if the name says so, and else the text."""
    if path.lower().removesuffix(".gz").endswith(".json"):
        timeless = {key: value for key, value in report.items() if key != "seconds"}
        text = json.dumps(timeless, indent=2, ensure_ascii=False)
    with atomic_output(path) as out:
        out.write(f"{text}\n".encode())


def save_conflicts(reasoner: "Reasoner", path: str | None) -> None:
    if path is not None:
        save(path, as_json(reasoner), saved_text(reasoner.findings()))
