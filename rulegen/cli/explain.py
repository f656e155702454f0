"""`rulegen explain`: the proof of a fact, or of a conflict."""

from typing import Annotated

from rulegen.cli import report
from rulegen.cli.options import Files, Json, option
from rulegen.errors import InputError, unknown
from rulegen.reasoner.explain import explain, explain_conflict
from rulegen.reasoner.options import Options
from rulegen.reasoner.reasoner import Reasoner

FORMATS = ("text", "json", "dot")


def command(
    options: Options,
    files: Files,
    fact: Annotated[
        tuple[str, str, str] | None,
        option("S P O", "The triple. Leave it out to explain a conflict."),
    ] = None,
    format: Annotated[str, option("|".join(FORMATS), "dot is for Graphviz.", "--format")] = "text",
    json: Json = False,
) -> None:
    """Show why a fact holds, down to given statements, or what is known if it does not."""
    format = "dot" if format == "graphviz" else format
    if format not in FORMATS:
        raise unknown("format", format, FORMATS)
    if json and format == "dot":
        raise InputError("--json and --format dot ask for two formats")
    reasoner = Reasoner.of(files, options)
    report.warn(reasoner.warnings)
    if fact:
        explanations = [explain(reasoner, reasoner.triples([fact])[0])]
        if reasoner.conflicts and not reasoner.run.is_inconsistent:
            report.tell(report.verdict_text(reasoner.findings()))
    elif not (explanations := [explain_conflict(reasoner, each) for each in reasoner.conflicts]):
        raise InputError("there is no conflict to explain", hint="name a triple: --fact S P O")
    if json or format == "json":
        more = explanations[0].as_json()
        if len(explanations) > 1:
            more["explanations"] = [each.as_json() for each in explanations]
        report.show_json(report.as_json(reasoner, **more))
    else:
        texts = (each.as_dot() if format == "dot" else str(each) for each in explanations)
        report.show("\n\n".join(texts))
    report.finish(reasoner)
