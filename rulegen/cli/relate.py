"""`rulegen relate`: what is known of one pair."""

from typing import Annotated

import typer

from rulegen.api.knowledge import KnowledgeBase
from rulegen.api.options import Options
from rulegen.cli import report
from rulegen.cli.options import Files, Json


def command(
    files: Files,
    pair: Annotated[
        tuple[str, str], typer.Option(metavar="A B", help="IRIs, prefixed names or node numbers.")
    ],
    json: Json = False,
    *,
    options: Options,
) -> None:
    """Give the relations that may hold from A to B, in each calculus."""
    knowledge = KnowledgeBase._of(files, options)
    for name in pair:
        knowledge._inputs.require_known(knowledge._term(name))
    report.stop_if_inconsistent(knowledge, json)
    calculi = {name: labels.calculus for name, labels in knowledge._run.labels.items()}
    masks = {
        name: calculus.mask(knowledge.relation(*pair, name)) for name, calculus in calculi.items()
    }
    relations = {name: list(calculi[name].names(mask)) for name, mask in masks.items()}
    if json:
        report.show_json(report.as_json(knowledge, relations=relations))
    else:
        for name, possible in relations.items():
            note = "  (nothing is known)" * (masks[name] == calculi[name].universal)
            report.show(f"{name}: {' '.join(possible)}{note}")
    if not relations:
        report.tell("warning: the input uses no calculus")
    report.finish(knowledge)
