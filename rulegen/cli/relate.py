"""`rulegen relate`: what is known of one pair."""

from typing import Annotated

from rulegen.cli import report
from rulegen.cli.options import Files, Json, option
from rulegen.reasoner.options import Options
from rulegen.reasoner.reasoner import Reasoner


def command(
    options: Options,
    files: Files,
    pair: Annotated[tuple[str, str], option("A B", "IRIs, prefixed names or node numbers.")],
    json: Json = False,
) -> None:
    """Give the relations that may hold from A to B, in each calculus."""
    reasoner = Reasoner.of(files, options)
    for name in pair:
        reasoner.inputs.require_known(reasoner.term(name))
    report.stop_if_inconsistent(reasoner, json)
    calculi = {name: labels.calculus for name, labels in reasoner.run.labels.items()}
    masks = {
        name: calculus.mask(reasoner.relation(*pair, name)) for name, calculus in calculi.items()
    }
    relations = {name: list(calculi[name].names(mask)) for name, mask in masks.items()}
    if json:
        report.show_json(report.as_json(reasoner, relations=relations))
    else:
        for name, possible in relations.items():
            note = "  (nothing is known)" * (masks[name] == calculi[name].universal)
            report.show(f"{name}: {' '.join(possible)}{note}")
    if not relations:
        report.tell("warning: the input uses no calculus")
    report.finish(reasoner)
